"""A fit before a referee, in words: its own pulsars, its assumptions, and the real sky."""

from collections.abc import Mapping, Sequence

import numpy as np

from psrdash.datasets.known_binaries import LARGEST_ECC, LEAST_MASS_FUNCTION, LONGEST_PB_DAYS
from psrdash.population.model.mixtures import AXES
from psrdash.population.results.comparison import NEARLY_CIRCULAR, Shift
from psrdash.population.results.found import STATISTICS, FoundBinaries, KnownBinaries
from psrdash.population.results.selectable import Selectable
from psrdash.population.results.sensitivity import FEWEST_EFFECTIVE_DRAWS, Sensitivity, Trial
from psrdash.text.numbers import chance_text, figures, listed, two_figures
from psrdash.values.survey import SURVEY_SPECS

CREDIT = "Manchester, Hobbs, Teoh & Hobbs 2005, AJ 129, 1993"
_TENSION = 2.0  # σ, beyond which a prediction is said to miss
_STATISTICS = {
    "circular_share": f"share with e < {NEARLY_CIRCULAR:g}",
    "pb_days": "typical orbital period",
    "ps_s": "typical spin period",
    "weighed_share": "share with a mass",
}


def selectable_sentence(result: Selectable) -> str:
    """Return how many of a fit's pulsars its survey could select, under each method."""
    if not result.names:
        return "Without their orbits, it is unknown whether the survey could select these pulsars."
    counts = listed([f"{count:,} under {method}" for method, count in result.counts.items()])
    sentence = f"Of its {len(result.names):,} pulsars, the survey could select {counts}."
    if result.untested:
        sentence += f" Another {len(result.untested):,} lack the orbit or companion mass to tell."
    return sentence


def selectable_notes(result: Selectable) -> list[str]:
    """Return what "could select" means, and how slim the realistic chances get."""
    notes = [
        "A pulsar counts if, at its median masses and inclination, it is found and weighed at any "
        "of eight longitudes of periastron. Under realistic it may be as bright as it needs."
    ]
    if result.names:
        chances = result.chances["realistic"]
        slim = np.count_nonzero(chances < 0.05)
        notes.append(
            f"Under realistic the median chance is {chance_text(float(np.median(chances)))}, and "
            f"{slim:,} of the pulsars have less than 5%."
        )
    return notes


def statistic_text(name: str, value: float) -> str:
    """Return one of the statistics of the found binaries, with its unit."""
    if name == "pb_days":
        return f"{two_figures(value)} d"
    return f"{two_figures(1e3 * value)} ms" if name == "ps_s" else f"{value:.0%}"


def statistic_sentence(found: FoundBinaries, name: str) -> str:
    """Return one statistic as predicted, and as it is among the known binaries."""
    low, median, high = (statistic_text(name, each) for each in found.statistics[name])
    known = statistic_text(name, found.known.statistics[name][1])
    return f"The {_STATISTICS[name]} is {known}; the fit predicts {median} ({low} to {high})."


def found_sentence(found: FoundBinaries) -> str:
    """Return which statistics of the known binaries a fit predicts, and which it misses."""
    met: list[str] = []
    missed: list[str] = []
    close = f"is within {_TENSION:g}σ of"
    for name, tension in found.tensions.items():
        pair = found.statistics[name][1], found.known.statistics[name][1]
        words = " against ".join(statistic_text(name, value) for value in pair)
        (missed if abs(tension) > _TENSION else met).append(f"{_STATISTICS[name]} ({words})")
    clauses = [f"{verb} the {listed(of)}" for verb, of in ((close, met), ("misses", missed)) if of]
    return f"Beside {found.known.size:,} known binaries, the fit {', but '.join(clauses)}."


def found_rows(found: FoundBinaries) -> list[list[str]]:
    """Return a heading, and a row for each statistic."""
    rows = [["Of the binaries found", "Predicted", "68% interval", "Known", "Difference"]]
    for name in STATISTICS:
        low, median, high = (statistic_text(name, each) for each in found.statistics[name])
        known = statistic_text(name, found.known.statistics[name][1])
        tension = f"{found.tensions[name]:+.1f}σ".replace("-", "−")
        rows.append([_STATISTICS[name].capitalize(), median, f"{low} to {high}", known, tension])
    return rows


def known_sentence(known: KnownBinaries) -> str:
    """Return which binaries a summary is of, with the catalogue's credit."""
    return (
        f"The known binaries are the {known.size:,} radio pulsars of the ATNF Pulsar Catalogue "
        f"{known.version} ({CREDIT}) with no ultralight or main-sequence companion, a mass "
        f"function above {LEAST_MASS_FUNCTION:.5f} M☉, Pb below {LONGEST_PB_DAYS:,.0f} d and e "
        f"below {LARGEST_ECC:g}."
    )


