"""A par file's noise model and fitted parameters, in tempo's, tempo2's or PINT's spelling."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace

from psrdash.errors import InputError
from psrdash.io.files import FileSource, check_size, decode, loaded
from psrdash.io.numbers import to_number
from psrdash.values.limits import MAX_PAR_BYTES
from psrdash.values.motion import OBLIQUITY_RAD, Motion, Orientation
from psrdash.values.noise import (
    DELAY_PER_DM_S,
    EVERY_TOA,
    Instrument,
    NoiseModel,
    ParNoise,
    PowerLaw,
    Selector,
    Terms,
)
from psrdash.values.specs import quoted

MAX_SELECTING_LINES = 2000
MAX_PROCESSES = 30

_ALIASES = {
    **dict.fromkeys(("T2EFAC", "TNEF"), "EFAC"),
    **dict.fromkeys(("STIGMA", "VARSIGMA"), "STIG"),
    **dict.fromkeys(("NHARM", "NHARMS"), "NHARM"),
    **dict.fromkeys(("NE1AU", "SOLARN0"), "NE_SW"),
    **{"T2EQUAD": "EQUAD", "TNECORR": "ECORR", "A1DOT": "XDOT", "ECCDOT": "EDOT", "DTH": "DTHETA"},
    **{"LAMBDA": "ELONG", "BETA": "ELAT", "PMLAMBDA": "PMELONG", "PMBETA": "PMELAT"},
    **{"RA": "RAJ", "DEC": "DECJ", "E": "ECC", "P": "F0", "P0": "F0", "P1": "F1"},
}
# Parameters that move the delay as another does.
_FITTED_AS = {
    **{"ELONG": "RAJ", "ELAT": "DECJ", "PMELONG": "PMRA", "PMELAT": "PMDEC"},
    **{"SHAPMAX": "SINI", "FB1": "PBDOT"},
}
_ALWAYS_FITTED = re.compile(r"F[01]|PB|FB0?|A1|X|ECC|OM|T0|TASC|EPS[12]|PHOFF|JUMP_\d+")
_MODELLED = re.compile(
    r"RAJ|DECJ|PMRA|PMDEC|PX|NE_SW|(F|FB|DM)1?\d|DM|X?OMDOT|X?PBDOT|GAMMA|XDOT|EDOT|EPS[12]DOT"
    r"|M2|MTOT|SINI|KIN|KOM|H3|H4|STIG|DR|DTHETA"
)
# Noise, which has no fit flag to give it away.
_NOISE = re.compile(r"TN(?!SUBTRACT).*|WAVE\d+|IFUNC\d+|DMMODEL|DMOFF|FDJUMPDM|PLRED.*|TD(SW|DM).*")
# The catalogue writes an error of 1 after a flux or a width, where a fit flag would stand.
_NO_PARAMETER = re.compile(r"DMX|C|INFO|PSR[JB]?|TRES|CHI2R|[SW]\d+G?")
_KEY = re.compile(r"[A-Za-z][\w-]{0,39}")
_FD = re.compile(r"FD(\d)|FD(\d)JUMP|FDJUMP(\d)")
_YES = {"1", "2", "Y", "T"}
_RNAMP_PER_STRAIN = 86400 * 365.24e6 / (2 * math.pi * math.sqrt(3))
# tempo2's TNDMAmp is of the DM itself, and lacks the 12π² of the other amplitudes.
_LOG_STRAIN_PER_TNDMAMP = math.log10(DELAY_PER_DM_S * math.sqrt(12) * math.pi)
_SHALLOW_GAMMA = 2.0
_TEMPO2_HARMONICS = 4
_MOST_HARMONICS = 100
_LARGEST_WHITE_TERM = 1e9


def read_noise(content: FileSource, name: str = "The par file") -> ParNoise:
    """Read a par file's noise model, for `Noise(par_noise=…)`. `scenario_from_par` does it for you.

    Args:
        content: the file's path, bytes or text, in tempo's, tempo2's or PINT's spelling.
        name: what messages call the content. A path goes by its own name.

    Returns:
        The white noise and offsets of its TOAs (`instrument`), its power laws and fitted parameters
        (`model`), and the names of what is `unmodelled`. A file without a model gives an empty one.

    Example:
        >>> import psrdash
        >>> (red,) = psrdash.read_noise("RNAMP 0.29\\nRNIDX -3").model.processes
        >>> round(red.log10_amplitude, 2), red.gamma
        (-13.0, 3.0)
    """
    content, name = loaded(content, name, MAX_PAR_BYTES)
    check_size(content, name, MAX_PAR_BYTES)
    text = decode(content, name)
    lines = _Lines(text)
    written = {key: {line.key.upper() for line in of} for key, of in lines.by_key.items()}
    try:
        instrument, processes, motion = _instrument(lines), _processes(lines), _motion(lines)
        harmonics = _harmonics(lines)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    fitted, unmodelled = _the_rest(lines)
    model = NoiseModel(processes, fitted, harmonics)
    used = [key for key in written if key not in lines.by_key or key in {*fitted, "KOM", "DMDATA"}]
    keys = frozenset(spelling for key in used for spelling in written[key])
    return ParNoise(model, instrument, motion, unmodelled, tuple(lines.notes), keys, text)


@dataclass(frozen=True)
class _Line:
    place: int
    key: str  # as written
    words: tuple[str, ...]

    def number(self, place: int = 0) -> float:
        value = to_number(self.words[place]) if place < len(self.words) else None
        if value is None:
            raise self.fault("lacks a number")
        return value

    def fault(self, what: str) -> InputError:
        text = quoted(" ".join([self.key, *self.words]))
        return InputError(f"{text} on line {self.place} {what}. Correct it, or put # before it.")

    def selection(self) -> tuple[Selector, "_Line"]:
        """Return the TOAs that the line names, and the rest of the line."""
        key = self.words[0].upper()
        if key in {"MJD", "FREQ"}:
            selector, used = Selector(key, interval=(self.number(1), self.number(2))), 3
        elif to_number(key) is not None:
            selector, used = EVERY_TOA, 0
        elif len(self.words) > 1 and (key in {"TEL", "NAME"} or key[0] == "-"):
            selector, used = Selector(self.words[0] if key[0] == "-" else key, self.words[1]), 2
        else:
            raise self.fault("names its TOAs by none of a flag, MJD, FREQ, TEL or NAME")
        return selector, replace(self, words=self.words[used:])

    @property
    def is_fitted(self) -> bool:
        """Whether a fit flag says so, or else an error stands in its place."""
        flag = self.words[1].upper() if len(self.words) > 1 else "0"
        return flag in _YES or bool(to_number(flag))


class _Lines:
    """A par file's lines by standard name. What `take` has not removed is left to be named."""

    def __init__(self, text: str) -> None:
        self.notes: list[str] = []
        self.by_key: dict[str, list[_Line]] = defaultdict(list)
        self._selecting = 0
        for place, line in enumerate(text.split("\n"), start=1):
            words = line.partition("#")[0].split()
            if len(words) > 1 and _KEY.fullmatch(words[0]):
                key = words[0].upper()
                self.by_key[_ALIASES.get(key, key)].append(_Line(place, words[0], (*words[1:],)))

    def take(self, key: str) -> list[_Line]:
        return self.by_key.pop(key, [])

    def take_number(self, key: str) -> float | None:
        lines = self.take(key)
        return lines[-1].number() if lines else None

    def take_selections(self, key: str) -> dict[Selector, _Line]:
        """Return the rest of each line by the TOAs that it names. A repeated line counts once."""
        self._selecting += len(self.by_key.get(key, ()))
        if self._selecting > MAX_SELECTING_LINES:
            raise InputError(
                f"There are more than the limit of {MAX_SELECTING_LINES:,} noise terms and jumps."
            )
        return dict(line.selection() for line in self.take(key))

    def word(self, key: str, place: int = 0) -> str:
        words = self.by_key[key][-1].words if key in self.by_key else ()
        return words[place].upper() if place < len(words) else ""

    def number(self, key: str) -> float | None:
        return to_number(self.word(key).partition("(")[0])


