"""Over all that is allowed: an answer or our own error, and never NaN or a negative error."""

import math
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrdash
from psrdash.masses.parameters import PARAMETERS
from psrdash.plots.binary import effects as effect_charts
from psrdash.plots.binary import mass_error as charts
from psrdash.plots.chart.framing import Frame
from psrdash.values.scenario import CONSTRAINTS
from psrdash.values.specs import Choice, Switch, specs

SPECS = {k: spec for part in vars(psrdash.Scenario()).values() for k, spec in specs(part).items()}
# Kept small only because their largest values take seconds.
SPECS["epochs"] = replace(SPECS["epochs"], limits=(12, 600))
del SPECS["name"]


def allowed(spec):
    if isinstance(spec, Switch):
        return st.booleans()
    if isinstance(spec, Choice):
        return st.sampled_from(list(spec.options))
    low, high = spec.limits
    if spec.integer:
        return st.integers(int(low), int(high))
    high = math.nextafter(high, 0) if spec.below_upper_limit else high
    if high <= 0:
        return st.floats(low, high)
    exponents = st.floats(math.log10(max(low, high * 1e-12)), math.log10(high))
    return st.floats(low, high) | exponents.map(lambda x: min(max(10**x, low), high))


constraints = st.sampled_from(list(CONSTRAINTS)).flatmap(
    lambda name: st.builds(
        psrdash.Constraint,
        st.just(name),
        allowed(PARAMETERS[name].quantity),
        st.floats(1e-30, 1e30) | st.floats(1e-3, 1),
    )
)
binaries = st.fixed_dictionaries({name: allowed(SPECS[name]) for name in vars(psrdash.Binary())})
scenarios = st.builds(
    lambda values, measured: psrdash.Scenario().changed(**values, constraints=tuple(measured)),
    st.lists(st.sampled_from(list(SPECS)), max_size=14).flatmap(
        lambda names: st.fixed_dictionaries({name: allowed(SPECS[name]) for name in names})
    ),
    st.lists(constraints, max_size=2, unique_by=lambda each: each.name),
)


def assert_plain(*sentences):
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(sentences))


def assert_sound(forecast):
    for outcome in (forecast.published, forecast.refined):
        assert all(0 <= gamma <= 1 for gamma in (outcome.gamma1, outcome.gamma2, outcome.gamma3))
        assert 0 <= outcome.snr < math.inf
        assert all(error > 0 for error in (outcome.sigma_mp, outcome.sigma_mc, outcome.sigma_mtot))
        assert math.isfinite(outcome.sigma_mp) or forecast.notes
        assert 0 <= (outcome.chance_measurable or 0) <= 1
        assert all(precision > 0 for precision in outcome.spread or ())
    assert_plain(forecast.sentence, forecast.disagreement, *forecast.notes)


def assert_drawable(chart):
    frame = Frame.around(chart)
    assert all(math.isfinite(low) and low < high < math.inf for low, high in (frame.x, frame.y))
    for layer in chart.layers:
        frame.drawable(layer)
    assert_plain(chart.reading)


@settings(max_examples=150)
@given(binaries, st.booleans())
def test_any_physical_orbit_has_a_verdict(binary, unknown):
    assert_sound(psrdash.check(psrdash.Scenario().changed(**binary, unknown_masses=unknown)))


def density(mc):
    return np.exp(-mc)


def everything(scenario):
    assert_sound(psrdash.check(scenario, density))
    plan, curve = (
        psrdash.plan(scenario, density=density),
        psrdash.over_inclination(scenario, density),
    )
    advice, effects = psrdash.what_would_help(scenario), psrdash.significance(scenario)
    signals, plane = psrdash.signals(scenario), psrdash.mass_plane(scenario)
    assert (plan.precision > 0).all()
    assert (curve.precision > 0).all()
    assert np.isfinite([curve.mc, curve.weight]).all()
    assert np.isfinite([*effects.by_parameter.values()]).all()
    assert np.isfinite([*signals.residual_us.values(), signals.phase]).all()
    results = (*plan.targets, curve, advice, effects, psrdash.needs(scenario, 0.1))
    assert_plain(*(each.sentence for each in results))
    for chart in (
        charts.plan_chart(plan),
        charts.compared_plans_chart({"one": plan}),
        charts.inclination_chart(curve),
        charts.inclination_weight_chart(curve),
        effect_charts.significance_chart(effects),
        effect_charts.forecast_mass_chart(plane),
        *(effect_charts.signal_chart(signals, effect) for effect in signals.snr),
    ):
        assert_drawable(chart)


@pytest.mark.slow
@settings(max_examples=12)
@given(binaries)
def test_any_physical_orbit_has_every_result_and_chart(binary):
    everything(psrdash.Scenario().changed(**binary))


def test_most_scenarios_have_every_result_and_the_rest_our_own_error():
    tried, answered = [], []

    @settings(max_examples=20)
    @given(scenarios)
    def attempt(scenario):
        tried.append(scenario)
        with suppress(psrdash.InputError):
            everything(scenario)
            answered.append(scenario)

    attempt()
    assert len(tried) >= 20
    assert len(answered) >= 0.75 * len(tried)


@pytest.mark.parametrize("preset", psrdash.PRESETS.values(), ids=psrdash.PRESETS)
def test_every_preset_has_every_result_and_chart(preset):
    everything(preset.scenario)
