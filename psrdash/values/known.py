"""The other names, the position and the cluster of each pulsar that psrdash ships.

`data/names.csv` takes them from the ATNF Pulsar Catalogue, version 2.7.0 (Manchester, Hobbs, Teoh
& Hobbs 2005, AJ 129, 1993).
"""

import csv
import functools
from importlib import resources
from typing import Any


@functools.cache
def _rows() -> dict[str, dict[str, str]]:
    text = (resources.files("psrdash") / "data" / "names.csv").read_text(encoding="utf-8")
    return {row["name"]: row for row in csv.DictReader(text.splitlines())}


def catalogued(name: str) -> dict[str, Any]:
    """Return a shipped pulsar's `aliases`, `ra_deg`, `dec_deg` and `cluster`."""
    row = _rows()[name]
    position = {key: float(row[key]) for key in ("ra_deg", "dec_deg")}
    return {"aliases": tuple(row["aliases"].split()), "cluster": row["cluster"], **position}
