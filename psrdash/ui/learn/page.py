"""The Learn page: the first screen and the seven steps, each built when it is first opened."""

from functools import partial
from pathlib import Path
from typing import Any

from psrdash.ui.kit import layout
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn import start
from psrdash.ui.learn.binary_steps import DELAYS, MASSES, ORBIT, SEARCH
from psrdash.ui.learn.population_steps import ANSWER, MOCK, SIEVES
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step import step_view

SETTINGS = LearnSettings
STEPS = {
    "orbit": ORBIT,
    "search": SEARCH,
    "delays": DELAYS,
    "masses": MASSES,
    "sieves": SIEVES,
    "mock": MOCK,
    "answer": ANSWER,
}


def build(visitor: Visitor) -> Any:
    """Return the page."""
    steps = {name: partial(step_view, step, visitor) for name, step in STEPS.items()}
    builders = {"start": partial(start.build, visitor), **steps}
    return layout.tabs(visitor.settings(LearnSettings), "step", builders)


def warm_up(catalog_path: Path | None) -> None:
    """Compute every step as it opens. The tour always tells of the shipped catalog."""
    start.main_result()
    for step in STEPS.values():
        step.work(LearnSettings())()
