"""γ against the reference table, the plain SciPy referee and closed forms."""

from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from psrdash.detection.coherence import binary_factors, coherence, coherence_factors
from psrdash.errors import InputError
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, REFINED
from psrdash.values.specs import specs
from psrdash.values.survey import Survey
from tests.detection.referee import Search, phase_average

REFERENCE = pd.read_csv(Path(__file__).with_name("reference.csv"), comment="#")
COMPACT = Binary(mp=1.4, mc=1.3, incl_deg=70, ecc=0.4, pb_days=0.02, omega_deg=50, ps_s=0.01)
both_methods = pytest.mark.parametrize("method", [PUBLISHED, REFINED], ids=["scan", "maximum"])


def gamma_of(row, method):
    binary = Binary(**{name: row[name] for name in specs(Binary) if name in row})
    survey = Survey(t_int_s=row.t_int_s, harmonic=row.harmonic)
    return coherence(binary, survey, method).of_order(row.order)


@pytest.mark.parametrize(
    ("method", "column"), [(PUBLISHED, "gamma_bagchi"), (REFINED, "gamma_optimal")]
)
def test_reference_table(method, column):
    misses = (REFERENCE.apply(gamma_of, axis=1, method=method) - REFERENCE[column]).abs()
    several_integrations = REFERENCE.pb_days * 86400 > 3 * REFERENCE.t_int_s
    assert len(misses) == 34
    assert (misses <= np.where(several_integrations, 0.01, 0.03)).all()
    assert misses.median() <= 0.002


@pytest.mark.parametrize("seed", range(3, 12))
def test_one_phase_against_the_referee(seed):
    rng, order = np.random.default_rng(seed), 1 + seed % 3
    binary = Binary(
        *rng.uniform([1, 0.1, 20, 0], [2.9, 2.4, 90, 0.9]),
        pb_days=10 ** rng.uniform(-2.3, -1.5),
        omega_deg=rng.uniform(0, 360),
        ps_s=10 ** rng.uniform(-3, -1.5),
    )
    phase = rng.random()
    search = Search(binary, Survey(), 2 * np.pi * phase)
    scan, best = (coherence(binary, method=m, phase=phase) for m in (PUBLISHED, REFINED))
    assert scan.of_order(order) == pytest.approx(search.scan(order, points=4097), abs=0.01)
    # At a single phase the climb may end on the second-highest of many peaks.
    assert best.of_order(order) == pytest.approx(search.maximum(order, points=4097), abs=0.02)


def test_average_against_the_referee():
    expected = phase_average(COMPACT, Survey(), order=2, optimal=True)
    assert coherence(COMPACT).gamma2 == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("ecc", [0.0, 0.5, 0.9, 0.99])
def test_average_is_the_mean_over_time(ecc):
    binary, phases = replace(COMPACT, ecc=ecc), (np.arange(1000) + 0.5) / 1000
    dense = binary_factors(binary, Survey(), REFINED, phase=phases).mean(axis=1)
    assert astuple(coherence(binary)) == pytest.approx(dense, abs=0.005)


@both_methods
@pytest.mark.parametrize("radians", [0.3, 1.0, 3.0, 10.0, 40.0])
def test_whole_circular_orbits_leave_the_strongest_bessel_sideband(method, radians):
    pb_days, a1_ls = 134 / 86400 / 8, radians / (2 * np.pi * 2)
    gamma = coherence_factors(a1_ls, pb_days, 0, 0, 1.0, orders=[1], methods=[method])
    assert gamma.item() == pytest.approx(np.abs(special.jv(range(60), radians)).max(), abs=0.01)


@both_methods
@pytest.mark.parametrize("drift_bins", [0.5, 2.0, 3.5])
def test_steady_acceleration_gives_the_fresnel_integral(method, drift_bins):
    sweep = 2 * np.pi * 134 / 86400
    at_conjunction = drift_bins / sweep**2 / 2, 1.0, 0.0, 90.0, 1.0
    plain, corrected, _ = coherence_factors(*at_conjunction, methods=[method], phase=0.0)[0]
    limit = np.sqrt(drift_bins / 2)
    assert plain == pytest.approx(np.hypot(*special.fresnel(limit)) / limit, abs=0.003)
    assert corrected == pytest.approx(1, abs=1e-3)


@both_methods
def test_only_the_harmonic_over_the_spin_period_matters(method):
    slower = coherence(replace(COMPACT, ps_s=0.02), Survey(harmonic=4), method)
    assert astuple(slower) == pytest.approx(astuple(coherence(COMPACT, method=method)))


@both_methods
def test_face_on_and_wide_orbits_lose_nothing(method):
    for binary in (replace(COMPACT, incl_deg=0), replace(COMPACT, pb_days=1000)):
        assert astuple(coherence(binary, method=method)) == (1, 1, 1)


@both_methods
def test_leaving_early_makes_no_step(method):
    pb_days = np.geomspace(0.1, 100, 400)
    gamma = coherence_factors(pb_days ** (2 / 3), pb_days, 0.6, 30, 0.01, methods=[method])[0]
    for of_order in gamma[:2]:
        last_computed = np.flatnonzero(of_order < 1)[-1]
        assert last_computed < len(pb_days) - 1
        assert of_order[last_computed] > 1 - 1e-4


def logarithmic(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda x: min(max(10**x, low), high))


@given(
    binary=st.builds(
        Binary,
        mp=st.floats(0.1, 5),
        mc=logarithmic(1e-7, 100),
        incl_deg=st.floats(0, 180),
        ecc=st.floats(0, 1, exclude_max=True),
        pb_days=logarithmic(1e-4, 1e5),
        omega_deg=st.floats(-360, 720),
        ps_s=logarithmic(5e-4, 100),
    ),
    survey=st.builds(Survey, t_int_s=logarithmic(1, 86400), harmonic=st.integers(1, 64)),
    phase=st.none() | st.floats(0, 1),
)
def test_any_orbit_gives_factors_between_0_and_1(binary, survey, phase):
    scan, best = (astuple(coherence(binary, survey, m, phase=phase)) for m in (PUBLISHED, REFINED))
    assert all(0 <= gamma <= 1 for gamma in scan + best)
    assert sorted(best) == list(best)


def test_a_system_does_not_depend_on_its_neighbours():
    pb_days = np.geomspace(0.002, 1, 9)
    together = coherence_factors(0.3, pb_days[:, None], [0.0, 0.7], 10, 0.005)
    assert together.shape == (2, 3, 9, 2)
    assert (together[..., 4, 1] == coherence_factors(0.3, pb_days[4], 0.7, 10, 0.005)).all()


@pytest.mark.parametrize(
    "wrong",
    [
        {"ecc": 1},
        {"pb_days": 0},
        {"ps_s": np.nan},
        {"a1_ls": -1},
        {"orders": [4]},
        {"phase": np.inf},
    ],
)
def test_unphysical_arrays_are_refused(wrong):
    orbit = {"a1_ls": 1, "pb_days": 0.1, "ecc": 0, "omega_deg": 0, "ps_s": 0.01}
    with pytest.raises(InputError):
        coherence_factors(**orbit | wrong)
