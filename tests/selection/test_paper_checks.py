"""The flux and duty-cycle map, the convergence test, and weights from the precomputed fits."""

from dataclasses import replace

import numpy as np
import pytest

from psrdash.analysis.weighting import fitted_convergence, weighted
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError
from psrdash.plots.selection.checks import convergence_chart, flux_duty_chart
from psrdash.selection.flux_duty import flux_duty_map, mass_slope
from psrdash.selection.marginals import Selection
from psrdash.selection.surveys import survey_with
from psrdash.values.method import METHODS
from psrdash.values.survey import Survey


@pytest.fixture(scope="module")
def slopes(catalog):
    return flux_duty_map(Selection(catalog))


@pytest.mark.parametrize(("row", "column"), [(40, 9), (60, 30), (35, 2)])
def test_a_cell_of_the_map_is_the_slope_of_that_survey(catalog, slopes, row, column):
    selection = Selection(catalog, Survey(slopes.flux_ujy[row], slopes.duty[column]))
    mp, root_weights = catalog.values("mp"), np.sqrt(catalog.weights.astype(float))
    for ours, passes in (slopes.selected, "selected"), (slopes.measurable, "measurable"):
        cubic = np.polynomial.Polynomial.fit(
            mp, getattr(selection.verdicts, passes), 3, w=root_weights
        )
        assert ours[row, column] == pytest.approx((cubic(2.9) - cubic(1.0)) / 1.9, abs=5e-5)


def test_the_slope_is_the_papers_difference_of_the_end_bins(catalog, shared):
    released = np.loadtxt(shared / "reference" / "marginal_mp.txt")[:, 2]
    slope, error = mass_slope(Selection(catalog))
    assert slope == pytest.approx((released[-1] - released[0]) / 1.85, abs=3 * error)


def test_the_papers_choice_lies_on_our_plateau(slopes):
    at_paper, error = slopes.at_paper
    assert at_paper <= slopes.peak[2] < at_paper + 2 * error
    assert np.isnan(slopes.selected[0]).all()  # too faint to find anything
    marks = [layer.label for layer in flux_duty_chart(slopes).legend()]
    assert {"Maximum, psrdash", "Drummond et al."} <= set(marks)


def test_the_map_follows_a_telescopes_sensitivity_and_not_the_flux(small):
    usual, brighter, fast = (
        flux_duty_map(Selection(small, survey))
        for survey in (Survey(), Survey(flux_ujy=900, duty=0.5), survey_with(telescope="fast"))
    )
    np.testing.assert_allclose(brighter.selected, usual.selected, atol=2e-3)
    np.testing.assert_allclose(fast.flux_ujy / usual.flux_ujy, 8.2 / 16.1 / 2)


def test_the_error_falls_as_the_root_of_the_size_and_our_draw_beats_the_plain_one(catalog):
    result = fitted_convergence(Selection(catalog))
    for curve in result.mixture, result.paper_draw:
        power = np.polyfit(np.log(curve.systems), np.log(curve.median), 1)[0]
        assert power == pytest.approx(-0.5, abs=0.05)
    assert result.paper_draw.median_at(1e7) == pytest.approx(0.0069, rel=0.5)
    assert result.mixture.median_at(catalog.size) < 0.0069
    assert result.mixture.smallest_n_eff > 3600
    assert "1,048,576 systems" in convergence_chart(result).reading


def test_the_convergence_test_says_when_it_cannot_run(catalog, small):
    with pytest.raises(InputError, match="needs at least 131,072 systems"):
        fitted_convergence(Selection(small))
    with pytest.raises(InputError, match="selects none"):
        fitted_convergence(Selection(catalog.head(2**17), Survey(flux_ujy=1)))


@pytest.mark.parametrize("name", METHODS)
def test_fitted_weights_give_the_share_that_the_fit_itself_corrects_for(catalog, name):
    fit, selection = ready_fit(name), weighted(Selection(catalog, method=METHODS[name]), "fitted")
    expected = fit.table.efficiency(fit.population(1000)).mean()
    assert selection.fractions().selected.value == pytest.approx(expected, rel=0.05)
    assert replace(selection, weights=None).weighting != selection.weighting
