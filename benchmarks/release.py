"""The first release beside today's code, as the baseline of a ratio."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASE = "fd2d192"
ROOT = Path(__file__).parents[1]


@contextmanager
def clone_of(commit: str) -> Iterator[Path]:
    """Yield a new clone at a commit."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", commit], check=True)
        yield Path(folder)
