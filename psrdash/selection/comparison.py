"""Two surveys, or two methods, tried on the same systems."""

from dataclasses import dataclass

from psrdash.selection.estimates import MonteCarloValue
from psrdash.selection.marginals import FRACTIONS, Fractions, Selection
from psrdash.values.method import METHOD
from psrdash.values.specs import Choice, specs
from psrdash.values.survey import Survey


@dataclass(frozen=True)
class SurveyComparison:
    """The overall fractions under A and under B, and what differs between the two.

    Attributes:
        change: B minus A, for "detected", "measurable" and "selected".
        differences: A's and B's value in words, by the title of each setting that differs.
    """

    first: Fractions
    second: Fractions
    change: dict[str, MonteCarloValue]
    differences: dict[str, tuple[str, str]]


def compare_selections(first: Selection, second: Selection) -> SurveyComparison:
    """Return how the overall fractions change. `Selection.change_to` gives the same by bin."""
    change = {name: first.change_to(second, name).estimate for name in FRACTIONS}
    settings_a, settings_b = _settings(first), _settings(second)
    differences = {
        title: (words, settings_b[title])
        for title, words in settings_a.items()
        if words != settings_b[title]
    }
    return SurveyComparison(first.fractions(), second.fractions(), change, differences)


def _settings(selection: Selection) -> dict[str, str]:
    words = {METHOD.label: selection.method.name.capitalize()}
    for name, spec in specs(Survey).items():
        value = getattr(selection.survey, name)
        if isinstance(spec, Choice):
            words[spec.label] = spec.options[value]
        else:
            words[spec.title] = f"{value:g}"
    return words
