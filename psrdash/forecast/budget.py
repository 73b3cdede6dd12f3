"""Why the realistic error is what it is: the noise in use, and what each term costs."""

import math
from dataclasses import dataclass, field
from typing import Any

from psrdash.forecast.realistic import AppliedNoise, applied_noise, has_plans
from psrdash.forecast.system import folded_deg, resolve
from psrdash.forecast.timing import timing_of
from psrdash.physics.post_keplerian import orthometric_ratio, sin_i_of_ratio
from psrdash.results import FromText, Result
from psrdash.timing.noise import budget
from psrdash.timing.noise.orbital import PK_NAMES
from psrdash.timing.uncertainties import PKForecast
from psrdash.values.method import REALISTIC, Method
from psrdash.values.scenario import Scenario
from psrdash.values.units import table_of

_AGREEING_SIGMAS = 2.0


@dataclass(frozen=True)
class NoiseBudget(Result):
    """The error of the pulsar's mass as one kind of noise after another is added.

    Attributes:
        costs: each `term`, the `sigma_mp` in M☉ once it is added, and the `factor` that it costs.
        floors: what limits "omdot", "pbdot" and "xdot" besides noise, the costliest first.
        noise: the model in use, and which parts of it are only `assumed`.
    """

    mp: float
    costs: tuple[budget.Cost, ...]
    floors: tuple[budget.Floor, ...]
    noise: AppliedNoise = field(repr=False)
    scenario: Scenario = field(repr=False)

    sentence = FromText("forecast.noise:budget_sentence")

    def to_table(self) -> Any:
        """Return a row for each term, as an astropy table."""
        names = "term", "sigma_mp", "factor"
        return table_of({name: [getattr(each, name) for each in self.costs] for name in names})


def noise_budget(scenario: Scenario) -> NoiseBudget:
    """Say how much each kind of noise costs under the realistic method.

    The fit is repeated with the formal TOA errors, and then with EFAC and EQUAD, jitter, jumps, DM,
    red noise, astrometry and non-relativistic terms added in turn. The factors depend on the order.

    Args:
        scenario: its `noise` and `motion` override the par file's model and the typical values.

    Returns:
        σ(mp) in M☉ after each term, the floors, and a `sentence` on the costliest.

    Example:
        >>> import psrdash
        >>> budget = psrdash.noise_budget(psrdash.Scenario().changed(sigma_toa_us=1))
        >>> max(budget.costs, key=lambda cost: cost.factor).term
        'orbit'
    """
    timing = timing_of(scenario, REALISTIC)
    costs = budget.noise_budget(timing.fitted_binary, timing.campaign)
    noise = applied_noise(scenario, has_plans(scenario))
    return NoiseBudget(timing.binary.mp, costs, timing.floors(), noise, scenario)


def fitted_errors(scenario: Scenario, method: Method | str = REALISTIC) -> dict[str, PKForecast]:
    """Return the errors of the PK parameters that the par file fits, and nothing if it fits none.

    A fit's errors belong to its own solution. So they are for the file's sin i or ς, unless the
    scenario's inclination is at odds with that.
    """
    par = scenario.noise.par_noise
    if par is None or "MTOT" in par.model.fitted or par.model.fitted.isdisjoint(PK_NAMES):
        return {}
    history = timing_of(_at_fitted_shape(scenario), method).fitted_history(None, math.inf)
    return {name: PKForecast(pk.value, float(pk.error[0])) for name, pk in history.items()}


def _at_fitted_shape(scenario: Scenario) -> Scenario:
    binary = resolve(scenario)
    sin_i = math.sin(math.radians(folded_deg(binary)))
    own = {"sini": sin_i, "stig": orthometric_ratio(sin_i)}
    for each in scenario.knowledge.constraints:
        is_usable = each.name in own and 0 < each.value < 1
        if is_usable and abs(own[each.name] - each.value) < _AGREEING_SIGMAS * each.error:
            sin_i = each.value if each.name == "sini" else sin_i_of_ratio(each.value)
            return scenario.changed(
                mp=binary.mp, incl_deg=math.degrees(math.asin(sin_i)), derived="mc"
            )
    return scenario
