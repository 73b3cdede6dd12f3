"""Read any par file: a pulsar's spin, orbit and post-Keplerian values as its timing gave them."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from psrdash.errors import InputError
from psrdash.io.files import FileSource, check_size, decode, loaded
from psrdash.io.par.lines import ParLines, ParValue
from psrdash.io.par.pk import read_pk
from psrdash.io.par.position import read_position
from psrdash.physics.constants import DAY_S, T_SUN_S
from psrdash.physics.post_keplerian import sin_i_of_ratio
from psrdash.results import Result
from psrdash.values.binary import ECCENTRICITY, ORBITAL_PERIOD, PROJECTED_AXIS, SPIN_PERIOD
from psrdash.values.limits import MAX_PAR_BYTES
from psrdash.values.specs import Number, quoted

__all__ = ["ParFile", "ParValue", "read_par"]

_LONGEST_NAME = 80
_SAME_PERIOD = 1e-4  # relative: generous to rounding and to a period quoted at another epoch


@dataclass(frozen=True)
class ParFile(Result):
    """What a par file says, with None for what it does not.

    Attributes:
        t0_mjd: a time of periastron; `from_node` says that it follows from TASC, in which case
            the orbital period runs from node to node.
        pk: the physical PK values: omdot (°/yr), gamma and h3 (s), pbdot, m2 and mtot (M☉),
            sini (also from KIN or SHAPMAX) and stig (also from H4).
        ignored: the names of the parameters that were not read.
        notes: values that are unphysical or contradict each other, and what became of them.
    """

    name: str
    model: str
    ps_s: float
    pb_days: float
    a1_ls: float
    ecc: float | None
    omega_deg: float | None
    t0_mjd: float | None
    from_node: bool
    ra_deg: float | None
    dec_deg: float | None
    flux_ujy: float | None
    width_s: float | None
    tres_us: float | None
    pk: Mapping[str, ParValue]
    ignored: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def measured(self) -> dict[str, ParValue]:
        """The PK values that have an error, without those that a DDGR model only derives."""
        return {key: value for key, value in self.pk.items() if value.fitted}

    @property
    def m2(self) -> float | None:
        """The companion mass in M☉, as given or from the orthometric Shapiro terms."""
        if "m2" in self.pk:
            return self.pk["m2"].value
        if "h3" in self.pk and "stig" in self.pk and self.pk["stig"].value ** 3 > 0:
            return self.pk["h3"].value / self.pk["stig"].value ** 3 / T_SUN_S
        return None

    @property
    def sini(self) -> float | None:
        """The sine of the inclination, as given or from the orthometric ratio."""
        if "sini" in self.pk:
            return self.pk["sini"].value
        return sin_i_of_ratio(self.pk["stig"].value) if "stig" in self.pk else None


def read_par(content: FileSource, name: str = "The par file") -> ParFile:
    """Read a binary pulsar's spin, orbit and post-Keplerian values from its par file.

    Files of tempo, tempo2 and PINT and records of the ATNF catalogue are read, whatever their
    binary model. Periods come from F0 and FB0 if those are given, and e and ω from EPS1 and EPS2.

    Args:
        content: the file's path, bytes or text.
        name: what messages call the content. A path goes by its own name.

    Returns:
        The values, in the units that their names carry, and notes on any that were left out.

    Raises:
        InputError: the file lacks a spin period or an orbit, or one of them is out of range.

    Example:
        >>> import psrdash
        >>> par = psrdash.read_par("F0 200\\nPB 8.687\\nA1 11.29\\nM2 0.492(3)")
        >>> par.ps_s, par.pb_days, par.pk["m2"].error
        (0.005, 8.687, 0.003)
    """
    content, name = loaded(content, name, MAX_PAR_BYTES)
    check_size(content, name, MAX_PAR_BYTES)
    lines = ParLines.parse(decode(content, name))
    pulsar = _pulsar_name(lines, name)
    _check_is_binary(lines, pulsar, name)
    model = entry.text[:_LONGEST_NAME] if (entry := lines.entry("BINARY")) else ""
    ps_s = _period(lines, "F0", "P0", SPIN_PERIOD, unit_s=1.0)
    pb_days = _period(lines, "FB0", "PB", ORBITAL_PERIOD, unit_s=DAY_S)
    a1_ls = _checked(lines, "A1", lines.number("A1"), PROJECTED_AXIS)
    ecc, omega_deg, t0_mjd, from_node = _shape_and_epoch(lines, pb_days)
    ra_deg, dec_deg = read_position(lines) or (None, None)
    flux_mjy, width_ms = lines.positive_or_none("S1400"), lines.positive_or_none("W50")
    tres_us = lines.positive_or_none("TRES")
    pk = read_pk(lines, model.upper())
    _note_the_rest(lines)
    return ParFile(
        name=pulsar,
        model=model,
        ps_s=ps_s,
        pb_days=pb_days,
        a1_ls=a1_ls,
        ecc=ecc,
        omega_deg=omega_deg,
        t0_mjd=t0_mjd,
        from_node=from_node,
        ra_deg=ra_deg,
        dec_deg=dec_deg,
        flux_ujy=flux_mjy and flux_mjy * 1e3,
        width_s=width_ms and width_ms / 1e3,
        tres_us=tres_us,
        pk=pk,
        ignored=_ignored(lines),
        notes=tuple(lines.notes),
    )


def _pulsar_name(lines: ParLines, name: str) -> str:
    entries = lines.entries.get("PSR", [])
    for key in {entry.key for entry in entries}:
        names = list(dict.fromkeys(entry.text for entry in entries if entry.key == key))
        if len(names) > 1:
            raise InputError(
                f"{name} holds several pulsars, {quoted(names[0])} and {quoted(names[1])} among "
                "them. Keep one in the file, or list them in a CSV table."
            )
    entry = lines.entry("PSR") or lines.entry("PSRB")
    if entry is None:
        return ""
    words = [entry.text] if lines.last_digit_errors else [entry.text, *entry.rest]
    return " ".join(words)[:_LONGEST_NAME]


def _check_is_binary(lines: ParLines, pulsar: str, name: str) -> None:
    needed = {
        "spin period (F0 or P0)": "F0" in lines or "P0" in lines,
        "orbital period (PB or FB0)": "PB" in lines or "FB0" in lines,
        "projected semi-major axis (A1)": "A1" in lines,
    }
    has_spin, *has_orbit = needed.values()
    if not has_spin and not any(has_orbit):
        raise InputError(
            f"{name} does not look like a par file. It needs lines such as "
            "“F0 205.53”, “PB 8.687” and “A1 11.29”, each on its own."
        )
    if not any(has_orbit) and "BINARY" not in lines:
        raise InputError(
            f"{pulsar or 'This'} is an isolated pulsar: the file gives no orbit (PB and A1), "
            "and timing weighs a pulsar only through the pull of a companion."
        )
    if missing := [what for what, present in needed.items() if not present]:
        raise InputError(f"{name} gives no {' and no '.join(missing)}. Add a line for each.")


def _checked(lines: ParLines, key: str, value: float | None, quantity: Number) -> float:
    try:
        return quantity.check(value)
    except InputError as error:
        raise InputError(f"{lines.entry(key)} cannot be used. {error}") from None


def _period(
    lines: ParLines, frequency_key: str, period_key: str, quantity: Number, unit_s: float
) -> float:
    """Return a period from its frequency, which timing programs prefer, or else as given."""
    frequency_hz, period = lines.number(frequency_key), lines.number(period_key)
    if not frequency_hz:
        key = period_key if period is not None else frequency_key
        return _checked(lines, key, period or 0.0, quantity)
    from_frequency = _checked(lines, frequency_key, 1 / frequency_hz / unit_s, quantity)
    if period and not math.isclose(period, from_frequency, rel_tol=_SAME_PERIOD):
        lines.notes.append(
            f"{lines.entry(period_key)} contradicts {lines.entry(frequency_key)}, which means "
            f"{from_frequency:.8g} {quantity.unit}. {period_key} is left out."
        )
    return from_frequency


def _shape_and_epoch(
    lines: ParLines, pb_days: float
) -> tuple[float | None, float | None, float | None, bool]:
    """Return e, ω, a time of periastron, and whether that follows from the ascending node."""
    ecc, omega_deg = lines.number("ECC"), lines.number("OM")
    t0_mjd, tasc_mjd = lines.positive_or_none("T0"), lines.positive_or_none("TASC")
    eps1, eps2 = lines.number("EPS1") or 0.0, lines.number("EPS2") or 0.0
    if eps1 or eps2:
        ecc, omega_deg = _from_laplace_lagrange(lines, eps1, eps2, ecc, omega_deg)
    elif ecc is None and ("EPS1" in lines or "EPS2" in lines):
        ecc = 0.0
    elif ecc is not None and -0.01 < ecc < 0:  # a fit near e = 0 may cross it: the same ellipse
        ecc, omega_deg = -ecc, (omega_deg or 0.0) + 180
        t0_mjd = t0_mjd and t0_mjd + pb_days / 2
    if ecc is not None:
        key = "EPS1" if eps1 else "EPS2" if eps2 else "ECC"
        ecc = _checked(lines, key, ecc, ECCENTRICITY)
    if omega_deg is not None:
        omega_deg %= 360
    if tasc_mjd is not None and (eps1 or eps2 or t0_mjd is None):
        return ecc, omega_deg or 0.0, tasc_mjd + pb_days * (omega_deg or 0.0) / 360, True
    return ecc, omega_deg, t0_mjd, False


def _from_laplace_lagrange(
    lines: ParLines, eps1: float, eps2: float, ecc: float | None, omega_deg: float | None
) -> tuple[float, float]:
    """Return e and ω from ε₁ = e sin ω and ε₂ = e cos ω, naming an ECC or OM that differs."""
    length, angle_deg = math.hypot(eps1, eps2), math.degrees(math.atan2(eps1, eps2))
    differs = {
        "ECC": ecc and not math.isclose(ecc, length, rel_tol=0.1),
        "OM": omega_deg and abs((omega_deg - angle_deg + 180) % 360 - 180) > 5,
    }
    for key in filter(differs.get, differs):
        lines.notes.append(f"{lines.entry(key)} contradicts EPS1 and EPS2, and is left out.")
    return length, angle_deg


def _note_the_rest(lines: ParLines) -> None:
    if "PB_2" in lines or "A1_2" in lines:
        lines.notes.append("The file has more than one orbit. Only the first is used.")
    if count := len(lines.unreadable_lines):
        others = f" and {count - 1:,} more" if count > 1 else ""
        lines.notes.append(
            f"Skipped line {lines.unreadable_lines[0]}{others}: not a name followed by a value."
        )


def _ignored(lines: ParLines) -> tuple[str, ...]:
    """Name the unused parameters, with a numbered series such as DMX_0001 as one."""
    families: Counter[str] = Counter()
    for key, entries in lines.entries.items():
        if key not in lines.used:
            families[re.sub(r"_\d{3,}$", "_…", entries[-1].key)] += len(entries)
    return tuple(key if n == 1 else f"{key} ({n:,} lines)" for key, n in families.items())
