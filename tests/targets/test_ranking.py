"""Each target's chance against `check`, and the division against trying every one."""

import itertools
import math
from dataclasses import replace

import astropy.units as u
import numpy as np
import pytest
from scipy.stats import norm

from psrdash.analysis.targets.candidates import Candidate, Candidates, known_candidates
from psrdash.analysis.targets.heavy import KERNEL_MP, heavy_share
from psrdash.analysis.targets.ranking import rank_targets
from psrdash.datasets.pulsars import real_pulsars
from psrdash.errors import InputError
from psrdash.forecast.check import check
from psrdash.forecast.targets.chances import Chances
from psrdash.forecast.timing import timing_of
from psrdash.values.programme import EPOCH_MINUTES, MAX_TARGETS
from psrdash.values.telescopes import TELESCOPES
from tests.targets.binaries import ALL, CIRCULAR, DOUBLE, START_MJD, ranked, target_of


def chance_by_check(scenario):
    outcome = check(scenario, method="realistic").realistic
    chance = outcome.chance_measurable
    return float(outcome.measurable) if chance is None else chance


@pytest.mark.parametrize("name", ["Circular", "Double", "Precessing", "Spider", "Weighed"])
def test_a_chance_is_that_of_check(name):
    prospect = target_of(ranked(), name).prospect
    for place in (0, 9, len(prospect.chances) - 1):
        scenario = prospect.scenario_for(EPOCH_MINUTES[place])
        assert prospect.chances[place] == pytest.approx(chance_by_check(scenario), abs=0.002)


@pytest.mark.parametrize("ps_s", [0.003, 0.05, 1.0])  # each with its own red noise
def test_shorter_epochs_give_the_error_of_a_new_fit(ps_s):
    scenario = target_of(ranked(), "Double").prospect.scenario
    scenario = scenario.changed(ps_s=ps_s, unknown_masses=False, epoch_s=20_000)
    shares = np.array([0.003, 0.1, 1.0])
    anew = [timing_of(scenario.changed(epoch_s=20_000 * t), "realistic").precision for t in shares]
    assert Chances(scenario, shares).precisions[:, 0] == pytest.approx(anew, rel=2e-3)


def test_a_measured_toa_error_replaces_flux_width_and_jitter():
    bare = replace(CIRCULAR, flux_ujy=None, width_s=None)
    assumed, measured = (
        rank_targets("meerkat", 15, pulsars=[bare], toa_errors_us=errors).targets[0]
        for errors in ({}, {"psr circular": 100 * u.ns})
    )
    assert assumed.prospect.assumed == ("flux", "width")
    assert measured.prospect.assumed == ()
    assert measured.chance > assumed.chance + 0.2
    assert measured.epoch_minutes == 15
    outcome = check(measured.scenario, method="realistic").realistic
    assert outcome.sigma_toa_us == pytest.approx(0.2)
    assert outcome.chance_measurable == pytest.approx(measured.chance, abs=0.002)


def test_twice_the_toa_error_is_a_quarter_of_the_hours():
    found = ranked()
    quarters = [each.prospect.scenario_for(each.epoch_minutes / 4) for each in found.chosen]
    assert found.expected_if_noisier == pytest.approx(sum(map(chance_by_check, quarters)), abs=0.03)


@pytest.mark.parametrize("above_mp", [None, 1.7])
@pytest.mark.parametrize("hours", [4, 5, 17, 100, 700])
def test_no_division_of_real_curves_is_better(hours, above_mp):
    found = ranked().divided(hours=hours, above_mp=above_mp)
    options = []
    for each in (target.prospect for target in found.targets if not target.prospect.barred):
        share = heavy_share(each.pulsar.system_type, above_mp or 0, each.masses)
        gains = zip(map(each.hours_of, EPOCH_MINUTES), each.chances * share, strict=False)
        options.append([(0, 0), *gains])
    totals = np.array(list(itertools.product(*options))).sum(axis=1)
    best = totals[totals[:, 0] <= hours, 1].max()
    assert (found.expected_above if above_mp else found.expected_masses) == pytest.approx(best)
    assert np.interp(hours, found.curve_hours, found.curve_masses) == pytest.approx(best)
    assert sum(each.hours for each in found.targets) == found.used_hours <= hours


def test_who_gets_no_hours_and_why():
    found = ranked().divided(hours=20_000)
    assert {each.name: each.prospect.barred for each in found.targets if not each.hours} == {
        "Spider": "spider",
        "Weighed": "weighed",
    }
    assert [(each.name, "never up" in each.reason) for each in found.skipped] == [
        ("Northern", True)
    ]
    assert "would add nothing" in found.sentence
    chances = [each.chance for each in found.targets]
    assert chances == sorted(chances, reverse=True)


