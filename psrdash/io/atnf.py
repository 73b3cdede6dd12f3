"""Read the ATNF Pulsar Catalogue: `psrcat.db`, or the tarball that holds it.

Each binary's record is a par file, and becomes a `Pulsar` as any other does.
"""

import gzip
import io
import re
import tarfile
import zlib
from dataclasses import replace
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from psrdash.errors import InputError
from psrdash.io.files import check_size, decode
from psrdash.io.par.lines import PAR_NAMES, ParLines
from psrdash.io.record.keys import KEYS
from psrdash.io.record.orbit import lacking, read_orbit
from psrdash.io.record.pulsar import pulsar_of
from psrdash.masses.parameters import PARAMETERS
from psrdash.physics.constants import DAY_S
from psrdash.progress import PacedProgress, Progress, silent
from psrdash.pulsars.atnf import AtnfCatalogue, Skipped
from psrdash.pulsars.plausibility import LARGEST_EPS, Flag, flag_pk, flag_position, position_in_name
from psrdash.pulsars.record import NAME, Pulsar
from psrdash.values.limits import MAX_ATNF_BINARIES, MAX_ATNF_RECORDS, MAX_UPLOAD_BYTES
from psrdash.values.motion import Motion

_DATABASE = "psrcat.db"
_MOST_MEMBERS = 1000  # the tarball has about 70
_MOST_LINES = 200  # that we read, of one record: a real one has up to 50
_END = "@-"
_VERSION = re.compile(r"#\s{0,9}CATALOGUE[ \t]{1,9}(\d[\w.-]{0,19})", re.IGNORECASE)
_LINE = re.compile(
    rf"\n[ \t]{{0,20}}({'|'.join(sorted({*PAR_NAMES, 'TYPE'}))})[ \t]+(\S.{{0,199}})", re.IGNORECASE
)
_NAME_KEYS = ("PSRJ", "PSRB")
_BINARY_KEYS = frozenset({"BINARY", "PB", "FB0", "A1"})
_UNSTATED_ERROR = 0.02  # relative: the rounding of a value that has no error

Record = dict[str, str]


def read_atnf(content: bytes, name: str = "The file") -> AtnfCatalogue:
    """Return the catalogue in a `psrcat.db` or a tarball, or raise an error if it is neither."""
    return _catalogue(*_records(content, name), name, silent)


def read_abridged(
    content: bytes, name: str, progress: Progress = silent
) -> tuple[bytes, AtnfCatalogue]:
    """Return a far smaller `psrcat.db` that reads the same, and the catalogue."""
    version, records = _records(content, name)
    kept = (r if _is_binary(r) else {k: r[k] for k in _NAME_KEYS if k in r} for r in records)
    abridged = f"#CATALOGUE {version}\n" + "".join(f"{_text(r)}\n{_END}\n" for r in kept)
    return abridged.encode(), _catalogue(version, records, name, PacedProgress(progress))


def _catalogue(version: str, records: list[Record], name: str, progress: Progress) -> AtnfCatalogue:
    binaries = list(filter(_is_binary, records))
    pulsars: dict[str, Pulsar] = {}
    skipped, flags, notes, quiet = [], {}, {}, set()
    for done, record in enumerate(binaries):
        progress(done / len(binaries))
        first, *others = _names(record)
        try:
            if first in pulsars:
                raise InputError("An earlier record has the same name.")
            pulsars[first], flags[first], notes[first] = _read(record, version)
        except InputError as error:
            skipped.append(Skipped(first, _without_line(str(error)), tuple(others)))
        if "NRAD" in record.get("TYPE", ""):
            quiet.add(first)
    if not pulsars:
        raise InputError(f"{name} holds no binary pulsar with a spin, PB and A1. Check the file.")
    return AtnfCatalogue(
        version,
        pulsars,
        tuple(skipped),
        {pulsar: found for pulsar, found in flags.items() if found},
        {pulsar: found for pulsar, found in notes.items() if found},
        frozenset(quiet),
        tuple(_names(record) for record in records if not _is_binary(record)),
    )


def _records(content: bytes, name: str) -> tuple[str, list[Record]]:
    """Return the version, and of each named record the last line of each key that we read."""
    text = "\n" + decode(_unpacked(content, name), name)
    *whole, rest = re.split(r"\n[ \t]{0,20}@", text, maxsplit=MAX_ATNF_RECORDS + 1)
    if len(whole) > MAX_ATNF_RECORDS:
        raise InputError(f"{name} has more than the limit of {MAX_ATNF_RECORDS:,} records.")
    records = [record for part in whole if _names(record := _record(part, name))]
    if not records:
        raise InputError(
            f"{name} is not the ATNF catalogue, whose records have a PSRJ line and end with a "
            f"line of “@---”. Give {_DATABASE} or psrcat_pkg.tar.gz."
        )
    stated = re.search(r"Number of pulsars is (\d{1,9})", text[:1000])
    if _LINE.search(rest) or (stated and len(records) < int(stated[1])):
        raise InputError(
            f"{name} is cut short, after {len(records):,} pulsars. Copy or download it again. If "
            "you shortened it, end it with a line of “@---” and remove its “Number of pulsars”."
        )
    if sum(map(_is_binary, records)) > MAX_ATNF_BINARIES:
        raise InputError(f"{name} has more than the limit of {MAX_ATNF_BINARIES:,} binaries.")
    version = _VERSION.search(text[:1000])
    return version[1] if version else "", records


