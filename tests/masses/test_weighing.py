"""What is said of a pulsar: its masses, a tension, or what little is constrained."""

from dataclasses import replace

import pytest

from psrdash.datasets.posteriors import posterior_of
from psrdash.datasets.pulsars import real_pulsars
from psrdash.errors import InputError
from psrdash.masses.measurement import Estimate, Measurement
from psrdash.physics.kepler import companion_mass
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import weigh

B1534 = real_pulsars()["B1534+12"]


def measured(parameter, value, error):
    return Measurement(parameter, value, error, error)


@pytest.mark.parametrize("sigmas", [5, 500])
def test_a_third_value_that_misses_is_a_tension_of_that_size_and_is_left_out(sigmas):
    pulsar = B1534.without({"sini"}).with_measurement(measured("m2", 1.34575 + sigmas * 0.05, 0.05))
    weighing = weigh(pulsar)
    assert weighing.tension.sigma == pytest.approx(sigmas, rel=0.003)
    assert weighing.left_out == posterior_of(pulsar).left_out == ("m2",)
    rest = weigh(pulsar.without({"m2"})).posterior
    assert weighing.posterior.estimate("mp") == rest.estimate("mp")
    assert f"{weighing.tension} tension" in weighing.verdict
    assert "M2 (" in weighing.conflict
    assert not weighing.test_of_relativity


def test_a_conflict_that_another_value_could_have_caused_says_so():
    wrong = measured("m2", 1.6, 0.05)
    assert ("gamma",) in weigh(B1534.without({"sini"}).with_measurement(wrong)).alternatives
    assert (
        "Leaving out GAMMA, or OMDOT instead"
        in weigh(B1534.without({"sini"}).with_measurement(wrong)).verdict
    )
    assert weigh(B1534.with_measurement(wrong)).alternatives == ()


def test_the_fewest_values_are_left_out_even_if_they_are_the_sharpest():
    pulsar = B1534.with_measurement(measured("omdot", 1.2, 1e-6))
    weighing = weigh(pulsar.with_measurement(measured("mtot", 3.5, 1e-5)))
    assert weighing.left_out == ("omdot", "mtot")
    assert weighing.posterior.estimate("mp") == weigh(B1534.without({"omdot"})).posterior.estimate(
        "mp"
    )


def test_a_value_that_no_masses_give_leaves_none():
    pulsar = replace(B1534, measurements=(measured("h3", -1e-6, 1e-7),))
    assert (weigh(pulsar).left_out, weigh(pulsar).posterior) == (("h3",), None)
    with pytest.raises(InputError, match=r"B1534\+12: The mass is not measured.* H3 .* left out"):
        posterior_of(pulsar)


def test_two_values_that_need_a_sine_above_one_are_a_tension():
    pulsar = replace(B1534, measurements=(measured("m2", 1.3, 0.05), measured("sini", 1.06, 0.01)))
    tension = weigh(pulsar).tension
    assert (tension.sigma, tension.worst) == (pytest.approx(6, abs=0.02), "sini")


def test_the_observed_decay_of_b1913_conflicts_until_its_kinematic_part_is_removed():
    pulsar = real_pulsars()["B1913+16"]
    assert weigh(pulsar).measured
    observed = weigh(pulsar.with_measurement(measured("pbdot", -2.423e-12, 1e-15)))
    assert observed.tension.conflict
    assert observed.tension.worst == "pbdot"
    assert observed.left_out == ("pbdot",)


def test_inferred_values_take_no_part_in_a_test_of_relativity():
    assert weigh(real_pulsars()["J1946+2052"]).tension is None  # three of its five are inferred
    pulsar = real_pulsars()["J2222-0137"]
    assert weigh(pulsar).tension == weigh(pulsar.without({"pbdot"})).tension
    assert (
        "3 also test general relativity, leaving out the inferred"
        in weigh(pulsar).test_of_relativity
    )


