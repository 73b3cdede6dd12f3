"""Fixtures for every test."""

import json
import os
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from psrdash.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _children_hear_ctrl_c():
    """A shell's background job ignores SIGINT, and would pass that on to the commands we start."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _no_atnf_catalogue(tmp_path_factory):
    """Keep the developer's own copy out of the tests, and the tests out of it."""
    os.environ["PSRDASH_ATNF_DIR"] = str(tmp_path_factory.mktemp("atnf"))


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files beside the checkout, which the project may not contain."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("PSRDASH_REQUIRE_ALL") else pytest.skip)(
            "needs ../shared: third-party par files and released marginals"
        )
    return folder


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
