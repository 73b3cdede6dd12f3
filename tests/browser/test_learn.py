"""The tour, taken as a student takes it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.tour import overflowing_steps

pytestmark = pytest.mark.browser

# A change to each step's control, and what its figure then says.
MOVES = {
    "orbit": ("incl_deg", 0, "latest is 0.0 s"),
    "search": ("t_int_s", 900, "Missed: the peak"),
    "delays": ("sigma_toa_us", 5, "each good to 5 µs"),
    "masses": ("years", 20, "After 20 years"),
    "sieves": ("flux_ujy", 50, "None is found"),
    "mock": ("corrected", True, "Corrected for what we miss"),
    "answer": ("quantity", "log10_ps", "raises the typical spin period"),
}


def frames_differ(app):
    canvas = app.page.locator("canvas[role=img]").first
    expect(canvas).to_have_attribute("aria-label", re.compile("."))
    before = canvas.evaluate("(canvas) => canvas.toDataURL()")
    app.settle()
    return canvas.evaluate("(canvas) => canvas.toDataURL()") != before


def test_the_first_screen_leads_through_every_step_and_back(app):
    app.open()
    expect(app.sees("Masses barely move")).to_be_in_viewport()
    for page in ("Binary", "Selection", "Pulsars", "Population", "Figures"):
        expect(app.page.get_by_role("link", name=f"{page} →")).to_be_in_viewport()
    app.click("Take the tour", role="link")
    for step, (name, value, words) in MOVES.items():
        assert app.query["step"] == step
        app.set(name, value)
        expect(app.sees(words)).to_be_in_viewport()
        answer = app.page.locator("details", has_text="Show the answer")
        expect(answer.locator("p")).to_be_hidden()
        answer.locator("summary").click()
        expect(answer.locator("p")).to_be_visible()
        app.sees("Show the equations").click()
        expect(app.page.locator(".equation > *").first).to_be_visible()
        onwards = app.page.get_by_role("button", name=re.compile("Next step|Explore on your own"))
        onwards.dblclick()
        app.settle()  # which waits for the busy bar to go
        if step != "answer":
            expect(onwards).to_be_focused()
    app.sees("Are they typical?")


@pytest.mark.parametrize("present", ["false", "true"])
def test_every_step_fits_a_projector(app, present):
    app.open(f"?page=learn&present={present}")
    assert overflowing_steps(app) == {}


def test_on_a_phone_the_controls_are_by_their_figure_and_equations_are_whole(app):
    app.page.set_viewport_size({"width": 375, "height": 700})
    app.open("?page=learn&step=search")
    control, chart = (app.page.locator(each).first for each in ("main .field", ".bk-Plot"))
    assert 0 < chart.bounding_box()["y"] - control.bounding_box()["y"] < 250
    app.click("Show the equations")
    boxes = [each.bounding_box() for each in app.page.locator(".equation svg").all()]
    assert boxes
    assert all(box["x"] >= 0 and box["x"] + box["width"] <= 375 for box in boxes)


def test_an_animation_pauses_and_still_follows_its_controls(app):
    app.page.emulate_media(reduced_motion="no-preference")
    app.open("?page=learn&step=orbit")
    assert frames_differ(app)
    app.click("Pause")
    assert not frames_differ(app)
    canvas = app.page.locator("canvas[role=img]").first
    paused = canvas.evaluate("(canvas) => canvas.toDataURL()")
    app.set("ecc", 0.8)
    assert canvas.evaluate("(canvas) => canvas.toDataURL()") != paused


def test_an_animation_waits_for_a_visitor_who_wants_less_motion(app):
    app.page.emulate_media(reduced_motion="reduce")
    app.open("?page=learn&step=sieves")
    assert not frames_differ(app)
    app.click("Play")
    assert frames_differ(app)


def test_another_universe_is_fitted_once_for_everyone(app):
    app.open("?page=learn&step=mock&universe=2")
    app.sees("Universe 2 is not fitted yet")
    app.click("Cancel").click("Fit this universe")
    app.page.get_by_text("Universe 2: a fit against the truth").wait_for()
    app.open("?page=learn&step=mock&universe=2&corrected=true")
    assert app.page.get_by_text("Universe 2: a fit against the truth").is_visible()
