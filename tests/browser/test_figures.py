"""The index of the paper's figures, and the three that live on its page."""

import pytest
from playwright.sync_api import expect

from psrdash.plots.chart.model import charts_of
from psrdash.text.figures import DRAWN, FIGURES
from psrdash.ui.figures.page import PANEL_LINKS
from psrdash.ui.figures.paper import paper_figure

pytestmark = pytest.mark.browser

LEARN_STEPS = {1: "mock", 2: "orbit", 5: "sieves"}


def test_every_link_opens_the_charts_of_the_printed_figure(app):
    app.open("?page=figures")

    def follow(words):
        if app.query != {"page": "figures"}:
            app.page.go_back()
        app.click(words, "link")
        expect(app.page.get_by_text("The link's")).to_have_count(0)

    for number in FIGURES:
        follow(f"Figure {number}. ")
        if number not in DRAWN:
            assert app.query == {"page": "learn", "step": LEARN_STEPS[number]}
            continue
        titles = [chart.title for chart in charts_of(paper_figure(number))]
        links = iter(PANEL_LINKS.get(number, {}))  # one for each panel after the first
        for title in titles:
            expect(app.chart(title).get_by_role("heading")).to_be_visible()
            if words := next(links, ""):
                follow(words)


def test_the_live_figures_follow_their_controls(app):
    app.open("?page=figures&figure=3").sees("goes from 0.97")
    app.set("search", "none")
    assert (
        "γ₁" in app.download(app.chart("both masses").get_by_role("button", name="CSV"))[1].decode()
    )

    app.click("4. Timing errors", "tab")
    expect(app.chart("Shapiro-dominated: PK")).to_contain_text("Shapiro shape s is measured best")
    app.set("shapiro_incl_deg", 40)
    expect(app.chart("Shapiro-dominated: PK")).to_contain_text("advance ω̇ is measured best")
    app.set("shapiro_incl_deg", 0).sees("The mass is not measured")

    app.click("13. Orbits", "tab")
    before = app.chart("Distribution of orbital period").text_content()
    app.set("method", "refined")
    expect(app.chart("Distribution of orbital period")).not_to_have_text(before)
