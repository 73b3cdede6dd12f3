"""The masses of a sample, in a sentence and as a table beside the reported ones."""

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


def sample_reading(summaries: Sequence[Summary]) -> str:
    """Say how many pulsars have a mass, and which are the lightest and the heaviest."""
    masses = {each.pulsar.name: each.estimates["mp"] for each in summaries if each.estimates}
    if not masses:
        return "None of these pulsars has a measured mass."
    lightest, heaviest = (end(masses, key=lambda name: masses[name].value) for end in (min, max))
    return (
        f"Timing weighs {len(masses):,} of these {len(summaries):,} pulsars, from "
        f"{masses[lightest].value:.2f} M☉ ({lightest}) to {masses[heaviest].value:.2f} M☉ "
        f"({heaviest})."
    )
