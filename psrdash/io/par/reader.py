"""Read any par file: a pulsar's spin, orbit and post-Keplerian values as its timing gave them."""

from collections.abc import Mapping
from dataclasses import dataclass

from psrdash.errors import InputError
from psrdash.io.files import FileSource, check_size, decode, loaded
from psrdash.io.par.lines import ParLines
from psrdash.io.record.given import ParValue
from psrdash.io.record.orbit import lacking, read_orbit
from psrdash.io.record.pk import physical, read_pk
from psrdash.io.record.pulsar import names_of
from psrdash.io.record.sky import read_position
from psrdash.physics.constants import T_SUN_S
from psrdash.physics.post_keplerian import sin_i_of_ratio
from psrdash.results import Result
from psrdash.values.limits import MAX_PAR_BYTES
from psrdash.values.specs import quoted

__all__ = ["ParFile", "ParValue", "par_lines", "read_par"]

_LONGEST_MODEL = 80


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
    lines = par_lines(content, name)
    orbit = read_orbit(lines)
    ra_deg, dec_deg = read_position(lines) or (None, None)
    return ParFile(
        name=next(iter(names_of(lines)), ""),
        model=lines.text("model")[:_LONGEST_MODEL],
        **vars(orbit),
        ra_deg=ra_deg,
        dec_deg=dec_deg,
        flux_ujy=lines.positive_or_none("flux_ujy"),
        width_s=lines.positive_or_none("width_s"),
        tres_us=lines.positive_or_none("tres_us"),
        pk=physical(read_pk(lines), lines.notes),
        ignored=lines.ignored,
        notes=tuple(lines.notes),
    )


def par_lines(content: FileSource, name: str = "The par file") -> ParLines:
    """Return the lines of a par file or a catalogue record, if they hold one binary pulsar."""
    content, name = loaded(content, name, MAX_PAR_BYTES)
    check_size(content, name, MAX_PAR_BYTES)
    lines = ParLines.parse(decode(content, name))
    _check_is_one_pulsar(lines, name)
    _check_is_binary(lines, name)
    return lines


def _check_is_one_pulsar(lines: ParLines, name: str) -> None:
    entries = lines.entries.get("PSR", [])
    for key in {entry.key for entry in entries}:
        names = list(dict.fromkeys(entry.text for entry in entries if entry.key == key))
        if len(names) > 1:
            raise InputError(
                f"{name} holds several pulsars, {quoted(names[0])} and {quoted(names[1])} among "
                "them. Keep one in the file, or list them in a CSV table."
            )


def _check_is_binary(lines: ParLines, name: str) -> None:
    has_orbit = any(key in lines for key in ("pb_days", "fb0_hz", "a1_ls"))
    if not (has_orbit or "f0_hz" in lines or "ps_s" in lines):
        raise InputError(
            f"{name} does not look like a par file. It needs lines such as "
            "“F0 205.53”, “PB 8.687” and “A1 11.29”, each on its own."
        )
    if not has_orbit and "model" not in lines:
        raise InputError(
            f"{next(iter(names_of(lines)), 'This')} is an isolated pulsar: the file gives no orbit "
            "(PB and A1), and timing weighs a pulsar only through the pull of a companion."
        )
    if missing := lacking(lines):
        raise InputError(f"{name} gives no {' and no '.join(missing)}. Add a line for each.")
