"""Step 2: the orbit smears the Fourier peak, and a cleverer search gathers it again."""

from markupsafe import Markup

from psrdash.detection.spectrum import search_spectrum
from psrdash.plots.chart.model import Chart
from psrdash.plots.tour.binary import spectrum_chart
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import markdown, term
from psrdash.ui.learn.step import Step, live_chart
from psrdash.values.presets import PRESETS
from psrdash.values.survey import Survey

BINARY = PRESETS["double-pulsar"].scenario.binary
START_PHASE = 0.1


def compute(t_int_s: float, search: str) -> Chart:
    """Search the simulated signal."""
    survey = Survey(t_int_s=t_int_s, search=search)
    return spectrum_chart(search_spectrum(BINARY, survey, START_PHASE), survey)


STEP = Step(
    title="First, it must be found",
    story=Markup(
        "Single pulses are too faint to see, so a search adds up thousands with a {} and looks "
        "for a peak at their frequency, with a high {}. But an orbit keeps shifting that "
        "frequency, like a passing siren, and only a share of the peak is left: the {}. This is a "
        "simulated signal from the Double Pulsar, whose orbit takes two and a half hours."
    ).format(
        term("Fourier transform", "A calculation that sorts a signal by frequency."),
        explained("S/N", "signal-to-noise ratio"),
        explained("coherence"),
    ),
    question=(
        "Listening for longer gathers more signal. Does the peak grow if you listen for 900 s? "
        "Then try the other search types."
    ),
    answer=markdown(
        "It shrinks: the frequency drifts farther, and the signal is spread thin. An "
        "{acceleration} tries out many steady drifts and gathers most of it again; a {jerk} also "
        "follows the change of the drift. Even so, the tightest orbits and fastest spins are lost.",
        acceleration=explained("acceleration search"),
        jerk=explained("jerk search"),
    ),
    controls=("t_int_s", "search"),
    equations=[
        (
            r"\gamma = \max_{v,\,a,\,j}\left|\frac{1}{T}\int_0^T \exp\left[\frac{2\pi i m}{P_s}"
            r"\left(\Delta(t) - vt - \frac{at^2}{2} - \frac{jt^3}{6}\right)\right]dt\right|",
            "The coherence γ of a search of length T, at m times the spin frequency 1/Pₛ. Δ is the "
            "orbit’s delay. With no correction only v is free; an acceleration search frees a, and "
            "a jerk search j too.",
        ),
        (
            r"\mathrm{S/N} = \gamma^2\,\frac{S\,G}{T_\mathrm{sys}}"
            r"\sqrt{n_p\,B\,T\,\frac{1-\delta}{\delta}}",
            "The radiometer equation, for a pulsar of flux S that is on for a share δ of each "
            "turn. The telescope has a gain G, a noise temperature, a bandwidth B and nₚ "
            "polarisations.",
        ),
    ],
    figure=live_chart(compute, height=400),
)
