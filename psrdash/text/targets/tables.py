"""The table of targets: its cells for a page, a terminal or a report, and as CSV and LaTeX."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from psrdash.analysis.targets.division import Target, TargetList
from psrdash.io.tables.writer import to_csv
from psrdash.text.latex import latex_text
from psrdash.text.numbers import chance_text, figures
from psrdash.text.targets.verdict import CAUTION, basis, verdict
from psrdash.values.programme import TRIAL_MINUTES

Cell = tuple[str, float | None]  # its text, and the number by which it sorts

_KIND, _VERSION = "targets", 1
_NONE = "–"
_NO_HOURS = {"weighed": "has a mass", "spider": "spider", "main_sequence": "MS star"}
_COMPANIONS = {"PSR-massive": "WD or NS", "unknown": "?"}
_EFFECTS = {"periastron": "ω̇", "einstein": "γ", "decay": "Ṗb", "shapiro": "Shapiro"}
_IN_LATEX = {
    "ω̇": r"$\dot\omega$",
    "Ṗb": r"$\dot P_\mathrm{b}$",
    "Pb (d)": r"$P_\mathrm{b}$ (d)",
    "≈": r"$\approx$",
}
FROM_FLUX = "≈ marks a TOA error that follows from the flux and the width, and is not measured."


@dataclass(frozen=True)
class TargetColumn:
    """A column's title, what it means, how to fill it, and whether a narrow page has room."""

    title: str
    meaning: str
    cell: Callable[[Target], str | Cell]
    essential: bool = True

    def text(self, target: Target) -> str:
        """Return a cell without its number."""
        cell = self.cell(target)
        return cell if isinstance(cell, str) else cell[0]


def columns_of(found: TargetList) -> list[TargetColumn]:
    """Return the table's columns."""
    trial_hours = figures(found.ranking.programme.hours(TRIAL_MINUTES), 3)
    columns = [
        TargetColumn("Pulsar", "", lambda target: target.name),
        TargetColumn("Hours", "Its share of the telescope time.", _hours),
        TargetColumn("Chance", "Of a new mass from its hours.", lambda t: _given(t, t.chance)),
        TargetColumn(
            f"In {trial_hours} h",
            f"The chance on equal terms: epochs of {TRIAL_MINUTES} min, or as long as it is up.",
            lambda target: _chance(target.prospect.trial_chance),
            essential=False,
        ),
        TargetColumn(
            "Needs (h)", "The hours that give it a chance of 50%.", _needed, essential=False
        ),
        TargetColumn("Effect", "The relativistic effects on which its mass would rest.", _effects),
        TargetColumn("TOA (µs)", f"The TOA error in one hour. {FROM_FLUX}", _toa_error),
        TargetColumn(
            "Assumed",
            "What its record lacks, so that a typical value is used.",
            lambda target: ", ".join(target.prospect.assumed),
        ),
        TargetColumn("Companion", "GC marks a globular cluster.", _companion),
        TargetColumn("Pb (d)", "", lambda target: _number(target.prospect.pulsar.pb_days, 3)),
        TargetColumn("e", "", lambda target: _number(target.prospect.pulsar.ecc, 2)),
    ]
    if above_mp := found.request.above_mp:
        meaning = f"The chance of a new mass above {above_mp:g} M☉ from its hours."
        heavy = TargetColumn(f"> {above_mp:g} M☉", meaning, lambda t: _given(t, t.chance_above))
        columns.insert(3, heavy)
    return columns


def text_rows(
    found: TargetList, targets: Sequence[Target], narrow: bool = False
) -> list[list[str]]:
    """Return the titles, and then a row for each of some targets."""
    columns = [each for each in columns_of(found) if each.essential or not narrow]
    return [[c.title for c in columns], *([c.text(each) for c in columns] for each in targets)]


def column_notes(found: TargetList) -> list[str]:
    """Return what each column means, for a table that has no tooltips."""
    return [f"{each.title}: {each.meaning}" for each in columns_of(found) if each.meaning]


def leading(found: TargetList, fewest: int = 10) -> Sequence[Target]:
    """Return the targets that get hours, and after a short list of them the next best."""
    return found.targets[: max(len(found.chosen), fewest)]


def targets_csv(found: TargetList) -> bytes:
    """Return every listed target, with its numbers in full."""
    about = {"shows": verdict(found), **basis(found)}
    return to_csv(found.columns(), _KIND, _VERSION, about=about, caution=CAUTION)


def targets_latex(found: TargetList) -> bytes:
    """Return the targets that get hours as a `tabular` that needs no package."""
    titles, *rows = ([*map(_in_latex, row)] for row in text_rows(found, found.chosen, narrow=True))
    facts = (f"{title}: {words}" for title, words in basis(found).items())
    lines = [
        f"% psrdash {_KIND}/{_VERSION}",
        *(f"% {_in_latex(line)}" for line in (verdict(found), *facts, *column_notes(found))),
        r"{\scriptsize\setlength{\tabcolsep}{3pt}",
        r"\begin{tabular}{l" + "c" * (len(titles) - 1) + "}",
        r"\hline",
        " & ".join(titles) + r" \\",
        r"\hline",
        *("{}" + " & ".join(row) + r" \\" for row in rows),  # or \\ would take a name's [ or *
        r"\hline",
        *(
            rf"\multicolumn{{{len(titles)}}}{{p{{0.95\linewidth}}}}{{{_in_latex(words)}}} \\"
            for words in (f"{FROM_FLUX} {CAUTION}", found.ranking.credit)
            if words
        ),
        r"\end{tabular}}",
    ]
    return "\n".join([*lines, ""]).encode("ascii")


def _in_latex(cell: str) -> str:
    text = latex_text(cell)
    for symbol, latex in _IN_LATEX.items():
        text = text.replace(latex_text(symbol), latex)
    return text


def _number(number: float, digits: int) -> Cell:
    return figures(number, digits), number


def _chance(chance: float) -> Cell:
    return chance_text(chance), chance


def _given(target: Target, chance: float | None) -> Cell:
    return _chance(chance or 0.0) if target.hours else (_NONE, None)


def _hours(target: Target) -> Cell:
    if target.hours:
        return _number(target.hours, 3)
    return _NO_HOURS.get(target.prospect.barred, _NONE), None


def _needed(target: Target) -> Cell:
    hours = target.prospect.needed_hours
    return _number(hours, 3) if math.isfinite(hours) else ("out of reach", None)


def _effects(target: Target) -> str:
    return " + ".join(_EFFECTS[each] for each in target.prospect.effects) or _NONE


def _toa_error(target: Target) -> Cell:
    text, error_us = _number(target.prospect.hourly_sigma_toa_us, 2)
    return text if target.prospect.toa_error_measured else f"≈{text}", error_us


def _companion(target: Target) -> str:
    pulsar = target.prospect.pulsar
    kind = _COMPANIONS.get(pulsar.system_type, pulsar.system_type.removeprefix("PSR-"))
    return f"{kind}, GC" if pulsar.cluster else kind
