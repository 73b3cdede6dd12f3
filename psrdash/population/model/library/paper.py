"""The two models of Drummond, Chatziioannou & Fonseca, with their names and their prior's bounds.

What they report is model-transcribed from their table of hyperparameters and their appendix on the
reported masses: medians, with the distances to the ends of their 68% intervals.
"""

from psrdash.population.model.mixtures import AXES
from psrdash.population.model.parts import SHARE, Hyperparameter, Model, Peaks

_MP, _MC, _ECC, _PB, _PS = ((axis.low, axis.high) for axis in AXES.values())
_MASS_WIDTH = (0.02, 2.0)  # two steps of the grid on which the likelihood integrates
_ECC_WIDTH = (1e-6, 2.0)
_PERIOD_WIDTH = (0.02, 10.0)
_P = Hyperparameter

# fmt: off
MAXIMUM_MASS = _P("mpop", "mp", "maximum", "Mmax", r"M_\mathrm{pop}", "M☉", (1.8, 2.9), (1.2, 2.9))
PULSAR_MASS = Peaks(
    (
        _P("mu_p_1", "mp", "first peak", "μ₁(mp)", r"\mu_{1,m_p}", "M☉", (1.0, 2.2), _MP),
        _P("mu_p_2", "mp", "second peak", "μ₂(mp)", r"\mu_{2,m_p}", "M☉", (1.0, 2.8), _MP,
           "mu_p_1"),
        _P("mu_p_3", "mp", "third peak", "μ₃(mp)", r"\mu_{3,m_p}", "M☉", (1.0, 2.8), _MP,
           "mu_p_2"),
    ),
    tuple(
        _P(f"sigma_p_{k}", "mp", f"{nth} width", f"σ{index}(mp)", rf"\sigma_{{{k},m_p}}", "M☉",
           (0.03, 0.45), _MASS_WIDTH)
        for k, nth, index in ((1, "first", "₁"), (2, "second", "₂"), (3, "third", "₃"))
    ),
    (
        _P("f_p", "mp", "share in first peak", "f(mp)", "f_{m_p}", "", SHARE, SHARE),
        _P("f_p_2", "mp", "share of the rest in second", "f₂(mp)", "f_{2,m_p}", "", SHARE, SHARE),
    ),
    MAXIMUM_MASS,
)
COMPANION_MASS = Peaks(
    (
        _P("mu_c_1", "mc", "first peak", "μ₁(mc)", r"\mu_{1,m_c}", "M☉", (0.1, 1.3), _MC),
        _P("mu_c_2", "mc", "second peak", "μ₂(mc)", r"\mu_{2,m_c}", "M☉", (0.1, 2.4), _MC,
           "mu_c_1"),
    ),
    tuple(
        _P(f"sigma_c_{k}", "mc", f"{nth} width", f"σ{index}(mc)", rf"\sigma_{{{k},m_c}}", "M☉",
           (0.02, 0.6), _MASS_WIDTH)
        for k, nth, index in ((1, "first", "₁"), (2, "second", "₂"))
    ),
    (_P("f_c", "mc", "share in first peak", "f(mc)", "f_{m_c}", "", SHARE, SHARE),),
)
ECCENTRICITY = Peaks(
    (_P("mu_e_2", "ecc", "eccentric peak", "μ₂(e)", r"\mu_{2,e}", "", (0.01, 0.9), _ECC),),
    (
        _P("sigma_e0", "ecc", "circular width", "σ₁(e)", r"\sigma_{1,e}", "", (0.001, 0.35),
           _ECC_WIDTH),
        _P("sigma_e_2", "ecc", "eccentric width", "σ₂(e)", r"\sigma_{2,e}", "", (0.003, 0.45),
           _ECC_WIDTH),
    ),
    (_P("f_e0", "ecc", "circular share", "f(e)", "f_e", "", SHARE, SHARE),),
)
ORBITAL_PERIOD = Peaks(
    (_P("mu_log10_pb", "log10_pb", "peak", "μ(Pb)", r"\mu_{P_b}", "log₁₀ days", _PB, _PB),),
    (_P("sigma_log10_pb", "log10_pb", "width", "σ(Pb)", r"\sigma_{P_b}", "dex", (0.05, 3.0),
        _PERIOD_WIDTH),),
)
SPIN_PERIOD = Peaks(
    (_P("mu_log10_ps", "log10_ps", "peak", "μ(Ps)", r"\mu_{P_s}", "log₁₀ s", _PS, _PS),),
    (_P("sigma_log10_ps", "log10_ps", "width", "σ(Ps)", r"\sigma_{P_s}", "dex", (0.05, 2.0),
        _PERIOD_WIDTH),),
)
# fmt: on

