"""The tour."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from psrdash.site import parts
from psrdash.site.parts import CONTROLS, box, prose, slot
from psrdash.site.views import Page, Slots, View, controls_of
from psrdash.ui.kit.text import folded
from psrdash.ui.learn import tour
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step import Step


def learn_page(methods: Collection[str]) -> Page:
    """Return the first screen and the steps, under the methods whose fits are shipped."""
    views = {"start": _first_screen()}
    for name, step in tour.STEPS.items():
        if "method" in step.controls:
            shipped = [method for method in step.controls["method"] if method in methods]
            step = replace(step, controls={**step.controls, "method": shipped})
        views[name] = _step_view(step)
    return Page(views, LearnSettings, "step", {name: tour.ways_from(name) for name in tour.STEPS})


def animations_script() -> str:
    """Return JavaScript that defines `animations`: the function that plays each, by its script."""
    entries = (
        f'"{step.animation.script}": (() => {{\n{step.animation.source}\nreturn play\n}})(),'
        for step in tour.STEPS.values()
        if step.animation
    )
    return "\n".join(["const animations = {", *entries, "}"])


def _first_screen() -> View:
    def draw() -> Slots:
        figure, numbers = tour.main_result()
        return {"figure": [parts.chart(figure, tour.START_HEIGHT)], "tiles": [parts.text(numbers)]}

    welcome = box("stack", prose(tour.WELCOME, "lead"), slot("tiles"))
    doors = (box("card", prose(door)) for door in tour.doors())
    return View(
        box("grid", welcome, slot("figure"), min_width_rem=26)
        + box("grid", *doors, min_width_rem=10),
        draw,
    )


def _step_view(step: Step) -> View:
    def draw(**values: Any) -> Slots:
        picture = step.picture(**values)
        drawn = [parts.chart(picture.figure, tour.FIGURE_HEIGHT)]
        if step.animation:
            scene = {"kind": "scene", "scene": picture.scene, "height": tour.SCENE_HEIGHT}
            drawn.insert(0, scene | vars(step.animation))
        return {"figure": drawn}

    question = box("card", prose(step.question_html), CONTROLS, prose(step.answer_html))
    return View(
        prose(step.opening_html)
        + box("sidebar", question, slot("figure", "grid", 20), min_width_rem=20)
        + prose(folded("Show the equations", box("card", prose(step.equations_html)))),
        draw,
        controls_of(LearnSettings, step.controls),
    )
