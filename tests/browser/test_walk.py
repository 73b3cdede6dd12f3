"""A student's walk through the whole app. With $PSRDASH_SCREENSHOTS, each view is saved there."""

import os
from pathlib import Path

import pytest

from psrdash.ui.pages import PAGES

pytestmark = pytest.mark.browser

SIZES = {"phone": (390, 844), "laptop": (1366, 768), "projector": (1920, 1080)}

LINES = """(box) => {
    const { paddingTop, paddingBottom, lineHeight } = getComputedStyle(box)
    return Math.round((box.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom)) / parseFloat(lineHeight))
}"""  # noqa: E501


def inspect(app, name):
    """Fail on sideways scroll, an error box or an empty chart."""
    app.settle()
    assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
    assert app.page.locator(".bad:not(.verdict)").filter(visible=True).all_inner_texts() == [], name
    assert not app.page.get_by_role("heading", name="Computing…").count(), name
    if folder := os.environ.get("PSRDASH_SCREENSHOTS"):
        app.page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


@pytest.mark.parametrize("page", PAGES)
def test_a_page_fits_three_screens_in_both_themes(app, page):
    app.open(f"?page={page}")
    for theme in ("light", "dark"):
        assert app.query.get("theme", "light") == theme
        for screen, (width, height) in SIZES.items():
            app.page.set_viewport_size({"width": width, "height": height})
            inspect(app, f"{page}-{theme}-{screen}")
        app.click("Dark")
    inspect(app.click("Present"), f"{page}-present")
    assert app.page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)") > 20


@pytest.mark.parametrize("present", ["false", "true"])
def test_the_verdict_is_two_lines_and_the_main_chart_is_on_the_first_screen(app, present):
    for page in PAGES:
        figure = "&figure=9" if page == "figures" else ""  # its index has no chart
        app.open(f"?page={page}&present={present}{figure}")
        chart = app.page.locator(".bk-Plot").first.bounding_box()
        assert chart["y"] + chart["height"] <= SIZES["laptop"][1], page
        for verdict in app.page.locator(".verdict").filter(visible=True).all():
            assert verdict.evaluate(LINES) <= 2, page


def test_every_tab_of_every_page_draws_on_a_phone(app):
    app.page.set_viewport_size({"width": 390, "height": 844})
    app.open()
    for page, title in PAGES.items():
        app.page.locator("nav").get_by_role("link", name=title).click()
        for number, tab in enumerate(app.settle().page.get_by_role("tab").all()):
            tab.click()
            inspect(app, f"{page}-tab-{number}")
