"""When two records are one pulsar, and what a newer record of it keeps of the older."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import isclose

import numpy as np

from psrdash.masses.measurement import Measurement
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import ASSUMED, SHAPIRO_FORMS, Pulsar

# Relative, in the spin period, the orbital period and the projected axis. A discovery's values
# are this good, and two real pulsars are never this alike in all three.
_SAME_ORBIT = np.array([5e-3, 1e-3, 1e-2])
_SAME_SPIN = 0.05  # beyond it, one name has been given to two pulsars
_SAME_MASSES = 1e-3  # a change of the orbit that moves no mass by its error
# Values that only hold together are kept or replaced together.
_KEPT_TOGETHER = (
    ("ra_deg", "dec_deg"),
    ("omega_deg", "t0_mjd", "omdot_deg_yr"),
    ("distance_kpc", "distance_err_kpc"),
    ("proper_motion_mas_yr", "proper_motion_err_mas_yr"),
    ("mp_reported", "mc_reported", "reference"),
    *((name,) for name in ("flux_ujy", "width_s", "dm_pc_cm3", "cluster", "pbdot_observed")),
)


class Register:
    """Pulsars that can be looked up by any of their names, or by their periods."""

    def __init__(self, pulsars: Iterable[Pulsar]) -> None:
        self._pulsars = list(pulsars)
        self._by_name = {name_key(name): each for each in self._pulsars for name in each.names}
        self._orbits = np.array([_log_orbit(each) for each in self._pulsars]).reshape(-1, 3)

    def match(self, pulsar: Pulsar) -> Pulsar | None:
        """Return the record of the same pulsar, if there is one."""
        for key in map(name_key, pulsar.names):
            if key in self._by_name:
                return self._by_name[key]
        return self.by_periods(pulsar)

    def by_periods(self, pulsar: Pulsar) -> Pulsar | None:
        """Return the first record with this pulsar's periods and projected axis."""
        alike = (np.abs(self._orbits - _log_orbit(pulsar)) < _SAME_ORBIT).all(axis=1)
        return self._pulsars[alike.argmax()] if alike.any() else None


def twins(pulsars: Sequence[Pulsar]) -> list[tuple[Pulsar, Pulsar]]:
    """Return each pulsar that has the periods of an earlier one, after that one."""
    register = Register(pulsars)
    pairs = ((register.by_periods(each) or each, each) for each in pulsars)
    return [(first, later) for first, later in pairs if first is not later]


def updated(old: Pulsar, new: Pulsar) -> Pulsar:
    """Return a new record of a pulsar, with whatever only the old one says and is not outdated."""
    if not isclose(old.ps_s, new.ps_s, rel_tol=_SAME_SPIN):
        return edited(old, new)
    silent = [group for group in _KEPT_TOGETHER if getattr(new, group[0]) in (None, "")]
    kept = {name: getattr(old, name) for group in silent for name in group}
    if new.system_type == "unknown":
        kept["system_type"] = old.system_type
    if new.sources.get("ecc") == ASSUMED:
        kept["ecc"] = old.ecc
    if not old.mp_reported:
        kept["reference"] = new.reference or old.reference
    sources = {name: text for name, text in new.sources.items() if name not in kept}
    whole = replace(
        new,
        aliases=(*new.aliases, *old.names),
        measurements=(*new.measurements, *_not_measured_again(old, new)),
        sources=sources | {name: text for name, text in old.sources.items() if name in kept},
        **kept,
    )
    whole = edited(old, whole)
    return whole if whole.reference else replace(whole, reference=new.reference)


def edited(old: Pulsar, new: Pulsar) -> Pulsar:
    """Return an edited copy without the labels and reported masses that the edit has outdated."""
    new = replace(new, measurements=tuple(_relabelled(old, each) for each in new.measurements))
    if new.a1_ls != old.a1_ls and new.a1_provenance == old.a1_provenance:
        new = replace(new, a1_provenance="user")
    if _give_same_masses(old, new) or new.mp_reported != old.mp_reported:
        return new
    reference = "" if new.reference == old.reference else new.reference
    mc_reported = None if new.mc_reported == old.mc_reported else new.mc_reported
    return replace(new, mp_reported=None, mc_reported=mc_reported, reference=reference)


def _log_orbit(pulsar: Pulsar) -> np.ndarray:
    return np.log([pulsar.ps_s, pulsar.pb_days, pulsar.a1_ls])


def _not_measured_again(old: Pulsar, new: Pulsar) -> tuple[Measurement, ...]:
    """Return the old measurements but those that are replaced, in either form of Shapiro delay."""
    given = {each.parameter for each in new.measurements}
    if any(form & given for form in SHAPIRO_FORMS):
        given = given.union(*(form for form in SHAPIRO_FORMS if not form & given))
    if given & {"h4", "stig"}:  # beside h₃, each says what the other does
        given |= {"h4", "stig"}
    return old.without(given).measurements


def _relabelled(old: Pulsar, measurement: Measurement) -> Measurement:
    before = old.measurement(measurement.parameter)
    if before is None or before.estimate == measurement.estimate:
        return measurement
    if (before.provenance, before.reference) != (measurement.provenance, measurement.reference):
        return measurement
    if before.provenance == "user":
        return measurement
    return replace(measurement, provenance="user", reference="", note="")


def _give_same_masses(old: Pulsar, new: Pulsar) -> bool:
    before, after = ([(m.parameter, m.estimate) for m in each.measurements] for each in (old, new))
    return (
        before == after
        and isclose(old.mass_function, new.mass_function, rel_tol=3 * _SAME_MASSES)
        and isclose(old.ecc, new.ecc, abs_tol=_SAME_MASSES)
    )
