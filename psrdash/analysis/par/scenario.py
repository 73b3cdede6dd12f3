"""From a par file to a scenario, with an account of what was read, assumed and ignored."""

import math
from dataclasses import dataclass, field
from typing import Any

from psrdash.analysis.par.masses import (
    LOOSE,
    NEUTRON_STAR_MASSES,
    available_pairs,
    file_masses,
    gives_no_neutron_star,
    relativistic_omdot_deg_yr,
)
from psrdash.analysis.par.reading import ASSUMABLE, Finding, ParReading
from psrdash.errors import InputError
from psrdash.forecast.orientations import contradictions
from psrdash.forecast.system import resolve
from psrdash.io.files import FileSource
from psrdash.io.par.reader import ParFile, read_par
from psrdash.values.binary import Binary
from psrdash.values.dates import today_mjd
from psrdash.values.fields import SPECS, value_text
from psrdash.values.scenario import CONSTRAINTS, Constraint, Scenario

_MOST_NAMED = 30


def scenario_from_par(
    content: FileSource, name: str = "The par file", base: Scenario | None = None
) -> ParReading:
    """Turn a par file into a scenario to forecast, with timing that starts today.

    Two post-Keplerian values and the mass function fix the masses and the inclination in general
    relativity. Without such a pair the masses are unknown, and fitted values only narrow them.

    Args:
        content: the file's path, bytes or text.
        name: what messages call the content. A path goes by its own name.
        base: the scenario whose survey and campaign are used; by default the paper's.

    Returns:
        The `scenario`, with what was `read`, `assumed` and `ignored`; `notes` says it in words.

    Example:
        >>> import psrdash
        >>> par = "F0 317.38\\nPB 8.6866\\nA1 11.2912\\nM2 0.4924(22)\\nSINI 0.999904(3)"
        >>> round(psrdash.scenario_from_par(par).scenario.binary.mp, 2)
        1.92
    """
    par, base = read_par(content, name), base or Scenario()
    draft = _Draft(contradictions=list(par.notes))
    _take_orbit(par, draft)
    _take_masses(par, draft)
    _take_observing(par, base, draft)
    scenario = Scenario(survey=base.survey, campaign=base.campaign).changed(**draft.values)
    draft.ignored += par.ignored[:_MOST_NAMED]
    if len(par.ignored) > _MOST_NAMED:
        draft.ignored.append(f"and {len(par.ignored) - _MOST_NAMED:,} more")
    return ParReading(
        scenario.changed(mc=resolve(scenario).mc),
        tuple(draft.read),
        tuple(name for name in ASSUMABLE if name in draft.assumed),
        tuple(draft.ignored),
        tuple(draft.contradictions),
    )


@dataclass
class _Draft:
    contradictions: list[str]
    values: dict[str, Any] = field(default_factory=dict)
    read: list[Finding] = field(default_factory=list)
    assumed: set[str] = field(default_factory=set)
    ignored: list[str] = field(default_factory=list)

    def take(self, name: str, value: float | None, source: str = "") -> bool:
        """Use a value of the file, if it gives one that is in range."""
        if value is None:
            return False
        try:
            self.values[name] = SPECS[name].check(value)
        except InputError as error:
            self.contradictions.append(f"{error} It is left out.")
            return False
        text = f"{value_text(name, value)} ({source})" if source else value_text(name, value, 10)
        self.read.append(Finding(name, SPECS[name].label, text))
        return True

    def assume(self, **values: float) -> None:
        self.values |= values
        self.assumed |= values.keys()


def _take_orbit(par: ParFile, draft: _Draft) -> None:
    draft.values["name"] = par.name
    for name in ("ps_s", "pb_days", "a1_ls", "ra_deg", "dec_deg"):
        draft.take(name, getattr(par, name))
    if not draft.take("ecc", par.ecc):
        draft.assume(ecc=0.0)
    if not draft.take("omega_deg", par.omega_deg):
        draft.assume(omega_deg=Binary.omega_deg if par.ecc else 0.0)
    if not draft.take("t0_mjd", par.t0_mjd):
        draft.assume(phase=Binary.phase)
    elif abs(drift := _periastron_drift(par)) < SPECS["omdot_deg_yr"].limits[1]:
        draft.values["omdot_deg_yr"] = drift


