"""The paper's fourteen figures in our own words, and how our version of each differs."""

from dataclasses import dataclass

from psrdash.errors import InputError
from psrdash.values.method import Method
from psrdash.values.specs import quoted


@dataclass(frozen=True)
class PaperFigure:
    """One figure. A sketch draws nothing, and is taught on the Learn page instead.

    Attributes:
        description: what the paper finds in it.
        key: what a reader of the printed figure needs besides its legends.
    """

    title: str
    description: str
    difference: str
    key: str = ""


_BANDS = "Curves are medians over the posterior, and bands are 90% credible intervals."

FIGURES = {
    1: PaperFigure(
        "From the sky to a catalog",
        "Each step from a survey to a published mass can lose binaries, and bias the sample.",
        "In place of this sketch, Learn fits a mock population.",
    ),
    2: PaperFigure(
        "The geometry of an orbit",
        "The Keplerian elements that set a pulsar's line-of-sight motion.",
        "In place of this sketch, Learn animates an orbit.",
    ),
    3: PaperFigure(
        "Coherence over the two masses",
        "Coherence is highest for a heavy pulsar with a light companion, and depends more on the "
        "companion.",
        "We compute the coherence directly, where the paper's survey uses a neural network, and "
        "average over its simulated distribution of orbits.",
        "The search lasts 134 s, at the second harmonic of a 40.9 ms pulsar.",
    ),
    4: PaperFigure(
        "Which effect gives the mass",
        "In an eccentric orbit the periastron advance dominates, and in a nearly edge-on one the "
        "Shapiro delay.",
        "The paper does not state this figure's TOA error or ω: our defaults are the 18.06 µs of "
        "its table of inputs, and 45°. We draw the root of the covariance, and the two insets as "
        "one panel.",
        "The first orbit has e = 0.3 and i = 60°, and the second e = 0.05 and i = 80°. Both last "
        "100 days, and the curves are for a 1 M☉ companion.",
    ),
    5: PaperFigure(
        "The two stages of selection",
        "A binary must be detected, and then timed well enough for a mass measurement.",
        "In place of this sketch, Learn animates both stages.",
    ),
    6: PaperFigure(
        "Selection against the masses",
        "Detection hardly depends on the pulsar mass, and measurability only a little more.",
        "The shipped catalog is smaller than the paper's ten million, and the preference for light "
        "companions, under one percentage point, is lost in the Monte Carlo noise.",
    ),
    7: PaperFigure(
        "Selection against orbit and spin",
        "Eccentric orbits of a few hours, fast spins and high inclinations are favoured far more "
        "than any mass.",
        "The shipped catalog is smaller, and its maps noisier. They also show a dip where the "
        "longitude of periastron is 0° or 180°, which the paper does not discuss.",
    ),
    8: PaperFigure(
        "The real pulsars' masses",
        "The joint posteriors of 46 pulsars are narrow and correlated, and agree with the reported "
        "masses.",
        "The paper does not list its PK values, so some here are inferred (dashed). Eight "
        "posteriors differ from its table, and we have a reported companion mass for only some.",
        "Contours enclose 50% and 90%, and are coloured by the two most precise PK values.",
    ),
    9: PaperFigure(
        "Populations of mass",
        "Both mass distributions are bimodal, and correcting for selection barely moves them.",
        "Our joint density is the mean over the posterior, where the paper draws its best single "
        "sample. We leave out the insets.",
        _BANDS,
    ),
    10: PaperFigure(
        "Populations of orbit and spin",
        "Corrected for selection, orbits are more circular and longer, and spins slower, than they "
        "appear.",
        "Our selection probabilities are smoothed over the catalog, and have panels of their own.",
        _BANDS,
    ),
    11: PaperFigure(
        "Flux and duty cycle",
        "Even at the flux density and duty cycle that favour heavy pulsars most, the preference "
        "is weak.",
        "Our catalog keeps undetected binaries too, so we can fill the region that the paper "
        "hatches. The maximum is a flat ridge, on which we mark psrdash's beside the paper's.",
        "In grey cells nothing is selected.",
    ),
    12: PaperFigure(
        "Is the simulation large enough?",
        "The error of the correction for selection falls as one over the square root of the "
        "number of systems.",
        "We resample our own catalog, and add the error of our weighted draw beside that "
        "of the paper's plain one.",
    ),
    13: PaperFigure(
        "Real orbits and spins",
        "Pulsar mass shows no clear trend with orbital period, eccentricity, inclination or spin "
        "period, so each is modelled independently.",
        "We find one trend that the paper's model leaves out: the faster pulsars tend to be the "
        "heavier. Contours enclose 50% and 90%, not 1σ and 2σ.",
    ),
    14: PaperFigure(
        "A fit of the masses alone",
        "Fitting only the 48 reported pulsar masses gives the same population with and without "
        "selection.",
        "We draw fewer samples of the population than the paper's 500.",
        _BANDS,
    ),
}
SKETCHES = (1, 2, 5)
DRAWN = tuple(number for number in FIGURES if number not in SKETCHES)


def drawn_figure(number: int) -> PaperFigure:
    """Return a figure that is not a sketch, or raise an error that lists them."""
    if number not in DRAWN:
        raise InputError(
            f"There is no figure {quoted(number)} to draw. Leaving out the paper's three sketches, "
            f"they are {', '.join(map(str, DRAWN))}."
        )
    return FIGURES[number]


def caption(number: int, method: Method) -> str:
    """Return what stands under a printed figure."""
    figure = drawn_figure(number)
    credit = (
        f"After Figure {number} of Drummond, Chatziioannou & Fonseca, computed by psrdash with "
        f"the {method.name} method."
    )
    sentences = [f"The paper finds: {figure.description}", figure.key, credit, figure.difference]
    return " ".join(filter(None, sentences))
