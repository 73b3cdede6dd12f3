"""What every page shares: links and history, the workspace, downloads, and keeping to oneself."""

import csv
import io

import pytest
from playwright.sync_api import expect

from psrdash.values.limits import MAX_PAR_BYTES
from tests.browser.driver import App

pytestmark = pytest.mark.browser

PLAN = "Mass error against years of timing"
PAR = b"PSRJ J0000+SECRET\nF0 200\nBINARY DD\nPB 10\nA1 12\nECC 0.1\nOM 40\nT0 60000\n"


def test_reload_back_and_reset(app):
    app.open("?page=binary").set("pb_days", 12.5).click("Selection", role="link")
    app.page.go_back()
    assert app.settle().query == {"page": "binary", "pb_days": "12.5"}
    app.page.reload()
    assert app.value("pb_days") == "12.5"
    assert app.settle().click("Reset").query == {"page": "binary"}
    app.page.go_back()
    assert app.settle().value("pb_days") == "12.5"
    assert app.click("Reset").click("Undo").value("pb_days") == "12.5"


def test_a_bad_url_parameter_is_named_and_the_rest_are_kept(app):
    app.open("?page=binary&mp=99&colour=<b>red&ecc=0.6&theme=dark")
    app.sees("Pulsar mass is 99. It must be from 0.1 to 5 M☉.")
    app.sees("“colour” is no setting of this page")
    assert app.query == {"page": "binary", "ecc": "0.6", "theme": "dark"}


def test_a_typed_value_out_of_range_is_refused_where_it_was_typed(app):
    app.open("?page=binary").set("ecc", 1.5).set("pb_days", "long")
    expect(app.field("pb_days")).to_contain_text("not a number")
    expect(app.field("ecc")).to_contain_text("It must be from 0 to below 1.")
    assert "ecc" not in app.query


def test_the_keyboard_alone_reaches_a_slider_and_its_help(app):
    app.open("?page=binary")
    slider = app.field("mp").locator("input[type=range]")
    seen_help = False
    for _ in range(40):
        app.page.keyboard.press("Tab")
        seen_help |= "neutron star" in app.page.locator("#tip").inner_text()
        if slider.evaluate("(node) => node.getRootNode().activeElement == node"):
            break
    app.page.keyboard.press("End")
    assert app.settle().query["mp"] == "2.9"
    assert seen_help


def test_a_phone_folds_the_controls_above_the_answer(app):
    app.page.set_viewport_size({"width": 390, "height": 844})
    expect(app.open("?page=binary").field("ecc")).to_be_hidden()
    app.click("Controls").set("ecc", 0)
    expect(app.sees("the mass is not measured")).to_be_in_viewport()


def test_a_chart_offers_its_data_and_itself(app):
    app.open("?page=binary")
    files = {
        kind: app.download(app.chart(PLAN).get_by_role("button", name=kind))[1]
        for kind in ("CSV", "PNG", "SVG")
    }
    rows = list(csv.DictReader(io.StringIO(files["CSV"].decode("utf-8-sig"))))
    assert sum(row["Series"] == "Forecast" for row in rows) > 20
    assert files["PNG"].startswith(b"\x89PNG")
    assert b"<svg" in files["SVG"]


def test_an_upload_stays_with_its_visitor_until_the_workspace_is_handed_over(app, browser):
    app.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.open("?page=binary").upload("Par file", "mine.par", PAR).click("Copy link")
    app.sees("Link copied.")
    assert app.page.get_by_text("It lacks").count() == 0  # it holds the file's every value
    assert app.page.evaluate("navigator.clipboard.readText()") == app.page.url
    app.click("Pin to compare").click("Copy link").sees("It lacks your pinned scenarios:")

    other = App(browser, app.url).open("?page=binary")
    assert other.page.get_by_text("SECRET").count() == 0
    app.page.locator("#workspace summary").click()
    name, workspace = app.download("Save workspace")
    other.upload("Workspace file", name, workspace).sees("SECRET")
    assert other.query == app.query
    other.context.close()


def test_wrong_and_oversized_files_get_a_message_and_the_page_lives(app, tmp_path):
    app.open("?page=binary").upload("Workspace file", "notes.txt", b"hello")
    app.sees("notes.txt is damaged, or is not a psrdash workspace")
    app.upload("Par file", "long.par", bytes(MAX_PAR_BYTES + 100_000)).sees(
        "the limit here is 1 MB"
    )
    with (tmp_path / "film.mp4").open("wb") as film:
        film.truncate(300_000_000)  # far past the websocket's own limit
    app.page.locator("#workspace-file").set_input_files(tmp_path / "film.mp4")
    app.sees("film.mp4 is 300.0 MB")
    assert app.set("mp", 2).query["mp"] == "2"