def _record(text: str, name: str) -> Record:
    lines = [(line[1].upper(), line[2]) for line in islice(_LINE.finditer(text), _MOST_LINES)]
    if len(lines) == _MOST_LINES or sum(key == "PSRJ" for key, _ in lines) > 1:
        raise InputError(f"{name} has records that run together. End each with a line of “@---”.")
    return dict(lines)


def _names(record: Record) -> tuple[str, ...]:
    return tuple(record[key].split()[0][: NAME.longest] for key in _NAME_KEYS if key in record)


def _is_binary(record: Record) -> bool:
    return not _BINARY_KEYS.isdisjoint(record)


def _text(record: Record) -> str:
    return "\n".join(f"{key} {' '.join(words.split())}" for key, words in record.items())


def _read(record: Record, version: str) -> tuple[Pulsar, tuple[Flag, ...], tuple[str, ...]]:
    """Return a record's pulsar without what physics contradicts, those flags, and notes."""
    lines = ParLines.parse(_text(record))
    if missing := lacking(lines):
        raise InputError(f"The record has no {' and no '.join(missing)}.")
    flags = _take_out_eccentricity(lines) + _take_out_pk(lines)
    pulsar, notes = pulsar_of(lines)
    changes: dict[str, Any] = {"reference": f"ATNF Pulsar Catalogue {version}".strip()}
    if pulsar.distance_kpc and not pulsar.distance_err_kpc:
        changes["distance_err_kpc"] = Motion.distance_error * pulsar.distance_kpc
    if astray := flag_position(pulsar):
        flags.append(astray)
        changes |= zip(("ra_deg", "dec_deg"), position_in_name(pulsar.name) or (), strict=True)
    published = tuple(replace(each, provenance="published") for each in pulsar.measurements)
    pulsar = replace(pulsar, measurements=published, a1_provenance="published", **changes)
    return pulsar, tuple(flags), tuple(dict.fromkeys(map(_without_line, notes)))


def _take_out_eccentricity(lines: ParLines) -> list[Flag]:
    """Remove EPS1 and EPS2 if either is too large for a nearly circular orbit, and flag that."""
    value, key = max((abs(lines.number(key) or 0.0), key) for key in ("eps1", "eps2"))
    if value < LARGEST_EPS:
        return []
    flag = Flag(key, lines.number(key) or 0.0, -LARGEST_EPS, LARGEST_EPS)
    for each in ("EPS1", "EPS2"):
        lines.entries.pop(each, None)
    return [flag]


def _take_out_pk(lines: ParLines) -> list[Flag]:
    """Remove and flag each PK value that this orbit rules out."""
    given = {key: value for key in PARAMETERS if key in lines and (value := lines.optional(key))}
    if not given:
        return []
    orbit = read_orbit(lines)
    shape = orbit.a1_ls, orbit.pb_days * DAY_S, orbit.ecc or 0.0
    flags = (
        flag_pk(key, each.value, each.error or _UNSTATED_ERROR * abs(each.value), *shape)
        for key, each in given.items()
        if each.value
    )
    found = list(filter(None, flags))
    for flag in found:
        del lines.entries[KEYS[flag.key].par]
    return found


def _without_line(message: str) -> str:
    """Drop the line numbers, which count within a record."""
    return re.sub(r" on line \d+", "", message)


def _unpacked(content: bytes, name: str) -> bytes:
    """Return the database inside any gzip and tar wrapping. Nothing is written to disk."""
    check_size(content, name, MAX_UPLOAD_BYTES)
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UPLOAD_BYTES + 1)
            check_size(content, f"{name}, unpacked,", MAX_UPLOAD_BYTES)
        return _database_in(content, name) if content[257:262] == b"ustar" else content
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RecursionError, zlib.error, tarfile.TarError):
        raise InputError(f"{name} is damaged or cut short. Copy or download it again.") from None


def _database_in(archive: bytes, name: str) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(archive), mode="r:") as tar:
        for member in islice(tar, _MOST_MEMBERS):
            is_plain = member.isfile() and not member.issparse()
            if is_plain and PurePosixPath(member.name).name == _DATABASE:
                file = tar.extractfile(member)
                return file.read(len(archive)) if file else b""
    raise InputError(f"{name} holds no {_DATABASE}. Give psrcat_pkg.tar.gz, or that file from it.")
