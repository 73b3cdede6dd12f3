"""The realistic method for one binary: its noise, its floors, and data in hand."""

import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import psrdash
from psrdash import InputError, Scenario, check, plan, with_years
from psrdash.forecast.observing import schedule_of
from psrdash.forecast.realistic import timing_campaign
from psrdash.forecast.timing import precision_of
from psrdash.io.scenario import scenario_from_json, scenario_to_json
from psrdash.io.tim import read_uploads
from psrdash.physics.post_keplerian import periastron_advance

TODAY = 61400
PAR = """PSRJ J1234-2100
RAJ 12:34:00 1
DECJ -21:00:00 1
PMRA 3 1
PMDEC 4 1
PX 1.0 1 0.1
F0 250 1
DM 35
BINARY DD
PB 12.3 1
A1 9.2 1
ECC 0.001 1
OM 130 1
T0 58000.5 1
M2 0.26 1 0.01
SINI 0.98 1 0.002
"""
IN_TEMPO = "T2EFAC -f L 1.5\nT2EQUAD -f L 0.5\nECORR -f L 0.4\nRNAMP 0.28997\nRNIDX -3\n"
SPELLINGS = {
    "PINT": "EFAC -f L 1.5\nEQUAD -f L 0.5\nECORR -f L 0.4\nTNREDAMP -13\nTNREDGAM 3\n",
    "tempo2": "TNEF -f L 1.5\nTNEQ -f L -6.124939\nTNECORR -f L 0.4\nTNRedAmp -13\nTNRedGam 3\n",
}
TIM = "FORMAT 1\n" + "".join(
    f"a.ar {mhz} {mjd:.8f} 1.0 pks -f L -tobs 1800\n"
    for mjd in np.sort(np.random.default_rng(2).uniform(58000, 60000, 60))
    for mhz in (1200, 1400, 1600)
)


def from_files(par=PAR + IN_TEMPO, tim=TIM, **changes):
    base = Scenario().changed(observations=psrdash.read_observations(tim)[0], today_mjd=TODAY)
    return psrdash.scenario_from_par(par, base=base).scenario.changed(**changes)


IN_HAND = from_files()
QUIET = Scenario().changed(
    pb_days=8.7, ecc=0, incl_deg=85, sigma_toa_us=1, epochs=100, years=4, pulse_jitter_us=0
)


def test_a_file_or_a_name_leads_with_realistic_and_with_the_mass():
    for scenario in (IN_HAND, psrdash.PRESETS["j1614"].scenario):
        forecast = check(scenario)
        assert (forecast.method, forecast.sentence[:12]) == ("realistic", "The mass is ")
    assert (check(QUIET).method, check(QUIET).sentence[:5]) == ("refined", "Found")


def test_without_any_noise_the_realistic_error_is_the_refined_one():
    forecast = check(QUIET.changed(red_amplitude=-30, dm_amplitude=-30, fit_astrometry=True))
    assert forecast.realistic.sigma_mp == pytest.approx(forecast.refined.sigma_mp, rel=0.01)


@pytest.mark.parametrize(
    ("edit", "term"),
    [
        ({"pulse_jitter_us": 3}, "jitter"),
        ({"red_amplitude": -11.5, "red_index": 1, "pb_days": 200}, "red"),
        ({"dm_each_epoch": True}, "dm"),
        ({"dm_amplitude": -11.5, "dm_index": 1, "pb_days": 200}, "dm"),
        ({"ecc": 0.3, "incl_deg": 40, "pb_days": 1, "environment": "spider"}, "orbit"),
    ],
)
def test_the_budget_names_the_term_that_was_raised_and_ends_at_the_verdict(edit, term):
    scenario = QUIET.changed(**edit)
    costs = psrdash.noise_budget(scenario).costs
    assert max(costs, key=lambda cost: cost.factor).term == term
    assert costs[-1].sigma_mp == pytest.approx(check(scenario).realistic.sigma_mp, rel=1e-6)


@pytest.mark.parametrize("lines", SPELLINGS.values(), ids=SPELLINGS)
def test_each_program_s_spelling_gives_the_same_error(lines):
    spelt = check(from_files(PAR + lines)).realistic
    assert spelt.sigma_mp == pytest.approx(check(IN_HAND).realistic.sigma_mp, rel=1e-3)
    assert spelt.sigma_toa_us == pytest.approx(math.sqrt(1.5**2 * 1.25 / 3 + 0.4**2), rel=1e-4)


def test_a_noise_model_of_other_toas_is_a_warning():
    assert "No TOA matches" in check(from_files(tim=TIM.replace("-f L", "-f S"))).warnings[0]
    assert check(IN_HAND).warnings == ()