def found_notes(found: FoundBinaries) -> list[str]:
    """Return what the comparison rests on, and what it leaves out."""
    unmeasured = found.known.size - int(found.known.counts["ecc"].sum())
    return [
        known_sentence(found.known),
        f"Typical periods are geometric means. The "
        f"{unmeasured:,} binaries that have no measured eccentricity count as circular, and are "
        "not in its histogram.",
        "The fit saw only the weighed pulsars, and nothing is tuned to this comparison. One survey "
        "stands for all that found the known binaries, and times every one of them; real searches "
        "differ in their reach for fast spins, and many binaries have had little timing.",
    ]


def sensitivity_sentence(result: Sensitivity) -> str:
    """Return which shifts hold over the whole scan, and which hang on a choice."""
    ranges = {q: [trial.sigmas[q] for trial in result.trials] for q in result.quantities}
    slight, firm, fickle = _sorted(ranges)
    clauses = []
    if slight:
        clauses.append(f"the shift in {_labels(slight)} stays below 1σ")
    if firm:
        clauses.append(f"the shift in {_labels(firm)} stays above 1σ")
    if fickle:
        spans = [f"{AXES[q].label.lower()} ({_span(ranges[q])})" for q in fickle]
        clauses.append(f"the choice decides it for {listed(spans)}")
    return f"Over these surveys, {'; '.join(clauses)}."


def sensitivity_notes(result: Sensitivity) -> list[str]:
    """Return how the shifts were found, and how far to trust them."""
    sources = [trial.source for trial in result.trials]
    notes = [
        "A shift is the change that the correction makes, in units of the corrected fit's error. "
        "Against flux, all pulsars have that one; against hours and slope, they have a spread.",
        f"One setting varies at a time. Of the {len(sources)} surveys, "
        f"{sources.count('reweighted')} reweight a chain and {sources.count('refitted')} were "
        f"sampled again, as reweighting left fewer than {FEWEST_EFFECTIVE_DRAWS} effective draws. "
        "A shift is good to about 0.1σ, or 5% if that is more.",
    ]
    return [*notes, *filter(None, [sensitivity_caution(result)])]


def sensitivity_caution(result: Sensitivity) -> str:
    """Return which of the shifts rest on a chain that has not converged, or nothing."""
    if rough := [_setting(trial) for trial in result.trials if not trial.converged]:
        return f"A chain has not converged, so do not quote the shifts at {listed(rough)}."
    return ""


def sensitivity_rows(result: Sensitivity) -> list[list[str]]:
    """Return a heading, and a row of shifts for each survey."""
    rows = [["Setting", "Value", "Method", *(AXES[q].label for q in result.quantities), "From"]]
    for setting, trials in result.by_setting.items():
        label = SURVEY_SPECS[setting].label
        rows += [
            [label, _setting(each), each.method, *map(_signed, each.sigmas.values()), each.source]
            for each in trials
        ]
    return rows


def conclusions_sentence(by_method: Mapping[str, Sequence[Shift]], *, brief: bool = False) -> str:
    """Return which shifts are small under every method, which are large, and which differ."""
    ranges: dict[str, list[float]] = {}
    for shift in (shift for each in by_method.values() for shift in each):
        ranges.setdefault(shift.quantity, []).append(shift.sigmas)

    def sizes(quantities: list[str]) -> str:
        if brief:
            return _labels(quantities)
        return listed([f"{AXES[q].label.lower()} ({_span(np.abs(ranges[q]))})" for q in quantities])

    slight, firm, fickle = _sorted(ranges)
    verbs = ("hardly changes", slight), ("shifts", firm)
    clauses = [f"{verb} the {sizes(quantities)}" for verb, quantities in verbs if quantities]
    held = f"Under all three methods, selection {', and '.join(clauses)}." if clauses else ""
    unsure = f"The method decides whether it shifts the {sizes(fickle)}." if fickle else ""
    return f"{held} {unsure}".strip()


def _sorted(ranges: Mapping[str, Sequence[float]]) -> tuple[list[str], list[str], list[str]]:
    """Return the quantities whose shifts are all below 1σ, all beyond it one way, and the rest."""
    printed = {quantity: np.round(sigmas, 1) for quantity, sigmas in ranges.items()}
    slight = [q for q, sigmas in printed.items() if np.abs(sigmas).max() < 1]
    firm = [q for q, sigmas in printed.items() if sigmas.min() >= 1 or sigmas.max() <= -1]
    return slight, firm, [q for q in ranges if q not in slight + firm]


def _labels(quantities: Sequence[str]) -> str:
    return listed([AXES[quantity].label.lower() for quantity in quantities])


def _span(sigmas: Sequence[float] | np.ndarray) -> str:
    ends = dict.fromkeys(f"{round(end, 1) + 0.0:.1f}" for end in (min(sigmas), max(sigmas)))
    return " to ".join(ends).replace("-", "−") + "σ"


def _signed(sigmas: float) -> str:
    return f"{round(sigmas, 1) + 0.0:+.1f}σ".replace("-", "−")


def _setting(trial: Trial) -> str:
    unit = SURVEY_SPECS[trial.setting].unit
    return f"{figures(trial.value, 3)} {unit}" if unit else f"α = {trial.value:g}"
