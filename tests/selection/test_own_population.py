"""A synthesis code's table: how it is read, what it comes back as, and its distributions."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.analysis.example_population import example_table
from psrdash.errors import InputError
from psrdash.io.tables.populations import population_csv, read_population
from psrdash.plots.selection.fractions import distributions_chart
from psrdash.selection.axes import AXES
from psrdash.selection.synthetic import distributions

TABLE = """name,mp,mc,pb_days,ecc,ps_s,incl_deg,omega_deg,phase,weight
double,1.34,1.25,0.102,0.088,0.0227,88.7,87,0.1,1
wide,1.4,0.2,900,0,2.0,30,10,0.2,2
=1+1,1.4,1.4,0.002,0.1,0.002,80,10,0.3,5
"""


def test_each_row_comes_back_with_its_fate():
    population = read_population(TABLE)
    fates = population.evaluate()
    back = pd.read_csv(io.BytesIO(population_csv(population, fates)))
    assert back["line"].tolist() == [2, 3, 4]
    assert back["name"].tolist() == ["double", "wide", "'=1+1"]
    assert back["detected"].tolist() == [True, True, False]
    assert back["selected"].tolist() == [True, False, False]
    assert "37.5% are found, and 12.5% also" in population.summary(fates)


def test_the_table_that_comes_back_can_go_in_again():
    population = read_population("mp,mc,pb_days\n1.4,0.3,2\n1.5,1.1,0.4\n")
    again = read_population(population_csv(population, population.evaluate()))
    np.testing.assert_array_equal(again.evaluate().sigma_mp, population.evaluate().sigma_mp)


def test_whatever_is_assumed_or_left_out_is_said():
    population = read_population(
        "M1;M2;Porb;e;age\n1,4;0,3;2,5;;1\n1,4;-3;2;0,1;1\n1,3;1;7;0,2;1\n"
    )
    notes = " ".join(population.notes)
    assert population.orbits["pb_days"].tolist() == [2.5, 7]
    assert population.orbits["ecc"].tolist() == [0, 0.2]
    assert population.summary(population.evaluate()).endswith("left out: 1.")
    for words in "Line 3 is left out", "Eccentricity is not given in 1", "Spin period", "“age”":
        assert words in notes


def test_missing_inclinations_are_random_on_the_sky():
    population = read_population("mp,mc,pb_days\n" + "1.4,1,1\n" * 4000)
    cosines = np.cos(np.radians(population.orbits["incl_deg"]))
    np.testing.assert_allclose(np.quantile(cosines, [0.2, 0.5, 0.8]), [0.2, 0.5, 0.8], atol=0.03)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mp,pb_days\n1.4,2\n", "mc"),
        ("mp,mc,pb_days\n14,1,2\n", "no usable row.*Pulsar mass is 14"),
        ("mp,mc,pb_days,weight\n1.4,1,2,0\n", "Every weight"),
        ("mp,mc,pb_days,weight\n1.4,1,2,1\n1.4,1,3,\n", "Line 3 .* no weight"),
        ("mp,mc,pb_days\n" + "1.4,1,2\n" * 6, "limit of 5 rows"),
    ],
)
def test_an_unusable_table_says_why(text, message):
    with pytest.raises(InputError, match=message):
        read_population(text, max_rows=5)


def test_the_example_is_observed_at_shorter_periods_than_it_has():
    population = read_population(example_table())
    fates = population.evaluate()
    result = distributions(population, fates, "log10_pb")
    periods = np.log10(population.orbits["pb_days"])
    counts, _ = np.histogram(periods[fates.selected], result.edges)
    np.testing.assert_allclose(result.selected, counts / counts.sum())
    assert result.medians == pytest.approx(
        (np.median(periods), np.median(periods[fates.selected])), abs=0.01
    )
    assert result.medians[1] < result.medians[0] - 0.3


@pytest.mark.parametrize("axis", AXES)
def test_a_single_binary_that_nothing_selects_still_draws(axis):
    population = read_population("mp,mc,pb_days,incl_deg,ecc\n1.4,0.2,900,0,0\n")
    result = distributions(population, population.evaluate(), axis)
    assert result.intrinsic.sum() == 1
    assert not result.selected.any()
    assert "none of the binaries is selected" in distributions_chart(result).reading


@given(
    st.integers(0, len(TABLE)), st.integers(0, 12), st.text('0123456789.,;-e\n"nai ', max_size=6)
)
def test_a_mangled_table_gives_a_result_or_our_error(at, removed, inserted):
    try:
        population = read_population(TABLE[:at] + inserted + TABLE[at + removed :])
    except InputError:
        return
    assert 0 <= population.share(population.evaluate().selected) <= 1


def test_a_column_that_has_no_effect_is_named_and_spoils_no_row():
    population = read_population("mp,mc,pb_days,duty,years,a1_ls\n1.4,0.3,5,0.1,-1,2\n")
    (unused,) = (note for note in population.notes if note.startswith("Columns not used"))
    assert all(name in unused for name in ("duty", "years", "a1_ls"))


def test_progress_ends_at_the_last_binary():
    told = []
    population = read_population("mp,mc,pb_days\n" + "1.4,0.3,5\n" * 20)
    population.evaluate(progress=lambda *report: told.append(report))
    assert told[-1] == (1.0, "20 of 20 binaries")
