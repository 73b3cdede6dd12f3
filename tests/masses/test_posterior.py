"""The posterior against referees that share no code with it."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy import optimize

from psrdash.datasets.pulsars import real_pulsars
from psrdash.masses.bands import band
from psrdash.masses.measurement import Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.physics import kepler
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import weigh

T_SUN = 4.925490947641267e-6


def textbook(pulsar, mp, mc):
    """Return sin i and every PK parameter, as in Lorimer & Kramer's handbook."""
    n, e, total = 2 * np.pi / (pulsar.pb_days * 86400), pulsar.ecc, mp + mc
    s = pulsar.a1_ls * n ** (2 / 3) * T_SUN ** (-1 / 3) * total ** (2 / 3) / mc
    stig = np.tan(np.arcsin(np.minimum(s, 1)) / 2)
    peters = (1 + 73 / 24 * e**2 + 37 / 96 * e**4) / (1 - e**2) ** 3.5
    return {
        "omdot": np.degrees(3 * n ** (5 / 3) * (T_SUN * total) ** (2 / 3) / (1 - e**2)) * 31557600,
        "gamma": e * n ** (-1 / 3) * T_SUN ** (2 / 3) * mc * (mp + 2 * mc) / total ** (4 / 3),
        "pbdot": -192 * np.pi / 5 * (n * T_SUN) ** (5 / 3) * peters * mp * mc / total ** (1 / 3),
        "m2": mc + 0 * mp,
        "sini": s,
        "h3": T_SUN * mc * stig**3,
        "stig": stig,
        "h4": T_SUN * mc * stig**4,
        "mtot": total,
    }


def simulated(relative_errors, mp=1.5, mc=1.1, incl_deg=60.0, pb_days=0.4, ecc=0.3):
    a1_ls = kepler.projected_axis_ls(mp, mc, np.sin(np.radians(incl_deg)), pb_days * 86400)
    pulsar = Pulsar("mock", 0.03, pb_days, a1_ls, ecc)
    for name, relative in relative_errors.items():
        value = textbook(pulsar, mp, mc)[name]
        error = relative * abs(value)
        pulsar = pulsar.with_measurement(Measurement(name, value, error, error))
    return pulsar


def on_a_plain_grid(pulsar, prior, mp_range, mc_range):
    """Return percentiles of mp and mc from a dense grid in those two masses."""
    mp, mc = np.meshgrid(np.linspace(*mp_range, 700), np.linspace(*mc_range, 700), indexing="ij")
    theory = textbook(pulsar, mp, mc)
    pulls = [(theory[m.parameter] - m.value) / m.err_plus for m in pulsar.measurements]
    s = theory["sini"]
    if prior == "mass":  # δ(f − f_obs), integrated over cos i
        weight = s**2 / np.sqrt(np.maximum(1 - s**2, 1e-12))
    else:
        pairs = itertools.combinations([np.gradient(pull) for pull in pulls], 2)
        weight = np.sqrt(sum((a[0] * b[1] - a[1] * b[0]) ** 2 for a, b in pairs))
    weight = weight * np.exp(-sum(pull**2 for pull in pulls) / 2) * (s < 1)

    def percentiles(values, marginal):
        cumulative = (np.cumsum(marginal) - marginal / 2) / marginal.sum()
        return np.interp([0.16, 0.5, 0.84], cumulative, values)

    return percentiles(mp[:, 0], weight.sum(axis=1)), percentiles(mc[0], weight.sum(axis=0))


def assert_close(ours, referee, share_of_width=0.02):
    assert ours == pytest.approx(referee, abs=share_of_width * (referee[2] - referee[0]) / 2)


@pytest.mark.parametrize("name", PARAMETERS)
def test_predictions_are_the_textbook_ones(name):
    pulsar = simulated({})
    ours = pulsar.predict(name, 1.5, 1.1, np.sin(np.radians(60)))
    assert ours == pytest.approx(textbook(pulsar, 1.5, 1.1)[name], rel=1e-8, abs=0)


@pytest.mark.parametrize("prior", ["pk", "mass"])
@pytest.mark.parametrize(
    "errors",
    [
        {"h3": 0.15, "stig": 0.08},
        {"omdot": 0.05, "gamma": 0.05},
        {"omdot": 0.04, "pbdot": 0.1, "m2": 0.1, "sini": 0.03},
    ],
    ids=" ".join,
)
def test_broad_posteriors_match_a_plain_grid(errors, prior):
    pulsar = simulated(errors, incl_deg=50)
    posterior = weigh(pulsar, prior).posterior
    mp, mc = on_a_plain_grid(pulsar, prior, (0.2, 4), (0.3, 3.2))
    assert_close(posterior.percentiles("mp"), mp)
    assert_close(posterior.percentiles("mc"), mc)


def test_the_thinnest_posterior_matches_drawing_the_pk_values_and_solving():
    pulsar = real_pulsars()["B1534+12"].without({"m2", "sini"})
    rng = np.random.default_rng(1)
    omdot, gamma = (rng.normal(m.value, m.err_plus, 400_000) for m in pulsar.measurements)
    unit = textbook(pulsar, 0.0, 1.0)
    total = (omdot / unit["omdot"]) ** 1.5
    product = 2 * gamma / unit["gamma"] * total ** (4 / 3)  # mc (M + mc)
    mc = (np.sqrt(total**2 + 4 * product) - total) / 2

    posterior = weigh(pulsar, "pk").posterior
    assert_close(posterior.percentiles("mp"), np.percentile(total - mc, [16, 50, 84]))
    assert np.std(posterior.mp + posterior.mc) == pytest.approx(total.std(), rel=0.02)


