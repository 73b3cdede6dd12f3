"""The one function that makes a pulsar's record, from a par file, a table's row or a form."""

import re
from dataclasses import replace
from typing import Any

from psrdash.errors import InputError
from psrdash.io.record.given import Given, ParValue
from psrdash.io.record.keys import ABOUT_MEASUREMENT, KEYS, REPORTED
from psrdash.io.record.orbit import Orbit, read_orbit
from psrdash.io.record.pk import (
    DDGR_FITS,
    counted_once,
    fits_masses,
    is_labelled,
    physical,
    read_pk,
)
from psrdash.io.record.sky import read_cluster, read_distance, read_position, read_proper_motion
from psrdash.masses.measurement import Estimate, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.record import ASSUMED, NAME, SYSTEM_TYPE, Pulsar
from psrdash.values.specs import quoted, specs

_SPECS = specs(Pulsar)
_MOST_ALIASES = 10
# The keys that an attribute is read from, where they are not just its own name.
_READ_FROM = {
    "ps_s": ("f0_hz", "ps_s"),
    "pb_days": ("fb0_hz", "pb_days"),
    "ecc": ("eps1", "ecc"),
    "t0_mjd": ("tasc_mjd", "t0_mjd"),
    "ra_deg": ("ra_deg", "elong_deg"),
    "dec_deg": ("dec_deg", "elat_deg"),
    "proper_motion_mas_yr": ("proper_motion_mas_yr", "pmra", "pmelong"),
}


def pulsar_of(
    given: Given, fallback_name: str = "", *, use_pbdot: bool = False
) -> tuple[Pulsar, tuple[str, ...]]:
    """Return the record of a pulsar, and a note on each value that is changed or left out.

    Args:
        given: a par file's or a catalogue record's `ParLines`, or a row's or a form's `Cells`.
        use_pbdot: take PBDOT to be free of kinematic terms. Otherwise it is `pbdot_observed`.

    Raises:
        InputError: the spin or the orbit is missing or cannot be used.
    """
    orbit, pk = read_orbit(given), read_pk(given)
    name, *aliases = names_of(given) or [fallback_name[: NAME.longest]]
    worded = "reference", "note", "a1_provenance"
    labels: dict[str, Any] = {key: given.text(key) for key in worded if given.text(key)}
    about, sources = _surroundings(given, orbit)
    pulsar = Pulsar(
        name,
        orbit.ps_s,
        orbit.pb_days,
        orbit.a1_ls,
        orbit.ecc or 0.0,
        aliases=tuple(aliases),
        system_type=_companion(given),
        cluster=read_cluster(given),
        sources=sources,
        **_ephemeris_errors(given, orbit, pk),
        **labels | about | _reported(given) | _post_keplerian(given, pk, use_pbdot),
    )
    if drift := _periastron_drift(given, pulsar, orbit, pk):
        pulsar = replace(pulsar, **_in_range(given, {"omdot_deg_yr": drift}))
    return pulsar, tuple(given.notes)


def names_of(given: Given) -> list[str]:
    """Return the pulsar's name, and then its other names."""
    names = [given.text("name"), *given.text("aliases").split(";")[:_MOST_ALIASES]]
    return [name.strip()[: NAME.longest] for name in names if name.strip()]


def reported_mass(mass: str, given: Estimate) -> Estimate:
    """Return a reported "mp" or "mc", or raise an error if it is out of range."""
    quantity = REPORTED[f"{mass}_reported"]
    error = replace(quantity, label=f"The error of the reported {mass}", limits=(1e-9, 100))
    return Estimate(quantity.check(given.value), error.check(given.minus), error.check(given.plus))


def _reported(given: Given) -> dict[str, Any]:
    found = {key: value for key in REPORTED if (value := given.measurement(key))}
    return {key: reported_mass(key[:2], value.estimate) for key, value in found.items()}


