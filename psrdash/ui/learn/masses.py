"""Step 4: the bands of the mass–mass diagram narrow and cross as the years pass."""

from dataclasses import replace

from markupsafe import Markup

from psrdash.forecast.effects import mass_plane
from psrdash.plots.chart.model import Chart
from psrdash.plots.pulsars.mass_mass import mass_mass_chart
from psrdash.text.numbers import LINEAR_LIMIT, percent, years_text
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import markdown
from psrdash.ui.learn.step import Step, live_chart
from psrdash.values.presets import PRESETS

_SCENARIO = PRESETS["b1534"].scenario
_EPOCHS_PER_YEAR = 50


def compute(years: float) -> Chart:
    """Time the pulsar about once a week for so many years."""
    plane = mass_plane(_SCENARIO.changed(years=years, epochs=round(_EPOCHS_PER_YEAR * years)))
    precision = plane.errors.sigma_mp / plane.mp
    known = f"known to ±{percent(precision)}" if precision <= LINEAR_LIMIT else "not yet measured"
    chart = mass_mass_chart(plane.pulsar, view=((0, 3), (0, 3)), truth=(plane.mp, plane.mc))
    return replace(
        chart,
        title="The masses that each effect allows",
        reading=f"After {years_text(years)} of weekly timing, the pulsar’s mass is {known}.",
    )


STEP = Step(
    title="Two effects weigh both stars",
    story=Markup(
        "Each measured effect is a {}, and allows only a band of pulsar and companion masses, "
        "given here in {}. Where two bands cross, both stars are weighed. Any further band, such "
        "as that of the {} or the {}, must pass through the same point, or Einstein was wrong. "
        "This is a forecast for B1534+12."
    ).format(
        explained("post-Keplerian parameter"),
        explained("M☉", "masses of the Sun (M☉)"),
        explained("orbital decay"),
        explained("Shapiro delay"),
    ),
    question="Go from 2 years of timing to 8: four times the data. Does the mass error halve?",
    answer=markdown(
        "It does far better. Four times the data alone would halve it, but the {advance} and the "
        "decay pile up with the years, and the turning orbit uncovers the {einstein}. A wide or "
        "circular orbit has no such luck: its bands can stay broad for a lifetime.",
        advance=explained("periastron advance"),
        einstein=explained("Einstein delay"),
    ),
    controls=("years",),
    equations=[
        (
            r"\dot P_b = -\frac{192\pi}{5}\left(\frac{2\pi T_\odot}{P_b}\right)^{5/3}"
            r"\frac{1+\frac{73}{24}e^2+\frac{37}{96}e^4}{(1-e^2)^{7/2}}\,\frac{m_p m_c}{M^{1/3}}",
            "Gravitational waves shorten the orbital period. Like each effect of the last step, "
            "this is one equation for the two masses, and so one curve in their plane.",
        ),
        (
            r"\sigma_{\dot\omega} \propto t^{-3/2},\qquad \sigma_{\dot P_b} \propto t^{-5/2},"
            r"\qquad \sigma_r,\ \sigma_s \propto t^{-1/2}",
            "How the errors σ of the periastron advance, the decay and the Shapiro delay fall "
            "with the time t spent timing at a steady pace.",
        ),
    ],
    figure=live_chart(compute, height=400),
)
