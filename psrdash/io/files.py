"""Reading a file as text, and writing one whole or not at all."""

import os
import re
import shutil
import stat
import sys
import tempfile
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import charset_normalizer

from psrdash.errors import InputError, StorageError

Content = bytes | bytearray | str
FileSource = Content | os.PathLike[str]

# By rank. The library ranks by likeness to prose, and would take "mp (M☉),ω" for Windows-1252.
_ENCODINGS = ["utf_32", "utf_16", "utf_8", "cp1252", "latin_1"]
_UNMARKED_ENCODINGS = ["utf_16_le", "utf_16_be"]  # without a byte-order mark: the library chooses
_MESS_ALLOWED = 3.0  # symbols and digits pass; binary data, and UTF-16 read bytewise, do not
_FILE_NAME = re.compile(r"[^\n\r\0]{1,1000}\.[A-Za-z]{2,5}")
_NOT_PLAIN_TEXT = {
    b"PK\x03\x04": "a spreadsheet, a document or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file",
    b"{\\rtf": "rich text (RTF)",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed with gzip",
    b"\x89HDF": "a NetCDF or HDF5 file",
    b"SIMPLE  =": "a FITS file",
}
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_ODD_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]{0,20}m")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_OUTPUT_DESCRIPTORS = (1, 2)
_PRIVATE_MODE, _USUAL_MODE = 0o600, 0o666
_LONGEST_STEM = 80
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Return the content of a file or a pipe, reading no further than the limit."""
    try:
        if path.is_file():
            _check_length(path.stat().st_size, str(path), max_bytes)
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"Cannot read {path}: {reason}. Check the file's name.") from error
    check_size(content, str(path), max_bytes)
    return content


def loaded(source: Any, name: str, max_bytes: int) -> tuple[Any, str]:
    """Return a path's content and the path as its name, or any other source as it is.

    A string is a path if it names a file or looks like a file's name. So whatever a visitor
    sends must come as bytes, which are never taken for a path.
    """
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_path(source)):
        return read_bytes(Path(source).expanduser(), max_bytes), os.fspath(source)
    return source, name


def _is_path(text: str) -> bool:
    # pathlib would raise on a text that is too long for a name.
    return bool(_FILE_NAME.fullmatch(text)) or os.path.isfile(text)  # noqa: PTH113


def check_size(content: Content, name: str, max_bytes: int) -> None:
    """Refuse content that is over a limit."""
    _check_length(len(content), name, max_bytes)


def decode(content: Content, name: str = "The file") -> str:
    """Return the text with plain spaces, `\\n` line ends and no invisible characters."""
    text = content if isinstance(content, str) else _text_of(content, name)
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))
    text = _CONTROLS.sub("", _COLOUR_CODES.sub("", text))
    if not text or text.isspace():
        raise InputError(f"{name} is empty. Check that it was saved.")
    return text


def _check_length(length: int, name: str, max_bytes: int) -> None:
    if length > max_bytes:
        raise InputError(
            f"{name} is larger than the limit of {max_bytes / 1e6:g} MB. "
            "Check that it is the right file, or shorten it."
        )


def _text_of(content: bytes | bytearray, name: str) -> str:
    for start, kind in _NOT_PLAIN_TEXT.items():
        if content.startswith(start):
            raise InputError(f"{name} is {kind}. Save it as plain text (a table as CSV).")
    matches = charset_normalizer.from_bytes(
        content,
        cp_isolation=_ENCODINGS + _UNMARKED_ENCODINGS,
        threshold=_MESS_ALLOWED,
        preemptive_behaviour=False,
    )
    if not matches:
        raise InputError(f"{name} is not a text file. Save it as plain text (a table as CSV).")
    return str(min(matches, key=lambda match: [*_ENCODINGS, match.encoding].index(match.encoding)))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a new path, whose content goes to `path` once the block has filled it.

    A file is replaced whole or not at all, and keeps its permissions and the symbolic links to it.
    A device or a pipe is written to.
    """
    try:
        with (_pouring if is_stream(path) else _swapping)(path) as partial:
            yield partial
    except OSError as error:
        raise StorageError(
            f"Cannot write {path}: {error.strerror or error}. Any older file is untouched. "
            "Choose a folder that you may write to and that has free space, "
            "and close other programs that have the file open."
        ) from error


def is_stream(path: Path) -> bool:
    """Return whether a path names a device, a pipe, or the file that our own output goes to."""
    if not path.exists() or path.is_dir():
        return False
    return not path.is_file() or _own_descriptor(path) is not None


def _own_descriptor(path: Path) -> int | None:
    for descriptor in _OUTPUT_DESCRIPTORS:
        with suppress(OSError):  # it may be closed
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


@contextmanager
def _pouring(path: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="psrdash-") as folder:
        partial = Path(folder) / "partial"  # NetCDF needs a file that it can seek in
        yield partial
        print(end="", flush=True)
        # Opened anew, /dev/stdout would empty the file that the shell appends to.
        own = _own_descriptor(path)
        with partial.open("rb") as source, open(os.dup(own) if own else path, "wb") as stream:  # noqa: PTH123
            shutil.copyfileobj(source, stream)


@contextmanager
def _swapping(path: Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    try:
        older = target.stat()
    except FileNotFoundError:
        older = None
    if older and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    partial = target.parent / f".{uuid.uuid4().hex}.partial"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(_PRIVATE_MODE if older else _USUAL_MODE)
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        if older:
            _inherit_access(partial, older)
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()


def _inherit_access(path: Path, older: os.stat_result) -> None:
    with suppress(PermissionError):  # some file systems have no owners or modes
        path.chmod(stat.S_IMODE(older.st_mode))
        if sys.platform != "win32":
            os.chown(path, -1, older.st_gid)
            os.chown(path, older.st_uid, -1)  # which only root may do


def write_bytes(path: Path, content: bytes) -> None:
    """Write a whole file atomically."""
    with replacing(path) as partial:
        partial.write_bytes(content)


def safe_file_name(stem: str, suffix: str) -> str:
    """Return a plain ASCII file name: "../J0737−3039 A" and ".par" give "J0737-3039_A.par"."""
    unaccented = unicodedata.normalize("NFKD", stem.replace("−", "-")).encode("ascii", "ignore")
    plain = re.sub(r"[^A-Za-z0-9+-]+", "_", unaccented.decode())[:_LONGEST_STEM].strip("_+-")
    if not plain or _WINDOWS_DEVICES.fullmatch(plain):
        plain = f"psrdash_{plain}".rstrip("_")
    return plain + suffix
