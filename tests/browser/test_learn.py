"""The tour, taken as a student takes it."""

import re

import pytest
from playwright.sync_api import expect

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
        assert app.page.locator("[data-mjx-error]").count() == 0
        app.page.get_by_role("button", name=re.compile("Next step|Explore on your own")).dblclick()
    app.sees("Are they typical?")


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
