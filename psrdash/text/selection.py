"""What gets through a survey, in sentences and in tables of text."""

from dataclasses import replace
from functools import partial

import numpy as np

from psrdash.physics.radiometer import search_snr
from psrdash.selection.axes import AXES, BinnedAxis
from psrdash.selection.brightness import limiting_flux_ujy
from psrdash.selection.convergence import PAPER_MEDIAN_ERROR, PAPER_SYSTEMS, CatalogConvergence
from psrdash.selection.estimates import THIN
from psrdash.selection.evaluate import Evaluation
from psrdash.selection.flux_duty import FluxDutyMap
from psrdash.selection.losses import Fate, fates_of
from psrdash.selection.marginals import FRACTIONS, Binned, Fractions, Selection
from psrdash.selection.ranges import Ranges, range_words
from psrdash.selection.synthetic import Distributions, SyntheticPopulation
from psrdash.text.numbers import listed, mass_error_text, rounded, share_text
from psrdash.text.survey import (
    limit_words,
    reach_sentence,
    realism_notes,
    survey_basis,
    survey_words,
)
from psrdash.values.method import Method
from psrdash.values.survey import PAPER_SURVEY, Survey

MARGINALS = ("mp", "mc", "ecc", "log10_pb", "log10_ps")  # the axes that the command reports
_SUBJECTS = {
    "detected": "share found",
    "measurable": "share of the found that is measured",
    "selected": "share selected",
    "coherence": "mean coherence",
    "mass_error": "median mass error",
}


def ranges_words(ranges: Ranges) -> str:
    """Return the ranges for a sentence: "spin period below 0.03 s and pulsar mass above 2 M☉"."""
    return listed([range_words(name, *ends) for name, ends in ranges.items()])


def verdict(selection: Selection) -> str:
    """Return what gets through, and where most of the rest is lost."""
    total, ranges = selection.fractions(), selection.ranges
    found, selected = float(total.detected.value), float(total.selected.value)
    if np.isnan(found):
        return f"No simulated binary has {ranges_words(ranges)}. Widen or clear a filter."
    subject = f"binaries with {ranges_words(ranges)}" if ranges else "simulated binaries"
    stage = "the search" if 1 - found > found - selected else "timing"
    reason = "" if share_text(selected) == share_text(1.0) else f"Most losses are in {stage}."
    if selection.method.real_world:
        subject += f" above this search's limit of {limit_words(selection.survey)}"
        reason = reach_sentence(selection.survey) or reason
    if not found:
        none = f"None of the {subject} is found, so none gets a measured mass."
        return f"{none} {way_on(selection.survey, selection.method)}".rstrip()
    return (
        f"Of the {subject}, {share_text(found)} are found and {share_text(selected)} also get a "
        f"measured mass. {reason}"
    ).rstrip()


def is_too_faint(survey: Survey, method: Method) -> bool:
    """Return whether the one flux that every pulsar has is below the search's limit."""
    return not method.real_world and search_snr(survey) < survey.snr_threshold


def way_on(survey: Survey, method: Method) -> str:
    """Return what to do about a survey that is too faint to find anything, or nothing."""
    if not is_too_faint(survey, method):
        return ""
    limit = rounded(limiting_flux_ujy(survey, survey.duty), up=True)
    return (
        f"All have {survey.flux_ujy:g} µJy, and this search needs {limit} µJy: raise the flux, "
        "or use the realistic method."
    )


def population_summary(population: SyntheticPopulation, fates: Evaluation, name: str) -> str:
    """Return what a survey makes of a user's own binaries."""
    found, selected = map(population.share, fates.chances)
    rows = "1 binary" if population.size == 1 else f"{population.size:,} binaries"
    weighted = ", by weight" if np.ptp(population.weights) else ""
    if fates.method.real_world and np.isnan(fates.flux_ujy).any():
        weighted += f", if bright enough for this search ({limit_words(fates.survey)})"
    unusable = f" Unusable rows left out: {population.left_out:,}." if population.left_out else ""
    return (
        f"Of the {rows} in {name}{weighted}, {share_text(found)} are found, and "
        f"{share_text(selected)} also get a measured mass.{unusable}"
    )


