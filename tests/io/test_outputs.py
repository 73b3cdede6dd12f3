"""Writing respects what a name stands for, and a command that cannot finish says so plainly."""

import io
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

from psrdash.cli.main import main
from psrdash.io.files import write_bytes
from psrdash.io.netcdf.fit import fit_from_bytes
from psrdash.population.sampling.sampler import sample_posterior
from psrdash.population.settings import FitSettings

FORMATS = Path(__file__).parents[1] / "formats"
TABLE = ("check", "--table", FORMATS / "binaries-1.csv")
FIT = ("fit", "--load", FORMATS / "fit-1.nc")
SELECTION = ("selection", "--systems", 1000)


def test_a_link_and_a_private_mode_are_kept(tmp_path):
    private, link = tmp_path / "private.csv", tmp_path / "link.csv"
    private.touch(0o640)
    link.symlink_to(private.name)
    write_bytes(link, b"new")
    assert link.is_symlink()
    assert (private.read_bytes(), stat.S_IMODE(private.stat().st_mode)) == (b"new", 0o640)
    assert sorted(tmp_path.iterdir()) == [link, private]


def test_a_link_to_a_file_that_is_yet_to_be_made_is_followed(tmp_path):
    (tmp_path / "link").symlink_to("later")
    write_bytes(tmp_path / "link", b"new")
    assert (tmp_path / "later").read_bytes() == b"new"


@pytest.mark.parametrize(
    ("words", "opens"),
    [
        ((*TABLE, "--out"), lambda content: pd.read_csv(io.BytesIO(content)).psrdash_format),
        ((*SELECTION, "--out"), lambda content: pd.read_csv(io.BytesIO(content)).selected),
        ((*FIT, "--table"), lambda content: pd.read_csv(io.BytesIO(content)).parameter),
        ((*FIT, "--out"), lambda content: fit_from_bytes(content).sample),
    ],
)
def test_a_pipe_is_written_to(cli, tmp_path, words, opens):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as threads:
        content = threads.submit(pipe.read_bytes)
        with pipe.open("wb"):  # so that the reader ends even if the command never writes
            assert cli(*words, pipe).status == 0
    assert pipe.is_fifo()
    assert len(opens(content.result())) > 1


def test_our_own_output_is_added_to_and_not_replaced(tmp_path):
    log = tmp_path / "log"
    log.write_text("before\n")
    program = (
        "import pathlib, sys; from psrdash.io.files import write_bytes; print('first');"
        "write_bytes(pathlib.Path(sys.argv[1]), b'file\\n'); print('last')"
    )
    with log.open("a") as output:
        subprocess.run([sys.executable, "-c", program, log], stdout=output, check=True)
    assert log.read_text().split() == ["before", "first", "file", "last"]


@pytest.mark.parametrize(
    "words",
    [
        (*TABLE, "--out"),
        *(("check", f"--write-{kind}") for kind in ("par", "tim", "python", "report")),
        *(("selection", flag) for flag in ("--out", "--injections")),
        *(("fit", flag) for flag in ("--out", "--table", "--masses")),
    ],
)
def test_a_name_that_promises_another_format_is_refused_at_once(cli, tmp_path, words):
    outcome = cli(*words, tmp_path / "x.xlsx")
    assert (outcome.status, outcome.out) == (2, "")
    assert "writes no .xlsx file. The name must end in ." in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_name_that_promises_nothing_is_taken(cli, tmp_path):
    assert cli(*TABLE, "--out", tmp_path / "verdicts.txt").status == 0
    assert len(pd.read_csv(tmp_path / "verdicts.txt")) > 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's /dev/full")
@pytest.mark.parametrize("words", [["--help"], ["check", "--json"]])
def test_a_full_disk_under_standard_output_is_named(words, capsys, monkeypatch):
    with Path("/dev/full").open("w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert main(words) == 2
    assert "cut short: No space left on device" in capsys.readouterr().err


def test_ctrl_c_in_the_likelihood_prints_nothing(capsys):
    def interrupted(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sample_posterior(interrupted, FitSettings(), 10)
    assert capsys.readouterr() == ("", "")


def test_ctrl_c_that_a_kernel_wraps_in_another_error_is_still_ctrl_c(cli, monkeypatch):
    def kernel(*_):
        try:
            raise KeyboardInterrupt
        except KeyboardInterrupt as interruption:
            raise SystemError("returned a result with an exception set") from interruption

    monkeypatch.setattr("psrdash.cli.fit.run", kernel)
    outcome = cli("fit", "--json")
    assert (outcome.status, outcome.out, outcome.err) == (130, "", "psrdash: interrupted.\n")
