"""What belongs to one pulsar goes with it, and what stays is in plain sight."""

import json
from urllib.parse import parse_qsl

import pytest

from psrdash.cli.main import main
from psrdash.errors import InputError
from psrdash.forecast.check import check
from psrdash.io.tim import read_observations
from psrdash.plots.binary.report import compare_scenarios, report_html
from psrdash.text.forecast.basis import scenario_basis
from psrdash.text.forecast.inputs import with_inputs
from psrdash.text.forecast.many import check_table
from psrdash.ui.binary import many, verdict
from psrdash.ui.binary.settings import LEADING, link_to
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.workspace import pins
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario

ORBIT = "F0 200\nPB 10\nA1 8\nECC 0.1\nOM 30\nT0 58000.5\n"
ROW = {"name": "A", "pb_days": 24.5, "flux_ujy": 900.0, "sigma_toa_us": 0.2, "years": 3.0}


@pytest.fixture
def state():
    return BinaryState(Visitor())


def drop_par(state, name, more=""):
    content = f"PSRJ {name}\n{ORBIT}{more}".encode()
    state.open_par("a.par", content, state.read_par(content, "a.par"))


def drop_tim(state):
    content = b"58000\n58010\n58030"
    state.open_epochs("log.txt", content, read_observations(content))


def open_row(state):
    base = state.observing()
    state.open_row(base, with_inputs(base, ROW)[0])
    return base


def reloaded(state):
    again = BinaryState(Visitor())
    assert again.settings.restore(state.settings.to_query()) == []
    return again


def test_a_row_lends_nothing_to_other_rows_or_the_next_par_file(state):
    state.edit("flux_ujy", 300.0)
    state.edit("years", 5.0)
    base = open_row(state)
    assert (state.settings.flux_ujy, round(state.settings.years)) == (900, 3)
    assert state.observing() == reloaded(state).observing() == base
    drop_par(state, "J0001+01")
    settings = state.settings
    assert (settings.flux_ujy, settings.sigma_toa_us, round(settings.years)) == (300, None, 5)


@pytest.mark.parametrize("method", ["published", "refined"])
def test_a_row_and_its_opened_binary_give_one_error(method):
    table = b"name,pb_days,ps_s,ecc,a1_ls\nA,24.5,0.004,0.11,16.2\nB,0.02,0.03,0.3,0.2\n"
    checked = check_table(table, "t.csv", Scenario(), 2, method=method)
    for row in checked.first_rows:
        opened = check(with_inputs(checked.base, checked.inputs[row["line"]])[0], method=method)
        assert many.row_cells(row)[6][0] == f"{verdict.tiles(opened)[0][1]} (median)"


@pytest.mark.parametrize(
    ("chosen", "of_row", "of_par"),
    [(LEADING, "refined", "realistic"), *((each, each, each) for each in ("published", "refined"))],
)
def test_a_row_has_its_tables_method_and_lends_it_to_no_par_file(state, chosen, of_row, of_par):
    state.settings.method = chosen
    for _ in range(2):
        open_row(state)
        assert state.method == reloaded(state).method == of_row
    drop_par(state, "J0001+01")
    assert (state.settings.method, state.method) == (chosen, of_par)


def test_a_campaign_that_is_edited_beside_a_row_stays(state):
    open_row(state)
    state.edit("years", 7.0)
    state.edit("flux_ujy", 50.0)
    survey = state.observing().survey
    assert (round(survey.years), survey.flux_ujy) == (7, Scenario().survey.flux_ujy)


@pytest.mark.parametrize(
    "open_next",
    [lambda s: drop_par(s, "J0002+02"), lambda s: s.open_preset(PRESETS["j1614"])],
    ids=["par file", "preset"],
)
def test_epochs_and_noise_go_with_their_pulsar(state, open_next):
    drop_par(state, "J0001+01", "S1400 2")
    drop_tim(state)
    state.edit("sigma_toa_us", 0.5)
    state.edit("jitter_us", 0.1)
    state.edit("telescope", "meerkat")
    open_next(state)
    campaign = state.scenario().campaign
    assert (campaign.observations, campaign.sigma_toa_us, campaign.jitter_us) == (None, None, 0)
    assert (campaign.telescope, state.settings.flux_ujy) == ("meerkat", Scenario().survey.flux_ujy)


