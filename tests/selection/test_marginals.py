"""Binned statistics against plain NumPy, their errors against real scatter, and their laws."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.physics.radiometer import search_snr, toa_error_s
from psrdash.plots.selection.fractions import binned_chart, fractions_chart, funnel_chart
from psrdash.selection.axes import AXES, axes_for
from psrdash.selection.catalog import Catalog
from psrdash.selection.comparison import compare_selections
from psrdash.selection.evaluate import evaluate_selection
from psrdash.selection.losses import fates_of
from psrdash.selection.marginals import STATISTIC, Selection
from psrdash.selection.ranges import bin_range, format_ranges, parse_ranges
from psrdash.selection.surveys import survey_with
from psrdash.values.method import REFINED
from psrdash.values.survey import Survey

SURVEY = Survey(flux_ujy=130, mass_precision=0.05)


class Referee:
    """Each system's values and verdicts, unpacked and worked out the slow way."""

    def __init__(self, catalog, survey):
        orbits = catalog.orbits()
        mp, mc, incl = orbits["mp"], orbits["mc"], np.radians(orbits["incl_deg"])
        self.along = {
            **{name: catalog.values(name) for name in ("mp", "mc", "cos_incl", "ecc", "phase")},
            **{name: catalog.values(name) for name in ("log10_ecc", "log10_pb", "log10_ps")},
            "incl": orbits["incl_deg"],
            "omega": orbits["omega_deg"],
            "log10_mass_function": np.log10((mc * np.sin(incl)) ** 3 / (mp + mc) ** 2),
        }
        self.weights = catalog.weights.astype(float)
        self.gamma = catalog.values("gamma2_published")
        unit_error = 10 ** catalog.values("log10_sigma_mp_published")
        self.error = unit_error * toa_error_s(survey, orbits["ps_s"]) / mp
        self.detected = search_snr(survey) * self.gamma**2 >= survey.snr_threshold
        self.selected = self.detected & (self.error < survey.mass_precision)

    def mean(self, values, names, among=True):
        edges = [AXES[name].edges for name in names]
        sample = [np.clip(self.along[name], *AXES[name].limits) for name in names]
        top, bottom = (
            np.histogramdd(sample, edges, weights=self.weights * among * factor)[0]
            for factor in (values, 1)
        )
        return top / np.where(bottom > 0, bottom, np.nan)


@pytest.fixture(scope="module")
def referee(small):
    return Referee(small, SURVEY)


@pytest.mark.parametrize("names", [*((name,) for name in AXES), ("log10_pb", "mp")], ids="-".join)
def test_every_axis_agrees_with_numpy(small, referee, names):
    selection = Selection(small, SURVEY)
    expected = {
        "detected": referee.mean(referee.detected, names),
        "selected": referee.mean(referee.selected, names),
        "measurable": referee.mean(referee.selected, names, among=referee.detected),
        "coherence": referee.mean(referee.gamma, names),
    }
    # The mass function is packed too, which moves a few systems across an edge.
    tolerance = 5e-3 if "log10_mass_function" in names else 1e-6
    for statistic, values in expected.items():
        ours = selection.binned(statistic, *names).estimate.value
        np.testing.assert_allclose(ours, values, atol=tolerance, err_msg=statistic)


def test_the_median_error_agrees_with_numpy(small, referee):
    ours = Selection(small, SURVEY).binned("mass_error", replace(AXES["log10_ps"], bins=3))
    bins = np.digitize(referee.along["log10_ps"], ours.axes[0].edges) - 1
    for index, value in enumerate(ours.estimate.value):
        weights = referee.weights * referee.detected * (bins == index)
        expected = np.quantile(referee.error, 0.5, weights=weights, method="inverted_cdf")
        assert 10**value == pytest.approx(expected, rel=0.05)


def test_a_range_filters_every_axis_but_its_own(small, referee):
    selection = Selection(small, SURVEY, ranges={"ps_s": (None, 0.03), "incl_deg": (30, 80)})
    fast = referee.along["log10_ps"] < np.log10(0.03)
    tilted = (referee.along["incl"] >= 30) & (referee.along["incl"] < 80)
    for name, kept in ("mp", fast & tilted), ("log10_ps", tilted), ("incl", fast):
        expected = referee.mean(referee.selected, [name], among=kept)
        np.testing.assert_allclose(selection.fractions(name).selected.value, expected, atol=1e-6)
    weights = referee.weights * fast * tilted
    assert selection.fractions().selected.value == pytest.approx(
        np.average(referee.selected, weights=weights)
    )
    assert selection.kept_share() == pytest.approx(weights.sum() / referee.weights.sum())


def test_the_errors_match_the_scatter_of_independent_catalogs(catalog):
    rng, results = np.random.default_rng(1), []
    for _ in range(150):
        rows = rng.integers(catalog.size, size=2000)
        drawn = Catalog(catalog.recipe, {name: c[rows] for name, c in catalog.codes.items()})
        first, second = Selection(drawn), Selection(drawn, SURVEY)
        estimates = [first.binned(name).estimate for name in STATISTIC.options]
        estimates.append(first.change_to(second, "selected").estimate)
        results.append([(one.value, one.error) for one in estimates])
    values, errors = np.transpose(results, (2, 0, 1))
    np.testing.assert_allclose(errors.mean(axis=0), values.std(axis=0), rtol=0.2)


