"""A workspace that an earlier release saved opens whole."""

from pathlib import Path

import pytest

pytestmark = pytest.mark.browser

FORMATS = Path(__file__).parents[1] / "formats"


def test_every_section_and_every_pages_settings_come_back(app):
    app.open().upload("Workspace file", "old.zip", (FORMATS / "workspace-1.zip").read_bytes())
    app.sees("stored: 3 pulsars")
    app.click("Selection", role="link").sees("2 binaries in stars.csv")
    assert app.value("flux_ujy") == "200"
    app.click("Pulsars", role="link").sees("J1943+2210")
    app.click("Binary", role="link").sees("All verdicts as CSV")
    app.sees("J0000+0000")
    app.click("Campaign", role="tab").sees("Using 40 epochs of log.txt")
    app.click("Compare", role="tab").sees("Unpin 1")
    assert app.page.locator(".toast.warning, .toast.bad").all_inner_texts() == []
