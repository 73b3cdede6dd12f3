"""The masses of a sample, in a sentence and as a table beside the reported ones."""

from collections.abc import Sequence
from typing import Any

from psrdash.datasets.pulsars import is_as_shipped, paper_masses
from psrdash.io.tables.writer import to_csv
from psrdash.masses.measurement import PROVENANCE, Estimate
from psrdash.masses.posterior import PRIOR, QUANTITIES
from psrdash.pulsars.summary import Summary
from psrdash.pulsars.weighing import Weighing, cutting_bound
from psrdash.values.specs import listed


def masses_csv(summaries: Sequence[Summary], prior: str) -> bytes:
    """Return a row for each pulsar: medians and 1σ errors, and where its PK values come from."""
    rows = [_row(summary) | {"prior": prior} for summary in summaries]
    about = {"Shows": "medians and 1σ errors, in M☉ and degrees", **sample_basis(summaries, prior)}
    return to_csv({name: [row[name] for row in rows] for name in rows[0]}, "masses", about=about)


def sample_basis(summaries: Sequence[Summary], prior: str) -> dict[str, str]:
    """Return what the masses of a sample rest on, for a download to state."""
    own = [each.pulsar.name for each in summaries if not is_as_shipped(each.pulsar)]
    inferred = sum(bool(each.pulsar.inferred) for each in summaries)
    conflicts = [each.pulsar.name for each in summaries if each.left_out]
    basis = {
        "Pulsars": f"{len(summaries) - len(own)} of the paper's, transcribed by a language model",
        "The user's own": listed(own, 5),
        "Prior": PRIOR.options[prior],
        "With an inferred PK value": f"{inferred} pulsars" if inferred else "",
        "With a conflicting PK value left out": listed(conflicts, 5),
    }
    return {title: words for title, words in basis.items() if words}


def weighing_basis(weighing: Weighing, prior: str, off: Sequence[str]) -> dict[str, str]:
    """Return what one pulsar's masses rest on, for a download to state."""
    pulsar = weighing.used
    values = (
        f"{each.parameter.upper()} {each.words} ({PROVENANCE.options[each.provenance]})"
        for each in pulsar.measurements
    )
    basis = {
        "Pulsar": pulsar.name,
        "PK values": ", ".join(values) or "none",
        "Switched off": ", ".join(off).upper(),
        "Left out, in conflict with the rest": ", ".join(weighing.left_out).upper(),
        "Prior": PRIOR.options[prior if pulsar.constraints > 1 else "mass"],
        "Caution": _caution(weighing),
    }
    return {title: words for title, words in basis.items() if words}


def _caution(weighing: Weighing) -> str:
    if not (weighing.measured and weighing.posterior):
        return f"The mass is not measured: {weighing.shortfall}"
    if weighing.left_out:
        return "The PK values conflict"
    if bound := cutting_bound(weighing.posterior.estimate("mp")):
        return f"The prior's bound at {bound:g} M☉ cuts the mass off"
    return "Rests on inferred values, which are no measurements" if weighing.used.inferred else ""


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
        "pk_left_out": "; ".join(summary.left_out),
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
