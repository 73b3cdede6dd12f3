"""The paper's joint model, with two peaks in the spin period."""

from dataclasses import replace

from psrdash.population.model.library import paper
from psrdash.population.model.parts import SHARE, Hyperparameter, Model, Peaks


def _numbered(usual: Hyperparameter, k: int, above: str | None = None) -> Hyperparameter:
    return replace(
        usual,
        name=f"{usual.name}_{k}",
        meaning=f"{('first', 'second')[k - 1]} {usual.meaning}",
        symbol=usual.symbol.replace("(", "₁₂"[k - 1] + "("),
        latex=usual.latex.replace("{", f"{{{k},"),
        above=above,
    )


_MEAN, _WIDTH = paper.SPIN_PERIOD.parameters
SPIN_PERIOD = Peaks(
    (_numbered(_MEAN, 1), _numbered(_MEAN, 2, above=f"{_MEAN.name}_1")),
    (_numbered(_WIDTH, 1), _numbered(_WIDTH, 2)),
    (
        Hyperparameter(
            "f_ps", "log10_ps", "share in first peak", "f(Ps)", "f_{P_s}", "", SHARE, SHARE
        ),
    ),
)


class TwoSpins(Model):
    """Five independent mixtures."""

    name, label, rank = "two-spins", "Two peaks in spin", 3
    summary = "the joint model, with a fast and a slow peak"

    def make_laws(self) -> list[Peaks]:
        return paper.independent_laws(self.peaks, SPIN_PERIOD)
