"""Step 1: an orbit makes the pulses arrive early and late."""

from dataclasses import replace

import numpy as np
from markupsafe import Markup

from psrdash.detection.track import orbit_track
from psrdash.physics.constants import DAY_S
from psrdash.plots.chart.model import Chart
from psrdash.plots.tour.binary import delay_chart
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import markdown
from psrdash.ui.learn.animation import Animation, Scene, animated, script
from psrdash.ui.learn.step import Step
from psrdash.values.presets import PRESETS

_BINARY = replace(PRESETS["b1534"].scenario.binary, omega_deg=235.0)
# The side view is from this far above the plane of the line of sight and the orbit's axis.
_ELEVATION = np.radians(40)


class OrbitAnimation(Animation):
    """The two stars, and the pulses on their way."""

    _esm = script("orbit.js")


def compute(incl_deg: float, ecc: float) -> tuple[Scene, Chart]:
    """Return the scene and the chart of the delay."""
    binary = replace(_BINARY, incl_deg=incl_deg, ecc=ecc)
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
    return scene, delay_chart(track, limit_s=reach)


STEP = Step(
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
    controls=("incl_deg", "ecc"),
    equations=[
        (
            r"\Delta = x\left[(\cos E - e)\sin\omega + \sqrt{1-e^2}\,\sin E\cos\omega\right],"
            r"\qquad x = \frac{a_p \sin i}{c}",
            "The delay Δ, for an orbit of half-length aₚ, eccentricity e and inclination i. The "
            "angle E runs once around the orbit, ω places the periastron, and c is light’s speed.",
        ),
        (
            r"f = \frac{4\pi^2}{G}\frac{(cx)^3}{P_b^2} = \frac{(m_c \sin i)^3}{(m_p + m_c)^2}",
            "The mass function f. The size x and the orbital period are measured; the masses of "
            "the pulsar and the companion, and the inclination, are not.",
        ),
    ],
    figure=animated(OrbitAnimation, "Pulses on their way, much slowed down", compute),
)
