"""Step 6: a universe whose truth is known, fitted with and without the correction."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from psrdash.analysis.universes import (
    SHIPPED_UNIVERSE,
    fit_universe,
    fitted_universe,
    keep_universe,
)
from psrdash.plots.chart.model import ChartGrid
from psrdash.plots.tour.population import mock_figure
from psrdash.population.mock import MockFits
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import markdown, term
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step import Step, follow


def compute(corrected: bool, universe: str) -> tuple[str, ChartGrid]:
    """Return a universe's number and figure: the first's, while this one is still to be fitted."""
    if fits := fitted_universe(universe):
        return universe, mock_figure(fits, corrected, f"Universe {universe}")
    return compute(corrected, SHIPPED_UNIVERSE)


def _figure(visitor: Visitor, controls: Sequence[str]) -> Any:
    settings = visitor.settings(LearnSettings)
    view, bar = ChartView(visitor, height=205), JobBar(visitor, "Fitting this universe, both ways")
    fitting = None

    def show(result: tuple[str, ChartGrid]) -> None:
        nonlocal fitting
        (drawn, figure), wanted = result, settings.universe
        view.show(figure)
        if drawn == wanted:
            bar.cancel()
            return
        view.set_stale(True, f"Universe {wanted} is not fitted yet")
        if not (bar.running and fitting == wanted):
            fitting = wanted
            bar.start(fit_universe, wanted, on_result=lambda fits: adopt(wanted, fits))

    def adopt(number: str, fits: MockFits) -> None:
        keep_universe(number, fits)
        live.refresh()

    live = follow(visitor, controls, compute, show, view)
    return layout.stack(bar, view)


STEP = Step(
    title="Can the bias be undone?",
    story=Markup(
        "Try it where we know the answer. Invent a universe, pass its binaries through the two "
        "sieves until as many are weighed as in ours, and {} a population to those alone. To undo "
        "the {}, the fit lets each binary stand in for the ones like it that were lost."
    ).format(
        term("fit", "To find the distributions that best explain the data, and how sure they are."),
        explained("selection effect"),
    ),
    question=(
        "The fit gets the spins wrong. Is that bad luck, so that another universe would err the "
        "other way? Try the others, then switch the correction on."
    ),
    answer=markdown(
        "It is bias, not luck: every universe seems to spin too fast, because fast pulsars are "
        "the ones that get weighed. The corrected fit errs to either side, by about its own "
        "error, which is wider since it must allow for binaries that nobody saw. The masses were "
        "about right all along."
    ),
    controls=("corrected", "universe"),
    equations=[
        (
            r"p(d\,|\,\Lambda) \propto \prod_{k=1}^{N}\frac{\int p(d_k|\theta)\,p(\theta|\Lambda)"
            r"\,d\theta}{\xi(\Lambda)},\qquad"
            r"\xi(\Lambda)=\int S(\theta)\,p(\theta|\Lambda)\,d\theta",
            "How likely the data d of N pulsars are, if binaries with the properties θ follow the "
            "population Λ. The correction is the division by ξ, the share of that population "
            "which would pass the sieves S.",
        )
    ],
    figure=_figure,
)