def _surroundings(given: Given, orbit: Orbit) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the numbers that a pulsar can do without, and the source of each of its values."""
    values = {"omega_deg": orbit.omega_deg, "t0_mjd": orbit.t0_mjd}
    values["ra_deg"], values["dec_deg"] = read_position(given) or (None, None)
    values |= {key: given.positive_or_none(key) for key in ("flux_ujy", "width_s", "dm_pc_cm3")}
    if motion := read_proper_motion(given):
        values |= {"proper_motion_mas_yr": motion.value, "proper_motion_err_mas_yr": motion.error}
    sources = dict(re.findall(r"(\w{1,30})=([^;]+)", given.text("sources")))
    if found := read_distance(given):
        key, distance = found
        values |= {"distance_kpc": distance.value, "distance_err_kpc": distance.error}
        if key != "distance_kpc" or given.source(key):
            sources["distance_kpc"] = f"{KEYS[key].par} {given.source(key)}".strip()
    for name in _SPECS.keys() & KEYS.keys() - sources.keys():
        if cited := next(filter(None, map(given.source, _READ_FROM.get(name, (name,)))), ""):
            sources[name] = cited
    if orbit.ecc is None:
        sources["ecc"] = ASSUMED
    return _in_range(given, values), dict(sorted(sources.items()))


def _in_range(given: Given, values: dict[str, Any]) -> dict[str, Any]:
    kept = {}
    for name, value in values.items():
        try:
            kept[name] = _SPECS[name].check(value)
        except InputError as error:
            given.notes.append(f"{error} It is left out.")
    return kept


def _companion(given: Given) -> str:
    words = given.text("system_type")
    if re.match(r"HE\b(?!.?WD)", words):  # the catalogue's TYPE for high energy, not helium
        return "unknown"
    try:
        return SYSTEM_TYPE.check(words)
    except InputError:
        given.notes.append(
            f"The companion {quoted(words)} is taken as unknown. It must be {SYSTEM_TYPE.allowed}."
        )
        return "unknown"


def _post_keplerian(given: Given, pk: dict[str, ParValue], use_pbdot: bool) -> dict[str, Any]:
    """Return the measurements, the values without an error, and any observed decay."""
    fitted = {key: value for key, value in pk.items() if value.fitted}
    labelled = {key: fitted.pop(key) for key in list(fitted) if is_labelled(given, key)}
    measurements = {}
    for key, value in (counted_once(fitted, given.notes) | labelled).items():
        about: dict[str, Any] = {word: given.text(f"{key}_{word}") for word in ABOUT_MEASUREMENT}
        about["reference"] = about["reference"] or given.source(key)
        about["provenance"] = about["provenance"] or "user"
        try:
            measurements[key] = Measurement(key, *vars(value.estimate).values(), **about)
        except InputError as problem:
            if key in labelled:
                raise
            given.notes.append(f"{PARAMETERS[key].label} is left out. {problem}")
    observed = given.optional("pbdot_observed")
    decay = observed.estimate if observed and observed.fitted else None
    if "pbdot" in measurements and not (use_pbdot or "pbdot" in labelled):
        decay = measurements.pop("pbdot").estimate
    usable = DDGR_FITS if fits_masses(given) else PARAMETERS.keys() - {"pbdot"}
    plain = {key: value for key, value in pk.items() if key in usable and not value.fitted}
    stated = {key: each.value for key, each in physical(plain, given.notes).items()}
    return {"measurements": (*measurements.values(),), "pbdot_observed": decay, "stated": stated}


def _ephemeris_errors(given: Given, orbit: Orbit, pk: dict[str, ParValue]) -> dict[str, Any]:
    """Return the errors of a conjunction's date and of the time between two, where known.

    In a nearly circular orbit T0 trades off against a fitted ω, and Pb against a fitted ω̇. Only a
    part 2e of their errors then moves a conjunction.
    """

    def relative_error(key: str) -> float:
        found = given.measurement(key)
        return abs(found.error / found.value) if found and found.error and found.value else 0.0

    key = "tasc_mjd" if orbit.from_node else "t0_mjd"
    epoch = orbit.t0_mjd * relative_error(key) if orbit.t0_mjd else 0.0
    period = (relative_error("fb0_hz") or relative_error("pb_days")) * orbit.pb_days
    share = 1.0 if orbit.from_node or not orbit.ecc else min(2 * orbit.ecc, 1.0)
    epoch *= share if relative_error("omega_deg") else 1.0
    period *= share if "omdot" in pk and pk["omdot"].fitted else 1.0
    errors = {"t0_err_days": epoch, "pb_err_days": period}
    return {name: min(error, orbit.pb_days) or None for name, error in errors.items()}


def _periastron_drift(given: Given, pulsar: Pulsar, orbit: Orbit, pk: dict[str, ParValue]) -> float:
    """Return the advance that belongs with the period given, so that conjunctions fall right."""
    if (drift := given.number("omdot_deg_yr")) is not None:
        return drift
    if orbit.from_node or orbit.t0_mjd is None:  # a period from node to node includes it already
        return 0.0
    if "omdot" in pk:
        return pk["omdot"].value
    if fits_masses(given) and "mtot" in pk and pk["mtot"].value > 0:
        return float(pulsar.predict("omdot", pk["mtot"].value, 0.0, 1.0))
    return 0.0
