"""Famous binaries, and the two examples of the paper, each as a scenario to start from.

The orbits and masses are model-transcribed from the sources named. Every preset is observed with
the paper's survey and at the paper's flux, so that only the binaries differ.
"""

from dataclasses import dataclass

from psrdash.values.binary import Binary
from psrdash.values.known import catalogued
from psrdash.values.scenario import Scenario, Source


@dataclass(frozen=True)
class Preset:
    """A scenario with a title, a sentence on why it is worth a look, and its source."""

    title: str
    story: str
    reference: str
    scenario: Scenario

    @property
    def names(self) -> tuple[str, ...]:
        """The B and J names of a real pulsar, or none for an example."""
        name = self.scenario.source.name
        return (name, *catalogued(name)["aliases"]) if name else ()


def _real(name: str, **binary: float) -> Scenario:
    known = catalogued(name)
    return Scenario(Binary(**binary), source=Source(name, known["ra_deg"], known["dec_deg"]))


_PAPER = "Drummond, Chatziioannou & Fonseca; the periods and angles are our choice"

# fmt: off
PRESETS = {
    "double-pulsar": Preset(
        "The Double Pulsar",
        "Two pulsars in a 2.5-hour orbit seen almost edge-on: every relativistic effect shows.",
        "ATNF catalogue, after Kramer et al. (2006)",
        _real("J0737-3039A", mp=1.3381, mc=1.2489, incl_deg=88.69,
              ecc=0.0877775, pb_days=0.10225156248, omega_deg=87.0331, ps_s=0.0226993786),
    ),
    "hulse-taylor": Preset(
        "The Hulse–Taylor pulsar",
        "The first binary pulsar found, whose shrinking orbit revealed gravitational waves.",
        "Weisberg & Huang (2016), ApJ 829, 55",
        _real("B1913+16", mp=1.438, mc=1.390, incl_deg=47.2,
              ecc=0.617134, pb_days=0.322997448918, omega_deg=292.5, ps_s=0.05903),
    ),
    "b1534": Preset(
        "B1534+12",
        "Two neutron stars, with a Shapiro delay and an advancing periastron that agree.",
        "Fonseca, Stairs & Thorsett (2014), ApJ 787, 82",
        _real("B1534+12", mp=1.3330, mc=1.3455, incl_deg=77.15,
              ecc=0.2736774, pb_days=0.42073729888, omega_deg=283.306, ps_s=0.03790444118),
    ),
    "j1614": Preset(
        "J1614−2230, the first near two solar masses",
        "A circular orbit seen so nearly edge-on that the Shapiro delay alone gives both masses.",
        "NANOGrav 12.5-year wideband ephemeris",
        _real("J1614-2230", mp=1.922, mc=0.4924, incl_deg=89.206,
              ecc=1.339e-6, pb_days=8.6866194226, omega_deg=176.0, ps_s=0.003150807656),
    ),
    "j0740": Preset(
        "J0740+6620, among the heaviest",
        "A light white dwarf makes a faint Shapiro delay, so this mass took years of timing.",
        "Fonseca et al. (2021), ApJL 915, L12",
        _real("J0740+6620", mp=2.08, mc=0.2527, incl_deg=87.55,
              ecc=5.99e-6, pb_days=4.7669446194, omega_deg=252.1, ps_s=0.002885736411),
    ),
    "j1903": Preset(
        "J1903+0327, wide and eccentric",
        "A millisecond pulsar with an ordinary star, weighed by a slowly turning orbit.",
        "ATNF catalogue, after Freire et al. (2011)",
        _real("J1903+0327", mp=1.667, mc=1.029, incl_deg=77.5,
              ecc=0.436678409, pb_days=95.174118753, omega_deg=141.652, ps_s=0.00214991233),
    ),
    "j0437": Preset(
        "J0437−4715, the brightest millisecond pulsar",
        "Circular and far from edge-on: only its great brightness lets it be weighed.",
        "Reardon et al. (2024), ApJL 971, L18, and the Parkes Pulsar Timing Array's ephemeris",
        _real("J0437-4715", mp=1.418, mc=0.221, incl_deg=137.5,
              ecc=1.918e-5, pb_days=5.7410459, omega_deg=1.36, ps_s=0.005757451942),
    ),
    "eccentric": Preset(
        "The paper's eccentric example",
        "The advance of periastron gives the total mass, and a weak Shapiro delay splits it.",
        _PAPER,
        Scenario(Binary(ecc=0.3, incl_deg=60.0)),
    ),
    "shapiro": Preset(
        "The paper's nearly edge-on example",
        "The Shapiro delay leads, helped by a slight eccentricity.",
        _PAPER,
        Scenario(Binary(ecc=0.05, incl_deg=80.0)),
    ),
}
# fmt: on
