"""Step 5: a population falls through the two sieves."""

from dataclasses import replace

from markupsafe import Markup

from psrdash.datasets.catalog import load_catalog
from psrdash.plots.chart.model import Chart
from psrdash.plots.selection.fractions import fractions_chart
from psrdash.selection.axes import axis_named
from psrdash.selection.marginals import Selection
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import markdown
from psrdash.ui.learn.animation import Animation, Scene, animated, script
from psrdash.ui.learn.step import Step
from psrdash.values.survey import Survey

# The catalog's even rows follow the paper's distribution, so these need no weights.
_FALLING = slice(0, 2048, 2)


class SievesAnimation(Animation):
    """Binaries that fall, and the two sieves that stop some."""

    _esm = script("sieves.js")


def compute(flux_ujy: float, sorted_by: str) -> tuple[Scene, Chart]:
    """Return the scene, and the shares that pass against one property."""
    catalog, axis = load_catalog(), axis_named(sorted_by)
    selection = Selection(catalog, Survey(flux_ujy=flux_ujy))
    total, (low, high) = selection.fractions(), axis.limits
    found, weighed = float(total.detected.value), float(total.selected.value)
    places = (axis.of_orbits(catalog.orbits(_FALLING)) - low) / (high - low)
    ends = [axis.words(float(end)) for end in axis.physical(axis.limits)]
    reading = f"Of all the binaries, {found:.0%} are found, and {weighed:.0%} are also weighed."
    if not found:
        reading = "None is found: pulsars this faint would be missed even without an orbit."
    scene = {
        "description": f"Binaries fall through two sieves. {reading}",
        "places": places.round(3).tolist(),
        "fates": selection.fates[_FALLING].tolist(),
        "stages": [f"Found by the search: {found:.0%}", f"Found and weighed: {weighed:.0%}"],
        "axis": [ends[0], f"{axis.quantity.label} →", ends[1]],
    }
    chart = fractions_chart(selection.fractions(sorted_by))
    share = replace(chart.y, label="Share")
    return scene, replace(chart, title="The share that gets through", reading=reading, y=share)


STEP = Step(
    title="Two sieves",
    story=Markup(
        "Now simulate a million binaries of every kind, all of one {}. To get a mass, each must "
        "pass two sieves: it must be {} in spite of its orbit, and its mass must be {} within ten "
        "years. Those that pass both are {}. They are no fair sample."
    ).format(
        explained("flux", "brightness"),
        explained("detected", "found"),
        explained("measurable"),
        explained("selected"),
    ),
    question=(
        "Make every pulsar ten times brighter, about 1000 µJy. Do nearly all get through? Which "
        "orbits are still lost?"
    ),
    answer=markdown(
        "The first sieve opens almost fully, but the second does not. Wide orbits are easy to "
        "find but barely relativistic, so about half of the widest are still not weighed. Sort by "
        "spin period: fast pulsars are the better clocks. The two masses matter far less."
    ),
    controls=("flux_ujy", "sorted_by"),
    equations=[
        (
            r"S(\theta) = \Big[\,\mathrm{S/N}(\theta) \ge 8\,\Big]\times"
            r"\Big[\,\sigma_{m_p}(\theta)/m_p < 0.15\,\Big]",
            "The selection function S of a binary with the properties θ. Each bracket is one "
            "sieve: 1 if it holds and 0 if not. The second asks for the mass to 15%.",
        )
    ],
    figure=animated(SievesAnimation, "Each dot is a binary; × is one lost", compute),
)
