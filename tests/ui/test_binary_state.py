import math
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.errors import InputError
from psrdash.forecast.system import resolve
from psrdash.io.tim import read_observations
from psrdash.ui.binary.settings import BinarySettings, link_to
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario

PAR = "PSRJ J1&x=1\nF0 200\nPB 10\nA1 8\nECC 0.1\nOM 30\nT0 58000.5\nOMDOT 0.0075 1 3e-4\nS1400 2"
MASS_FUNCTION = 4 * math.pi**2 * 8**3 / (4.925490947e-6 * 864_000**2)


def with_par(text=PAR):
    state, reading = BinaryState(Visitor()), scenario_from_par(text)
    state.par.keep("a.par", text.encode(), reading)
    state.open(reading.scenario)
    return state


def shown_mass_function(settings):
    sin_i = math.sin(math.radians(settings.incl_deg))
    return (settings.mc * sin_i) ** 3 / (settings.mp + settings.mc) ** 2


EDITS = st.one_of(
    st.tuples(st.just("mp"), st.floats(0.1, 5)),
    st.tuples(st.just("mc"), st.floats(1e-3, 100)),
    st.tuples(st.just("incl_deg"), st.floats(0, 180)),
    st.tuples(st.just("derived"), st.sampled_from(["mp", "mc", "incl_deg"])),
    st.tuples(st.just("unknown_masses"), st.booleans()),
)


@given(st.lists(EDITS, max_size=8))
def test_every_edit_is_kept_or_refused_and_the_mass_function_holds(edits):
    state = with_par()
    for name, value in edits:
        before = state.scenario()
        try:
            state.edit(name, value)
        except InputError:
            assert state.scenario() == before
        else:
            assert getattr(state.settings, name) == pytest.approx(value)
        assert shown_mass_function(state.settings) == pytest.approx(MASS_FUNCTION, rel=1e-6)
        assert resolve(state.scenario()).mc == pytest.approx(state.settings.mc)


def test_a_companion_too_light_for_the_orbit_is_refused_with_the_lightest():
    with pytest.raises(InputError, match=r"companion of 0\.24\d+ M☉ at 90°"):
        with_par().edit("mc", 0.1)


def test_a_link_with_masses_that_do_not_fit_shows_those_that_do():
    state = BinaryState(Visitor())
    state.settings.restore({"pb_days": "10", "a1_ls": "8", "mc": "2"})
    assert shown_mass_function(state.settings) == pytest.approx(MASS_FUNCTION, rel=1e-6)


@pytest.mark.parametrize(
    "scenario", [scenario_from_par(PAR).scenario, *(preset.scenario for preset in PRESETS.values())]
)
def test_a_link_restores_its_scenario_exactly(scenario):
    query = dict(parse_qsl(link_to(scenario)[1:], keep_blank_values=True))
    settings = BinarySettings()
    assert settings.restore(query) == []
    assert settings.scenario(par_noise=scenario.noise.par_noise) == scenario
    assert bool(settings.par_file) == bool(scenario.noise.par_noise)


def test_sliding_the_years_there_and_back_keeps_the_cadence():
    state = BinaryState(Visitor())
    for years in (3, 0.05, 20):
        state.edit("years", years)
    assert state.settings.epochs == pytest.approx(20 * 500 / 9.91, abs=2)
    state.edit("years", Scenario().survey.years)
    assert state.settings.epochs == 500


def test_a_telescope_brings_its_figures_and_a_typed_axis_unknown_masses():
    state = BinaryState(Visitor())
    state.edit("telescope", "fast")
    state.edit("a1_ls", 20.0)
    assert (state.settings.timing_gain_k_jy, state.settings.unknown_masses) == (16.1, True)


def test_the_next_pulsar_has_neither_the_flux_of_a_par_file_nor_one_typed_for_it():
    state, usual = with_par(), Scenario().survey.flux_ujy
    assert state.observing().survey.flux_ujy == usual != state.settings.flux_ujy
    state.edit("flux_ujy", 300.0)
    assert state.observing().survey.flux_ujy == usual


def test_uploaded_epochs_count_only_while_the_settings_name_them():
    state, content = BinaryState(Visitor()), b"58000\n58010\n58030"
    state.epochs.keep("log.txt", content, read_observations(content))
    state.settings.epochs_file = "log.txt"
    uploaded = state.scenario()
    assert uploaded.campaign.observations.mjd == (58000, 58010, 58030)
    state.settings.restore({})
    state.epochs.remove()
    assert state.scenario() == Scenario().changed(start_mjd="today")
    state.open(uploaded)
    assert state.scenario() == uploaded


@pytest.mark.parametrize(("query", "bandwidth"), [({}, 400), ({"bandwidth_mhz": "100"}, 100)])
def test_a_telescope_in_a_link_stands_for_its_figures(query, bandwidth):
    settings = BinarySettings()
    settings.restore({"telescope": "FAST", **query})
    assert (settings.timing_gain_k_jy, settings.bandwidth_mhz) == (16.1, bandwidth)
    assert settings.to_query() == {"telescope": "fast", **query}
