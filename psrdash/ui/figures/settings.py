"""What the Figures page's URL holds. The defaults are the paper's."""

from dataclasses import replace

from psrdash.forecast.mass_trends import PAPER_PS_S, PAPER_SYSTEMS, PAPER_TOA_ERROR_US
from psrdash.masses.posterior import PRIOR
from psrdash.ui.kit.settings import Settings, setting
from psrdash.values import binary, survey
from psrdash.values.method import METHOD
from psrdash.values.specs import Choice, Number, Switch

TABS = {
    "index": "All 14 figures",
    "3": "3. Coherence",
    "4": "4. Timing errors",
    "13": "13. Orbits and spins",
}
_ECCENTRIC, _SHAPIRO = PAPER_SYSTEMS.values()
_TOA_ERROR = Number(
    "TOA error",
    "µs",
    "The error of each of the pulse arrival times (TOAs).",
    limits=(1e-3, 1e6),
    slider=(1.0, 300.0),
    log=True,
)
# Longer searches of tight orbits would take many seconds to average.
_INTEGRATION_TIME = replace(survey.INTEGRATION_TIME, limits=(1.0, 1200.0), slider=(10.0, 1200.0))
_HARMONIC = replace(survey.HARMONIC, limits=(1, 8), slider=(1, 8))


class FiguresSettings(Settings):
    """The figure that is open, and the controls of the three that live on this page."""

    figure = setting("index", Choice("Figure", "Which figure to show.", TABS))
    method = setting("published", METHOD)

    ps_s = setting(PAPER_PS_S, binary.SPIN_PERIOD)
    t_int_s = setting(survey.PAPER_SURVEY.t_int_s, _INTEGRATION_TIME)
    harmonic = setting(survey.PAPER_SURVEY.harmonic, _HARMONIC)
    search = setting(survey.PAPER_SURVEY.search, survey.SEARCH)

    sigma_toa_us = setting(PAPER_TOA_ERROR_US, _TOA_ERROR)
    years = setting(survey.PAPER_SURVEY.years, survey.BASELINE)
    pb_days = setting(_ECCENTRIC.pb_days, binary.ORBITAL_PERIOD)
    mc = setting(_ECCENTRIC.mc, binary.COMPANION_MASS)
    omega_deg = setting(_ECCENTRIC.omega_deg, binary.PERIASTRON_LONGITUDE)
    eccentric_ecc = setting(_ECCENTRIC.ecc, binary.ECCENTRICITY)
    eccentric_incl_deg = setting(_ECCENTRIC.incl_deg, binary.INCLINATION)
    shapiro_ecc = setting(_SHAPIRO.ecc, binary.ECCENTRICITY)
    shapiro_incl_deg = setting(_SHAPIRO.incl_deg, binary.INCLINATION)

    prior = setting("pk", PRIOR)
    log_ecc = setting(
        True, Switch("Logarithmic eccentricity", "Spreads out the nearly circular orbits.")
    )
