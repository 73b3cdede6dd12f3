"""Steps 1 to 4, on one binary: its orbit, how it is found, its delays and its masses."""

from dataclasses import replace

import numpy as np
from markupsafe import Markup

from psrdash.detection.spectrum import search_spectrum
from psrdash.detection.track import orbit_track
from psrdash.forecast.effects import mass_plane, signals
from psrdash.physics.constants import DAY_S
from psrdash.physics.radiometer import search_snr
from psrdash.plots.tour.binary import bands_chart, delay_chart, emerging_figure, spectrum_chart
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import markdown, term
from psrdash.ui.learn.step import Animation, Picture, Step
from psrdash.values.presets import PRESETS
from psrdash.values.survey import SEARCH_ORDERS, Survey

_B1534 = PRESETS["b1534"].scenario
_EPOCHS_PER_YEAR = 50
SEARCHED_BINARY = PRESETS["double-pulsar"].scenario.binary
START_PHASE = 0.1
_TOA_ERRORS_US = (0.5, 1, 2, 3, 5, 10, 15, 20, 30, 40, 60, 100, 200, 300, 500, 1000, 2000, 5000)
# The side view is from this far above the plane of the line of sight and the orbit's axis.
_ELEVATION = np.radians(40)


def orbit_picture(incl_deg: float, ecc: float) -> Picture:
    """Return the chart of the delay, and the scene of the two stars and their pulses."""
    binary = replace(_B1534.binary, omega_deg=235.0, incl_deg=incl_deg, ecc=ecc)
    track = orbit_track(binary, np.linspace(0, binary.pb_days * DAY_S, 361))
    along_nodes, across_nodes = track.sky_ls
    upwards = along_nodes * np.sin(_ELEVATION) + across_nodes * np.cos(_ELEVATION)
    reach = float(np.linalg.norm([track.delay_s, *track.sky_ls], axis=0).max())
    scene = {
        "description": "A pulsar and its companion orbit each other while pulses travel to Earth.",
        "side": np.round([-track.delay_s, upwards], 3).tolist(),
        "sky": np.round(track.sky_ls, 3).tolist(),
        "delay": track.delay_s.round(3).tolist(),
        "mass_ratio": track.mass_ratio,
        "reach": reach,
    }
    return Picture(delay_chart(track, limit_s=reach), scene)


ORBIT = Step(
    title="A clock in orbit",
    story=Markup(
        "A {} ticks as steadily as an atomic clock. When it circles a {}, its pulses have farther "
        "to go from the far side, and arrive late. That delay maps the orbit: its period, its {}, "
        "its {}, and its size as far as its {} lets us see."
    ).format(*map(explained, ("pulsar", "companion", "eccentricity", "periastron", "inclination"))),
    question="Tilt the orbit until we see it face-on, at 0°. What becomes of the delay?",
    answer=markdown(
        "It vanishes: the pulsar then stays equally far from us. So a small orbit seen edge-on "
        "looks just like a large one seen nearly face-on. Newton’s gravity gives one number, the "
        "{mass_function}, for three unknowns: two masses and the tilt. That weighs nothing yet.",
        mass_function=explained("mass function"),
    ),
    subject="A binary with the masses and orbital period of B1534+12",
    controls={"incl_deg": range(0, 91, 5), "ecc": [tenths / 10 for tenths in range(9)]},
    equations=[
        (
            r"\Delta = x\left[(\cos E - e)\sin\omega + \sqrt{1-e^2}\,\sin E\cos\omega\right],"
            r"\qquad x = \dfrac{a_p \sin i}{c}",
            "The delay Δ, for an orbit of half-length aₚ, eccentricity e and inclination i. The "
            "angle E runs once around the orbit, ω places the periastron, and c is light’s speed.",
        ),
        (
            r"f = \dfrac{4\pi^2}{G}\dfrac{(cx)^3}{P_b^2} = \dfrac{(m_c \sin i)^3}{(m_p + m_c)^2}",
            "The mass function f. The size x and the orbital period are measured; the masses of "
            "the pulsar and the companion, and the inclination, are not.",
        ),
    ],
    draw=orbit_picture,
    animation=Animation("Pulses on their way, slowed down", "orbit.js"),
    sketch=2,
)


