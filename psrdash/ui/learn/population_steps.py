"""Steps 5 to 7, on the population: the two sieves, a mock universe and the real answer."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

from markupsafe import Markup

from psrdash.analysis.universes import (
    SHIPPED_UNIVERSE,
    fit_universe,
    fitted_universe,
    keep_universe,
)
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.ready_fits import ready_fit
from psrdash.plots.chart.model import Basis, Chart, ChartGrid
from psrdash.plots.population.distributions import density_chart
from psrdash.plots.selection.fractions import fractions_chart
from psrdash.plots.tour.population import AS_SEEN, AS_THEY_ARE, mock_figure
from psrdash.population.mock import MockFits
from psrdash.population.results.comparison import shifts
from psrdash.selection.axes import axis_named
from psrdash.selection.marginals import Selection
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import address, link, markdown, term
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step import Animation, Scene, Step, animated, follow, live_chart, script
from psrdash.values.survey import Survey

# The catalog's even rows follow the paper's distribution, so these need no weights.
_FALLING = slice(0, 2048, 2)


class SievesAnimation(Animation):
    """Binaries that fall, and the two sieves that stop some."""

    _esm = script("sieves.js")


def sieves_scene(flux_ujy: float, sorted_by: str) -> tuple[Scene, Chart]:
    """Return the scene, and the shares that pass against one property."""
    catalog, axis = load_catalog(), axis_named(sorted_by)
    selection = Selection(catalog, Survey(flux_ujy=flux_ujy))
    total, (low, high) = selection.fractions(), axis.limits
    found, weighed = float(total.detected.value), float(total.selected.value)
    places = (axis.of_orbits(catalog.orbits(_FALLING)) - low) / (high - low)
    ends = [axis.words(float(end)) for end in axis.physical(axis.limits)]
    reading = f"Of all the binaries, {found:.0%} are found, and {weighed:.0%} are also weighed."
    if not found:
        reading = "None is found: pulsars this faint would be missed even without an orbit."
    scene = {
        "description": f"Binaries fall through two sieves. {reading}",
        "places": places.round(3).tolist(),
        "fates": selection.fates[_FALLING].tolist(),
        "stages": [f"Found by the search: {found:.0%}", f"Found and weighed: {weighed:.0%}"],
        "axis": [ends[0], f"{axis.quantity.label} →", ends[1]],
    }
    chart = fractions_chart(selection.fractions(sorted_by))
    share = replace(chart.y, label="Share")
    return scene, replace(chart, title="The share that gets through", reading=reading, y=share)


SIEVES = Step(
    title="Two sieves",
    story=Markup(
        "Now simulate a million binaries of every kind, all of one {}. To get a mass, each must "
        "pass two sieves: it must be {} in spite of its orbit, and its mass must be {} within ten "
        "years. Those that pass both are {}. They are no fair sample."
    ).format(
        explained("flux", "brightness"),
        explained("detected", "found"),
        explained("measurable"),
        explained("selected"),
    ),
    question=(
        "Make every pulsar ten times brighter, about 1000 µJy. Do nearly all get through? Which "
        "orbits are still lost?"
    ),
    answer=markdown(
        "The first sieve opens almost fully, but the second does not. Wide orbits are easy to "
        "find but barely relativistic, so about half of the widest are still not weighed. Sort by "
        "spin period: fast pulsars are the better clocks. The two masses matter far less."
    ),
    subject="The simulated binaries under the paper's survey, by the published method",
    controls=("flux_ujy", "sorted_by"),
    equations=[
        (
            r"S(\theta) = \Big[\,\mathrm{S/N}(\theta) \ge 8\,\Big]\times"
            r"\Big[\,\sigma_{m_p}(\theta)/m_p < 0.15\,\Big]",
            "The selection function S of a binary with the properties θ. Each bracket is one "
            "sieve: 1 if it holds and 0 if not. The second asks for the mass to 15%.",
        )
    ],
    compute=sieves_scene,
    figure=partial(animated, SievesAnimation, "Each dot is a binary; × is one lost"),
)


def universe_figure(corrected: bool, universe: str) -> tuple[str, ChartGrid]:
    """Return a universe's number and figure: the first's, while this one is still to be fitted."""
    if fits := fitted_universe(universe):
        return universe, mock_figure(fits, corrected, f"Universe {universe}")
    return universe_figure(corrected, SHIPPED_UNIVERSE)


def _mock_view(visitor: Visitor, step: Step) -> Any:
    settings = visitor.settings(LearnSettings)
    view, bar = ChartView(visitor, height=205), JobBar(visitor, "Fitting this universe, both ways")
    retry = Button("Fit this universe", lambda: live.refresh(), primary=True)
    retry.set_visible(False)
    fitting = None

    def show(result: tuple[str, ChartGrid], basis: Basis) -> None:
        nonlocal fitting
        (drawn, figure), wanted = result, settings.universe
        view.show(figure, {**basis, "Universe drawn": drawn})
        retry.set_visible(False)
        if drawn == wanted:
            bar.cancel()
            return
        view.set_stale(True, f"Universe {wanted} is not fitted yet")
        if not (bar.running and fitting == wanted):
            fitting = wanted
            bar.start(fit_universe, wanted, on_result=partial(adopt, wanted), on_end=offer_retry)

    def offer_retry() -> None:
        retry.set_visible(True)

    def adopt(number: str, fits: MockFits) -> None:
        retry.set_visible(False)
        keep_universe(number, fits)
        live.refresh()

    live = follow(visitor, step, show, view)
    return layout.stack(bar, retry, view)


MOCK = Step(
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
    subject="A fit to an invented universe, not to real pulsars",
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
    compute=universe_figure,
    figure=_mock_view,
)


@cache
def answer_chart(quantity: str, method: str) -> Chart:
    """Return one property's distribution in the ready fits, and how far the correction moves it."""
    corrected, uncorrected = ready_fit(method), ready_fit(method, selection=False)
    chart = density_chart(quantity, {AS_THEY_ARE: corrected, AS_SEEN: uncorrected})
    shift = next(each for each in shifts(corrected, uncorrected) if each.quantity == quantity)
    return replace(chart, title="The real population", reading=f"{shift.sentence} {chart.reading}")


ANSWER = Step(
    title="Masses barely move; orbits and spins do",
    story=Markup(
        "Now the real pulsars. One curve takes them at face value; the other is the {} population "
        "that the sieves would turn into what we see. The shift is given in {}, the fit’s own "
        "error. The {} method follows the paper, and the {} one drops three approximations."
    ).format(*map(explained, ("intrinsic", "σ", "published", "refined"))),
    question=(
        "The pulsar masses hardly change. Will the correction make orbital periods longer or "
        "shorter? And will it find more circular orbits, or fewer?"
    ),
    answer=markdown(
        "Longer, and more circular: the fit puts back what the second sieve took out. Wide, round "
        "orbits and slow spins are commoner than they look. The sieves hardly depend on the "
        "pulsar’s mass, so the two peaks of the neutron-star masses are no trick of selection. "
        "{more}.",
        more=link("See the whole fit", address("population")),
    ),
    subject="The precomputed joint fits to the paper's pulsars, with and without selection",
    controls=("quantity", "method"),
    equations=[
        (
            r"p_\mathrm{seen}(\theta) = \frac{S(\theta)\,p(\theta)}{\xi}",
            "What we see is the true distribution p, times the chance S of passing both sieves, "
            "over the share ξ that passes. Where S is level, as against the pulsar’s mass, the two "
            "have the same shape.",
        )
    ],
    compute=answer_chart,
    figure=partial(live_chart, height=400),
)
