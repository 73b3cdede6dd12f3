"""Forecasts for real campaigns, from their span, number of TOAs and rms alone.

campaigns.csv is model-transcribed from the public ephemerides that it names.
"""

import csv
from pathlib import Path

import pytest

import psrdash
from psrdash.text.numbers import figures

DOCS = Path(__file__).parents[2] / "docs" / "methods" / "forecast.md"
with Path(__file__).with_name("campaigns.csv").open() as file:
    CAMPAIGNS = {row["name"]: row for row in csv.DictReader(file)}
MISSES = {"J1713+0747", "J0437-4715"}


@pytest.mark.parametrize("name", CAMPAIGNS)
def test_the_docs_report_each_forecast_beside_the_fitted_error(name):
    values = dict(CAMPAIGNS[name])
    fitted, _ = float(values.pop("fitted_sigma_mc")), values.pop("ephemeris")
    scenario = psrdash.Scenario().changed(**values, cadence="irregular", fit_astrometry=True)
    outcome = psrdash.check(scenario).refined
    ratio = outcome.sigma_mc / fitted
    assert (0.5 < ratio < 2) == (name not in MISSES)
    cells = " | ".join(map(figures, (fitted, outcome.sigma_mc, ratio, outcome.sigma_mp)))
    row = next(
        line for line in DOCS.read_text("utf-8").splitlines() if line.startswith(f"| {name}")
    )
    assert row.endswith(f"| {cells} |")
