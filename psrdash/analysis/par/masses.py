"""The masses that two of a par file's post-Keplerian values fix, checked against the others."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from psrdash.io.par.pk import DDGR_FITS
from psrdash.io.par.reader import ParFile, ParValue
from psrdash.physics import kepler, post_keplerian
from psrdash.physics.constants import DAY_S, T_SUN_S, YEAR_S

NEUTRON_STAR_MASSES = (0.8, 3.2)  # M☉, wider than any that has been measured or is expected

# The pairs that fix the masses in closed form, in order of trust: the periastron may also advance
# for reasons other than relativity.
_PAIRS = (
    ("mtot", "m2"),
    ("m2", "sini"),
    ("h3", "stig"),
    ("mtot", "sini"),
    ("omdot", "gamma"),
    ("omdot", "m2"),
    ("omdot", "sini"),
    ("omdot", "stig"),
)
_CHECKED = ("mtot", "m2", "sini", "h3", "stig", "omdot", "gamma")
LOOSE = 0.15  # a fractional error of the pulsar mass beyond which a pair hardly fixes it
_SIGMAS = 5.0
_SLACK = 0.01  # relative, for rounding and for the terms beyond leading order
_SLACK_WITHOUT_ERRORS = 0.2


@dataclass(frozen=True)
class FileMasses:
    """Masses that agree with the mass function, the pair they rest on, and what contradicts it."""

    mp: float
    mc: float
    sin_i: float
    mp_error: float  # as if the pair's errors were independent, which usually overstates it
    pair: tuple[str, str]
    contradicted_by: tuple[str, ...]


def usable_values(par: ParFile) -> dict[str, ParValue]:
    """Return the PK values that may fix the masses: in a DDGR file, only the masses themselves."""
    keys = DDGR_FITS if par.model.upper() == "DDGR" else _CHECKED
    return {key: value for key, value in par.pk.items() if key in keys}


def gives_no_neutron_star(par: ParFile, pair: tuple[str, str]) -> bool:
    """Tell whether two values and the mass function leave no plausible pulsar mass."""
    mp, mc, sin_i = _solve(par, {key: par.pk[key].value for key in pair})
    lightest, heaviest = NEUTRON_STAR_MASSES
    return not (lightest <= mp <= heaviest and mc > 0 and 0 < sin_i <= 1)


def available_pairs(par: ParFile) -> list[tuple[str, str]]:
    """Return the pairs of values in the file that could fix the masses."""
    given = usable_values(par)
    return [pair for pair in _PAIRS if given.keys() >= set(pair)]


def file_masses(par: ParFile) -> FileMasses | None:
    """Return the neutron star's masses that the fewest of the file's values contradict."""
    candidates = []
    for pair in available_pairs(par):
        if gives_no_neutron_star(par, pair):
            continue
        mp, mc, sin_i = _solve(par, {key: par.pk[key].value for key in pair})
        mp_error = math.hypot(*(_solve(par, values)[0] - mp for values in _nudged(par, pair)))
        # A file states its masses through its mass terms. A loose ω̇ only narrows them down.
        if "omdot" not in pair or mp_error <= LOOSE * mp:
            candidates.append(FileMasses(mp, mc, sin_i, mp_error, pair, _contradicting(par, pair)))
    return min(candidates, key=lambda masses: len(masses.contradicted_by), default=None)


def relativistic_omdot_deg_yr(par: ParFile, total_mass: float) -> float:
    """Return the advance of periastron that a total mass gives this orbit."""
    rad_s = post_keplerian.periastron_advance(total_mass, par.pb_days * DAY_S, par.ecc or 0.0)
    return math.degrees(rad_s) * YEAR_S


def _nudged(par: ParFile, pair: tuple[str, str]) -> list[dict[str, float]]:
    """Return the pair twice, each time with one of its values raised by its error."""
    values = {key: par.pk[key].value for key in pair}
    return [values | {key: values[key] + (par.pk[key].error or 0.0)} for key in pair]


def _solve(par: ParFile, pair: Mapping[str, float]) -> tuple[float, float, float]:
    """Return mp, mc and sin i from two values and the mass function, or NaN if there are none."""
    if min(pair.values()) <= 0:
        return math.nan, math.nan, math.nan
    try:
        return _closed_form(par, pair)
    except ArithmeticError:  # no orbit to speak of, or absurd values
        return math.nan, math.nan, math.nan


def _closed_form(par: ParFile, pair: Mapping[str, float]) -> tuple[float, float, float]:
    pb_s = par.pb_days * DAY_S
    f = kepler.mass_function(par.a1_ls, pb_s)
    total, mc, sin_i = pair.get("mtot", 0.0), pair.get("m2", 0.0), pair.get("sini", 0.0)
    if "omdot" in pair:
        total = (pair["omdot"] / relativistic_omdot_deg_yr(par, 1.0)) ** 1.5
    if "stig" in pair:
        sin_i = post_keplerian.sin_i_of_ratio(pair["stig"])
    if "h3" in pair:
        mc = pair["h3"] / pair["stig"] ** 3 / T_SUN_S
    if "gamma" in pair:  # γ is proportional to q (1 + q), with q = mc/M
        at_q_1 = post_keplerian.einstein_delay_s(0.0, total, pb_s, par.ecc or 0.0)
        mc = total * (math.sqrt(1 + 8 * pair["gamma"] / at_q_1) - 1) / 2
    if not total:
        return float(kepler.pulsar_mass(f, mc, sin_i)), mc, sin_i
    mc_sin_i = kepler.sin_inclination(f, total - 1, 1.0)
    mc = mc or mc_sin_i / sin_i
    return total - mc, mc, sin_i or mc_sin_i / mc


def _predicted(par: ParFile, pair: Mapping[str, float]) -> dict[str, float]:
    mp, mc, sin_i = _solve(par, pair)
    if not (mp + mc > 0 and mc > 0):
        return {}
    sin_i = min(sin_i, 1.0)
    return {
        "mtot": mp + mc,
        "m2": mc,
        "sini": sin_i,
        "h3": post_keplerian.orthometric_amplitude_s(mc, sin_i),
        "stig": post_keplerian.orthometric_ratio(sin_i),
        "omdot": relativistic_omdot_deg_yr(par, mp + mc),
        "gamma": post_keplerian.einstein_delay_s(mp, mc, par.pb_days * DAY_S, par.ecc or 0.0),
    }


def _contradicting(par: ParFile, pair: tuple[str, str]) -> tuple[str, ...]:
    """Return the values that lie too far from what the pair predicts, given everyone's errors."""
    values = {key: par.pk[key].value for key in pair}
    centre = _predicted(par, values)
    moved = [_predicted(par, nudged) for nudged in _nudged(par, pair)]
    slack = _SLACK if all(par.pk[key].error for key in pair) else _SLACK_WITHOUT_ERRORS
    far = []
    for key in (key for key in _CHECKED if key in par.pk and key not in pair):
        shifts = [prediction.get(key, math.inf) - centre[key] for prediction in moved]
        allowed = _SIGMAS * math.hypot(par.pk[key].error or 0.0, *shifts) + slack * centre[key]
        if abs(par.pk[key].value - centre[key]) > allowed:
            far.append(key)
    return tuple(far)
