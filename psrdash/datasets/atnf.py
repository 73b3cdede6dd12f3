"""The user's copy of the ATNF Pulsar Catalogue, which psrdash does not ship."""

import functools
import hashlib
import os
import pickle
from contextlib import suppress
from pathlib import Path

import platformdirs

from psrdash.errors import InputError, StorageError, UnavailableError
from psrdash.io.atnf import read_atnf
from psrdash.io.files import check_size, read_bytes, write_bytes
from psrdash.progress import Progress, silent
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.values.limits import MAX_UPLOAD_BYTES

DOWNLOAD_URL = "https://www.atnf.csiro.au/research/pulsar/psrcat/downloads/psrcat_pkg.tar.gz"
FILE_VARIABLE = "PSRDASH_ATNF"
FOLDER_VARIABLE = "PSRDASH_ATNF_DIR"
_PATIENCE_S = 30  # for the server's next byte
_CHUNK_BYTES = 65_536

AtnfSource = AtnfCatalogue | str | os.PathLike[str] | None


def copy_path() -> Path:
    """Return where the user's copy is kept, whether or not there is one."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_path("psrdash") / "atnf"
    return Path(folder) / "psrcat"


def path_in_use() -> Path:
    """Return the file that is read when none is given."""
    return Path(os.environ.get(FILE_VARIABLE) or copy_path())


def load_atnf(path: str | os.PathLike[str] | None = None) -> AtnfCatalogue:
    """Read the binaries of the ATNF Pulsar Catalogue (Manchester et al. 2005, AJ 129, 1993).

    Nothing is fetched. Values that physics contradicts are left out, and listed in `flags`.

    Args:
        path: a `psrcat.db` or its tarball. By default, the copy that `psrdash atnf` keeps.

    Raises:
        InputError: the file is no catalogue, or there is no copy.
    """
    if catalogue := present_atnf(path):
        return catalogue
    raise InputError("There is no ATNF catalogue yet. Get it with: psrdash atnf --download")


def present_atnf(source: AtnfSource = None) -> AtnfCatalogue | None:
    """Return the catalogue that is given or named, or else the user's, or else None."""
    if isinstance(source, AtnfCatalogue):
        return source
    path = path_in_use() if source is None else Path(source).expanduser()
    is_copy = path == copy_path()
    if is_copy and not path.exists():
        return None
    try:
        return _opened(read_bytes(path, MAX_UPLOAD_BYTES), str(path))
    except InputError as error:
        if is_copy:
            raise InputError(f"{error} Replace it with: psrdash atnf --download") from None
        raise


def served_atnf() -> AtnfCatalogue | None:
    """Return the one catalogue that a server's visitors share, read anew if its file changes."""
    try:
        return _as_of(path_in_use(), path_in_use().stat().st_mtime_ns)
    except OSError:
        return None


@functools.lru_cache(maxsize=1)
def _as_of(path: Path, modified_ns: int) -> AtnfCatalogue | None:
    with suppress(InputError):  # `serve` says why as it starts
        return present_atnf(path)
    return None


def keep_atnf(content: bytes, name: str) -> AtnfCatalogue:
    """Make a catalogue the user's copy. The old copy stays unless the new one reads whole."""
    catalogue = _opened(content, name)
    write_bytes(copy_path(), content)
    return catalogue


def download_atnf(url: str | None = None, progress: Progress = silent) -> AtnfCatalogue:
    """Fetch the catalogue from CSIRO, or from a mirror's `url`, and keep it as the user's copy."""
    import requests  # which no other command needs

    url, content = url or DOWNLOAD_URL, bytearray()
    kept = "Your copy is unchanged." if copy_path().exists() else "Nothing was kept."
    try:
        with requests.get(url, stream=True, timeout=_PATIENCE_S) as response:
            response.raise_for_status()
            length = response.headers.get("Content-Length", "")
            for chunk in response.iter_content(_CHUNK_BYTES):
                content += chunk
                check_size(content, "The download", MAX_UPLOAD_BYTES)
                if length.isdecimal():
                    progress(len(content) / max(int(length), len(content)))
        return keep_atnf(bytes(content), "The download")
    except InputError as error:
        raise UnavailableError(f"{error} {kept}") from None
    except requests.RequestException as error:
        causes = {
            requests.HTTPError: f"the server answered {getattr(error.response, 'status_code', '')}",
            requests.Timeout: "the server did not answer in time",
            requests.exceptions.SSLError: "the server's certificate is not trusted",
            requests.ConnectionError: "the connection failed",
            ValueError: "that is no web address",
        }
        cause = next((c for kind, c in causes.items() if isinstance(error, kind)), "it broke off")
        raise UnavailableError(
            f"Cannot download {url}: {cause}. {kept} Try again, or fetch the file in a browser "
            "and run: psrdash atnf --use FILE"
        ) from None


def _opened(content: bytes, name: str) -> AtnfCatalogue:
    """Read a catalogue, or take what this same code made of these same bytes before."""
    digest = hashlib.sha256(content).hexdigest()
    stamp = f"{digest} {_code_stamp()}\n".encode()
    parsed = copy_path().with_name(f"parsed-{digest[0]}.pickle")  # so 16 files at most
    with suppress(Exception):  # unpickling a damaged file can raise anything
        if (stored := parsed.read_bytes()).startswith(stamp):
            return pickle.loads(stored.removeprefix(stamp))
    catalogue = read_atnf(content, name)
    with suppress(StorageError):  # a read-only home only makes each opening slower
        write_bytes(parsed, stamp + pickle.dumps(catalogue))
    return catalogue


@functools.cache
def _code_stamp() -> str:
    package = Path(__file__).parents[1]
    readers = ("io", "pulsars", "masses", "physics", "values")
    files = sorted(file for folder in readers for file in (package / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()
