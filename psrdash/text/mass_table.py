"""The masses of a sample as a table, beside the reported ones and the paper's."""

from collections.abc import Sequence
from typing import Any

from psrdash.datasets.pulsars import paper_masses
from psrdash.io.tables.writer import to_csv
from psrdash.masses.measurement import Estimate
from psrdash.masses.posterior import QUANTITIES
from psrdash.pulsars.summary import Summary


def masses_csv(summaries: Sequence[Summary], prior: str) -> bytes:
    """Return a row for each pulsar: medians and 1σ errors, and where its PK values come from."""
    rows = [_row(summary) | {"prior": prior} for summary in summaries]
    return to_csv({name: [row[name] for row in rows] for name in rows[0]}, "masses")


def _row(summary: Summary) -> dict[str, Any]:
    pulsar, paper = summary.pulsar, paper_masses().get(summary.pulsar.name)
    estimates: dict[str, Estimate | None] = {n: summary.estimates.get(n) for n in QUANTITIES}
    estimates |= {"mp_reported": pulsar.mp_reported, "mp_paper": paper.mp if paper else None}
    row = {n: getattr(pulsar, n) for n in ("name", "system_type", "ps_s", "pb_days", "ecc")}
    for name, estimate in estimates.items():
        for ending, field in (("", "value"), ("_err_minus", "minus"), ("_err_plus", "plus")):
            row[name + ending] = getattr(estimate, field, None)
    sources = (f"{each.parameter} {each.provenance}" for each in pulsar.measurements)
    return row | {
        "pk_values": "; ".join(sources),
        "not_measured": summary.shortfall,
        "mp_cut_off_at": summary.cut_off_at,
    }