def _instrument(lines: _Lines) -> Instrument:
    fd: list[tuple[Selector, int]] = []
    for key in list(lines.by_key):
        if order := _FD.fullmatch(key):
            fd += [(each, int(order[order.lastindex or 0])) for each in _fitted_offsets(lines, key)]
    return Instrument(
        efac=_terms(lines, "EFAC", positive=True) + _terms(lines, "TNGLOBALEF", positive=True),
        equad_us=_terms(lines, "EQUAD"),
        tneq_us=_logarithmic_terms(lines, "TNEQ") + _logarithmic_terms(lines, "TNGLOBALEQ"),
        ecorr_us=_terms(lines, "ECORR"),
        jumps=_fitted_offsets(lines, "JUMP"),
        fd=tuple(fd),
        dmx_mjd=_dmx_windows(lines),
        wideband=lines.word("DMDATA") in _YES,
        dm_efac=_terms(lines, "DMEFAC", positive=True),
        dm_equad=_terms(lines, "DMEQUAD"),
        dm_jumps=_fitted_offsets(lines, "DMJUMP"),
    )


def _terms(lines: _Lines, key: str, positive: bool = False) -> Terms:
    selections = lines.take_selections(key)
    lowest = 1 / _LARGEST_WHITE_TERM if positive else 0.0
    for rest in selections.values():
        if not lowest <= rest.number() <= _LARGEST_WHITE_TERM:
            raise rest.fault(f"must be from {lowest:g} to {_LARGEST_WHITE_TERM:g}")
    return tuple((selector, rest.number()) for selector, rest in selections.items())