def test_what_was_set_before_the_par_file_stays_in_plain_sight(state):
    drop_tim(state)
    state.edit("sigma_toa_us", 0.5)
    for _ in ("the first file", "a newer one of the same pulsar"):
        drop_par(state, "J0001+01")
        assert "the epochs of log.txt; measured TOA error 0.5 µs" in verdict.in_use(state)


def test_replacing_a_par_file_says_what_went_with_it_and_can_be_undone(state):
    drop_par(state, "J0001+01")
    drop_tim(state)
    state.edit("sigma_toa_us", 0.5)
    visitor = state.visitor
    before = visitor.workspace.sections, state.settings.to_query()
    drop_par(state, "J0002+02")
    assert "the epochs of log.txt; measured TOA error 0.5 µs" in visitor.history.latest.words
    visitor.history.go("undo")
    assert (visitor.workspace.sections, state.settings.to_query()) == before


def test_a_typed_start_outlives_a_par_file(state):
    state.edit("start_mjd", 59000.0)
    drop_par(state, "J0001+01")
    assert state.scenario().campaign.start_mjd == 59000


def test_a_typed_measurement_moves_the_masses(state):
    state.open(Scenario().changed(pb_days=0.322997448918, ecc=0.617134, a1_ls=2.341776))
    state.edit("measured", "OMDOT 4.226585 0.000004; GAMMA 0.004307 0.000004")
    assert (state.settings.mp, state.settings.mc) == pytest.approx((1.438, 1.390), abs=0.003)


def test_a_link_carries_the_method_that_gives_the_verdict(state):
    tight = Scenario().changed(pb_days=0.02)
    errors = set()
    for method in ("published", "refined"):
        query = dict(parse_qsl(link_to(tight, method=method)[1:], keep_blank_values=True))
        state.settings.restore(query)
        forecast = check(state.scenario(), method=state.method)
        assert forecast.outcome == getattr(check(tight), method)
        errors.add(verdict.tiles(forecast)[0][1])
    assert len(errors) == 2


def test_a_telescope_that_cannot_see_the_pulsar_wins_nothing():
    south = Scenario().changed(dec_deg=-25.0)
    fast, meerkat = (with_inputs(south, {"telescope": key})[0] for key in ("fast", "meerkat"))
    comparison = compare_scenarios({"FAST": fast, "MeerKAT": meerkat})
    rows = {label: cells for label, *cells in zip(*comparison.columns.values(), strict=True)}
    assert rows["Found in the search"][0] == "no: FAST cannot see it"
    assert rows["Pulsar mass error"][0] == rows["Below 15% from"][0] == "–"
    assert '<p class="verdict">FAST cannot see this pulsar' in report_html(fast)
    assert "Found" not in report_html(fast)


@pytest.mark.parametrize(
    ("flags", "visible"), [(["--dec", "-80"], False), (["--dec", "20"], True), ([], None)]
)
def test_the_commands_say_whether_the_pulsar_is_visible(capsys, flags, visible):
    main(["check", "--telescope", "fast", "--json", *flags])
    checked = json.loads(capsys.readouterr().out)
    main(["plan", "--telescope", "fast", "--json", *flags])
    planned = json.loads(capsys.readouterr().out)
    assert checked["visible"] is planned["visible"] is visible
    is_unseen = visible is False
    assert checked["verdict"].startswith("FAST cannot see" if is_unseen else "Found")
    assert checked["refined"]["detected"] is not is_unseen
    assert (planned["targets"][0]["date"] is None) is is_unseen


def test_a_download_names_whatever_is_unusual():
    scenario = Scenario().changed(name="A", telescope="gbt", sigma_toa_us=2.0, jitter_us=0.3)
    basis = scenario_basis(scenario, "published")
    assert (basis["Pulsar"], basis["Method"], basis["Telescope"][:3]) == ("A", "published", "GBT")
    assert (basis["TOA error"], basis["Also"]) == ("given as 2 µs", "jitter floor 0.3 µs")


def test_loaded_pins_join_those_at_hand_up_to_the_limit():
    here = {"1. A": b"a", "2. B": b"b", "3. C": b"c"}
    both = pins.joined(here, {"1. A": b"other", "2. B": b"b", "4. D": b"d"})
    assert both == here | {"4. A": b"other", "5. D": b"d"}
    with pytest.raises(InputError, match="Unpin 1 "):
        pins.joined(here, {"1. X": b"x", "2. Y": b"y", "3. Z": b"z"})
