"""Where the files that ship with psrdash are, and what to say when one is unusable."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from psrdash.errors import StorageError


def folder() -> Path:
    """Return $PSRDASH_PRECOMPUTED, the installed package's folder, or the checkout's."""
    if chosen := os.environ.get("PSRDASH_PRECOMPUTED"):
        return Path(chosen)
    package = Path(__file__).resolve().parents[1]
    installed = package / "precomputed"
    return installed if installed.is_dir() else package.parent / "precomputed"


@contextmanager
def shipped(file_name: str, part: str) -> Iterator[Path]:
    """Yield a shipped file's path; a failure to read it names the command that rebuilds it."""
    path = folder() / file_name
    try:
        yield path
    except StorageError as error:
        reason = str(error).replace(str(path), f"The precomputed file {file_name}")
        raise StorageError(f"{reason} Rebuild it with: psrdash precompute --only {part}") from error