def _logarithmic_terms(lines: _Lines, key: str) -> Terms:
    """Return in µs the terms that are given as log₁₀ of seconds."""
    selections = lines.take_selections(key)
    for rest in selections.values():
        if rest.number() >= 0:
            raise rest.fault("must be the log₁₀ of a time in seconds, such as -6.5")
    return tuple((selector, 10 ** (rest.number() + 6)) for selector, rest in selections.items())


def _fitted_offsets(lines: _Lines, key: str) -> tuple[Selector, ...]:
    return tuple(each for each, rest in lines.take_selections(key).items() if rest.is_fitted)


def _dmx_windows(lines: _Lines) -> tuple[tuple[float, float], ...]:
    windows = []
    for key in [key for key in lines.by_key if key.startswith("DMX_")]:
        line, label = lines.take(key)[-1], key.removeprefix("DMX_")
        first, last = lines.take_number(f"DMXR1_{label}"), lines.take_number(f"DMXR2_{label}")
        if line.is_fitted:
            if first is None or last is None:
                raise line.fault("has no DMXR1 and DMXR2 for its dates")
            windows.append((first, last))
    return tuple(sorted(windows))


def _processes(lines: _Lines) -> tuple[PowerLaw, ...]:
    in_tempo2_units = any(line.key == "TNDMAmp" for line in lines.by_key.get("TNDMAMP", ()))
    red_modes = lines.number("TNREDC") or PowerLaw().modes
    red = _temponest(lines, "TNRED", 0.0)
    rnamp, rnidx = lines.take_number("RNAMP"), lines.take_number("RNIDX")
    if not red and rnamp:
        if rnamp < 0 or rnidx is None:
            raise InputError("RNAMP must be positive, and needs RNIDX beside it.")
        red = PowerLaw(math.log10(rnamp / _RNAMP_PER_STRAIN), -rnidx, modes=int(red_modes))
        if red.gamma < _SHALLOW_GAMMA:
            lines.notes.append(
                f"The red noise is shallow, and is cut off after {red.modes} Fourier modes, as in "
                "PINT. tempo keeps every frequency, and may find larger errors. TNREDC adds modes."
            )
    if (dm := _temponest(lines, "TNDM", 2.0)) and in_tempo2_units:
        dm = replace(dm, log10_amplitude=dm.log10_amplitude + _LOG_STRAIN_PER_TNDMAMP)
    if dm:
        whose = "tempo2's, of the DM" if in_tempo2_units else "PINT's, of the delay at 1400 MHz"
        lines.notes.append(f"By its spelling, the amplitude of DM noise is taken to be {whose}.")
    scattering = _temponest(lines, "TNCHROM", lines.take_number("TNCHROMIDX") or 4.0)
    found = [each for each in (red, dm, scattering) if each]
    for line in lines.take("TNBANDNOISE"):
        band = Selector("FREQ", interval=(line.number(0), line.number(1)))
        found.append(_selective(band, replace(line, words=line.words[2:])))
    found += [_selective(*each) for each in lines.take_selections("TNGROUPNOISE").items()]
    if len(found) > MAX_PROCESSES:
        raise InputError(f"There are more than the limit of {MAX_PROCESSES} noise processes.")
    first, last = lines.number("START"), lines.number("FINISH")
    span_days = last - first if first and last and last > first else None
    return tuple(replace(each, span_days=span_days) for each in found)


