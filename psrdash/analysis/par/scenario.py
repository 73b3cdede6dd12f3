"""From a pulsar's record to a scenario, with an account of what was read, assumed and ignored."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from psrdash.analysis.par.reading import ASSUMABLE, Finding, ParReading
from psrdash.errors import InputError
from psrdash.forecast.inputs import is_real, without_pulsar
from psrdash.forecast.system import resolve
from psrdash.forecast.weighed import constraints_of, with_posterior_masses
from psrdash.io.files import FileSource, loaded
from psrdash.io.par.noise import read_noise
from psrdash.io.par.reader import par_lines
from psrdash.io.record.given import Cells
from psrdash.io.record.keys import KEYS
from psrdash.io.record.pulsar import names_of, pulsar_of
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import ASSUMED, Pulsar
from psrdash.pulsars.weighing import Weighing
from psrdash.values.binary import Binary
from psrdash.values.campaign import Campaign
from psrdash.values.fields import SPECS, value_text
from psrdash.values.limits import MAX_PAR_BYTES
from psrdash.values.noise import ParNoise
from psrdash.values.scenario import CONSTRAINTS, Constraint, Scenario
from psrdash.values.specs import listed

_MOST_NAMED = 30
_UNNAMED = "the pulsar"
_ENVIRONMENTS = {"PSR-UL": "spider", "PSR-MS": "main_sequence"}


def scenario_from_par(
    content: FileSource, name: str = "The par file", base: Scenario | None = None
) -> ParReading:
    """Turn a par file into a scenario to forecast, by default with timing that starts today.

    The masses are those that `weigh` finds from the file's post-Keplerian values. Where these do
    not fix both, the masses are unknown, and the values only narrow them down.

    Args:
        content: the file's path, bytes or text.
        name: what messages call the content. A path goes by its own name.
        base: the scenario whose survey and campaign are used; by default the paper's. If it is
            another pulsar's, its flux, width, TOA error and epochs stay behind.

    Returns:
        The `scenario`, with what was `read`, `assumed` and `ignored`; `notes` says it in words.

    Example:
        >>> import psrdash
        >>> par = "F0 317.38\\nPB 8.6866\\nA1 11.2912\\nM2 0.4924(22)\\nSINI 0.999904(3)"
        >>> round(psrdash.scenario_from_par(par).scenario.binary.mp, 2)
        1.92
    """
    content, name = loaded(content, name, MAX_PAR_BYTES)
    lines, base = par_lines(content, name), base or Scenario()
    pulsar, notes = pulsar_of(lines, _UNNAMED)
    base = _ready_for(pulsar, base)
    if base.campaign.start_mjd == Campaign.start_mjd and not base.campaign.observations:
        base = base.changed(start_mjd=base.campaign.now_mjd)
    reading = scenario_of(pulsar, Scenario(survey=base.survey, campaign=base.campaign))
    try:
        noise = read_noise(content, name)
    except InputError as error:  # the other methods need none of it
        noise = ParNoise()
        notes += (f"{error} Until then, typical noise is assumed.",)
    scenario = reading.scenario.changed(par_noise=noise, orientation=noise.motion.orientation)
    lines.used |= noise.keys
    ignored = list(reading.ignored)
    if tres_us := lines.positive_or_none("tres_us"):  # of sub-bands and pieces, not of an epoch
        ignored.append(f"TRES ({tres_us:g} µs; type it as the TOA error if it applies)")
    ignored += lines.ignored[:_MOST_NAMED]
    if len(lines.ignored) > _MOST_NAMED:
        ignored.append(f"and {len(lines.ignored) - _MOST_NAMED:,} more")
    notes += reading.contradictions
    return replace(reading, scenario=scenario, ignored=tuple(ignored), contradictions=notes)


def scenario_of(pulsar: Pulsar, base: Scenario) -> ParReading:
    """Return the scenario in which a pulsar is observed as in `base`, and how it came about."""
    draft = _Draft()
    _take_orbit(pulsar, draft)
    _take_brightness(pulsar, draft)
    _take_surroundings(pulsar, draft)
    _take_measurements(pulsar, draft)
    scenario = _ready_for(pulsar, base).changed(**draft.values)
    if scenario.knowledge.constraints or pulsar.stated:
        scenario, weighing = with_posterior_masses(scenario, pulsar.stated)
    else:
        scenario, weighing = scenario.changed(unknown_masses=True, derived="mc"), None
    _account_for_masses(pulsar, scenario, weighing, draft)
    draft.assumed |= {"telescope", "sigma_toa_us", "start_mjd"}
    return ParReading(
        scenario.changed(mc=resolve(scenario).mc),
        tuple(draft.read),
        tuple(name for name in ASSUMABLE if name in draft.assumed),
        tuple(draft.ignored),
        tuple(draft.contradictions),
    )


def with_record(
    base: Scenario, values: Mapping[str, Any]
) -> tuple[Scenario, dict[str, Any], tuple[str, ...]]:
    """Apply the values that belong to a pulsar's record. Return the others too, and notes.

    Values with a measured orbit describe a pulsar as a par file does, unless they only amend the
    real pulsar of `base`. Without an orbit they sketch a binary, to which PK values add nothing.
    """
    of_record = {name: value for name, value in values.items() if name in KEYS}
    beyond = of_record.keys() - SPECS.keys()
    amends = is_real(base) and not (beyond or "name" in values)
    if amends or not ("pb_days" in values and KEYS["a1_ls"].spec.check(values.get("a1_ls") or 0)):
        sketch = {name: value for name, value in values.items() if name not in beyond}
        if "width_s" in beyond:
            sketch.setdefault("duty", values["width_s"] / values.get("ps_s", base.binary.ps_s))
        idle = [name.upper() for name in PARAMETERS if name in beyond]
        return base, sketch, (f"Left out, for lack of A1: {listed(idle)}.",) if idle else ()
    cells = Cells({"ps_s": base.binary.ps_s} | of_record)
    pulsar, notes = pulsar_of(cells, _UNNAMED)
    reading = scenario_of(pulsar, base)
    others = {name: value for name, value in values.items() if name not in of_record}
    if reading.ignored:
        notes += (f"Ignored: {'; '.join(reading.ignored)}.",)
    name = cells.text("name") or next(iter(names_of(cells)), "")
    return reading.scenario.changed(name=name), others, notes + reading.contradictions


def _ready_for(pulsar: Pulsar, base: Scenario) -> Scenario:
    """Return the base without what belongs to another pulsar."""
    is_same = name_key(base.source.name) in map(name_key, pulsar.names)
    if not is_real(base):
        return base
    return Scenario(survey=base.survey, campaign=base.campaign) if is_same else without_pulsar(base)


@dataclass
class _Draft:
    contradictions: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    read: list[Finding] = field(default_factory=list)
    assumed: set[str] = field(default_factory=set)
    ignored: list[str] = field(default_factory=list)

    def take(self, name: str, value: float | str | None, source: str = "") -> bool:
        """Use a value of the record, if it has one that is in range."""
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


def _take_orbit(pulsar: Pulsar, draft: _Draft) -> None:
    draft.values["name"] = "" if pulsar.name == _UNNAMED else pulsar.name
    for name in ("ps_s", "pb_days", "a1_ls", "ra_deg", "dec_deg"):
        draft.take(name, getattr(pulsar, name))
    if pulsar.sources.get("ecc") == ASSUMED:
        draft.assume(ecc=0.0)
    else:
        draft.take("ecc", pulsar.ecc)
    if not draft.take("omega_deg", pulsar.omega_deg):
        draft.assume(omega_deg=Binary.omega_deg if pulsar.ecc else 0.0)
    if not draft.take("t0_mjd", pulsar.t0_mjd):
        draft.assumed.add("phase")
    for name in ("omdot_deg_yr", "t0_err_days", "pb_err_days"):
        draft.values[name] = getattr(pulsar, name)


def _take_brightness(pulsar: Pulsar, draft: _Draft) -> None:
    if not draft.take("flux_ujy", pulsar.flux_ujy, "from S1400"):
        draft.assumed.add("flux_ujy")
    if not draft.take("duty", pulsar.width_s and pulsar.width_s / pulsar.ps_s, "from W50"):
        draft.assumed.add("duty")


def _take_surroundings(pulsar: Pulsar, draft: _Draft) -> None:
    draft.take("dm_pc_cm3", pulsar.dm_pc_cm3)
    for name, value in (
        ("proper_motion_mas_yr", pulsar.proper_motion_mas_yr),
        ("distance_kpc", pulsar.distance_kpc),
    ):
        draft.take(name, value and float(f"{value:.4g}"))
    if "distance_kpc" in draft.values and pulsar.distance_kpc and pulsar.distance_err_kpc:
        draft.take("distance_error", float(f"{pulsar.distance_err_kpc / pulsar.distance_kpc:.2g}"))
    # A companion that disturbs the orbit takes away more than a cluster does.
    if environment := _ENVIRONMENTS.get(pulsar.system_type, "cluster" if pulsar.cluster else ""):
        draft.take("environment", environment)


def _take_measurements(pulsar: Pulsar, draft: _Draft) -> None:
    constraints = constraints_of(pulsar)
    if pulsar.measurement("pbdot"):
        draft.values["pbdot_correction"] = 0.0
    elif decay := pulsar.pbdot_observed:
        constraints += (Constraint("pbdot", decay.value, decay.plus, decay.minus),)
    draft.values["constraints"] = constraints


def _account_for_masses(
    pulsar: Pulsar, scenario: Scenario, weighing: Weighing | None, draft: _Draft
) -> None:
    used = [each.parameter for each in weighing.used.measurements] if weighing else []
    if scenario.knowledge.unknown_masses:
        draft.assumed |= {"mp", "mc", "incl_deg"}
    else:
        source = f"from {listed([name.upper() for name in used])}"
        for name in ("mp", "mc", "incl_deg"):
            draft.take(name, getattr(scenario.binary, name), source)
    if weighing and weighing.conflict:
        draft.contradictions.append(weighing.conflict)
    plain = [name.upper() for name in pulsar.stated]
    if plain and scenario.knowledge.unknown_masses and len(plain) + len(used) > 1:
        draft.contradictions.append(
            f"With the mass function, the values fix no neutron star's mass, even counting "
            f"{listed(plain)} without an error. The masses are taken as unknown."
        )
    for each in scenario.knowledge.constraints:
        is_idle = each.name == "pbdot" and scenario.knowledge.pbdot_correction is None
        remark = " (not used until its kinematic part is given)" if is_idle else ""
        if not (weighing and each.name in weighing.left_out):
            draft.read.append(_finding(each.name, f"{each.value:.8g} ± {each.error:.2g}", remark))
    for name, value in pulsar.stated.items():
        if name in used:
            draft.read.append(_finding(name, f"{value:.8g}", " (no error)"))
        else:
            draft.ignored.append(f"{name.upper()} (no error)")


def _finding(name: str, number: str, remark: str) -> Finding:
    words, unit = CONSTRAINTS[name]
    label = f"{words[0].upper()}{words[1:]} ({name.upper()})"
    return Finding(name, label, f"{number} {unit}".strip() + remark)
