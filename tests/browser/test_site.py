"""The static site, with two stops of each control: from a disk, and from a path on a web host."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib.image
import pytest
from playwright.sync_api import expect

from psrdash.site.build import site_pages, write_site
from tests.browser.static import Site, hosting
from tests.browser.tour import overflowing_steps

pytestmark = pytest.mark.browser

# The site's numbers must be the live app's at each of these.
COMPARED = [
    "?page=learn&step=orbit&incl_deg=90",
    "?page=learn&step=search&t_int_s=1200&search=jerk",
    "?page=learn&step=masses&years=30",
    "?page=learn&step=sieves&sorted_by=log10_ps",
    "?page=learn&step=mock&corrected=true",
    "?page=figures&figure=6&method=refined",
    "?page=pulsars&tab=pulsar&pulsar=B1534%2B12",
    "?page=population&tab=overview&method=realistic",
]


def thinned(view):
    def stops(name, control):
        last = control.default if name == "universe" else control.stops[-1]  # which is sampled
        return [stop for stop in control.stops if stop in (control.default, last)]

    controls = {name: replace(c, stops=stops(name, c)) for name, c in view.controls.items()}
    return replace(view, controls=controls)


@pytest.fixture(scope="module")
def pages():
    return {
        name: replace(page, views={key: thinned(view) for key, view in page.views.items()})
        for name, page in site_pages().items()
    }


@pytest.fixture(scope="module")
def index(browser, pages, tmp_path_factory):
    return write_site(tmp_path_factory.mktemp("host") / "a class" / "psrdash", pages)


def visiting(browser, url):
    visitor = Site(browser, url)
    yield visitor
    visitor.context.close()
    assert visitor.problems == []


@pytest.fixture
def from_disk(browser, index):
    yield from visiting(browser, index.as_uri())


@pytest.fixture
def hosted(browser, index):
    with hosting(index.parents[2]) as url:
        yield from visiting(browser, f"{url}a%20class/psrdash/")


def test_every_view_opens_from_a_disk(from_disk, pages, index):
    site = from_disk.open()
    site.sees("Masses barely move")
    assert site.bytes_loaded(index) < 2e6
    for name in ("pulsars", "population", "figures"):
        site.page.locator(f"nav [data-page={name}]").click()
        for key, words in pages[name].description()["tabs"]["options"]:
            site.settle().page.get_by_role("tab", name=words, exact=True).click()
            assert site.settle().page.locator(".bk-Plot").count() or key == "index", key
            assert site.page.locator("#toasts").inner_text() == ""
    site.click("Learn", "link").click("Present")
    assert overflowing_steps(site) == {}


def test_its_readings_and_files_are_the_live_apps(hosted, app):
    def seen(visitor, link):
        visitor.open(link).page.locator(".bk-Plot").first.wait_for()
        first = visitor.settle().page.locator(".caption").first
        words = first.locator("h2, .reading, .legend").all_inner_texts()
        return words, visitor.download(first.get_by_role("button", name="CSV"))

    for link in COMPARED:
        assert seen(hosted, link) == seen(app, link), link


def test_controls_links_and_back_by_keyboard(from_disk):
    site = from_disk.open().click("Take the tour", "link")
    site.field("incl_deg").locator("input[type=range]").press("ArrowRight")
    assert site.query == {"page": "learn", "step": "orbit", "incl_deg": "90"}
    assert site.page.locator("canvas[role=img]").first.get_attribute("aria-label")
    reading = site.page.locator(".reading").inner_text()
    site.page.get_by_role("button", name="Next step").press("Enter")
    site.sees("First, it must be found")
    site.page.keyboard.press("Enter")
    site.sees("Einstein leaves fingerprints")
    site.click("1 The orbit", "tab").click("Dark").click("Lesson", "link").page.go_back()
    expect(site.page.locator(".reading")).to_have_text(reading)
    site.page.reload()
    expect(site.page.locator(".reading")).to_have_text(reading)
    expect(site.page.locator("html")).to_have_attribute("data-theme", "dark")
    site.set("ecc", "round").sees("Give a number from 0.3 to 0.8")
    assert site.set("ecc", 0.7).value("ecc") == "0.8"
    site.click("Pulsars", "link").page.get_by_role("row", name="B1534+12").press("Enter")
    site.sees("Mass–mass diagram of B1534+12")


def test_what_it_lacks_is_said_with_the_way_to_the_live_app(hosted):
    link = "?page=pulsars&tab=pulsar&off=gamma"
    hosted.open(link).sees("does not hold off = gamma")
    hosted.click("The live app", "link").sees("make run")
    there = hosted.page.get_by_role("link", name="Open this view there")
    expect(there).to_have_attribute("href", f"http://localhost:5006/{link}")
    hosted.click("Lesson", "link")
    with hosted.context.expect_page() as opened:
        hosted.click("a 3 ms pulsar", "link")
    expect(opened.value.get_by_role("heading")).to_have_text("This needs the live app")


def test_a_picture_says_what_it_shows(from_disk):
    site = from_disk.open("?page=learn&step=masses")
    sheet = ElementTree.fromstring(site.download("SVG")[1])
    words = " ".join(sheet.itertext())
    for expected in ("Pulsar mass (M☉)", "True masses", "After 1 year", "A forecast for weekly"):
        assert expected in words
    pixels = matplotlib.image.imread(io.BytesIO(site.download("PNG")[1]))
    assert (pixels[..., 2] - pixels[..., 0] > 0.5).sum() > 1000  # the blue band of ω̇
