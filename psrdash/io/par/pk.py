"""A par file's post-Keplerian (PK) values, in one set of names and units."""

import math
from dataclasses import replace

from psrdash.errors import InputError
from psrdash.io.par.lines import ParLines, ParValue

_KEYS = ("OMDOT", "GAMMA", "PBDOT", "M2", "MTOT", "SINI", "KIN", "SHAPMAX", "H3", "H4", "STIG")
DDGR_FITS = {"mtot", "m2"}
_PHYSICAL = {
    "m2": (100.0, "a mass"),
    "mtot": (100.0, "a mass"),
    "sini": (1.0, "the sine of an inclination"),
    "h3": (1e-3, "the amplitude of a Shapiro delay, in seconds,"),
    "stig": (1.0, "the shape of a Shapiro delay (H4/H3)"),
}
_LARGEST_PLAIN_PBDOT = 1e-7  # above it, tempo and tempo2 take the unit to be 10⁻¹²


def read_pk(lines: ParLines, model: str) -> dict[str, ParValue]:
    """Return the physical PK values by lower-case name, and note why any other is left out."""
    pk = {key.lower(): value for key in _KEYS if (value := _given(lines, key))}
    if "pbdot" in pk and abs(pk["pbdot"].value) > _LARGEST_PLAIN_PBDOT:
        pk["pbdot"] = pk["pbdot"].scaled(1e-12)
    _gather_sin_i(pk, lines.notes)
    h4 = pk.pop("h4", None)
    if h4 and "h3" in pk:
        pk.setdefault("stig", _ratio(h4, pk["h3"]))
    _drop_unphysical(pk, lines.notes)
    if model == "DDGR":
        return {key: replace(m, fitted=m.fitted and key in DDGR_FITS) for key, m in pk.items()}
    return pk


def _given(lines: ParLines, key: str) -> ParValue | None:
    entry = lines.entry(key)
    if entry is None or (key == "SINI" and entry.text.upper() == "KIN"):
        return None
    if rival := lines.rival(key):
        lines.notes.append(f"{rival} contradicts {entry}. Both are left out.")
        return None
    try:
        measurement = lines.measurement(key)
    except InputError as error:
        lines.notes.append(f"{error} It is left out.")
        return None
    if measurement and measurement.value == 0:  # a placeholder, as PINT writes them
        lines.used.discard(key)
        return None
    return measurement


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


def _drop_unphysical(pk: dict[str, ParValue], notes: list[str]) -> None:
    for key, (largest, meaning) in _PHYSICAL.items():
        if key in pk and not 0 < pk[key].value <= largest:
            notes.append(
                f"{key.upper()} is {pk.pop(key).value:.6g}, but {meaning} lies between 0 and "
                f"{largest:g}. It is left out."
            )
            if key == "h3":  # the shape of a delay that is not there means nothing
                pk.pop("stig", None)
