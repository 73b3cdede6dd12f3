"""`psrdash atnf`, with a stand-in for CSIRO's server on this machine."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from psrdash.datasets import atnf
from tests.atnf.sample import BINARY, database, tarball

NEWER = tarball(database(BINARY, version="9.2"))


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked += 1
        status, body, length = self.server.answer
        if status is None:
            self.rfile.read(1)  # until the client gives up
            return
        self.send_response(status)
        if length:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.asked, server.answer = 0, (200, NEWER, len(NEWER))
        monkeypatch.setattr(atnf, "DOWNLOAD_URL", f"http://127.0.0.1:{server.server_port}/pkg.tgz")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_a_download_becomes_the_users_copy(cli):
    outcome = cli("atnf", "--download")
    assert "ATNF Pulsar Catalogue 9.2 (Manchester" in outcome.out
    assert cli("atnf", "--json").json["binaries"] == 1
    assert "Catalogue 9.2" in cli("masses", "J0311+4127").out


def test_nothing_is_fetched_unasked(cli, stand_in):
    assert "psrdash atnf --download" in cli("atnf").out
    assert "psrdash atnf --download" in cli("masses", "J0311+4127").err
    assert cli("atnf", "--url", atnf.DOWNLOAD_URL).status == 2
    assert stand_in.asked == 0


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((503, b"", 0), "answered 503"),
        ((200, NEWER[:100], len(NEWER)), "broke off"),
        ((200, NEWER[:100], 0), "cut short"),
        ((200, b"<html>Log in to this network</html>", 0), "not the ATNF catalogue"),
        ((200, b"x" * 20_000, 0), "larger than the limit"),
        ((None, b"", 0), "in time"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_failed_download_keeps_the_old_copy(
    cli, database, stand_in, monkeypatch, answer, message
):
    assert cli("atnf", "--use", database).status == 0
    stand_in.answer = answer
    monkeypatch.setattr(atnf, "MAX_UPLOAD_BYTES", 10_000)
    monkeypatch.setattr(atnf, "_PATIENCE_S", 30 if answer[0] else 0.1)
    outcome = cli("atnf", "--download")
    assert outcome.status == 2
    assert message in outcome.err
    assert "Your copy is unchanged" in outcome.err
    assert atnf.copy_path().read_bytes() == database.read_bytes()


def test_the_status_lists_what_is_skipped_and_flagged(cli, tmp_path):
    path = tmp_path / "own.db"
    path.write_bytes(database(f"{BINARY}H3 2.4 3 abc+21\n", "PSRJ J0500-1000\nPB 1\nA1 1\n"))
    out = cli("atnf", "--atnf", path).out
    assert "J0311+4127  H3 2.4 s is left out" in out
    assert "J0500-1000  The record has no spin period" in out
    assert not atnf.copy_path().exists()


def test_a_damaged_copy_says_how_to_replace_it(cli, database):
    cli("atnf", "--use", database)
    atnf.copy_path().write_bytes(b"rubbish")
    assert "psrdash atnf --download" in cli("atnf").err
    assert cli("atnf", "--download").status == 0
