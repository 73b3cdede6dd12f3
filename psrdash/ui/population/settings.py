"""The Population page's state: the next fit to run, and which fits are shown how."""

from dataclasses import replace
from typing import Any

from psrdash.analysis.fitting import TYPES
from psrdash.analysis.outlook import FROM_TELESCOPE, MORE_MASSES, USUAL_TELESCOPE
from psrdash.population.model.library import HYPERPARAMETERS
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.prior import format_bounds, parse_bounds
from psrdash.population.settings import COMPONENTS, FitSettings
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.selection.settings import SURVEY_SETTINGS, SelectionSettings
from psrdash.values.specs import Choice, Subset, Switch, Text, specs

TAB = Choice(
    "View",
    "Which question about the fit is shown.",
    {
        "overview": "Overview",
        "masses": "Masses",
        "orbits": "Orbits",
        "parameters": "Parameters",
        "checks": "Checks",
        "sensitivity": "Sensitivity",
        "known": "Real sky",
        "influence": "Influence",
        "models": "Models",
        "outlook": "Outlook",
        "inputs": "Inputs",
        "fits": "Your fits",
    },
)
QUANTITY = Choice(
    "Distribution to watch", "Whose distribution is drawn.", {n: a.label for n, a in AXES.items()}
)
PARAMETER = Choice(
    "Parameter",
    "One of the numbers that describe the population.",
    {name: each.label for name, each in HYPERPARAMETERS.items()},
)
CORNER = Subset(
    "Parameters of the corner plot",
    "Each is drawn alone, and against each of the others.",
    {name: each.symbol for name, each in HYPERPARAMETERS.items()},
)
PEAKS = Choice(COMPONENTS.label, COMPONENTS.help, {"1": "One", "2": "Two", "3": "Three"})
_FIT = specs(FitSettings)


class PriorBounds(Text):
    """Those bounds of the prior that are not the usual, as in "mpop=2:2.9,f_p=0.2:1"."""

    def check(self, value: Any) -> str:
        return format_bounds(parse_bounds(super().check(value)))


class Names(Text):
    """Names that hold no comma; as text, separated by commas."""

    def check(self, value: Any) -> Any:
        text = super().check(value if isinstance(value, str) else ",".join(value))
        return tuple(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


class PopulationSettings(Settings):
    """The survey and the method are those of the Selection page."""

    borrowed = {SelectionSettings: SURVEY_SETTINGS}  # noqa: RUF012

    model = setting(FitSettings.model, _FIT["model"])
    selection = setting(FitSettings.selection, _FIT["selection"])
    components = setting(str(FitSettings.components), PEAKS)
    seed = setting(FitSettings.seed, _FIT["seed"])
    ess = setting(FitSettings.ess, _FIT["ess"])
    walkers = setting(FitSettings.walkers, _FIT["walkers"])
    max_steps = setting(FitSettings.max_steps, _FIT["max_steps"])
    systems = setting(FitSettings.systems, _FIT["systems"])
    bounds = setting("", PriorBounds("Prior bounds", "Bounds other than the usual.", 3000))

    types = setting(tuple(TYPES.options), TYPES)
    own = setting(True, Switch("Include my pulsars", "Those that you added on the Pulsars page."))
    without = setting((), Names("Pulsars left out", "Those whose box is not ticked.", 30_000))

    tab = setting("overview", TAB)
    fit = setting(
        "", Text("Fit shown", "The precomputed fit of the paper's pulsars, or one of yours.")
    )
    overlay = setting((), Names("Fits overlaid", "Drawn with the fit that is shown.", 2000))
    quantity = setting("mp", QUANTITY)
    parameter = setting("mpop", PARAMETER)
    corner = setting(("mu_p_1", "mu_p_2", "mpop"), CORNER)
    plus = setting(50, MORE_MASSES)
    plus_telescope = setting(USUAL_TELESCOPE, FROM_TELESCOPE)
    plus_seed = setting(0, replace(_FIT["seed"], help="Chooses the truth and the new pulsars."))

    def fit_settings(self, method: str) -> FitSettings:
        """Return the choices for the next fit."""
        return self.build(FitSettings, method=method, bounds=parse_bounds(self.bounds))