def test_thin_bins_are_greyed_and_not_drawn(small):
    selection = Selection(small.head(600))
    result = selection.binned("selected", "mp", "log10_pb")
    assert result.estimate.thin.all()
    assert np.isnan(binned_chart(result).layers[0].values).all()
    assert "Too few systems" in [
        layer.label for layer in fractions_chart(selection.fractions("mp")).legend()
    ]
    assert not selection.binned("selected", *axes_for(600, "mp", "log10_pb")).estimate.thin.any()


def test_a_comparison_is_the_difference_of_its_sides(small):
    first, second = Selection(small), Selection(small, survey_with(telescope="fast"), REFINED)
    for statistic in STATISTIC.options:
        a, b = (one.binned(statistic, "log10_pb").estimate.value for one in (first, second))
        change = first.change_to(second, statistic, "log10_pb").estimate.value
        np.testing.assert_allclose(change, b - a, atol=1e-9)
    differences = compare_selections(first, second).differences
    assert differences["Method"] == ("Published", "Refined")
    assert differences["Bandwidth (MHz)"] == ("100", "400")
    assert "Duty cycle" not in differences


@pytest.mark.parametrize("change", [{"ranges": {"mp": (1, 2)}}, {"weights": np.ones(2**14)}])
def test_only_the_same_systems_are_compared(small, change):
    with pytest.raises(InputError, match="same systems"):
        Selection(small).change_to(Selection(small, **change), "selected")


@pytest.mark.parametrize("weights", [np.ones(3), np.zeros(2**14), np.full(2**14, np.nan)])
def test_unusable_weights_are_refused(small, weights):
    with pytest.raises(InputError, match="a weight for each"):
        Selection(small, weights=weights)


def test_a_cell_explains_its_losses_with_systems_that_are_lost_that_way(catalog):
    selection = Selection(catalog.head(2**17))
    pb, ps = AXES["log10_pb"], AXES["log10_ps"]
    cell = {"pb_days": bin_range(pb, 0.006), "ps_s": bin_range(ps, 0.1)}
    fates = {fate.name: fate for fate in fates_of(selection.within(cell))}
    index = pb.bin_of(np.log10(0.006)), ps.bin_of(-1.0)
    shown = selection.fractions(pb, ps)
    assert fates["selected"].share == pytest.approx(shown.selected.value[index])
    assert fates["missed"].share == pytest.approx(1 - shown.detected.value[index])
    assert len(fates) == 3
    for name, fate in fates.items():
        assert cell["pb_days"][0] <= fate.typical.pb_days < cell["pb_days"][1]
        direct = evaluate_selection(vars(fate.typical))
        assert (direct.detected, direct.selected) == (name != "missed", name == "selected")
    assert "smears the signal" in fates["missed"].sentence


def test_a_faint_survey_blames_the_flux_and_not_the_orbit(small):
    (fate,) = fates_of(Selection(small, Survey(flux_ujy=10)))
    assert fate.sentence.startswith("100% are too faint")


def test_ranges_are_read_as_they_are_written():
    ranges = parse_ranges("ps_s::0.03, MP:1.2:2,mp:1.5:")
    assert ranges == {"ps_s": (-np.inf, 0.03), "mp": (1.5, 2.0)}
    assert parse_ranges(format_ranges(ranges)) == ranges


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mp:2:1", "lower end must lie below"),
        ("mp:3:4", "covers 1 M☉ to 2.9 M☉"),
        ("mp:1", "mp:LOW:HIGH"),
        ("mp:one:2", "not a number"),
        ("log10_ps:1:2", "one of mp, mc"),
    ],
)
def test_a_bad_range_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_ranges(text)


def logarithmic(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda power: 10**power)


surveys = st.builds(
    Survey,
    flux_ujy=logarithmic(2e-3, 1e6),
    duty=st.floats(1e-4, 0.9999),
    snr_threshold=logarithmic(0.2, 9e3),
    mass_precision=logarithmic(2e-6, 1),
    epoch_s=logarithmic(1, 8e4),
    search=st.sampled_from(["none", "acceleration", "jerk"]),
)


@given(surveys)
def test_a_brighter_pulsar_is_never_lost(small, survey):
    faint = Selection(small, survey)
    assert (
        Selection(small, replace(survey, flux_ujy=2 * survey.flux_ujy)).fates >= faint.fates
    ).all()


@settings(max_examples=80)
@given(
    surveys,
    st.lists(st.sampled_from(list(AXES)), min_size=1, max_size=2),
    st.sampled_from(list(STATISTIC.options)),
    st.sampled_from([16, 500, 2**14]),
    st.sampled_from([{}, {"mp": (1.4, 1.40001)}, {"ecc": (0, 1e-5), "mass_function": (0.1, None)}]),
)
def test_any_view_of_any_survey_reads_as_a_sentence(small, survey, names, statistic, size, ranges):
    selection = Selection(small.head(size), survey, ranges=ranges)
    result, total = selection.binned(statistic, *axes_for(size, *names)), selection.fractions()
    known = ~result.estimate.thin
    assert np.isfinite(result.estimate.value[known]).all()
    assert (result.estimate.error[known] >= 0).all()
    sentences = [binned_chart(result).reading, funnel_chart(total).reading]
    sentences += [selection.sentence, *(one.sentence for one in fates_of(selection))]
    assert not any(word in sentence for sentence in sentences for word in ("nan", "inf"))
