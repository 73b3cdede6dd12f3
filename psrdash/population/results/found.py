"""What a fit predicts for all the binaries that a search finds, weighed or not.

A fit sees only the weighed pulsars, so this is a test of it. With F(θ) the chance to be found,
the found binaries follow F(θ) p(θ|Λ)/ξ_F(Λ), and the share ξ/ξ_F of them is weighed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psrdash.population.model.efficiency import SelectionTable
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.population import Population
from psrdash.population.results.comparison import NEARLY_CIRCULAR
from psrdash.population.results.summaries import CredibleBand, model_values
from psrdash.results import FromText, Result
from psrdash.values.units import table_of, unit_of_name

# The bins of the histograms, in logarithms. The outer ones take whatever lies beyond them.
EDGES = {
    "ecc": np.linspace(-7, 0, 15),
    "log10_pb": np.linspace(AXES["log10_pb"].low, AXES["log10_pb"].high, 19),
    "log10_ps": np.linspace(AXES["log10_ps"].low, AXES["log10_ps"].high, 15),
}
STATISTICS = ("circular_share", "pb_days", "ps_s", "weighed_share")
_STEPS_PER_BIN = 10
_PERCENTILES = (16, 50, 84)


@dataclass(frozen=True, eq=False)
class KnownBinaries(Result):
    """The binaries of an ATNF catalogue that lie within the model's ranges, in summary.

    Attributes:
        statistics: each of `STATISTICS` less its standard error, as it is, and plus that error.
        counts: the number in each bin of `EDGES`. An eccentricity of 0 is in none.
    """

    version: str
    size: int
    statistics: Mapping[str, Floats]
    counts: Mapping[str, Floats] = field(repr=False)

    sentence = FromText("scrutiny:known_sentence")

    @classmethod
    def of(
        cls, version: str, ecc: Floats, pb_days: Floats, ps_s: Floats, weighed: Floats
    ) -> "KnownBinaries":
        """Summarise binaries, of which those that have a mass are marked."""

        def mean(values: np.ndarray) -> Floats:
            return values.mean() + values.std() / np.sqrt(values.size) * np.array([-1, 0, 1])

        logs = np.log10(ecc[ecc > 0]), np.log10(pb_days), np.log10(ps_s)
        means = mean(ecc < NEARLY_CIRCULAR), 10 ** mean(logs[1]), 10 ** mean(logs[2]), mean(weighed)
        counts = {
            name: np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0]
            for (name, edges), values in zip(EDGES.items(), logs, strict=True)
        }
        return cls(version, ecc.size, dict(zip(STATISTICS, means, strict=True)), counts)


@dataclass(frozen=True, eq=False)
class FoundBinaries(Result):
    """A fit's prediction for the binaries that are found, beside the known ones.

    Attributes:
        statistics: the 16th, 50th and 84th percentiles of the share with e < 0.01, of the
            geometric means of both periods, and of the share that is weighed.
        bands: the share in each bin of `EDGES`, by quantity.
    """

    statistics: Mapping[str, Floats]
    bands: Mapping[str, CredibleBand] = field(repr=False)
    known: KnownBinaries

    sentence = FromText("scrutiny:found_sentence")
    notes = FromText("scrutiny:found_notes")

    @property
    def tensions(self) -> dict[str, float]:
        """The prediction less the known value, in their joint σ; for a period, in logarithms."""
        tensions = {}
        for name in STATISTICS:
            pair = np.array([self.statistics[name], self.known.statistics[name]])
            low, middle, high = (np.log(pair) if unit_of_name(name) else pair).T
            gap = middle[0] - middle[1]
            facing = middle[0] - low[0] if gap > 0 else high[0] - middle[0]
            tensions[name] = float(gap / np.hypot(facing, (high[1] - low[1]) / 2))
        return tensions

    def to_table(self) -> Any:
        """Return a row for each statistic: the prediction's percentiles, and the known value."""
        low, median, high = np.transpose([self.statistics[name] for name in STATISTICS])
        columns = {"statistic": STATISTICS, "unit": list(map(unit_of_name, STATISTICS))}
        predicted = {"percentile_16": low, "median": median, "percentile_84": high}
        known = {"known": [self.known.statistics[name][1] for name in STATISTICS]}
        return table_of(columns | predicted | known | {"tension": list(self.tensions.values())})


def found_of(
    population: Population, found: SelectionTable, selected: SelectionTable, known: KnownBinaries
) -> FoundBinaries:
    """Return the prediction of some draws, from the chances to be found and to be selected."""
    steps = {name: _found_shares(population, found, name) for name in EDGES}
    log10_ecc, by_ecc = steps["ecc"]
    draws = (
        by_ecc[:, log10_ecc < np.log10(NEARLY_CIRCULAR)].sum(axis=1),
        *(10 ** (shares @ x) for x, shares in (steps["log10_pb"], steps["log10_ps"])),
        np.minimum(selected.efficiency(population) / found.efficiency(population), 1),
    )
    bands = {
        name: CredibleBand.of(_in_bins(x) / _STEPS_PER_BIN, _in_bins(shares), name)
        for name, (x, shares) in steps.items()
    }
    statistics = np.percentile(draws, _PERCENTILES, axis=1).T
    return FoundBinaries(dict(zip(STATISTICS, statistics, strict=True)), bands, known)


def _found_shares(
    population: Population, found: SelectionTable, quantity: str
) -> tuple[Floats, Floats]:
    """Return the centres of small steps, and each draw's share of the found binaries in each."""
    bins = EDGES[quantity]
    edges = np.linspace(bins[0], bins[-1], (bins.size - 1) * _STEPS_PER_BIN + 1)
    centres, highest = (edges[1:] + edges[:-1]) / 2, AXES[quantity].high
    below = population[quantity].cumulative(model_values(quantity, edges[1:-1]).clip(max=highest))
    chance = found.probability(
        population, quantity, model_values(quantity, centres).clip(max=highest)
    )
    shares = np.diff(below, prepend=0, append=1) * chance
    return centres, shares / shares.sum(axis=1, keepdims=True)


def _in_bins(steps: Floats) -> Floats:
    return steps.reshape(*steps.shape[:-1], -1, _STEPS_PER_BIN).sum(axis=-1)