def _temponest(lines: _Lines, prefix: str, chromatic_index: float) -> PowerLaw | None:
    amplitude, gamma, modes = (lines.take_number(prefix + end) for end in ("AMP", "GAM", "C"))
    if not amplitude:
        return None
    if gamma is None:
        raise InputError(f"{prefix}AMP needs {prefix}GAM beside it.")
    try:
        return PowerLaw(amplitude, gamma, chromatic_index, int(modes or PowerLaw().modes))
    except InputError as error:
        raise InputError(f"{prefix}AMP, {prefix}GAM or {prefix}C cannot be used. {error}") from None


def _selective(selector: Selector, rest: _Line) -> PowerLaw:
    return PowerLaw(rest.number(0), rest.number(1), modes=int(rest.number(2)), selector=selector)


def _harmonics(lines: _Lines) -> int | None:
    stated = lines.take_number("NHARM")
    if "H3" not in lines.by_key or lines.number("STIG"):
        return None
    if not lines.number("H4"):
        return 3
    return min(max(int(stated or 0), _TEMPO2_HARMONICS), _MOST_HARMONICS)


def _motion(lines: _Lines) -> Motion:
    is_ecliptic = "PMELONG" in lines.by_key or "ELONG" in lines.by_key
    east, north = (
        lines.number(key) or 0.0
        for key in (("PMELONG", "PMELAT") if is_ecliptic else ("PMRA", "PMDEC"))
    )
    motion = Motion(math.hypot(east, north) or None)
    parallax = lines.number("PX") or 0.0
    error = to_number(lines.word("PX", 2))
    if error and 0 < error < parallax / 3:
        motion = replace(motion, distance_kpc=1 / parallax, distance_error=error / parallax)
    kin, kom = lines.number("KIN"), lines.number("KOM")
    if not kin or kom is None:
        return motion
    if lines.word("BINARY") == "T2":
        kin, kom = 180 - kin, 90 - kom
        lines.notes.append("KIN and KOM of the T2 model are taken to be in the IAU's convention.")
    turn = _ecliptic_east_rad(lines) if is_ecliptic else 0.0
    along = complex(east, north) * complex(math.cos(turn), math.sin(turn))
    orientation = Orientation(
        (kom + math.degrees(turn)) % 360, kin > 90, max(parallax, 0.0), (along.real, along.imag)
    )
    return replace(motion, orientation=orientation)


def _ecliptic_east_rad(lines: _Lines) -> float:
    """Return the angle from equatorial east, through north, to ecliptic east at the pulsar."""
    longitude, latitude = (math.radians(lines.number(key) or 0.0) for key in ("ELONG", "ELAT"))
    sin, cos = math.sin(OBLIQUITY_RAD), math.cos(OBLIQUITY_RAD)
    pole_east = sin * math.cos(longitude)
    pole_north = cos * math.cos(latitude) - sin * math.sin(latitude) * math.sin(longitude)
    return math.atan2(pole_east, pole_north)


def _the_rest(lines: _Lines) -> tuple[frozenset[str], tuple[str, ...]]:
    """Return the fitted parameters that are modelled, and the names of what is not."""
    fitted: set[str] = set()
    unmodelled: dict[str, None] = {}
    for key, (*_, line) in lines.by_key.items():
        standard = _FITTED_AS.get(key, key)
        if _NO_PARAMETER.fullmatch(key) or _ALWAYS_FITTED.fullmatch(key):
            continue
        if _MODELLED.fullmatch(standard):
            if line.is_fitted:
                fitted.add(standard)
        elif _NOISE.fullmatch(key) or line.words[1:2] == ("1",):
            unmodelled[re.sub(r"(?<=WAVE)\d+$|(?<=IFUNC)\d+$|(?<=_)\d{3,}$", "…", line.key)] = None
    return frozenset(fitted), tuple(unmodelled)
