"""A pulsar's post-Keplerian (PK) values, in one set of names and units, each counted once."""

import math
from dataclasses import replace

from psrdash.io.record.given import Given, ParValue
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.record import SHAPIRO_FORMS

DDGR_FITS = {"mtot", "m2"}
_COMPLETE_SHAPIRO = (("m2", "sini"), ("h3", "stig"), ("h3", "h4"))
_PHYSICAL = {
    "m2": (100.0, "a mass"),
    "mtot": (100.0, "a mass"),
    "sini": (1.0, "the sine of an inclination"),
    "h3": (1e-3, "the amplitude of a Shapiro delay, in seconds,"),
    "stig": (1.0, "the shape of a Shapiro delay (H4/H3)"),
}
_LARGEST_PLAIN_PBDOT = 1e-7  # above it, tempo and tempo2 take the unit to be 10⁻¹²


def read_pk(given: Given) -> dict[str, ParValue]:
    """Return the PK values by lower-case name. Those that a model only derives are not `fitted`."""
    pk = {key: value for key in (*PARAMETERS, "kin", "shapmax") if (value := _given(given, key))}
    is_scaled = "pbdot" in pk and abs(pk["pbdot"].value) > _LARGEST_PLAIN_PBDOT
    # The ATNF catalogue, whose lines cite a source, has no such unit.
    if is_scaled and not (is_labelled(given, "pbdot") or given.source("pbdot")):
        pk["pbdot"] = pk["pbdot"].scaled(1e-12)
    _gather_sin_i(pk, given.notes)
    if fits_masses(given):
        return {key: replace(m, fitted=m.fitted and key in DDGR_FITS) for key, m in pk.items()}
    return pk


def fits_masses(given: Given) -> bool:
    """Tell whether the timing model fitted both masses, and derived the other PK values."""
    return given.text("model").upper() == "DDGR" and "mtot" in given


def is_labelled(given: Given, key: str) -> bool:
    """Tell whether a value has a provenance, as in a table of ours, and so is taken as it is."""
    return key in PARAMETERS and f"{key}_provenance" in given


def counted_once(pk: dict[str, ParValue], notes: list[str]) -> dict[str, ParValue]:
    """Return the values with one form of the Shapiro delay, if they hold a whole one and more."""
    form = next((form for form in _COMPLETE_SHAPIRO if pk.keys() >= set(form)), None)
    spare = pk.keys() & frozenset().union(*SHAPIRO_FORMS).difference(form) if form else set()
    if form and spare:
        notes.append(f"The Shapiro delay is given twice. {' and '.join(form).upper()} are used.")
    return {key: value for key, value in pk.items() if key not in spare}


def physical(pk: dict[str, ParValue], notes: list[str]) -> dict[str, ParValue]:
    """Return the values that are possible as they stand, with h₄ as the ratio ς = h₄/h₃."""
    pk = dict(pk)
    if (h4 := pk.pop("h4", None)) and "h3" in pk:
        pk.setdefault("stig", _ratio(h4, pk["h3"]))
    for key, (largest, meaning) in _PHYSICAL.items():
        if key in pk and not 0 < pk[key].value <= largest:
            notes.append(
                f"{key.upper()} is {pk.pop(key).value:.6g}, but {meaning} lies between 0 and "
                f"{largest:g}. It is left out."
            )
            if key == "h3":  # the shape of a delay that is not there means nothing
                pk.pop("stig", None)
    return pk


def _given(given: Given, key: str) -> ParValue | None:
    if key not in given or (key == "sini" and given.text(key).upper() == "KIN"):
        return None
    if rival := given.rival(key):
        given.notes.append(f"{rival} contradicts {given.where(key)}. Both are left out.")
        return None
    found = given.optional(key)
    is_placeholder = found and found.value == 0 and not is_labelled(given, key)  # as PINT writes
    return None if is_placeholder else found


def _gather_sin_i(pk: dict[str, ParValue], notes: list[str]) -> None:
    """Turn KIN and SHAPMAX into sin i. The fitted one of the three wins, unless they conflict."""
    forms = {"SINI": pk.pop("sini")} if "sini" in pk else {}
    if kin := pk.pop("kin", None):
        angle, spread = math.radians(kin.value), math.radians(min(kin.error or 0.0, 90.0))
        error = abs(math.cos(angle)) * spread + spread**2 / 2  # the second term rules at 90°
        forms["KIN"] = ParValue(math.sin(angle), error or None, kin.fitted and error > 0)
    if shapmax := pk.pop("shapmax", None):
        gap = math.exp(min(-shapmax.value, 1.0))
        error = gap * (shapmax.error or 0.0)
        forms["SHAPMAX"] = ParValue(1 - gap, error or None, shapmax.fitted and error > 0)
    if not forms:
        return
    values = [form.value for form in forms.values()]
    tolerance = 1e-3 + 3 * sum(form.error or 0.0 for form in forms.values())
    if max(values) - min(values) > tolerance:
        notes.append(f"{' and '.join(forms)} give different inclinations, and are left out.")
    else:
        pk["sini"] = max(forms.values(), key=lambda form: form.fitted)


def _ratio(h4: ParValue, h3: ParValue) -> ParValue:
    """Return ς = h₄/h₃, whose two harmonics are nearly uncorrelated (Freire & Wex 2010)."""
    value = h4.value / h3.value
    if h4.error is None or h3.error is None:
        return ParValue(value)
    return ParValue(value, math.hypot(h4.error, value * h3.error) / abs(h3.value), True)
