"""A name means one pulsar with one set of masses, in every command and on the pages."""

import pytest

from psrdash import find_pulsar, scenario_from_name
from psrdash.datasets.known import known_pulsars, look_up
from psrdash.errors import InputError
from psrdash.io.atnf import read_atnf
from psrdash.ui.atnf import SECTION, PulsarSearch, atnf_of
from psrdash.ui.kit.tasks import JobBar
from psrdash.values.presets import PRESETS
from tests.atnf.sample import BINARY, DATABASE, database, tarball
from tests.ui.visitors import PromptVisitor

CATALOGUE = read_atnf(DATABASE)


@pytest.mark.parametrize("atnf", [None, CATALOGUE])
@pytest.mark.parametrize("typed", ["B1913+16", "J1915+1606", "PSR b1913+16", "B1913 16", "J1915"])
def test_every_spelling_finds_the_pulsar(typed, atnf):
    assert look_up(typed, atnf).pulsar.name == "B1913+16"


@pytest.mark.parametrize("typed", ["J0737−3039A", "psr 0737–3039a", "PSR\xa0J0737\u20113039A"])
def test_any_dash_is_a_minus(typed):
    assert find_pulsar(typed).name == "J0737-3039A"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("J0311+4172", "No pulsar of the ATNF Pulsar Catalogue 9.1 .* Did you mean J0311.4127"),
        ("J0311-4127", "Did you mean J0311.4127"),
        ("J0311", "Did you mean J0311.4127 or J0311.4135"),
        ("1913+16", "more than one pulsar"),
        ("B0100+20", "J0103.2016 has no orbit"),
        ("J0500-1000", "cannot be used. The record has no orbital period"),
    ],
)
def test_any_other_name_gets_a_reason(typed, message):
    with pytest.raises(InputError, match=message):
        look_up(typed, CATALOGUE)


def test_a_j_name_is_not_taken_for_the_b_name_with_its_digits():
    known = known_pulsars(CATALOGUE)
    assert look_up("J1913+16", CATALOGUE).pulsar.pb_days == 20
    assert known["B1913+16"].pulsar.flux_ujy == pytest.approx(700)
    assert len(known) == len(known_pulsars()) + 3


def test_every_preset_is_a_known_pulsar_at_the_same_place():
    for preset in PRESETS.values():
        for name in preset.names:
            assert find_pulsar(name).dec_deg == preset.scenario.source.dec_deg


def test_our_masses_are_the_same_with_any_catalogue(cli, database):
    alone, beside = (
        cli("masses", "B1913+16", "--json", *f).json for f in ([], ["--atnf", database])
    )
    assert alone[0]["mp"] == beside[0]["mp"]
    assert "not the ATNF Pulsar Catalogue 9.1" in beside[0]["notes"][0]
    reading = scenario_from_name("B1913+16", database)
    assert reading.scenario.binary.mp == pytest.approx(alone[0]["mp"][1], abs=1e-5)
    assert reading.scenario.survey.flux_ujy == pytest.approx(700)
    assert "psrdash's own table. Any flux" in reading.notes[0]


@pytest.mark.parametrize("command", ["check", "plan", "masses"])
def test_a_command_names_the_version_and_what_it_left_out(cli, tmp_path, command):
    path = tmp_path / "own.db"
    path.write_bytes(database(f"{BINARY}H3 2.4 3 abc+21\n"))
    words = " ".join(cli(command, "psr 0311+4127", "--atnf", path).out.split())
    assert "ATNF Pulsar Catalogue 9.1 (Manchester, Hobbs, Teoh & Hobbs 2005" in words
    assert "H3 2.4 s is left out" in words


def test_an_upload_is_one_visitors_and_comes_back_with_their_work(monkeypatch):
    def at_once(self, work, *arguments, on_result):
        on_result(work(*arguments))

    monkeypatch.setattr(JobBar, "start", at_once)
    first, other, picked = PromptVisitor(), PromptVisitor(), []
    search = PulsarSearch(first, picked.append)
    atnf_of(first).take("pkg.tar.gz", tarball(DATABASE))
    assert search._suggestions("0311+412") == [("J0311+4127", "36.5 ms, 3.3 d")]
    assert atnf_of(other).catalogue is None
    other.workspace.replace(SECTION, first.workspace.files(SECTION))
    assert atnf_of(other).catalogue.pulsars == CATALOGUE.pulsars
    atnf_of(first).remove()
    assert atnf_of(first).catalogue is None
    first.history.go("undo")
    assert atnf_of(first).catalogue.version == "9.1"
