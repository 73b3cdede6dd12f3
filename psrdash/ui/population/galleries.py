"""The tabs that are a set of charts, one for each quantity."""

from collections.abc import Callable, Sequence
from typing import Any

from psrdash.plots.chart.model import Chart
from psrdash.plots.population import views
from psrdash.population.results.comparison import FitComparison
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.text import Prose, markdown
from psrdash.ui.population.state import State

_MOST_CHARTS = 6
_ONLY_MASSES = "A mass-only fit says nothing about orbits and spins. Choose the joint model."
_WHAT_THE_CURVES_ARE = (
    "The {intrinsic} distribution is what is out there. Multiplied by the chance of being "
    "{selected}, it becomes the selection-weighted one, which the observed pulsars should follow. "
    "Lines are medians and bands hold 90% of the {posterior}."
)


class Gallery:
    """Up to six charts in a grid, and a sentence in their place when there are none."""

    def __init__(self, state: State, when_empty: str = "") -> None:
        self._views = [ChartView(state.visitor, height=200) for _ in range(_MOST_CHARTS)]
        self._note, self._when_empty = Prose(tone="note"), when_empty
        self.view = layout.stack(self._note, layout.grid(*self._views, min_width_rem=19))

    def show(self, charts: Sequence[Chart]) -> None:
        """Draw these charts, and hide the places that are left."""
        self._note.show("" if charts else self._when_empty)
        for place, view in enumerate(self._views):
            view.set_visible(place < len(charts))
            if place < len(charts):
                view.show(charts[place])

    def set_stale(self, stale: bool) -> None:
        """Mark the charts as belonging to another fit."""
        for view in self._views:
            view.set_stale(stale)


def overview_tab(state: State) -> Any:
    """Return the intrinsic distributions, with and without selection."""
    words = (
        "Lines are medians and bands hold 90% of the {posterior}; the crosses are the measured "
        "pulsars. Masses are in {sun}. A shift is in units of the corrected fit's error, {sigma}."
    )
    return _tab(state, "overview", views.overview_charts, words)


def masses_tab(state: State) -> Any:
    """Return what selection does to the masses."""
    return _tab(state, "masses", views.mass_charts, _WHAT_THE_CURVES_ARE)


def orbits_tab(state: State) -> Any:
    """Return what selection does to eccentricities and periods."""
    return _tab(state, "orbits", views.orbit_charts, _WHAT_THE_CURVES_ARE)


def checks_tab(state: State) -> Any:
    """Return the posterior predictive checks, and the walkers' paths."""
    gallery, settings = Gallery(state), state.settings

    def prepare() -> Callable[[FitComparison], list[Chart]]:
        parameter = settings.parameter
        return lambda shown: views.check_charts(shown, parameter)

    state.follow_shown("checks", prepare, gallery.show, ["parameter"], views=[gallery])
    words = (
        "Could the fitted population have given these pulsars? Samples of the same size are drawn "
        "from the {posterior} and sent through the survey. Where the observed curve leaves their "
        "band, the model misses something. The last chart traces the parameter chosen below."
    )
    return layout.stack(_caption(words), gallery.view, Controls(settings, ["parameter"]))


def _tab(state: State, tab: str, charts: Callable[[FitComparison], list[Chart]], words: str) -> Any:
    gallery = Gallery(state, _ONLY_MASSES)
    state.follow_shown(tab, lambda: charts, gallery.show, views=[gallery])
    return layout.stack(gallery.view, _caption(words))


def _caption(words: str) -> Prose:
    terms = {key: explained(key) for key in ("intrinsic", "selected", "posterior")}
    return Prose(markdown(words, sun=explained("M☉"), sigma=explained("σ"), **terms), "muted")