def test_a_conflict_with_an_inferred_value_claims_no_test():
    weighing = weigh(real_pulsars()["J1946+2052"].with_measurement(measured("m2", 2.0, 0.01)))
    assert weighing.left_out == ("m2",)
    assert "no test of relativity" in weighing.verdict


@pytest.mark.parametrize(
    ("kept", "words"),
    [
        ("omdot", "the total mass, 2.6784"),
        ("m2", "the companion's mass, 1.35 ± 0.05 M☉"),
        ("sini", "the inclination, 77.7"),
        ("gamma", "one combination of the two masses"),
    ],
)
def test_one_value_says_what_it_fixes(kept, words):
    weighing = weigh(B1534.without({"omdot", "gamma", "m2", "sini"} - {kept}))
    assert not weighing.measured
    assert words in weighing.verdict


def test_decay_alone_gives_the_chirp_mass():
    decay = B1534.predict("pbdot", 1.2, 1.6, 1.0)
    verdict = weigh(replace(B1534, measurements=(measured("pbdot", decay, -1e-3 * decay),))).verdict
    assert f"the chirp mass, {(1.2 * 1.6) ** 0.6 / 2.8**0.2:.5f}" in verdict


def test_two_forms_of_the_inclination_are_one_constraint():
    both = (measured("sini", 0.9772, 0.002), measured("stig", 0.806, 0.01))
    assert weigh(replace(B1534, measurements=both)).shortfall == "one constraint"


def test_non_detections_are_not_a_mass():
    loose = (measured("h3", 1e-6, 3e-6), measured("stig", 0.7, 0.6))
    assert weigh(replace(B1534, measurements=loose)).shortfall == "too loose"
    assert "not clearly detected" in weigh(replace(B1534, measurements=loose[:1])).verdict


def test_a_circular_orbit_has_no_einstein_delay_to_use():
    pulsar = replace(B1534, ecc=0, measurements=(measured("gamma", 0, 1e-5),))
    assert weigh(pulsar).shortfall == "no PK value"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: measured("m2", 1.0, 0), "Shapiro range's error is 0"),
        (lambda: measured("m2", "heavy", 0.1), "not a number"),
        (lambda: measured("xdot", 1, 0.1), "one of omdot"),
        (lambda: Pulsar(" ", 0.1, 1, 1, 0), "no name"),
        (lambda: Pulsar("A", 0.1, 0.01, 500, 0), "companion above 100"),
        (lambda: replace(B1534, measurements=B1534.measurements * 2), "two values"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((1.332714, 0.000241, 0.000239), "1.33271 ± 0.00024"),
        ((1.53, 0.2, 0.1), "1.53 +0.10 −0.20"),
        ((1.333, 0.0002, 0.0002), "1.3330 ± 0.0002"),
        ((-2.29e-13, 5e-15, 5e-15), "(−2.29 ± 0.05) × 10⁻¹³"),
        ((90.0, 1.234, 0.0), "90.00 +0.00 −1.23"),
    ],
)
def test_estimates_are_written_to_the_digits_that_matter(numbers, text):
    assert str(Estimate(*numbers)) == text


@pytest.mark.parametrize(("mp", "cut_off"), [(0.19, True), (1.4, False), (3.7, False), (4.1, True)])
def test_a_mass_that_the_priors_bound_has_shifted_says_so(mp, cut_off):
    mc = companion_mass(B1534.mass_function, mp, 0.9)
    shapiro = measured("m2", mc, 0.01 * mc), measured("sini", 0.9, 1e-4)
    weighing = weigh(replace(B1534, measurements=shapiro))
    assert weighing.measured
    assert ("cuts this posterior off" in weighing.verdict) == cut_off


def test_a_shape_beyond_edge_on_is_no_exact_inclination():
    verdict = weigh(replace(B1534, measurements=(measured("sini", 1.002, 0.001),))).verdict
    assert "which is near 90°" in verdict