def test_a_damaged_noise_line_is_named_and_stops_no_forecast():
    reading = psrdash.scenario_from_par(PAR + "EFAC -f L none\n")
    assert "typical noise is assumed" in " ".join(reading.notes)
    assert (
        check(reading.scenario).realistic
        == check(psrdash.scenario_from_par(PAR).scenario).realistic
    )


def test_a_better_distance_lifts_the_floor_that_is_named():
    tight = QUIET.changed(
        pb_days=0.15, mc=0.2, incl_deg=40, years=30, proper_motion_mas_yr=30, ecc=1e-3
    )
    vague, known = (check(tight.changed(distance_error=e), method="realistic") for e in (0.4, 1e-3))
    assert "A better distance" in vague.warnings[0]
    assert vague.floors[0].sigma_mp_without == pytest.approx(known.outcome.sigma_mp, rel=0.2)
    assert "trusts" not in vague.caveat
    assert "cluster" in check(tight.changed(environment="cluster"), method="realistic").warnings[0]


def test_the_record_gives_the_motion_and_the_surroundings():
    assert (IN_HAND.motion.proper_motion_mas_yr, IN_HAND.motion.distance_kpc) == (5, 1)
    assert (IN_HAND.motion.distance_error, IN_HAND.noise.dm_pc_cm3) == (0.1, 35)
    for line, environment in (("BINCOMP UL", "spider"), ("ASSOC GC:M28", "cluster")):
        assert from_files(PAR + line).motion.environment == environment


def test_an_earlier_omdot_keeps_its_hold_on_the_total_mass():
    omdot = math.degrees(periastron_advance(1.7, 12.3 * 86400, 0.1)) * 365.25 * 86400
    par = f"F0 250\nPB 12.3\nA1 9.2\nECC 0.1\nOM 20\nOMDOT {omdot} 1 {omdot / 1000}\n"
    short = psrdash.scenario_from_par(par).scenario.changed(
        years=0.5, epochs=30, proper_motion_mas_yr=0
    )
    forecast = check(short)
    assert forecast.realistic.sigma_mtot == pytest.approx(1.5 * 1.7 / 1000, rel=0.02)
    assert forecast.refined.sigma_mtot > 10 * forecast.realistic.sigma_mtot


def test_data_in_hand_alone_give_their_own_sessions_and_hours():
    forecast = check(IN_HAND)
    assert (forecast.epochs, forecast.hours) == (60, pytest.approx(30))
    assert "from the uploaded" in forecast.sentence


@pytest.mark.parametrize(
    "changes",
    [
        {"planned_years": 2, "conjunction_epochs": 12, "cadence": "irregular"},
        {"uploaded_years": 12, "start_mjd": 59000},
        {"observations": None, "start_mjd": 59000, "epochs": 60, "conjunction_epochs": 12},
    ],
)
def test_nothing_is_planned_in_the_past(changes):
    scenario = IN_HAND.changed(**changes)
    fixed = IN_HAND if scenario.campaign.observations else scenario.changed(conjunction_epochs=0)
    added = np.setdiff1d(schedule_of(scenario).days, schedule_of(fixed).days)
    assert TODAY - 1e-6 <= scenario.campaign.first_mjd + added.min() < TODAY + 40
    assert timing_campaign(scenario).segments[1].toas.mjd.min() >= TODAY - 1e-6


def test_years_that_end_before_today_add_nothing_and_say_so():
    forecast = check(with_years(IN_HAND, 8))
    assert forecast.realistic.sigma_mp == pytest.approx(check(IN_HAND).realistic.sigma_mp)
    assert "So no session is added" in " ".join(forecast.notes)


def test_another_telescope_has_its_own_errors_and_a_jump():
    ahead = IN_HAND.changed(planned_years=2, planned_per_year=20, start_mjd=TODAY + 100)
    same, other = (
        timing_campaign(ahead.changed(telescope=name)).segments for name in ("parkes", "meerkat")
    )
    assert same[0].telescope == same[1].telescope != other[1].telescope
    assert other[1].toas.mjd.min() == pytest.approx(TODAY + 100)
    given = check(ahead.changed(telescope="meerkat", planned_toa_us=0.1, epoch_s=3600))
    assert (given.epochs, given.hours) == (101, pytest.approx(30 + 41))
    assert given.realistic.sigma_mp < check(ahead).realistic.sigma_mp / 2