def search_picture(t_int_s: float, search: str) -> Picture:
    """Search the simulated signal."""
    survey = Survey(t_int_s=t_int_s, search=search)
    spectrum = search_spectrum(SEARCHED_BINARY, survey, START_PHASE)
    snr, snr_alone = search_snr(survey, spectrum.amplitude), search_snr(survey, spectrum.alone)
    return Picture(spectrum_chart(spectrum, snr, snr_alone, survey.snr_threshold))


SEARCH = Step(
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
    subject="A simulated signal of the Double Pulsar",
    controls={
        "t_int_s": (30, 45, 60, 80, 100, 134, 160, *range(200, 500, 50), *range(500, 1201, 100)),
        "search": tuple(SEARCH_ORDERS),
    },
    equations=[
        (
            r"\gamma = \max_{v,\,a,\,j}\left|\dfrac{1}{T}\int_0^T \exp\left[\dfrac{2\pi i m}{P_s}"
            r"\left(\Delta(t) - vt - \dfrac{at^2}{2} - \dfrac{jt^3}{6}\right)\right]dt\right|",
            "The coherence γ of a search of length T, at m times the spin frequency 1/Pₛ. Δ is the "
            "orbit’s delay. With no correction only v is free; an acceleration search frees a, and "
            "a jerk search j too.",
        ),
        (
            r"\mathrm{S/N} = \gamma^2\,\dfrac{S\,G}{T_\mathrm{sys}}"
            r"\sqrt{n_p\,B\,T\,\dfrac{1-\delta}{\delta}}",
            "The radiometer equation, for a pulsar of flux S that is on for a share δ of each "
            "turn. The telescope has a gain G, a noise temperature, a bandwidth B and nₚ "
            "polarisations.",
        ),
    ],
    draw=search_picture,
)


def delays_picture(sigma_toa_us: float) -> Picture:
    """Time the pulsar with this error."""
    campaign = _B1534.changed(years=2, epochs=300, sigma_toa_us=sigma_toa_us)
    return Picture(emerging_figure(signals(campaign)))


DELAYS = Step(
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
    subject="Simulated timing of B1534+12, 300 epochs in 2 years",
    controls={"sigma_toa_us": _TOA_ERRORS_US},
    equations=[
        (
            r"\dot\omega = \dfrac{3\,(T_\odot M)^{2/3}}{1-e^2}\left(\dfrac{2\pi}{P_b}\right)^{5/3}",
            "The periastron advances at a rate that gives the total mass M, in masses of the Sun. "
            "The constant is the Sun’s mass as a time, GM☉/c³.",
        ),
        (
            r"\Delta_E = \gamma\sin E,\qquad \gamma = e\left(\dfrac{P_b}{2\pi}\right)^{1/3}"
            r"T_\odot^{2/3}\,\dfrac{m_c\,(m_p+2m_c)}{M^{4/3}}",
            "The Einstein delay. Its size γ, which is not the coherence, is zero for a circular "
            "orbit, where the eccentricity e is 0.",
        ),
        (
            r"\Delta_S = -2r\ln(1 - s\sin\phi),\qquad r = T_\odot m_c,\qquad s = \sin i",
            "The Shapiro delay in a circular orbit, at the angle φ around it. Its range r gives "
            "the companion’s mass, and its shape s the inclination.",
        ),
    ],
    draw=delays_picture,
)


def masses_picture(years: float) -> Picture:
    """Time the pulsar about once a week for so many years."""
    plane = mass_plane(_B1534.changed(years=years, epochs=round(_EPOCHS_PER_YEAR * years)))
    return Picture(bands_chart(plane, years))


MASSES = Step(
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
    question=(
        "Go from 1 year of timing to 4, and then to 16: each time, four times the data. Does the "
        "mass error halve?"
    ),
    answer=markdown(
        "It does ever better. Four times the data alone would halve it, but the {advance} and the "
        "decay pile up with the years, and the turning orbit uncovers the {einstein}. A wide or "
        "circular orbit has no such luck: its bands can stay broad for a lifetime.",
        advance=explained("periastron advance"),
        einstein=explained("Einstein delay"),
    ),
    subject="A forecast for weekly timing of B1534+12, not its measurements",
    controls={"years": (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30)},
    equations=[
        (
            r"\dot P_b = -\dfrac{192\pi}{5}\left(\dfrac{2\pi T_\odot}{P_b}\right)^{5/3}"
            r"\dfrac{1+\frac{73}{24}e^2+\frac{37}{96}e^4}{(1-e^2)^{7/2}}\,\dfrac{m_p m_c}{M^{1/3}}",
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
    draw=masses_picture,
)
