"""One server and one Chromium for every browser test, and a new visitor for each."""

import os
from pathlib import Path

import pytest

from tests.browser.driver import App, chromium, chromium_path, serving


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    """Mark every test in this folder as slow, but for the one of each page."""
    for item in items:
        if item.path.parent == Path(__file__).parent and item.path.name != "test_pages.py":
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("PSRDASH_REQUIRE_ALL") else pytest.skip)(
            "needs Chromium on the PATH, or named by $CHROMIUM"
        )
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with serving() as started:
        yield started


@pytest.fixture
def app(browser, server):
    """A visitor. The test fails on a console error, an outside request or a server traceback."""
    logged_before = len(server.log)
    visitor = App(browser, server.url)
    visitor.page.emulate_media(reduced_motion="reduce")  # an animation takes half a core
    yield visitor
    visitor.context.close()
    assert visitor.problems == []
    assert "Traceback" not in server.log[logged_before:], server.log[logged_before:]
