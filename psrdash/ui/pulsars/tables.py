"""What the page's tables say."""

from collections.abc import Mapping, Sequence
from typing import Any

from markupsafe import Markup

from psrdash.datasets.pulsars import is_as_shipped, paper_masses, real_pulsars
from psrdash.masses.measurement import PROVENANCE, Estimate
from psrdash.masses.parameters import PARAMETERS
from psrdash.masses.posterior import QUANTITIES
from psrdash.plots.pulsars.marginals import MARGINALS
from psrdash.pulsars.record import ASSUMED, SYSTEM_TYPE, Pulsar
from psrdash.pulsars.summary import Summary
from psrdash.pulsars.weighing import Weighing
from psrdash.text.masses import symbols_explained
from psrdash.ui.glossary import explained
from psrdash.ui.kit.table import Cell
from psrdash.ui.kit.text import term, unbroken
from psrdash.values.specs import specs

Content = tuple[list[str], dict[str, list[Cell]]]

_OURS, _OTHERS = "psrdash", ("Discovery paper", "Drummond et al.")
_NONE = "–"
_ORBIT = ("pb_days", "ecc", "ps_s")
_TITLES = [MARGINALS[name].title for name in QUANTITIES]


def sample_table(summaries: Sequence[Summary], columns: str = "") -> Content:
    """Return a row for each pulsar, with one group of columns or with them all."""
    titles = {
        "masses": [*_TITLES[:2], explained("post-Keplerian parameter", unbroken("PK values"))],
        "compared": [f"{source} (M☉)" for source in (_OURS, *_OTHERS)],
        "companion": ["Companion", *_TITLES[1:]],
        "orbit": [*(specs(Pulsar)[name].title for name in _ORBIT)],
    }

    def picked(groups: Mapping[str, Sequence[Any]]) -> list[Any]:
        if columns:
            return list(groups[columns])
        return [
            *groups["masses"],
            *groups["compared"][1:],
            *groups["companion"][::2],
            *groups["orbit"],
        ]

    rows = {each.pulsar.name: [_marked(each), *picked(_cells(each))] for each in summaries}
    return ["Pulsar", *picked(titles)], rows


def own_table(pulsars: Sequence[Pulsar]) -> Content:
    """Return a row for each added pulsar."""
    titles = ["Pulsar", "PK values", *(specs(Pulsar)[name].title for name in _ORBIT)]
    return titles, {each.name: [each.name, each.symbols, *_orbit_cells(each)] for each in pulsars}


def comparisons(pulsar: Pulsar, quantity: str) -> dict[str, Estimate | None]:
    """Return the values that ours stands beside, by label."""
    reported = getattr(pulsar, f"{quantity}_reported", None)
    reconstructed = getattr(paper_masses().get(pulsar.name), quantity, None)
    return dict(zip(_OTHERS, (reported, reconstructed), strict=True))


def comparison_table(weighing: Weighing) -> Content:
    """Return our values, the reported ones and the paper's, and how far apart they are."""
    posterior = weighing.posterior if weighing.measured else None
    ours = {name: posterior.estimate(name) if posterior else None for name in QUANTITIES}
    rows: dict[str, list[Cell]] = {
        _OURS: [_OURS, *(str(each or "not measured") for each in ours.values()), ""]
    }
    for label, mp in comparisons(weighing.pulsar, "mp").items():
        theirs = [comparisons(weighing.pulsar, name)[label] for name in QUANTITIES]
        apart = f"{ours['mp'].sigmas_from(mp):+.1f}σ" if ours["mp"] and mp else _NONE
        if any(theirs):
            rows[label] = [label, *(str(each or _NONE) for each in theirs), apart.replace("-", "−")]
    meaning = "psrdash's pulsar mass minus this one, in units of the two errors combined."
    return ["Source", *_TITLES, term("Difference", meaning)], rows


def inputs_table(pulsar: Pulsar, off: Sequence[str], left_out: Sequence[str]) -> Content:
    """Return each input with its provenance and its reference."""
    rows: dict[str, list[Cell]] = {}
    unused = dict.fromkeys(off, " (switched off)") | dict.fromkeys(
        left_out, " (left out: conflict)"
    )
    for each in pulsar.measurements:
        parameter = PARAMETERS[each.parameter]
        name = term(parameter.label, parameter.help)
        value = each.words + unused.get(each.parameter, "")
        provenance = PROVENANCE.options[each.provenance]
        rows[each.parameter] = [name, value, provenance, each.reference, each.note]
    rows |= {name: _orbit_row(pulsar, name) for name in ("pb_days", "a1_ls", "ecc", "ps_s")}
    rows["f"] = [
        explained("mass function", "Mass function"),
        f"{pulsar.mass_function:.7g} M☉",
        *("computed", "", "From the period and the axis, and taken to be exact."),
    ]
    return ["Input", "Value", term("Provenance", PROVENANCE.help), "Reference", "Note"], rows


def _orbit_row(pulsar: Pulsar, name: str) -> list[Cell]:
    spec, number = specs(Pulsar)[name], getattr(pulsar, name)
    provenance, reference = "user", pulsar.reference
    if (cited := pulsar.sources.get(name, ASSUMED)) != ASSUMED:
        provenance, reference = "published", cited
    elif real := real_pulsars().get(pulsar.name):
        provenance, reference = (
            ("published", "see the note") if number == getattr(real, name) else ("user", "")
        )
    provenance = pulsar.a1_provenance if name == "a1_ls" else provenance
    value = f"{number:.12g} {spec.unit}".rstrip()
    if pulsar.sources.get(name) == ASSUMED and not number:
        value += " (assumed)"
    return [term(spec.label, spec.help), value, PROVENANCE.options[provenance], reference, ""]


def _marked(summary: Summary) -> str:
    pulsar = summary.pulsar
    marks = {
        "(yours)": not is_as_shipped(pulsar),
        "*": pulsar.inferred,
        "†": summary.cut_off_at,
        "‡": summary.left_out,
    }
    return pulsar.name + unbroken("".join(f" {mark}" for mark, applies in marks.items() if applies))


def _cells(summary: Summary) -> dict[str, list[Cell]]:
    pulsar = summary.pulsar
    mp, mc, inclination = (_cell(summary.estimates.get(name)) for name in QUANTITIES)
    if summary.shortfall:
        mp = summary.shortfall, None
    return {
        "masses": [mp, mc, _symbols(pulsar.without(summary.left_out))],
        "compared": [mp, *map(_cell, comparisons(pulsar, "mp").values())],
        "companion": [SYSTEM_TYPE.options[pulsar.system_type], mc, inclination],
        "orbit": _orbit_cells(pulsar),
    }


def _symbols(pulsar: Pulsar) -> Markup:
    """Return the PK values' symbols on one line, with their names under the pointer."""
    names = symbols_explained(each.parameter for each in pulsar.measurements)
    return Markup('<span title="{}">{}</span>').format(names, unbroken(pulsar.symbols))


def _orbit_cells(pulsar: Pulsar) -> list[Cell]:
    return [(f"{getattr(pulsar, name):.4g}", getattr(pulsar, name)) for name in _ORBIT]


def _cell(estimate: Estimate | None) -> Cell:
    return (str(estimate), estimate.value) if estimate else (_NONE, None)
