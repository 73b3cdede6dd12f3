"""The index of the paper's figures, and each on its page."""

import re

import pytest
from playwright.sync_api import expect

from psrdash.plots.chart.model import charts_of
from psrdash.text.figures import DRAWN, FIGURES
from psrdash.ui.figures.paper import paper_figure

pytestmark = pytest.mark.browser

LEARN_STEPS = {1: "mock", 2: "orbit", 5: "sieves"}


def test_every_link_opens_the_printed_figure_under_its_number(app):
    app.open("?page=figures")
    for number in FIGURES:
        app.click(f"Figure {number}. ", "link")
        expect(app.page.locator("h1")).to_contain_text(re.compile(rf"Figure {number}\b"))
        expect(app.page.locator(".bk-Plot").first).to_be_in_viewport(ratio=1)
        if number in DRAWN:
            titles = [chart.title for chart in charts_of(paper_figure(number))]
            expect(app.page.locator(".caption h2")).to_have_text(titles)
        else:
            assert app.query == {"page": "learn", "step": LEARN_STEPS[number]}
        app.page.go_back()


def test_the_live_figures_follow_their_controls(app):
    app.open("?page=figures&figure=3").sees("goes from 0.97")
    app.set("search", "none")
    assert (
        "γ₁" in app.download(app.chart("both masses").get_by_role("button", name="CSV"))[1].decode()
    )

    app.click("Fig. 4", "tab")
    expect(app.chart("Shapiro-dominated: PK")).to_contain_text("Shapiro shape s is measured best")
    app.set("shapiro_incl_deg", 40)
    expect(app.chart("Shapiro-dominated: PK")).to_contain_text("advance ω̇ is measured best")
    app.set("shapiro_incl_deg", 0).sees("The mass is not measured")

    app.click("Fig. 13", "tab")
    before = app.chart("Distribution of orbital period").text_content()
    app.set("method", "refined")
    expect(app.chart("Distribution of orbital period")).not_to_have_text(before)
