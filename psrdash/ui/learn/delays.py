"""Step 3: the delays of relativity rise out of the noise."""

from markupsafe import Markup

from psrdash.forecast.signals import signals
from psrdash.plots.chart.model import ChartGrid
from psrdash.plots.tour.binary import emerging_figure
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import markdown
from psrdash.ui.learn.step import Step, live_chart
from psrdash.values.presets import PRESETS

_SCENARIO = PRESETS["b1534"].scenario.changed(years=2, epochs=300)


def compute(sigma_toa_us: float) -> ChartGrid:
    """Time the pulsar with this error."""
    return emerging_figure(signals(_SCENARIO.changed(sigma_toa_us=sigma_toa_us)))


STEP = Step(
    title="Einstein leaves fingerprints",
    story=Markup(
        "Once found, a pulsar is timed for years, and Newton’s orbit never quite fits its {}. The "
        "ellipse slowly turns: {}. The pulsar’s clock slows near its companion: the {}. And pulses "
        "that graze the companion are held up: the {}. Here is each one alone, simulated for "
        "B1534+12, a pair of {}."
    ).format(
        explained("TOA", "arrival times"),
        explained("periastron advance"),
        explained("Einstein delay"),
        explained("Shapiro delay"),
        explained("neutron star", "neutron stars"),
    ),
    question=(
        "Make the arrival times more precise, down to a few millionths of a second (µs). "
        "Must an effect be larger than the error of one "
        "arrival time before it can be seen?"
    ),
    answer=markdown(
        "No. Noise averages away while the pattern repeats, so hundreds of arrival times reveal a "
        "delay well below the error of any one: watch the {snr} pass 3 while the points still "
        "look like a cloud. The Shapiro delay comes last. It is mere microseconds, and needs an "
        "orbit seen nearly edge-on.",
        snr=explained("S/N"),
    ),
    controls=("sigma_toa_us",),
    equations=[
        (
            r"\dot\omega = \frac{3\,(T_\odot M)^{2/3}}{1-e^2}\left(\frac{2\pi}{P_b}\right)^{5/3}",
            "The periastron advances at a rate that gives the total mass M, in masses of the Sun. "
            "The constant is the Sun’s mass as a time, GM☉/c³.",
        ),
        (
            r"\Delta_E = \gamma\sin E,\qquad \gamma = e\left(\frac{P_b}{2\pi}\right)^{1/3}"
            r"T_\odot^{2/3}\,\frac{m_c\,(m_p+2m_c)}{M^{4/3}}",
            "The Einstein delay. Its size γ, which is not the coherence, is zero for a circular "
            "orbit, where the eccentricity e is 0.",
        ),
        (
            r"\Delta_S = -2r\ln(1 - s\sin\phi),\qquad r = T_\odot m_c,\quad s = \sin i",
            "The Shapiro delay in a circular orbit, at the angle φ around it. Its range r gives "
            "the companion’s mass, and its shape s the inclination.",
        ),
    ],
    figure=live_chart(compute, height=145),
)