_REPORTED = {
    "mu_p_1": ((1.343, 0.014, 0.015), (1.340, 0.014, 0.015)),
    "mu_p_2": ((1.68, 0.08, 0.10), (1.67, 0.09, 0.09)),
    "sigma_p_1": ((0.049, 0.011, 0.015), (0.047, 0.010, 0.014)),
    "sigma_p_2": ((0.22, 0.05, 0.09), (0.22, 0.05, 0.09)),
    "f_p": ((0.61, 0.11, 0.10), (0.62, 0.10, 0.09)),
    "mpop": ((2.33, 0.27, 0.38), (2.32, 0.27, 0.39)),
    "mu_c_1": ((0.243, 0.030, 0.023), (0.238, 0.040, 0.023)),
    "mu_c_2": ((1.16, 0.05, 0.05), (1.15, 0.05, 0.04)),
    "sigma_c_1": ((0.087, 0.030, 0.042), (0.092, 0.031, 0.042)),
    "sigma_c_2": ((0.219, 0.036, 0.051), (0.218, 0.036, 0.050)),
    "f_c": ((0.43, 0.07, 0.07), (0.48, 0.07, 0.07)),
    "sigma_e0": ((0.001034, 0.000025, 0.000059), (0.001035, 0.000026, 0.000058)),
    "mu_e_2": ((0.13, 0.08, 0.12), (0.09, 0.06, 0.09)),
    "sigma_e_2": ((0.40, 0.05, 0.03), (0.39, 0.05, 0.04)),
    "f_e0": ((0.50, 0.07, 0.07), (0.65, 0.07, 0.07)),
    "mu_log10_pb": ((0.42, 0.13, 0.12), (0.91, 0.19, 0.26)),
    "sigma_log10_pb": ((0.86, 0.09, 0.10), (0.96, 0.12, 0.17)),
    "mu_log10_ps": ((-2.16, 0.24, 0.15), (-1.40, 0.32, 0.63)),
    "sigma_log10_ps": ((0.72, 0.11, 0.18), (1.12, 0.32, 0.54)),
}
_REPORTED_FROM_MASSES = {"mpop": ((2.31, 0.27, 0.41), (2.32, 0.28, 0.39))}


def independent_laws(peaks: int, spin: Peaks = SPIN_PERIOD) -> list[Peaks]:
    """Return the paper's five mixtures, for other models to start from."""
    return [PULSAR_MASS.first(peaks), COMPANION_MASS, ECCENTRICITY, ORBITAL_PERIOD, spin]


class Joint(Model):
    """Five independent mixtures."""

    name, label, rank = "joint", "Joint", 0
    summary = "both masses, the orbit and the spin, all independent, as in the paper"
    ready_ess = 8000
    reported = _REPORTED

    def make_laws(self) -> list[Peaks]:
        return independent_laws(self.peaks)


class MassOnly(Model):
    """The pulsar mass alone. In the selection, the rest follows the catalog's uniform laws."""

    name, label, rank = "mass-only", "Mass only", 1
    summary = "the reported pulsar masses alone"
    has_orbits = False
    ready_ess = 8000
    reported = _REPORTED_FROM_MASSES

    def make_laws(self) -> list[Peaks]:
        return [PULSAR_MASS.first(self.peaks)]
