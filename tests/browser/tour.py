"""What is asked of the tour both in the live app and on the static site."""

from psrdash.ui.learn.settings import STEP

_MUST_BE_SEEN = "h1, .field, .bk-Plot, canvas[role=img], .reading, summary, .fold, .primary, h2 a"


def overflowing_steps(app):
    """Open each step, and return by how many pixels those that leave the first screen do so."""
    overflows = {}
    for step, words in STEP.options.items():
        app.click(words, "tab").page.locator(".bk-Plot").first.wait_for()
        parts = app.settle().page.locator("main").locator(_MUST_BE_SEEN)
        lowest = parts.evaluate_all(
            "(all) => Math.max(...all.map((one) => one.getBoundingClientRect().bottom)) + scrollY"
        )
        overflows[step] = round(lowest) - app.page.viewport_size["height"]
    return {step: pixels for step, pixels in overflows.items() if pixels > 0}
