"""The kernels' cache on disk, tried on a small package in processes of its own."""

import os
import subprocess
import sys

import pytest

from psrdash.physics.compiled import NotCachedError, cached_only, kernel

KERNEL = "from psrdash.physics.compiled import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
CALL = "from toy.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/inner.py").write_text(KERNEL.format("", "inner", 1))
    (tmp_path / "toy/outer.py").write_text(
        KERNEL.format("from .inner import *", "outer", "inner()")
    )
    return tmp_path / "toy"


def value_and_hits(toy, first="", **environment):
    command = [sys.executable, "-B", "-c", first + CALL]
    return subprocess.check_output(command, cwd=toy.parent, env=os.environ | environment).split()


def test_a_kernel_is_cached_until_a_file_that_it_calls_changes(toy):
    assert value_and_hits(toy) == [b"1", b"0"]
    assert value_and_hits(toy) == [b"1", b"1"]
    (toy / "inner.py").write_text(KERNEL.format("", "inner", 2))
    assert value_and_hits(toy) == [b"2", b"0"]


def test_only_a_process_that_compiles_says_so(toy):
    def said():
        command = [sys.executable, "-B", "-c", CALL]
        return subprocess.run(command, cwd=toy.parent, capture_output=True, text=True).stderr

    assert said().count("compiling kernels") == 1
    assert said() == ""


def test_a_thread_can_decline_to_compile():
    one = kernel(eval("lambda: 1"))  # with no file, it has no cache
    with cached_only(), pytest.raises(NotCachedError):
        one()
    assert one() == 1


def test_kernels_run_where_no_folder_can_be_written(toy):
    blocked = toy / "__pycache__"
    blocked.touch()  # a file in the folder's place stops even the superuser
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert value_and_hits(toy, **nowhere) == [b"1", b"0"]


def test_kernels_run_on_a_full_disk(toy):
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); "
    assert value_and_hits(toy, no_room) == [b"1", b"0"]


@pytest.mark.parametrize(("pattern", "kept"), [("*.nbi", 0), ("*.nbi", 40), ("*.nbc", 40)])
def test_a_damaged_cache_is_compiled_again_and_mended(toy, pattern, kept):
    value_and_hits(toy)
    for file in list(toy.glob(f"__pycache__/{pattern}")):
        file.write_bytes(file.read_bytes()[:kept])
    assert value_and_hits(toy) == [b"1", b"0"]
    assert value_and_hits(toy) == [b"1", b"1"]
