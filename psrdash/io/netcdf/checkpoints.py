"""The finished chunks of a catalog that is being built, kept on disk so that a run can resume."""

import hashlib
import re
import shutil
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from psrdash.errors import StorageError
from psrdash.io.files import replacing, write_bytes
from psrdash.io.netcdf.catalog import CATALOG, write_catalog
from psrdash.selection.catalog import Catalog, Recipe
from psrdash.version import __version__

_CHUNK_NAME = re.compile(r"(\d+)-(\d+)\.npz")


class Checkpoints:
    """A folder beside the catalog with one file per range of rows.

    A row depends only on its recipe and index, so chunks serve any later run with that recipe,
    whatever its size, chunking or workers. The folder's name keeps other recipes apart.
    """

    def __init__(self, catalog_path: Path, recipe: Recipe) -> None:
        origin = repr((recipe, CATALOG.version, __version__)).encode()
        self.folder = catalog_path.with_suffix(f".{hashlib.sha256(origin).hexdigest()[:12]}.chunks")
        self._catalog_path = catalog_path
        self._recipe = recipe
        write_bytes(self.folder / "recipe.txt", origin)  # fails before any work is spent

    def save(self, rows: range, chunk: Catalog) -> None:
        """Keep a chunk, whole or not at all."""
        with replacing(self._path(rows)) as partial, partial.open("wb") as file:
            np.savez(file, allow_pickle=False, **chunk.codes)

    def missing(self, size: int) -> list[range]:
        """Return the ranges of the first `size` rows that no intact chunk holds."""
        gaps, covered = [], 0
        for rows in self._saved(size):
            if rows.stop > covered and self._is_intact(rows):
                gaps.append(range(covered, rows.start))
                covered = rows.stop
        return [gap for gap in [*gaps, range(covered, size)] if gap]

    def assemble(self, size: int) -> None:
        """Join the chunks into the catalog, and then remove them."""
        # Joined inside the folder, so that a kill leaves nothing half-written outside it.
        joined = self.folder / self._catalog_path.name
        write_catalog(joined, self._recipe, size, self._consecutive(size))
        with replacing(self._catalog_path) as partial:
            joined.replace(partial)
        shutil.rmtree(self.folder, ignore_errors=True)

    def _consecutive(self, size: int) -> Iterator[Catalog]:
        covered = 0
        for rows in self._saved(size):
            if rows.start <= covered < min(rows.stop, size):
                wanted = slice(covered - rows.start, size - rows.start)
                codes = {name: column[wanted] for name, column in self._load(rows).items()}
                yield Catalog(self._recipe, codes)
                covered = rows.stop

    def _path(self, rows: range) -> Path:
        return self.folder / f"{rows.start}-{rows.stop}.npz"

    def _saved(self, size: int) -> list[range]:
        names = (_CHUNK_NAME.fullmatch(path.name) for path in self.folder.glob("*.npz"))
        bounds = sorted((int(name[1]), int(name[2])) for name in names if name)
        return [range(start, stop) for start, stop in bounds if start < size]

    def _load(self, rows: range) -> dict[str, np.ndarray]:
        path = self._path(rows)
        try:
            with path.open("rb") as file, np.load(file) as chunk:  # checks each column's CRC
                return {name: chunk[name].reshape(len(rows)) for name in self._recipe.columns}
        except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile) as error:
            raise StorageError(f"{path} is damaged. Run the command again to redo it.") from error

    def _is_intact(self, rows: range) -> bool:
        """Tell whether a chunk loads, and remove it if not."""
        try:
            self._load(rows)
        except StorageError:
            self._path(rows).unlink(missing_ok=True)
            return False
        return True
