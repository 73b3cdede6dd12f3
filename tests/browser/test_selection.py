"""The Selection page, as a researcher uses it."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.ready_fits import ready_fit
from psrdash.io.netcdf import container as netcdf
from psrdash.io.netcdf.fit import fit_to_bytes
from psrdash.io.netcdf.selection import SELECTION_FUNCTION
from psrdash.selection.marginals import Selection
from psrdash.selection.surveys import survey_with
from psrdash.text.numbers import share_text
from psrdash.ui.workspace.archive import pack
from psrdash.values.method import PUBLISHED, REFINED

pytestmark = pytest.mark.browser

PERIODS = "?page=selection&x=log10_pb&y=log10_ps&curves=mp"
UPLOAD = "A population table"
_PIXEL = """([across, x, y]) => {
    const isIt = (view) => view.model.type == "Plot" && view.model.below[0].axis_label == across
    const view = [...Bokeh.index.all_views()].find((view) => isIt(view) && view.el.isConnected)
    view.el.scrollIntoView({ block: "center" })
    const box = view.canvas_view.el.getBoundingClientRect()
    return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}"""


def pixel(app, across, x, y):
    return app.page.evaluate(_PIXEL, [across, x, y])


def drag(app, across, start, stop):
    app.page.mouse.move(*pixel(app, across, *start))
    app.page.mouse.down()
    app.page.mouse.move(*pixel(app, across, *stop), steps=4)
    app.page.mouse.up()


def verdict(app):
    return app.page.locator(".verdict").filter(visible=True).first


def selected(method=PUBLISHED, ranges=None, **changes):
    selection = Selection(load_catalog(), survey_with(**changes), method, ranges=ranges or {})
    return share_text(float(selection.fractions().selected.value))


@pytest.mark.slow
def test_the_survey_applies_at_once_and_its_link_restores_it(app):
    app.open("?page=selection")
    expect(verdict(app)).to_contain_text(f"{selected()} also get")
    app.set("telescope", "fast").set("search", "jerk").set("flux_ujy", 40).set("method", "refined")
    words = f"{selected(REFINED, telescope='fast', search='jerk', flux_ujy=40)} also get"
    expect(verdict(app)).to_contain_text(words)
    assert app.query.keys() == {"page", "telescope", "search", "flux_ujy", "method"}
    app.open(app.page.url.removeprefix(app.url))
    expect(verdict(app)).to_contain_text(words)
    assert app.value("bandwidth_mhz") == "400"
    assert app.set("bandwidth_mhz", 100).value("telescope") == "custom"
    app.set("cadence_days", 1000).sees("gives 5 epochs")
    app.set("flux_ujy", 0.5).sees("None of the simulated binaries is found")


@pytest.mark.slow
def test_brushes_and_typed_ranges_filter_every_view(app):
    app.open(PERIODS)
    before = app.chart("Pulsar mass").locator(".reading").inner_text()
    drag(app, "Orbital period (days)", (0.1, 0.01), (10, 1))
    expect(verdict(app)).to_contain_text("orbital period from")
    expect(app.chart("Pulsar mass").locator(".reading")).not_to_have_text(before)
    drag(app, "Pulsar mass (M☉)", (1.5, 0.5), (2.0, 0.5))
    expect(verdict(app)).to_contain_text("pulsar mass from")
    ranges = {
        field: (float(app.query[f"{field}_min"]), float(app.query[f"{field}_max"]))
        for field in ("mp", "pb_days", "ps_s")
    }
    assert ranges["pb_days"] == pytest.approx((0.1, 10), rel=0.1)
    expect(verdict(app)).to_contain_text(f"{selected(ranges=ranges)} also get")

    app.click("Clear filters").click(re.compile("^Filters")).set("ps_s_max", 0.03)
    expect(verdict(app)).to_contain_text(f"{selected(ranges={'ps_s': (0, 0.03)})} also get")
    app.set("ps_s_min", 1).sees("The lower end must lie below the upper")


@pytest.mark.slow
def test_a_cell_says_why_its_systems_are_lost_and_opens_one(app):
    app.open(PERIODS + "&flux_ujy=120")
    app.page.mouse.click(*pixel(app, "Orbital period (days)", 0.003, 0.004))
    app.sees("Of the binaries with orbital period from 0.002154 days to 0.003162 days")
    app.sees("missed because their orbit smears").get_by_role("link").click()
    app.page.wait_for_url(re.compile("page=binary"))
    expect(verdict(app.settle())).to_contain_text("S/N")
    assert 0.00215 < float(app.query["pb_days"]) < 0.00317
    assert app.query["flux_ujy"] == "120"


@pytest.mark.slow
def test_a_new_simulation_is_marked_until_it_is_whole_and_can_be_cancelled(app):
    app.open("?page=selection&curves=mp")
    badges = app.page.locator("[data-kind=caption] .badge").filter(visible=True)
    app.set("t_int_s", 900).sees(re.compile(r"Rough: from [\d,]+ of 1,048,576"))
    app.click("Cancel").sees("Finish the simulation")
    app.set("flux_ujy", 150)
    expect(badges).to_have_text(["Rough"] * 3)
    _, content = app.download(app.chart("The funnel").get_by_role("button", name="CSV"))
    assert set(pd.read_csv(io.BytesIO(content))["psrdash_caution"]) == {"Rough"}
    app.set("t_int_s", 134)
    expect(badges).to_have_count(0)
    expect(verdict(app)).to_contain_text(f"{selected(flux_ujy=150)} also get")

    app.set("cadence_days", 250).sees("Rough: from")
    app.page.get_by_text("Rough: from").wait_for(state="hidden")  # at the pool's low priority
    app.sees("1,048,576 systems, weighted")
    expect(badges).to_have_count(0)
    expect(verdict(app)).not_to_contain_text(f"{selected(flux_ujy=150)} also get")
    expect(app.page.get_by_role("button", name="Finish the simulation")).to_be_hidden()


def test_surveys_and_methods_are_compared(app):
    app.open("?page=selection&tab=compare")
    expect(verdict(app)).to_contain_text(f"selects {selected(telescope='fast')}")
    app.click("More ways").set("b_telescope", "same").sees("B is the same as A")
    app.set("b_duty", 0.05)
    expect(verdict(app)).to_contain_text(f"selects {selected(duty=0.05)}")
    app.set("compare", "methods").set("y", "none").set("colour", "mass_error")
    expect(verdict(app)).to_contain_text(f"selects {selected(REFINED)}")
    expect(app.chart("The difference")).to_contain_text("×")


@pytest.mark.slow
def test_a_table_goes_through_both_stages_and_a_bad_one_changes_nothing(app):
    app.open("?page=selection&tab=own&distributions=log10_pb")
    expect(verdict(app)).to_contain_text("an example")
    name = "<img src=x onerror=console.error(1)>.csv"
    table = (
        b"name,mp,mc,pb_days,ecc,ps_s\nA,1.34,1.25,0.1,0.09,0.02\nB,1,0.1,900,0,3\nC,9,1,1,0,1\n"
    )
    app.upload(UPLOAD, name, table)
    expect(verdict(app)).to_contain_text(f"2 binaries in {name}, 100% are found, and 50.0% also")
    app.sees("Line 4 is left out")
    app.upload(UPLOAD, "bad.csv", b"mp,mc\n1,1\n").sees(re.compile("bad.csv.*pb_days"))
    _, content = app.download("Each row's fate")
    assert pd.read_csv(io.BytesIO(content))["selected"].tolist() == [True, False]
    app.set("flux_ujy", 10)
    expect(verdict(app)).to_contain_text(", 0% are found")
    app.click("Remove my table")
    expect(app.page.get_by_text("bad.csv")).to_have_count(0)
    expect(verdict(app)).to_contain_text("an example")


@pytest.mark.slow
def test_a_table_that_takes_long_goes_to_the_pool_and_can_be_cancelled(app):
    app.open("?page=selection&tab=own&distributions=mp&years=100&cadence_days=0.5")
    app.click("Cancel").sees("Try them again")
    expect(app.page.get_by_role("button", name="Each row's fate")).to_be_disabled()
    app.upload(UPLOAD, "few.csv", b"mp,mc,pb_days\n" + b"1.4,1,3\n" * 400)
    app.page.get_by_text("400 binaries in few.csv").wait_for()
    expect(app.page.get_by_role("button", name="Try them again")).to_be_hidden()


@pytest.mark.slow
def test_a_kept_fit_weights_the_catalog_and_a_link_without_it_says_so(app):
    link = "?page=selection&weight=fit:Mine&curves="
    app.open(link).sees("weighted by the kept fit “Mine”")
    saved = pack({"kept fits": {"Mine.0.nc": fit_to_bytes(ready_fit(), 500)}}, [link])
    app.upload("Workspace file", "saved.zip", saved).sees("weighted to the population of your fit")
    app.set("weight", "fitted").sees("the population fitted to the real pulsars")


@pytest.mark.slow
def test_the_papers_checks_draw_and_the_selection_function_downloads(app):
    app.open("?page=selection&tab=checks&flux_ujy=200&ps_s_max=0.03")
    expect(app.chart("search and timing")).to_contain_text("Maximum, psrdash")
    app.sees("the paper reports 0.69%")
    app.click("Export", role="tab").sees("--flux 200")
    name, content = app.download("NetCDF")
    file = netcdf.from_bytes(content, name, SELECTION_FUNCTION)["/"]
    assert (name, file.flux_ujy, file.ranges) == ("selection-function.nc", 200, "ps_s::0.03")
    assert len(pd.read_csv(io.BytesIO(app.download("CSV")[1]))) == file["selected"].size