def test_a_finer_precision_makes_a_weighed_pulsar_a_target_again():
    weighed = target_of(ranked(), "Weighed").prospect
    finer = weighed.mass.error / weighed.mass.value * 0.9
    (target,) = rank_targets(
        "meerkat", 500, 10, pulsars=[weighed.pulsar], mass_precision=finer
    ).chosen
    assert target.chance == pytest.approx(chance_by_check(target.scenario), abs=0.002)


def test_no_epoch_is_longer_than_the_pulsar_is_up():
    up_minutes = 60 * TELESCOPES["chime"].tracking_hours(-10.0)
    found = rank_targets("chime", 5000, pulsars=[replace(CIRCULAR, dec_deg=-10.0, flux_ujy=2e4)])
    assert found.targets[0].epoch_minutes == math.floor(up_minutes) == 8
    assert any("can be no longer" in note for note in found.notes)


def test_the_effects_are_those_of_each_kind_of_orbit():
    effects = {each.name: each.prospect.effects for each in ranked().targets}
    assert effects["Circular"] == ("shapiro",)
    assert effects["Precessing"] == ("periastron", "shapiro")
    assert "periastron" in effects["Double"]


@pytest.mark.parametrize(
    ("filters", "names"),
    [
        ({"companions": "ns,ul"}, {"Double", "Spider"}),
        ({"place": "cluster"}, {"Precessing"}),
        ({"place": "field", "weighed": "no"}, {"Circular", "Double", "Spider"}),
        ({"weighed": "yes"}, {"Weighed"}),
        ({"companions": ()}, set()),
    ],
)
def test_filters_move_binaries_to_the_skipped(filters, names):
    found = ranked().divided(**filters)
    assert {each.name for each in found.targets} == names
    assert {each.name for each in found.skipped} == {each.name for each in ALL} - names
    assert len(found.to_table()) == len(names)
    assert found.sentence


def test_the_share_of_heavy_masses_is_that_of_the_same_kind_of_binary():
    doubles = [p.mp_reported for p in real_pulsars().values() if p.system_type == "PSR-NS"]
    above = np.mean([norm.sf(1.52, m.value, math.hypot(m.error, KERNEL_MP)) for m in doubles])
    assert heavy_share("PSR-NS", 1.52) == pytest.approx(above, rel=1e-3)
    assert heavy_share("PSR-WD", 1.8) > 10 * heavy_share("PSR-NS", 1.8)


def test_a_total_mass_rules_out_a_heavier_pulsar():
    assert target_of(ranked().divided(above_mp=1.6), "Precessing").chance_above > 0
    assert target_of(ranked().divided(above_mp=2.2), "Precessing").hours == 0


def test_a_users_record_updates_the_known_one_and_a_new_one_joins():
    own = replace(real_pulsars()["B1534+12"], name="J1537+1155", aliases=(), flux_ujy=600.0)
    before, after = (
        {c.pulsar.name: c.pulsar for c in known_candidates(None, added).members}
        for added in ([], [own, DOUBLE])
    )
    assert after.keys() == before.keys() - {"B1534+12"} | {"J1537+1155", "Double"}
    assert after["J1537+1155"].flux_ujy == 600


def test_quantities_go_in_and_come_out():
    found = rank_targets(
        "MeerKAT", 2.5 * u.day, 730.5 * u.day, pulsars=[DOUBLE], start_mjd=START_MJD
    )
    assert (found.request.hours, found.ranking.programme.epochs) == (60, 40)
    assert found.to_table()["hours"].unit == u.hour


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rank_targets("custom", 100), "one of arecibo"),
        (lambda: rank_targets("fast", 9000, 1), "lasts 8,766 hours"),
        (lambda: rank_targets("fast", 100, toa_errors_us={"B1534+12": -1}), "TOA error"),
        (lambda: ranked().divided(years=5), "Give it to rank_targets"),
        (lambda: Candidates((Candidate(DOUBLE),) * (MAX_TARGETS + 1)), "limit is 20,000"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.slow
def test_the_whole_catalogue_is_accounted_for_and_agrees_with_check(shared):
    found = rank_targets("meerkat", 1000, atnf=shared / "atnf" / "psrcat_2.7.0.db")
    names = [each.name for each in (*found.targets, *found.skipped)]
    assert len(set(names)) == len(names) >= 588
    assert "2.7.0" in found.ranking.credit
    for target in (*found.chosen, *found.targets[::12]):
        chance = target.chance if target.hours else target.prospect.trial_chance
        assert chance == pytest.approx(chance_by_check(target.scenario), abs=0.005), target.name
