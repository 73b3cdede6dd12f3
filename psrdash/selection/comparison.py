"""Two surveys, or two methods, tried on the same systems."""

from dataclasses import dataclass
from typing import Any

from psrdash.results import FromText, Result
from psrdash.selection.estimates import MonteCarloValue
from psrdash.selection.marginals import FRACTIONS, Fractions, Selection
from psrdash.values.method import Method
from psrdash.values.survey import Survey
from psrdash.values.units import table_of


@dataclass(frozen=True)
class SurveyComparison(Result):
    """The overall fractions under A and under B, and what differs between the two.

    Attributes:
        change: B minus A, for "detected", "measurable" and "selected".
        differences: A's and B's value in words, by the title of each setting that differs.
    """

    first: Fractions
    second: Fractions
    change: dict[str, MonteCarloValue]
    surveys: tuple[Survey, Survey]
    methods: tuple[Method, Method]

    differences = FromText("selection_comparison:differences")

    def to_table(self) -> Any:
        """Return a row for each fraction: under A, under B, and the change with its error."""
        columns: dict[str, Any] = {"fraction": list(FRACTIONS)}
        for column, total in ("first", self.first), ("second", self.second):
            columns[column] = [getattr(total, name).value for name in FRACTIONS]
        columns["change"] = [change.value for change in self.change.values()]
        return table_of(columns | {"change_error": [one.error for one in self.change.values()]})


def compare_selections(first: Selection, second: Selection) -> SurveyComparison:
    """Return how the overall fractions change. `Selection.change_to` gives the same by bin."""
    change = {name: first.change_to(second, name).estimate for name in FRACTIONS}
    surveys, methods = (first.survey, second.survey), (first.method, second.method)
    return SurveyComparison(first.fractions(), second.fractions(), change, surveys, methods)
