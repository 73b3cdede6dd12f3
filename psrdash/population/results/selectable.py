"""Could the survey that a fit corrects for have found and weighed the fit's own pulsars?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from psrdash.population.model.mixtures import Floats
from psrdash.results import FromText, Result
from psrdash.selection.evaluate import evaluate_selection
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, REALISTIC, REFINED
from psrdash.values.specs import specs
from psrdash.values.survey import Survey
from psrdash.values.units import table_of

# The survey might have met an orbit at any longitude of periastron, and at any phase.
_OMEGAS_DEG, _PHASES = (np.arange(8) + 0.5) * 22.5, np.arange(8) * 3 % 8 / 8


@dataclass(frozen=True, eq=False)
class Selectable(Result):
    """The chance that a survey selects each of some pulsars, at its measured masses and orbit.

    Attributes:
        chances: by method. Under `realistic`, it is that of a twin of any brightness in reach.
        untested: the pulsars whose companion mass or orbit is not known.
    """

    names: tuple[str, ...]
    chances: Mapping[str, Floats] = field(repr=False)
    untested: tuple[str, ...] = ()

    sentence = FromText("scrutiny:selectable_sentence")
    notes = FromText("scrutiny:selectable_notes")

    @property
    def counts(self) -> dict[str, int]:
        """How many have any chance, by method."""
        return {method: int(np.count_nonzero(each)) for method, each in self.chances.items()}

    def to_table(self) -> Any:
        """Return a row for each pulsar, with its chance under each method."""
        return table_of({"name": list(self.names), **self.chances})


def selectable_of(
    names: Sequence[str], binaries: Mapping[str, Floats], survey: Survey
) -> Selectable:
    """Return the chances of binaries that are given without angles, and with NaN if unknown."""
    ranges = specs(Binary)
    known = np.all([list(map(ranges[name].holds, binaries[name])) for name in binaries], axis=0)
    orbits = {name: values[known, None] for name, values in binaries.items()}
    orbits |= {"omega_deg": _OMEGAS_DEG, "phase": _PHASES}
    published, refined = (evaluate_selection(orbits, survey, each) for each in (PUBLISHED, REFINED))
    evaluations = published, refined, replace(refined, method=REALISTIC)
    chances = {each.method.name: each.chances[1].mean(axis=1) for each in evaluations}
    tested, untested = (tuple(np.array(names)[rows].tolist()) for rows in (known, ~known))
    return Selectable(tested, chances, untested)
