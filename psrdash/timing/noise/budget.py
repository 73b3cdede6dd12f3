"""Why the error is what it is: what each kind of noise costs, and which floor binds."""

import math
from dataclasses import dataclass, replace

from psrdash.timing.noise.campaign import TimingCampaign
from psrdash.timing.noise.design import design_of, new_design
from psrdash.timing.noise.errors import fit_masses
from psrdash.timing.noise.floors import floors_of
from psrdash.timing.noise.orbital import extra_priors
from psrdash.timing.orbit import orbit_of
from psrdash.values.binary import Binary
from psrdash.values.noise import ASTROMETRY, Instrument, NoiseModel

# The terms in the order in which they are added, with the fields of `Instrument` that each brings.
TERMS = {
    "formal": (),
    "white": ("efac", "equad_us", "tneq_us"),
    "jitter": ("ecorr_us", "jitter_us"),
    "jumps": ("jumps", "fd"),
    "dm": ("dmx_mjd", "dm_each_epoch", "wideband", "dm_efac", "dm_equad", "dm_jumps"),
    "red": (),
    "astrometry": (),
    "orbit": (),  # all that changes the orbit besides relativity
}
BINDING = 1.1  # a floor binds if it raises the mass error by this factor
_FLOOR_NAMES = {"XPBDOT": "pbdot", "XOMDOT": "omdot", "XDOT": "xdot"}
EFFECT_PARAMETERS = {
    "periastron": ("XOMDOT",),
    "einstein": ("GAMMA",),
    "decay": ("XPBDOT",),
    "shapiro": ("M2", "SINI"),
}


@dataclass(frozen=True)
class Cost:
    """σ(mp) once a term is added to those before it, and the factor by which that raised it."""

    term: str
    sigma_mp: float
    factor: float


@dataclass(frozen=True)
class Floor:
    """A limit on what pbdot, omdot or xdot can say about the masses.

    Attributes:
        width: the 1σ size of the part that is not relativistic; infinite if it is left free.
        cause: "distance", "proper_motion", the `Motion`'s environment, or "fitted" by the par file.
        sigma_mp_without: the error if that part were known.
        factor: how many times larger the error is with it.
    """

    parameter: str
    width: float
    cause: str
    sigma_mp_without: float
    factor: float

    @property
    def binds(self) -> bool:
        """Whether it holds the mass error up."""
        return self.factor >= BINDING


def noise_budget(binary: Binary, campaign: TimingCampaign) -> tuple[Cost, ...]:
    """Return the cost of each of `TERMS`. The factors depend on their order."""
    orbit = orbit_of(binary)
    costs: list[Cost] = []
    design, reduced_from = None, None
    for count, term in enumerate(TERMS, start=1):
        partial = _with_only(campaign, list(TERMS)[:count])
        inputs = partial.segments, partial.model, partial.sky_deg
        if design is None or inputs != reduced_from:
            design, reduced_from = new_design(*inputs), inputs
        priors = extra_priors(orbit, partial) if term == "orbit" else {}
        sigma_mp = float(fit_masses([orbit], [priors], partial, design)[0, 0, 0])
        before = costs[-1].sigma_mp if costs else sigma_mp
        costs.append(Cost(term, sigma_mp, _ratio(sigma_mp, before)))
    return tuple(costs)


def floors(binary: Binary, campaign: TimingCampaign) -> tuple[Floor, ...]:
    """Return the non-relativistic terms of the fit, the costliest first."""
    orbit, design, motion = orbit_of(binary), design_of(campaign), campaign.motion
    priors, of_motion = extra_priors(orbit, campaign), floors_of(orbit, motion) if motion else {}

    def sigma_mp_without(left_out: str) -> float:
        rest = {name: width for name, width in priors.items() if name != left_out}
        return float(fit_masses([orbit], [rest], campaign, design)[0, 0, 0])

    def cause(name: str) -> str:
        if motion and of_motion.get(name) == math.inf:
            return motion.environment
        if priors[name] == math.inf:
            return "fitted"
        return "distance" if name == "XPBDOT" else "proper_motion"

    whole = sigma_mp_without("")
    without = {name: sigma_mp_without(name) for name in _FLOOR_NAMES if name in priors}
    return tuple(
        Floor(_FLOOR_NAMES[name], priors[name], cause(name), sigma_mp, _ratio(whole, sigma_mp))
        for name, sigma_mp in sorted(without.items(), key=lambda item: item[1])
    )


def mass_error_without(binary: Binary, campaign: TimingCampaign, effect: str) -> float:
    """Return σ(mp) if a relativistic effect is fitted freely, and so says nothing of the masses."""
    orbit = orbit_of(binary)
    priors = extra_priors(orbit, campaign) | dict.fromkeys(EFFECT_PARAMETERS[effect], math.inf)
    return float(fit_masses([orbit], [priors], campaign, design_of(campaign))[0, 0, 0])


def _with_only(campaign: TimingCampaign, terms: list[str]) -> TimingCampaign:
    fields = [name for term in terms for name in TERMS[term]]
    segments = tuple(
        replace(
            segment,
            instrument=Instrument(**{name: getattr(segment.instrument, name) for name in fields}),
            telescope=segment.telescope if "jumps" in terms else "",
        )
        for segment in campaign.segments
    )
    model = campaign.model
    processes = (p for p in model.processes if ("dm" if p.chromatic_index else "red") in terms)
    fitted = (name for name in model.fitted if _term_of(name) in terms)
    return replace(
        campaign,
        segments=segments,
        model=NoiseModel(tuple(processes), frozenset(fitted), model.harmonics),
        motion=campaign.motion if "orbit" in terms else None,
    )


def _term_of(fitted: str) -> str:
    if fitted in ASTROMETRY:
        return "astrometry"
    if fitted.startswith("DM") or fitted == "NE_SW":
        return "dm"
    return "red" if fitted.removeprefix("F").isdigit() else "orbit"


def _ratio(after: float, before: float) -> float:
    return 1.0 if math.isinf(before) else after / before
