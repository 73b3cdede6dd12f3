"""Steps 5 to 7, on the population: the two sieves, a mock universe and the real answer."""

from contextlib import suppress
from functools import cache

from markupsafe import Markup

from psrdash.analysis.scrutiny import shifts_by_method
from psrdash.analysis.universes import UNIVERSE, fit_universe
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import StorageError
from psrdash.plots.tour.population import answer_chart, mock_figure, sieves_chart
from psrdash.selection.axes import axis_named
from psrdash.selection.marginals import Selection
from psrdash.text.scrutiny import conclusions_sentence
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import address, link, markdown, term
from psrdash.ui.learn.settings import QUANTITY
from psrdash.ui.learn.step import Animation, Picture, Step
from psrdash.values.method import METHOD
from psrdash.values.survey import PAPER_SURVEY, Survey

# The catalog's even rows follow the paper's distribution, so these need no weights.
_FALLING = slice(0, 2048, 2)
_FLUXES_UJY = (50, 70, 80, 90, PAPER_SURVEY.flux_ujy, 150, 200, 300, 500, 1000, 3000, 10_000)


def sieves_picture(flux_ujy: float, sorted_by: str) -> Picture:
    """Return the shares that pass against one property, and the scene of the falling binaries."""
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
        "stages": [f"Found: {found:.0%}", f"Found and weighed: {weighed:.0%}"],
        "axis": [ends[0], f"{axis.quantity.label} →", ends[1]],
    }
    return Picture(sieves_chart(selection.fractions(sorted_by), reading), scene)


SIEVES = Step(
    title="Two sieves",
    story=Markup(
        "Now simulate a million binaries, with orbits of every size and shape but all of one {}. "
        "Each must pass two sieves: it must be {} in spite of its orbit, and then {} within ten "
        "years. Those that pass both are no fair sample."
    ).format(
        explained("flux", "brightness"),
        explained("detected", "found"),
        term("weighed", "Timed well enough to give the pulsar’s mass to 15%."),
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
    controls={"flux_ujy": _FLUXES_UJY, "sorted_by": tuple(QUANTITY.options)},
    equations=[
        (
            r"S(\theta) = \left[\,\mathrm{S/N}(\theta) \geq 8\,\right]\times"
            r"\left[\,\sigma_{m_p}(\theta)/m_p < 0.15\,\right]",
            "The selection function S of a binary with the properties θ. Each bracket is one "
            "sieve: 1 if it holds and 0 if not. The second asks for the mass to 15%.",
        )
    ],
    draw=sieves_picture,
    animation=Animation("Each dot is a binary; × is one lost", "sieves.js"),
    sketch=5,
)


def universe_picture(corrected: bool, universe: str) -> Picture:
    """Return a universe's truth under one of its fits, which may first have to be sampled."""
    return Picture(mock_figure(fit_universe(universe), corrected, f"Universe {universe}"))


MOCK = Step(
    title="Can the bias be undone?",
    story=Markup(
        "Try it where we know the answer. Invent a universe whose orbits are rounder and wider "
        "than the last step’s, so that far fewer get through. Sieve it until as many are weighed "
        "as in ours, and {} a population to those alone. To undo the {}, the fit lets each stand "
        "in for the ones like it that were lost."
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
    controls={"corrected": (False, True), "universe": tuple(UNIVERSE.options)},
    equations=[
        (
            r"p(d\,|\,\Lambda) \propto \prod_{k=1}^{N}\dfrac{\int p(d_k|\theta)\,p(\theta|\Lambda)"
            r"\,d\theta}{\xi(\Lambda)},\qquad"
            r"\xi(\Lambda)=\int S(\theta)\,p(\theta|\Lambda)\,d\theta",
            "How likely the data d of N pulsars are, if binaries with the properties θ follow the "
            "population Λ. The correction is the division by ξ, the share of that population "
            "which would pass the sieves S.",
        )
    ],
    draw=universe_picture,
    sketch=1,
)


@cache
def answer_picture(quantity: str, method: str) -> Picture:
    """Return one property's distribution, and how far the correction moves it."""
    fits = ready_fit(method), ready_fit(method, selection=False)
    conclusions = ""
    with suppress(StorageError):  # a folder that the first release made has no realistic fit
        conclusions = conclusions_sentence(shifts_by_method(), brief=True)
    return Picture(answer_chart(quantity, *fits, conclusions))


ANSWER = Step(
    title="Masses barely move; orbits and spins do",
    story=Markup(
        "Now the real pulsars, a cross each. One curve takes them at face value; the other is the "
        "{} population, with a 90% band. The shift is in {}, the fit’s error. The {} method "
        "follows the paper, {} drops three approximations, and {} varies the pulsars’ brightness."
    ).format(*map(explained, ("intrinsic", "σ", "published", "refined", "realistic"))),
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
    controls={"quantity": tuple(QUANTITY.options), "method": tuple(METHOD.options)},
    equations=[
        (
            r"p_\mathrm{seen}(\theta) = \dfrac{S(\theta)\,p(\theta)}{\xi}",
            "What we see is the true distribution p, times the chance S of passing both sieves, "
            "over the share ξ that passes. Where S is level, as against the pulsar’s mass, the two "
            "have the same shape.",
        )
    ],
    draw=answer_picture,
)
