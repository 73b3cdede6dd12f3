"""Quantities are converted or refused, methods may be named, and results give tables."""

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.table import MaskedColumn, QTable, Table

import psrdash
from psrdash import InputError, Selection, evaluate_selection
from psrdash.selection.axes import AXES

ORBITS = {"mp": [1.4], "mc": [1.2], "pb_days": [0.5], "ecc": [0.1], "ps_s": [0.02]}
ORBITS |= {"incl_deg": [60.0], "omega_deg": [90.0], "phase": [0.25]}
IN_OTHER_UNITS = ORBITS | {
    "mp": ([1.4] * u.Msun).to(u.kg),
    "pb_days": [12] * u.hour,
    "ps_s": [20] * u.ms,
    "incl_deg": [np.pi / 3] * u.rad,
}


@pytest.mark.parametrize(
    "binaries",
    [
        IN_OTHER_UNITS,
        QTable(IN_OTHER_UNITS),
        Table(IN_OTHER_UNITS),
        pd.DataFrame(ORBITS),
        ORBITS | {"pb_days": [12 * u.hour]},
    ],
)
def test_twelve_hours_are_half_a_day(binaries):
    result = evaluate_selection(binaries, flux_ujy=0.2 * u.mJy)
    plain = evaluate_selection(ORBITS, flux_ujy=200)
    assert result.orbits["pb_days"] == pytest.approx([0.5])
    assert result.sigma_mp == pytest.approx(plain.sigma_mp, rel=1e-4)
    assert result.snr == pytest.approx(plain.snr)
    for axis in AXES.values():
        assert axis.of_orbits(IN_OTHER_UNITS) == pytest.approx(axis.of_orbits(plain.orbits))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pb_days": [12] * u.kg}, "Orbital period is in kg"),
        ({"phase": [90] * u.deg}, "pure number"),
        ({"pb_days": MaskedColumn([12.0], mask=[True], unit="h")}, "not a number"),
    ],
)
def test_a_wrong_unit_and_a_masked_value_are_refused(change, words):
    with pytest.raises(InputError, match=words):
        evaluate_selection(ORBITS | change)


def test_ranges_take_quantities(small):
    selection = Selection(small, ranges={"ps_s": (None, 30 * u.ms)})
    ranges = selection.within({"pb_days": [12, 48] * u.hour}).ranges
    assert ranges == {"ps_s": (-np.inf, pytest.approx(0.03)), "pb_days": (0.5, 2.0)}
    for ends, words in ((1 * u.kg, None), "is in kg"), (3 * u.ms, r"\(low, high\)"):
        with pytest.raises(InputError, match=words):
            Selection(small, ranges={"ps_s": ends})


def test_weights_and_densities_take_quantities(small):
    assert Selection(small, weights=np.full(small.size, 50) * u.percent).weights[0] == 0.5
    with pytest.raises(InputError, match="pure number"):
        Selection(small, weights=np.ones(small.size) * u.day)
    plain = psrdash.population_weights(small, {"mp": lambda mp: mp})
    per_kg = psrdash.population_weights(small, {"mp": lambda mp: (mp / u.Msun).to(1 / u.kg)})
    np.testing.assert_allclose(per_kg, plain, rtol=1e-6)
    with pytest.raises(InputError, match="The density of mp"):
        psrdash.population_weights(small, {"mp": lambda mp: mp * u.day})


def test_a_method_may_be_its_name(small):
    few, survey = small.head(32), psrdash.survey_with(t_int_s=1 * u.min)
    assert Selection(few, method="refined").method is psrdash.REFINED
    assert evaluate_selection(ORBITS, method="refined").method is psrdash.REFINED
    assert "gamma2_refined" in psrdash.resimulate(few, survey, "refined").codes
    found = psrdash.found_injections(small, method="refined")
    assert found["mp"].size == Selection(small, method="refined").verdicts.selected.sum()


def test_a_table_pairs_each_bin_with_its_value(small):
    fractions = Selection(small).fractions("mp", "log10_pb")
    table = fractions.to_table()
    row = table[5 * AXES["log10_pb"].bins + 20]
    assert row["mp"] == AXES["mp"].centres[5] * u.Msun
    assert row["log10_pb"] == AXES["log10_pb"].centres[20]
    assert row["selected"] == fractions.selected.value[5, 20]
    assert row["detected_error"] == fractions.detected.error[5, 20]


def test_a_table_of_fates_can_be_evaluated_again():
    table = evaluate_selection(ORBITS).to_table()
    assert (table["pb_days"][0], table["sigma_mp"].unit) == (12 * u.hour, u.Msun)
    assert evaluate_selection(table).snr == table["snr"]


def test_results_show_themselves(small):
    selection = Selection(small)
    population = psrdash.read_population("mp,mc,pb_days\n1.4,1,3\n1.5,0.3,20\n")
    fates = population.evaluate(method="refined")
    shown = [
        (small, "gamma2_published"),
        (selection, "also get a measured mass"),
        (selection.binned("mass_error", "mp"), "log10_mass_error"),
        (psrdash.compare_selections(selection, Selection(small, method="refined")), "change_error"),
        (psrdash.fates_of(selection)[0], "typically"),
        (psrdash.flux_duty_map(selection), "rises at most"),
        (population, "Spin period is not given"),
        (fates, "sigma_mp"),
        (psrdash.distributions(population, fates, "log10_pb"), "The median is"),
    ]
    for result, words in shown:
        assert words in result._repr_html_()