def fate_sentence(fate: Fate) -> str:
    """Return how many systems end this way, and why."""
    part, size = share_text(fate.share).capitalize(), mass_error_text(fate.mass_error)
    unsmeared, needed = search_snr(fate.survey), fate.survey.snr_threshold
    if fate.name == "selected":
        return f"{part} are found and measured, typically to {size}."
    if fate.name == "unmeasured":
        return (
            f"{part} are found but not measured: the mass error is "
            f"typically {size}, and must be below {100 * fate.survey.mass_precision:.3g}%."
        )
    if fate.method.real_world:
        return (
            f"{part} are missed because their orbit smears the signal, to an S/N of typically "
            f"{fate.snr:.2g} where {needed:g} is needed."
        )
    if unsmeared < needed:
        return (
            f"{part} are too faint to find: even with no orbital smearing the S/N is "
            f"{unsmeared:.3g}, and {needed:g} is needed."
        )
    return (
        f"{part} are missed because their orbit smears the signal: the S/N falls from "
        f"{unsmeared:.3g} to typically {fate.snr:.3g}, and {needed:g} is needed."
    )


def summary_lines(selection: Selection) -> list[str]:
    """Return the shares, the fates and a coarse table of the marginals, for a terminal."""
    total = selection.fractions()
    lines = [f"{basis(selection)}, under the {selection.method} method."]
    lines.append(f"The survey is {survey_words(selection.survey, selection.method)}.")
    if selection.ranges:
        kept = share_text(selection.kept_share())
        lines.append(f"Kept, with {ranges_words(selection.ranges)}: {kept}.")
    for label, share in ("Found", total.detected), ("Selected", total.selected):
        lines.append(f"  {label:9}{share.value:7.2%} ± {share.error:.2%}")
    lines += map(fate_sentence, fates_of(selection))
    survey, method = selection.survey, selection.method
    reach = reach_sentence(survey) if method.real_world else way_on(survey, method)
    lines += filter(None, [reach, *realism_notes(survey, method)])
    lines.append("\nSelected, in six equal steps (– where too few systems lie):")
    return lines + [_row_of_steps(selection, replace(AXES[name], bins=6)) for name in MARGINALS]


def basis(selection: Selection) -> str:
    """Return what the shares rest on."""
    return f"{selection.catalog.size:,} systems, weighted to {selection.weighting}"


def selection_basis(selection: Selection) -> dict[str, str]:
    """Return what a file says of all that a selection's shares rest on."""
    return survey_basis(selection.survey, selection.method) | {
        "Filters": ranges_words(selection.ranges) or "none",
        "Catalog": basis(selection),
    }


def population_basis(
    population: SyntheticPopulation, survey: Survey, method: Method, name: str
) -> dict[str, str]:
    """Return what a file says of a user's own binaries and of what they were put through."""
    about = {"Population": name, **survey_basis(survey, method)}
    return about | ({"Notes": " ".join(population.notes)} if population.notes else {})


def _row_of_steps(selection: Selection, axis: BinnedAxis) -> str:
    shares = selection.fractions(axis).selected.readable
    steps = "".join(f"{'–':>6}" if np.isnan(share) else f"{share:6.0%}" for share in shares)
    remarks = [" to ".join(map(axis.words, axis.physical(axis.limits)))]
    if axis.log:
        remarks.append("logarithmic")
    if axis.field in selection.ranges:
        remarks.append("without its own range")
    return f"  {axis.quantity.label:16}{steps}   {', '.join(remarks)}"


def funnel_sentence(total: Fractions) -> str:
    """Return how many of the found are measured, and how sure the shares are."""
    if np.isnan(total.measurable.value):
        return "Nothing reaches the timing stage."
    error = 100 * max(total.detected.error, total.selected.error)
    caution = " Too few systems lie here to trust it." if total.selected.thin else ""
    return (
        f"Timing measures {share_text(float(total.measurable.value))} of those that are found. The "
        f"Monte Carlo error of the bars is at most {error:.2f} points.{caution}"
    )


