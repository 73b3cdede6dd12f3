"""Step 7: the real pulsars, corrected for selection."""

from functools import cache

from markupsafe import Markup

from psrdash.datasets.ready_fits import ready_fit
from psrdash.plots.chart.model import Chart
from psrdash.plots.tour.population import correction_chart
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import address, link, markdown
from psrdash.ui.learn.step import Step, live_chart


@cache
def compute(quantity: str, method: str) -> Chart:
    """Return one property's distribution in the ready fits."""
    return correction_chart(quantity, ready_fit(method), ready_fit(method, selection=False))


STEP = Step(
    title="Masses barely move; orbits and spins do",
    story=Markup(
        "Now the real pulsars. One curve takes them at face value; the other is the {} population "
        "that the sieves would turn into what we see. The shift is given in {}, the fit’s own "
        "error. The {} method follows the paper, and the {} one drops three approximations."
    ).format(*map(explained, ("intrinsic", "σ", "published", "refined"))),
    question=(
        "The pulsar masses hardly change. Will the correction make orbital periods longer or "
        "shorter? And will it find more circular orbits, or fewer?"
    ),
    answer=markdown(
        "Longer, and more circular: the fit puts back what the second sieve took out. Wide, round "
        "orbits and slow spins are commoner than they look. The sieves hardly depend on the "
        "pulsar’s mass, so the two peaks of the neutron-star masses are no trick of selection. "
        "{more}.",
        more=link("See the whole fit", address("population")),
    ),
    controls=("quantity", "method"),
    equations=[
        (
            r"p_\mathrm{seen}(\theta) = \frac{S(\theta)\,p(\theta)}{\xi}",
            "What we see is the true distribution p, times the chance S of passing both sieves, "
            "over the share ξ that passes. Where S is level, as against the pulsar’s mass, the two "
            "have the same shape.",
        )
    ],
    figure=live_chart(compute, height=400),
)