def _periastron_drift(par: ParFile) -> float:
    """Return the advance that belongs with the file's period, so that conjunctions fall right."""
    if par.from_node:  # a period from node to node includes the advance already
        return 0.0
    if "omdot" in par.pk:
        return par.pk["omdot"].value
    is_ddgr = par.model.upper() == "DDGR" and "mtot" in par.pk
    return relativistic_omdot_deg_yr(par, par.pk["mtot"].value) if is_ddgr else 0.0


def _take_masses(par: ParFile, draft: _Draft) -> None:
    masses = file_masses(par)
    if masses:
        source = f"from {_names(masses.pair)}"
        loosely = "loosely, " if masses.mp_error > LOOSE * masses.mp else ""
        draft.take("mp", masses.mp, loosely + source)
        draft.take("mc", masses.mc, source)
        draft.take("incl_deg", math.degrees(math.asin(masses.sin_i)), source)
        draft.contradictions += [
            f"{key.upper()} is {par.pk[key].value:.6g}, which contradicts the masses that "
            f"{_names(masses.pair)} give in general relativity. It is left out."
            for key in masses.contradicted_by
        ]
        _take_constraints(par, draft, used=masses.pair, left_out=masses.contradicted_by)
    else:
        draft.assume(mp=Binary.mp, mc=Binary.mc, incl_deg=Binary.incl_deg)
        draft.values["unknown_masses"] = True
        _take_constraints(par, draft, used=(), left_out=_name_conflict(par, draft))


def _name_conflict(par: ParFile, draft: _Draft) -> tuple[str, ...]:
    """Name two values that give no neutron star, and return them if they are to be left out."""
    pair = next((each for each in available_pairs(par) if gives_no_neutron_star(par, each)), None)
    if pair is None:
        return ()
    fitted = tuple(each for each in _constraints(par) if each.name in pair)
    both = Scenario().changed(**draft.values, constraints=fitted)
    is_loose = len(fitted) == len(pair) and not contradictions(both)
    low, high = NEUTRON_STAR_MASSES
    draft.contradictions.append(
        f"{_names(pair)} conflict with the mass function: they give no pulsar mass between "
        f"{low:g} and {high:g} M☉, so the masses are taken as unknown. "
        + ("Within their errors they still narrow them down." if is_loose else "Both are left out.")
    )
    return () if is_loose else pair


def _constraints(par: ParFile) -> list[Constraint]:
    return [Constraint(key, m.value, m.error) for key, m in par.measured.items() if m.error]


def _take_constraints(
    par: ParFile, draft: _Draft, used: tuple[str, ...], left_out: tuple[str, ...]
) -> None:
    for key, measurement in par.pk.items():
        words, unit = CONSTRAINTS[key]
        label, error = f"{words[0].upper()}{words[1:]} ({key.upper()})", measurement.error
        if key in left_out:
            continue
        if measurement.fitted and error:
            text = f"{measurement.value:.8g} ± {error:.2g} {unit}".strip()
            off = " (not used until its kinematic part is given)" if key == "pbdot" else ""
            draft.read.append(Finding(key, label, text + off))
        elif key in used:
            draft.read.append(Finding(key, label, f"{measurement.value:.8g} {unit}".strip()))
        else:
            derived = par.model.upper() == "DDGR"
            draft.ignored.append(f"{key.upper()} ({'only derived' if derived else 'no error'})")
    draft.values["constraints"] = tuple(c for c in _constraints(par) if c.name not in left_out)


def _take_observing(par: ParFile, base: Scenario, draft: _Draft) -> None:
    if not draft.take("flux_ujy", par.flux_ujy, "from S1400"):
        draft.assumed.add("flux_ujy")
    if not draft.take("duty", par.width_s and par.width_s / par.ps_s, "from W50"):
        draft.assumed.add("duty")
    draft.assumed |= {"telescope", "sigma_toa_us"}
    if par.tres_us:  # of single sub-bands and short pieces, so no epoch's error
        draft.ignored.append(f"TRES ({par.tres_us:g} µs; type it as the TOA error if it applies)")
    if base.campaign.observations is None:
        draft.assume(start_mjd=today_mjd())


def _names(pair: tuple[str, str]) -> str:
    return " and ".join(key.upper() for key in pair)