def trend_sentence(binned: Binned, *, change: bool = False) -> str:
    """Return how far a statistic or its change varies, and where it peaks or varies most."""
    values, errors = binned.estimate.readable, binned.estimate.error
    known = ~np.isnan(values)
    if not known.any():
        return "Too few systems pass here to draw: widen the filters, or make the survey deeper."
    subject = "change from A to B" if change else _SUBJECTS[binned.statistic]
    words = partial(_change_text if change else _value_text, binned.statistic)
    low, high = words(values[known].min()), words(values[known].max())
    grey = " Grey cells hold too few systems." if values.ndim == 2 and not known.all() else ""
    if low == high:
        return f"The {subject} is {low} throughout.{grey}"
    if values[known].std() < np.sqrt(np.mean(errors[known] ** 2)):
        middle = words(float(np.median(values[known])))
        return f"The {subject} is {middle} throughout, within the Monte Carlo noise.{grey}"
    if values.ndim == 1:
        (axis,), sizes = binned.axes, np.abs(values) if change else values
        peak = axis.words(axis.physical(axis.centres)[np.nanargmax(sizes)])
        return f"The {subject} runs from {low} to {high}, and is largest near {peak}."
    masked = np.ma.masked_array(np.nan_to_num(values), ~known)
    spreads = [masked.mean(axis=other).std() for other in (1, 0)]
    lesser, greater = (binned.axes[i].quantity.label.lower() for i in np.argsort(spreads))
    noise = _noise_text(binned.statistic, float(np.median(errors[known])))
    return (
        f"The {subject} runs from {low} to {high} (Monte Carlo error {noise} a cell), and varies "
        f"more with {greater} than with {lesser}.{grey}"
    )


def _value_text(statistic: str, value: float) -> str:
    if statistic == "mass_error":
        return mass_error_text(10**value)
    return f"{value:.0%}" if statistic in FRACTIONS else f"{value:.2f}"


def _change_text(statistic: str, change: float) -> str:
    if statistic == "mass_error":
        return f"×{10**change:.3g}"
    signed = f"{100 * change:+.1f} points" if statistic in FRACTIONS else f"{change:+.3f}"
    return signed.replace("-", "−")


def _noise_text(statistic: str, error: float) -> str:
    if statistic == "mass_error":
        return f"a factor of {10**error:.2f}"
    return f"{100 * error:.1f} points" if statistic in FRACTIONS else f"{error:.3f}"


def medians_sentence(result: Distributions) -> str:
    """Return the median of a user's binaries, and that of the selected ones."""
    intrinsic, selected = map(result.axis.words, result.axis.physical(result.medians))
    if np.isnan(result.medians[1]):
        return f"The median is {intrinsic}, and none of the binaries is selected."
    return f"The median is {intrinsic} in truth, and {selected} among the selected."


def convergence_sentence(result: CatalogConvergence) -> str:
    """Return the error of this catalog, beside that of one drawn as the paper's is."""
    ours, plain = result.mixture, result.paper_draw
    doubt = " (a guess: few of them are circular enough)" if plain.smallest_n_eff < THIN else ""
    return (
        f"This catalog of {ours.source_systems:,} systems gives a fitted population's selected "
        f"share to {ours.median_at(ours.source_systems):.2%}; ten million drawn as in the paper "
        f"would give {plain.median_at(PAPER_SYSTEMS):.2%}{doubt}. For its own survey and method, "
        f"the paper reports {PAPER_MEDIAN_ERROR:.2%}."
    )


def selected_slope_sentence(slopes: FluxDutyMap) -> str:
    """Return where both stages together favour heavy pulsars most."""
    if slopes.peak is None:
        return "Nothing is selected at any of these fluxes and duty cycles."
    (flux_ujy, duty, slope), (at_paper, error) = slopes.peak, slopes.at_paper
    return (
        f"The selected share rises at most {100 * slope:.1f} points per M☉, at {flux_ujy:.3g} µJy "
        f"and a duty cycle of {duty:.2f}. At the paper's {PAPER_SURVEY.flux_ujy} µJy and "
        f"{PAPER_SURVEY.duty} it rises {100 * at_paper:.1f} ± {100 * error:.1f}. In grey cells "
        "nothing is selected."
    )


def measurable_slope_sentence(slopes: FluxDutyMap) -> str:
    """Return how much timing alone favours heavy pulsars."""
    return (
        f"Timing alone favours heavy pulsars by at most {100 * slopes.measurable.max():.1f} points "
        "per M☉, along the dashed line, on which the arrival times are equally precise."
    )