def test_h3_with_h4_matches_drawing_both_and_solving():
    pulsar = simulated({"h3": 0.04, "h4": 0.012}, mc=0.3, incl_deg=80, pb_days=10, ecc=0)
    rng = np.random.default_rng(2)
    h3, h4 = (rng.normal(m.value, m.err_plus, 400_000) for m in pulsar.measurements)
    stig = h4 / h3
    mc, sin_i = h3 / stig**3 / T_SUN, 2 * stig / (1 + stig**2)
    mp = np.sqrt((mc * sin_i) ** 3 / pulsar.mass_function) - mc
    assert_close(weigh(pulsar).posterior.percentiles("mp"), np.percentile(mp, [16, 50, 84]))


def test_unequal_errors_skew_the_posterior():
    pulsar = simulated({"sini": 1e-4}).with_measurement(Measurement("m2", 1.1, 0.01, 0.04))
    below = np.mean(weigh(pulsar, "pk").posterior.mc < 1.1)
    assert below == pytest.approx(0.01 / (0.01 + 0.04), abs=0.005)


@pytest.mark.parametrize("error", [1e-3, 1e-8])
def test_both_crossings_of_two_bands_are_found(error):
    # Periastron advance and decay cannot tell the two stars apart.
    pulsar = simulated({"omdot": error, "pbdot": error}, mp=1.1, mc=1.6, incl_deg=30)
    mp = weigh(pulsar, "pk").posterior.mp
    for solution in (1.1, 1.6):
        assert np.mean(np.abs(mp - solution) < 50 * error) == pytest.approx(0.5, abs=0.01)


def test_one_constraint_is_averaged_over_random_orientations():
    pulsar = simulated({"omdot": 1e-7})
    cos_i = np.linspace(0, 1, 200_001)[:-1]
    mc = np.cbrt(pulsar.mass_function * 2.6**2) / np.sqrt(1 - cos_i**2)
    mc = mc[2.6 - mc > 0.2]
    referee = np.interp([0.16, 0.5, 0.84], np.cumsum(mc) / mc.sum(), mc)
    assert_close(weigh(pulsar).posterior.percentiles("mc"), referee)


@pytest.mark.parametrize("name", ["J1528-3146", "J0740+6620", "B1534+12", "J1748-2446ap"])
def test_contours_enclose_their_share_of_the_samples(name):

    posterior = weigh(real_pulsars()[name]).posterior
    samples = np.column_stack([posterior.mp, posterior.mc])[:4000]
    for percent, outline in posterior.contours.items():
        loops = np.split(outline, np.flatnonzero(np.isnan(outline[:, 0])))
        inside = sum(Path(loop[~np.isnan(loop[:, 0])]).contains_points(samples) for loop in loops)
        assert 100 * np.mean(inside % 2) == pytest.approx(percent, abs=2)


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_band_runs_where_the_prediction_meets_the_measurement(name):
    pulsar = simulated({name: 0.01})
    (measured,) = pulsar.measurements
    edges = [
        optimize.brentq(lambda mc, y=y: textbook(pulsar, 1.45, mc)[name] / y - 1, 0.95, 2)
        for y in measured.value * np.array([0.99, 1, 1.01])
    ]
    assert band(pulsar, measured, np.array([1.45]))[:, 0] == pytest.approx(sorted(edges))


def test_a_value_that_no_masses_give_has_no_band():
    growing_orbit = Measurement("pbdot", 1e-12, 1e-13, 1e-13)
    assert np.isnan(band(simulated({}), growing_orbit, np.array([1.0, 2.0]))).all()


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


systems = st.fixed_dictionaries(
    {
        "relative_errors": st.dictionaries(st.sampled_from(list(PARAMETERS)), powers(-9, 1)),
        "mp": st.floats(0.3, 3.9),
        "mc": powers(-3, 1.5),
        "incl_deg": st.floats(1, 90),
        "pb_days": powers(-2, 4),
        "ecc": st.floats(1e-7, 0.99),
    }
)


@given(systems, st.sampled_from(["pk", "mass"]))
def test_exact_values_never_conflict_and_give_finite_masses(system, prior):
    weighing = weigh(simulated(**system), prior)
    assert weighing.tension is None or weighing.tension.sigma < 1
    assert "nan" not in weighing.verdict
    if system["relative_errors"]:
        posterior = weighing.posterior
        assert 0.19 < posterior.mp.min() <= posterior.mp.max() < 4.05
        assert np.isfinite([posterior.mc, posterior.incl_deg]).all()


@given(systems, st.lists(st.floats(-3, 3), min_size=9, max_size=9))
def test_arbitrary_values_give_masses_or_a_finite_tension(system, factors):
    pulsar = simulated(**system)
    for each, factor in zip(pulsar.measurements, factors, strict=False):
        limit = PARAMETERS[each.parameter].quantity.limits[1]
        value = np.clip(each.value * factor, -limit, limit)
        pulsar = pulsar.with_measurement(
            Measurement(each.parameter, value, each.err_plus, each.err_plus)
        )
    weighing = weigh(pulsar)
    if weighing.posterior:
        assert np.isfinite(weighing.posterior.mp).all()
    elif pulsar.measurements:
        assert 3 < weighing.tension.sigma < np.inf
