"""Use an installed psrdash from an empty folder: python -m tests.installed PATH/TO/psrdash"""

import contextlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.browser.driver import App, chromium, serving
from tests.browser.static import Site


def answer(command, *words):
    done = subprocess.run([command, *words, "--json"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def main(command):
    forecast = answer(command, "check", "--pb", "10", "--engine", "pint")
    assert abs(forecast["published"]["sigma_mp"] / forecast["refined"]["sigma_mp"] - 1) < 0.01
    assert answer(command, "fit", "--model", "mass-only")["converged"]
    with serving(command=[command, "serve"]) as server, chromium() as browser:
        app = App(browser, server.url).open()
        for link in app.page.locator("nav a").all():
            link.click()
            app.settle().page.locator("[data-kind=caption], h1").first.wait_for()
            assert app.page.locator(".bad").all_inner_texts() == []
        assert app.problems == []
        assert "Traceback" not in server.log, server.log
        subprocess.run([command, "site", "--out", "site"], check=True, capture_output=True)
        site = Site(browser, Path("site/index.html").resolve().as_uri())
        site.open("?page=lesson").sees("Exercises")
        assert site.problems == []
    print(f"check, fit, the site and the dashboard work with {command}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty, contextlib.chdir(empty):
        main(sys.argv[1])
