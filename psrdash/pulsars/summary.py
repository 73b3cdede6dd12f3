"""A weighed pulsar in brief, for tables and for charts of a whole sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from psrdash.masses.measurement import Estimate
from psrdash.masses.mesh import Array
from psrdash.masses.posterior import QUANTITIES, MassPosterior
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import cutting_bound

OUTLINE_POINTS = 128


@dataclass(frozen=True, eq=False)
class Summary:
    """A pulsar's masses, or in `shortfall` a few words on why it has none.

    Attributes:
        estimates: "mp", "mc" and "incl_deg", where they are measured.
        contours: as a posterior's, with fewer points.
        left_out: the PK parameters that conflict with the rest, and take no part in the masses.
    """

    pulsar: Pulsar
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    contours: Mapping[int, Array] = field(default_factory=dict)
    shortfall: str = ""
    left_out: tuple[str, ...] = ()

    @classmethod
    def of(cls, pulsar: Pulsar, posterior: MassPosterior) -> "Summary":
        """Return the summary of a pulsar whose masses are measured."""
        estimates = {name: posterior.estimate(name) for name in QUANTITIES}
        contours = {percent: thinned(outline) for percent, outline in posterior.contours.items()}
        return cls(pulsar, estimates, contours, left_out=posterior.left_out)

    @property
    def cut_off_at(self) -> float | None:
        """The bound of the prior, in M☉, that has shifted the pulsar's mass, if one has."""
        return cutting_bound(self.estimates["mp"]) if self.estimates else None


def thinned(outline: Array) -> Array:
    """Return a fixed number of an outline's points, keeping each loop's ends and the gaps."""
    gaps = np.flatnonzero(np.isnan(outline[:, 0]))
    needed = np.concatenate([gaps - 1, gaps, gaps + 1])
    spread = np.linspace(0, len(outline) - 1, max(OUTLINE_POINTS - needed.size, 2)).round()
    return outline[np.sort(np.concatenate([needed, spread.astype(int)]))]
