"""Two surveys, or two methods, compared in a sentence and in a table."""

import numpy as np

from psrdash.selection.brightness import relative_reach
from psrdash.selection.comparison import SurveyComparison
from psrdash.selection.marginals import STATISTIC
from psrdash.text.numbers import figures, share_text
from psrdash.text.selection import is_too_faint
from psrdash.text.survey import limit_words, settings_in_words


def differences(comparison: SurveyComparison) -> dict[str, tuple[str, str]]:
    """Return A's and B's value in words, by the title of each setting that differs."""
    a, b = map(settings_in_words, comparison.surveys, comparison.methods)
    pairs = {title: (a.get(title, "–"), b.get(title, "–")) for title in a | b}
    return {title: pair for title, pair in pairs.items() if pair[0] != pair[1]}


def comparison_sentence(comparison: SurveyComparison) -> str:
    """Return how the overall fractions change from A to B."""
    if not differences(comparison):
        return "B is the same as A. Give it another telescope, method or any other setting."
    if np.isnan(comparison.first.detected.value):
        return "No simulated binary lies inside the filters. Widen or clear one of them."
    found_a, selected_a, found_b, selected_b = (
        share_text(float(share.value))
        for total in (comparison.first, comparison.second)
        for share in (total.detected, total.selected)
    )
    a, b = "A, the survey in the sidebar", "Survey B"
    method_a, method_b = map(str, comparison.methods)
    if method_a != method_b:
        a, b = f"the {method_a} one (A)", f"The {method_b} method (B)"
    sentence = (
        f"{b} finds {found_b} and selects {selected_b}, against {found_a} and {selected_a} for {a}."
    )
    reach, share_a = _reach_of_b(comparison), float(comparison.first.selected.value)
    if reach and figures(reach) != "1" and share_a:
        masses = reach * float(comparison.second.selected.value) / share_a
        return (
            f"In the same sky, survey B reaches {figures(reach)} times as many pulsars as A, and "
            f"measures {figures(masses)} times as many masses. Of those within its reach it "
            f"selects {selected_b}, against {selected_a}."
        )
    if len({method.real_world for method in comparison.methods}) > 1:
        sentence += " Realistic shares are of the pulsars above the search's limiting flux."
    if is_too_faint(comparison.surveys[1], comparison.methods[1]):
        sentence += " B's pulsars are all too faint: raise its flux, or use the realistic method."
    return sentence


def _reach_of_b(comparison: SurveyComparison) -> float | None:
    """Return how many times A's pulsars B reaches, if both look at the same realistic sky."""
    a, b = comparison.surveys
    skies = {
        (one.realism.flux_slope, one.realism.duty_median, one.realism.duty_spread_dex)
        for one in (a, b)
    }
    if len(skies) > 1 or not all(method.real_world for method in comparison.methods):
        return None
    return relative_reach(b, a)


def comparison_rows(comparison: SurveyComparison) -> list[list[str]]:
    """Return a table of A, B and B − A: the three fractions, then the settings that differ."""
    rows = []
    for name, change in comparison.change.items():
        shares = [float(getattr(one, name).value) for one in (comparison.first, comparison.second)]
        points = f"{100 * change.value:+.2f} ± {100 * change.error:.2f} points".replace("-", "−")
        cells = ["–" if np.isnan(share) else share_text(share) for share in shares]
        rows.append([STATISTIC.options[name], *cells, "–" if np.isnan(change.value) else points])
    if reach := _reach_of_b(comparison):
        rows.append(["Limiting flux", *map(limit_words, comparison.surveys), ""])
        rows.append(["Pulsars within reach, relative", "1", figures(reach), ""])
    return rows + [[title, *values, ""] for title, values in differences(comparison).items()]
