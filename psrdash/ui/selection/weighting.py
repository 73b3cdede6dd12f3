"""Which population the catalog stands for: the paper's, the ready fit, or a visitor's kept fit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from psrdash.analysis.weighting import weighted
from psrdash.errors import InputError
from psrdash.io.netcdf.fit import fit_from_bytes
from psrdash.selection.marginals import Selection
from psrdash.selection.weights import WEIGHTING
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.settings import KEPT_FIT, SelectionSettings
from psrdash.ui.workspace.kept_fits import SHELF, kept_files
from psrdash.values.specs import quoted

# Filters and weights, applied in a thread to all the systems of a survey.
View = Callable[[Selection], Selection]


class Weighting:
    """One tab's access to the filters and the population that the visitor has chosen."""

    def __init__(self, visitor: Visitor) -> None:
        self._workspace, self._settings = visitor.workspace, visitor.settings(SelectionSettings)
        self._read_fit = lru_cache(maxsize=1)(fit_from_bytes)

    def controls(self, names: Sequence[str]) -> Controls:
        """Return a row of controls in which the list of populations has the kept fits too."""
        controls = Controls(self._settings, names, across=True)

        def offer() -> None:
            kept = {KEPT_FIT + name: f"Your fit: {name}" for name in kept_files(self._workspace)}
            controls.set_options("weight", {**WEIGHTING.options, **kept})

        self._workspace.follow(SHELF, offer)
        offer()
        return controls

    def view(self) -> View:
        """Return what applies the filters and the weights as they are now."""
        ranges, weight = self._settings.ranges(), self._settings.weight
        if weight in WEIGHTING.options:
            return lambda selection: weighted(replace(selection, ranges=ranges), weight)
        name = weight.removeprefix(KEPT_FIT)
        if (content := kept_files(self._workspace).get(name)) is None:
            raise InputError(
                f"This view is weighted by the kept fit {quoted(name)}, which a link cannot carry. "
                "Load the workspace that holds it, or choose another population."
            )
        return lambda selection: weighted(
            replace(selection, ranges=ranges), self._read_fit(content, name)
        )
