"""The Population page, used as a researcher would."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.io.netcdf.fit import fit_from_bytes, fit_to_bytes
from psrdash.io.tables.pulsars import sample_csv

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=alert(1)>"
TABS = {
    "Masses": "Both masses together",
    "Orbits": "Selection by spin period",
    "Parameters": "Corner plot",
    "Checks": "The model misses these pulsars",
    "Sensitivity": "The paper's choice",
    "Real sky": "known binaries",
    "Influence": "Who moves Mmax?",
    "Models": "very strongly prefer",
    "Inputs": "Restore the usual bounds",
    "Your fits": "Precomputed, refined, mass only",
}


def run_until(app, words):
    """Press Run, and wait longer than `sees` does: workers yield to every other process."""
    app.click("Run fit").page.get_by_text(words).filter(visible=True).first.wait_for()


def test_the_ready_fits_answer_every_tab_and_control(app):
    app.open("?page=population&fit=Gone")
    app.sees("“Gone” is not in your workspace")
    app.sees(re.compile(r"raises the typical orbital period, from .* \(\d\.\dσ\)"))
    for tab, words in TABS.items():
        app.click(tab, role="tab").sees(words)
    app.set("method", "refined").sees("a sensitivity, not the truth")
    app.set("model", "mass-only").click("Masses", role="tab").sees("Draws from the posterior")
    app.set("components", "3").sees("Run the fit to see your change of number of peaks")


def test_an_outlook_is_drawn_and_goes_with_its_choices(app):
    app.open("?page=population&tab=outlook&model=mass-only").click("Forecast")
    errors = app.page.get_by_role("table", name="Errors today and then")
    errors.wait_for()
    app.set("plus", 80).sees("How far would more masses shrink the errors?")
    expect(errors).to_be_hidden()


@pytest.mark.slow
def test_an_added_pulsar_is_fitted_and_no_failure_loses_the_result(app):
    own = replace(real_pulsars()["B1534+12"], name=MARKUP, aliases=(), ps_s=0.05)
    app.open("?page=pulsars&tab=add")
    app.page.locator("main input[type=file]").first.set_input_files(
        {"name": "own.csv", "mimeType": "text/csv", "buffer": sample_csv([own])}
    )
    app.sees(MARKUP)
    app.click("Population", role="link").click("Inputs", role="tab").sees(MARKUP)
    app.page.get_by_role("checkbox", name="J0740+6620").uncheck()
    app.set("lower", 3).sees("from 1.2 to 2.9")
    app.set("lower", 2.1).set("model", "mass-only").set("components", "1")
    assert (app.query["without"], app.query["bounds"]) == ("J0740+6620", "mpop=2.1:2.9")

    run_until(app, "Fit 1: 48 pulsars, mass-only model with 1 peak")
    app.sees("Correcting for selection hardly changes the pulsar mass")
    app.sees("The fit shown matches these controls")
    app.click("Your fits", role="tab")
    name, content = app.download("Fit as NetCDF")
    fit = fit_from_bytes(content)
    assert (name, fit.sample.names[-1]) == ("Fit_1.nc", MARKUP)
    assert fit.values("mpop").min() >= 2.1

    app.set("model", "joint").set("ess", 5000)
    run_until(app, re.compile(r"about \d+ (s|min) left"))
    app.sees("Pulsar mass, so far")
    app.click("Cancel").sees("Cancelled.")
    expect(app.page.get_by_text("Pulsar mass, so far")).to_be_hidden()

    app.click("Survey").set("flux_ujy", 10)
    run_until(app, "This survey selects none")
    app.sees("Fit 1: 48 pulsars")
    assert app.download("Fit as NetCDF")[0] == "Fit_1.nc"
    app.click("Remove").sees("The precomputed fit:")


@pytest.mark.slow
def test_a_fit_is_loaded_overlaid_and_tabulated(app):
    content = fit_to_bytes(ready_fit("refined"), draws=1000)
    app.open("?page=population&tab=fits")
    app.upload("Load a fit", "cut.nc", content[:5000]).sees("cut.nc is damaged")
    app.upload("Load a fit", "a_b%.nc", content).sees("a_b%: 46 pulsars")
    app.page.get_by_role("checkbox", name="published:joint").check()
    app.settle().click("Parameters", role="tab")
    expect(app.page.get_by_role("columnheader", name="Precomputed, published")).to_be_visible()
    assert (
        rb"a\_b\% & Without selection & Precomputed, published" in app.download("Table as LaTeX")[1]
    )
    app.set("corner", []).sees("Tick from 1 to 6 parameters")