def test_a_plan_s_dates_pass_the_check_and_skip_the_gap():
    now = precision_of(IN_HAND, "realistic")
    planned = plan(IN_HAND, [1.5 * now, 0.9 * now, 0.6 * now], method="realistic")
    assert [(each.mjd < 60000, each.mjd >= TODAY) for each in planned.targets] == [
        (True, False),
        *2 * [(False, True)],
    ]
    for target in planned.targets:
        then = check(with_years(IN_HAND, target.years))
        assert 0.9 * target.precision < then.realistic.precision < target.precision
        assert (then.epochs, then.hours) == (target.epochs, pytest.approx(target.hours))


@pytest.mark.parametrize("method", ["refined", "realistic"])
def test_a_pk_parameter_is_as_significant_on_its_date_as_the_plan_says(method):
    scenario = Scenario().changed(pb_days=1, sigma_toa_us=5, epochs=100, years=4, incl_deg=80)
    dated = {(d.parameter, d.sigmas): d.years for d in plan(scenario, method=method).detections}
    for name, sigmas in (("gamma", 5), ("m2", 3), ("pbdot", 3)):
        then = psrdash.significance(with_years(scenario, dated[name, sigmas]), method)
        assert 0.98 * sigmas < then.final[name].significance < 1.2 * sigmas


def test_epochs_at_conjunction_count_towards_the_limit():
    with pytest.raises(InputError, match="1,000 a year at conjunction pass the limit"):
        check(Scenario().changed(epochs=60_000, years=50, conjunction_epochs=1000))


def test_very_many_epochs_give_the_error_of_fewer_and_better_ones():
    dense = QUIET.changed(epochs=40_000, sigma_toa_us=10, incl_deg=70)
    fewer = dense.changed(epochs=2500, sigma_toa_us=2.5)
    assert precision_of(dense, "realistic") == pytest.approx(precision_of(fewer, "realistic"), 0.05)


def test_toas_and_their_noise_model_survive_a_file_a_pickle_and_a_script(capsys):
    scenario = from_files(PAR + IN_TEMPO + "KIN 78\nKOM 40\n", planned_years=1, red_index=2)
    assert scenario.motion.orientation
    assert scenario_from_json(scenario_to_json(scenario)) == scenario
    assert pickle.loads(pickle.dumps(check(scenario))).realistic == check(scenario).realistic
    exec(psrdash.snippet(scenario), names := {})
    assert names["scenario"] == scenario
    assert capsys.readouterr().out.startswith(check(scenario).sentence)


def test_the_second_format_of_a_scenario_still_opens():
    stored = scenario_from_json(
        (Path(__file__).parents[1] / "formats/scenario-2.json").read_bytes()
    )
    fresh = from_files(tim="".join(TIM.splitlines(keepends=True)[:7]), planned_years=2)
    # The masses come from a posterior, whose last digits depend on the processor.
    assert vars(stored.binary) == pytest.approx(vars(fresh.binary))
    assert stored == replace(fresh, binary=stored.binary)


def test_include_is_followed_on_disk_and_among_uploads_only(tmp_path, monkeypatch):
    (tmp_path / "tims").mkdir()
    (tmp_path / "tims" / "a.tim").write_text(TIM)
    (tmp_path / "all.tim").write_text(top := "FORMAT 1\nINCLUDE tims/a.tim\n")
    whole = IN_HAND.campaign.observations
    assert psrdash.read_observations(tmp_path / "all.tim")[0] == whole
    assert read_uploads({"a.tim": TIM.encode(), "all.tim": top.encode()})[0] == whole
    halves = TIM.splitlines(keepends=True)[:91], TIM.splitlines(keepends=True)[91:]
    parts = {f"part {k}.tim": "".join(lines).encode() for k, lines in enumerate(halves)}
    assert read_uploads(parts)[0] == whole
    monkeypatch.chdir(tmp_path)
    for text in (top, f"INCLUDE {tmp_path / 'tims' / 'a.tim'}"):
        for files in (
            {"all.tim": text.encode()},
            {"all.tim": text.encode(), "b.tim": TIM.encode()},
        ):
            with pytest.raises(InputError, match="which was not given"):
                read_uploads(files)


def test_the_command_shows_every_term_and_takes_each_as_a_flag(cli, tmp_path):
    (par := tmp_path / "a.par").write_text(PAR)
    typical, edited = (
        cli("check", par, "--sigma-toa", 1, "--json", *flags).json
        for flags in ([], ["--red-amplitude", -12, "--known-astrometry"])
    )
    assert typical["realistic"].keys() == typical["refined"].keys()
    assert typical["noise"]["assumed"] == ["dm", "jitter", "red"]
    assert edited["noise"]["assumed"] == ["dm", "jitter"]
    assert edited["realistic"]["sigma_mp"] > typical["realistic"]["sigma_mp"]
    assert edited["refined"] == typical["refined"]
    assert cli("check", par, "--method", "refined", "--json").json["noise"] is None
