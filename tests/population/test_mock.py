"""One small mock universe through the real selection. `benchmarks/coverage.py` runs many."""

import numpy as np
import pytest

from psrdash.analysis.fitting import fit_mock
from psrdash.errors import InputError
from psrdash.population.mock import mock_universe
from psrdash.population.results.summaries import selected_share
from psrdash.selection.evaluate import evaluate_selection
from psrdash.values.method import REFINED
from psrdash.values.survey import Survey


@pytest.mark.slow
def test_the_correction_recovers_the_periods_and_ignoring_selection_does_not():
    fits = fit_mock(seed=1, pulsars=100)

    def misses(fit):
        truth = fits.mock.truth
        return {
            name for name in truth if not 0.002 < np.mean(fit.values(name) < truth[name]) < 0.998
        }

    assert misses(fits.corrected) == set()
    assert {"mu_log10_pb", "mu_log10_ps"} <= misses(fits.uncorrected)
    low, share, high = selected_share(fits.corrected)
    assert abs(100 / fits.mock.drawn - share) < 1.5 * (high - low)


def test_masses_are_scattered_by_the_forecast_error():
    mock = mock_universe(seed=0, pulsars=400)
    fates = evaluate_selection(mock.binaries, Survey(), REFINED)
    low, measured, high = np.quantile(mock.sample.mp_quantiles, [0.16, 0.5, 0.84], axis=1)
    assert fates.selected.all()
    assert (high - low) / 2 == pytest.approx(fates.sigma_mp, rel=0.03)
    assert np.std((measured - mock.binaries["mp"]) / fates.sigma_mp) == pytest.approx(1, abs=0.12)


def test_a_survey_that_weighs_nothing_is_refused(monkeypatch):
    monkeypatch.setattr("psrdash.population.mock._MOST_DRAWN", 1000)
    with pytest.raises(InputError, match="weighs only 0 of"):
        mock_universe(survey=Survey(flux_ujy=1))
