"""Quantities go in, tables with units come out, and results show themselves in a notebook."""

import numpy as np
import pytest
from astropy import units as u
from astropy.time import Time

import psrdash
from psrdash import Binary, InputError, Scenario, Survey

SCENARIO = Scenario().changed(epochs=60)
UNKNOWN = SCENARIO.changed(a1_ls=60.0, unknown_masses=True)
COMPACT = Binary(pb_days=0.25, ecc=0.1)

SAME = {
    "coherence_factors": (
        lambda *orbit: psrdash.coherence_factors(*orbit).tolist(),
        (2 * u.lsec, [6] * u.hour, 0.1, np.pi / 2 * u.rad, 5 * u.ms),
        (2, [0.25], 0.1, 90, 0.005),
    ),
    "orbit_track": (
        lambda time: psrdash.orbit_track(COMPACT, time).delay_s,
        ([1, 2] * u.hour,),
        ([3600, 7200],),
    ),
    "with_years": (lambda t: psrdash.with_years(SCENARIO, t).survey.years, (1461 * u.day,), (4,)),
    "with_inputs": (
        lambda a1: psrdash.with_inputs(SCENARIO, {"a1_ls": a1})[0].knowledge.a1_ls,
        ((60 * u.lsec).to(u.km),),
        (60,),
    ),
    "plan": (lambda at: psrdash.plan(SCENARIO, at).targets[0].years, ([9] * u.percent,), ([0.09],)),
    "needs": (
        lambda *goal: psrdash.needs(SCENARIO, *goal).sigma_toa_us,
        (5 * u.percent, Time(61000, format="mjd")),
        (0.05, 61000),
    ),
    "errors_over_masses": (
        lambda error: psrdash.errors_over_masses(Binary(), error, SCENARIO.survey).sigma_mp,
        (0.002 * u.ms,),
        (2,),
    ),
}


@pytest.mark.parametrize(("call", "quantities", "numbers"), SAME.values(), ids=SAME)
def test_a_quantity_is_converted_and_one_of_another_kind_refused(call, quantities, numbers):
    np.testing.assert_allclose(call(*quantities), call(*numbers), rtol=1e-6)
    with pytest.raises(InputError, match="in kg"):
        call(numbers[0] * u.kg, *numbers[1:])


@pytest.mark.parametrize(
    "call",
    [
        lambda method: psrdash.coherence(COMPACT, method=method).gamma2,
        lambda method: psrdash.plan(Scenario(Binary(pb_days=0.02)), method=method).precision[-1],
        lambda method: psrdash.what_would_help(Scenario(Binary(pb_days=0.02)), method).precision,
        lambda method: psrdash.over_inclination(Scenario(COMPACT), method=method).spread,
    ],
)
def test_a_method_may_be_its_name(call):
    assert call("published") == call(psrdash.PUBLISHED) != call("refined")
    with pytest.raises(InputError, match="published"):
        call("best")


TABLES = {
    "check": (lambda: psrdash.check(UNKNOWN), "sigma_mp", u.solMass),
    "plan": (lambda: psrdash.plan(UNKNOWN), "years", u.yr),
    "over_inclination": (lambda: psrdash.over_inclination(UNKNOWN), "weight", 1 / u.deg),
    "what_would_help": (lambda: psrdash.what_would_help(SCENARIO), "hours", u.hour),
    "significance": (lambda: psrdash.significance(SCENARIO), "years", u.yr),
    "signals": (lambda: psrdash.signals(SCENARIO), "shapiro_us", u.us),
    "against_integration": (lambda: psrdash.against_integration(Binary()), "t_int_s", u.s),
    "against_phase": (lambda: psrdash.against_phase(Binary()), "snr2", None),
    "search_spectrum": (lambda: psrdash.search_spectrum(Binary(), Survey(), 0), "offset_hz", u.Hz),
    "orbit_track": (lambda: psrdash.orbit_track(COMPACT, [0, 60]), "along_nodes_ls", u.lsec),
    "errors": (lambda: psrdash.errors_over_masses(Binary()), "cov_mtot_mc", u.solMass**2),
    "map": (lambda: psrdash.errors_over_masses(Binary()).precision, "mc", u.solMass),
    "verdicts": (lambda: psrdash.verdict_table([(2, {})], 1, SCENARIO), "pb_days", u.day),
    "comparison": (lambda: psrdash.compare_scenarios({"one": SCENARIO}), "one", None),
}


@pytest.mark.parametrize(("make", "column", "unit"), TABLES.values(), ids=TABLES)
def test_a_table_has_its_units_and_shows_in_a_notebook(make, column, unit):
    result = make()
    assert result.to_table()[column].unit == unit
    assert column in result._repr_html_()


def test_a_result_without_a_table_shows_its_sentence_or_its_numbers():
    target = psrdash.plan(SCENARIO).targets[0]
    assert "The error is below 15%" in target._repr_html_()
    assert "the TOA error must be" in psrdash.needs(SCENARIO, 0.05)._repr_html_()
    assert "gamma2" in psrdash.coherence(Binary())._repr_html_()


def test_advice_with_no_option_is_an_empty_table():
    advice = psrdash.Advice(0.1, 10.0, 0.15, ())
    assert len(advice.to_table()) == 0
    assert "No single change" in advice._repr_html_()
