"""Quantities go in, and come out again in tables."""

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Column
from astropy.time import Time

import psrdash
from psrdash.values.specs import Number, specs
from psrdash.values.units import astropy_unit, in_unit, table_of, takes_quantities, unit_of_name

VALUE_CLASSES = ["Binary", "Survey", "Campaign", "Source", "Knowledge"]
NUMBERS = [
    pytest.param(getattr(psrdash, cls), name, spec, id=name)
    for cls in VALUE_CLASSES
    for name, spec in specs(getattr(psrdash, cls)).items()
    if isinstance(spec, Number)
]


@pytest.mark.parametrize(("cls", "name", "spec"), NUMBERS)
def test_every_number_converts_a_quantity_or_refuses_it(cls, name, spec):
    plain, unit = (spec.limits[0] + spec.limits[1]) // 2, astropy_unit(spec.unit)
    plain = plain or sum(spec.limits) / 2
    in_halves = 2 * plain * u.Unit(0.5 * unit)
    assert getattr(cls(**{name: in_halves}), name) == pytest.approx(plain)
    with pytest.raises(psrdash.InputError, match=r"is in A\. Give it"):
        cls(**{name: plain * u.A})


@pytest.mark.parametrize(("cls", "name", "spec"), NUMBERS)
def test_a_name_carries_the_unit_of_its_label(cls, name, spec):
    assert unit_of_name(name) in {spec.unit, ""}


@pytest.mark.parametrize(
    ("given", "unit", "expected"),
    [
        ([12] * u.hour, "days", [0.5]),
        ([12 * u.hour, 1 * u.day], "days", [0.5, 1]),
        (Column([12], unit="h"), "days", [0.5]),
        (Column([12]), "days", [12]),
        (2 * u.lsec, "light-seconds", 2),
        (2 * u.s, "light-seconds", 2),
        (1 * u.au, "light-seconds", 499.00478),
        (15 * u.percent, "", 0.15),
        (Time("2000-01-01"), "MJD", 51544),
        (Time("2000-01-03") - Time("2000-01-01"), "days", 2),
    ],
)
def test_conversions(given, unit, expected):
    assert np.asarray(in_unit(given, unit, "It")) == pytest.approx(expected)


def test_a_date_is_no_period():
    with pytest.raises(psrdash.InputError, match="Orbital period is a date"):
        psrdash.Binary(pb_days=Time("2000-01-01"))


def test_arguments_are_converted_by_their_names():
    convert = takes_quantities(lambda pb_days, ecc, *, mp: (pb_days, ecc, mp))
    assert convert(6 * u.hour, 0.1, mp=1.98841e30 * u.kg) == pytest.approx((0.25, 0.1, 1), rel=1e-5)
    with pytest.raises(psrdash.InputError, match="ecc is in deg"):
        convert(1, 1 * u.deg, mp=1)


def test_measurements_and_epochs_take_quantities():
    assert psrdash.Measurement("gamma", 2 * u.ms, 1 * u.us, 1 * u.us).err_plus == pytest.approx(
        1e-6
    )
    assert psrdash.Constraint("h3", 2 * u.us, 1 * u.us).value == pytest.approx(2e-6)
    epochs = psrdash.Observations(Time([59000, 59001], format="mjd"), [1, 2] * u.ms)
    assert epochs.mjd == (59000, 59001)
    assert epochs.error_us == pytest.approx((1000, 2000))


def test_a_table_has_the_units_that_its_names_carry():
    table = table_of({"name": ["a"], "pb_days": [1.0], "sigma_mp": [0.1], "r": [2.0]}, r="µs")
    assert [column.info.unit for column in table.itercols()] == [None, u.day, u.Msun, u.us]


def test_a_result_shows_itself():
    pulsar = psrdash.find_pulsar("B1534+12")
    weighing = psrdash.weigh(pulsar)
    assert "The pulsar weighs 1.33" in weighing._repr_html_()
    assert "solMass" in weighing.posterior._repr_html_()
