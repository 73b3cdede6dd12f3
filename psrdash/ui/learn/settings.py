"""The tour's state: the open step, and the one or two controls of each."""

from dataclasses import replace

from psrdash.analysis.universes import SHIPPED_UNIVERSE, UNIVERSE
from psrdash.population.model.mixtures import AXES
from psrdash.ui.kit.settings import Settings, setting
from psrdash.values.binary import ECCENTRICITY, INCLINATION
from psrdash.values.campaign import TOA_ERROR
from psrdash.values.method import METHOD
from psrdash.values.specs import Choice, Number, Switch
from psrdash.values.survey import BASELINE, FLUX, INTEGRATION_TIME, PAPER_SURVEY, SEARCH

STEP = Choice(
    "Step of the tour",
    "The first screen, or one of the seven steps.",
    {
        "start": "Start",
        "orbit": "1 The orbit",
        "search": "2 Finding it",
        "delays": "3 Relativity",
        "masses": "4 Weighing it",
        "sieves": "5 Two sieves",
        "mock": "6 A mock universe",
        "answer": "7 The real answer",
    },
)
QUANTITY = Choice(
    "Property of the binaries",
    "What runs along the horizontal axis.",
    {name: axis.label for name, axis in AXES.items()},
)
CORRECTED = Switch("Correct for selection", "Let the fit allow for what the two sieves took out.")


def _within(quantity: Number, low: float, high: float) -> Number:
    """Return a quantity that keeps to the range which its figure is drawn for."""
    return replace(quantity, limits=(low, high), slider=(low, high), below_upper_limit=False)


class LearnSettings(Settings):
    """Each step opens where its question is still to be answered."""

    step = setting("start", STEP)
    incl_deg = setting(75.0, _within(INCLINATION, 0, 90))
    ecc = setting(0.3, _within(ECCENTRICITY, 0, 0.8))
    t_int_s = setting(134.0, _within(INTEGRATION_TIME, 30, 1200))
    search = setting("none", SEARCH)
    sigma_toa_us = setting(
        2000.0,
        replace(
            _within(TOA_ERROR, 0.5, 5000),
            label="Arrival-time error",
            help="How precisely one observation times a pulse, in millionths of a second.",
            optional=False,
        ),
    )
    years = setting(1.0, replace(_within(BASELINE, 1, 30), label="Time spent timing", log=True))
    flux_ujy = setting(PAPER_SURVEY.flux_ujy, _within(FLUX, 50, 10_000))
    sorted_by = setting("log10_pb", QUANTITY)
    corrected = setting(False, CORRECTED)
    universe = setting(SHIPPED_UNIVERSE, UNIVERSE)
    quantity = setting("mp", QUANTITY)
    method = setting("published", METHOD)
