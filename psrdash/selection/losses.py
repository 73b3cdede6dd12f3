"""Why the systems in a part of the catalog are lost, and a typical one to look at."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from psrdash.results import FromText, Result
from psrdash.selection.brightness import with_real_hours
from psrdash.selection.estimates import quantile
from psrdash.selection.marginals import FATES, Selection
from psrdash.selection.packing import Floats
from psrdash.selection.rescale import brightness_of, log10_mass_errors, search_snrs
from psrdash.selection.tally import first_rows
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.survey import FLUX, Survey

# The first rows of a fate are a fair sample of it: so many give its medians, and its typical one.
_SAMPLE, _CANDIDATES = 8192, 256
_SHAPING = ("mp", "mc", "cos_incl", "ecc", "log10_pb", "log10_ps")
_CAUSE_EMPHASIS = 4.0  # a typical system must above all be lost as narrowly as the median one


@dataclass(frozen=True)
class Fate(Result):
    """The systems that end one way: their share, their medians, and one that is typical.

    Under `realistic`, `survey` has the typical one's own flux, duty cycle and length of epoch.
    """

    name: str
    share: float
    snr: float
    mass_error: float
    typical: Binary
    survey: Survey
    method: Method = PUBLISHED

    sentence = FromText("selection:fate_sentence")


def fates_of(selection: Selection) -> tuple[Fate, ...]:
    """Return what becomes of the systems inside the selection's ranges, the commonest fate first.

    The fates are "missed", "unmeasured" and "selected". One that no system meets is left out.
    """
    weights, totals = selection.kept_weights(), selection.weight_by_fate()
    fates = []
    for level in np.flatnonzero(totals).tolist():
        rows = first_rows(selection.fates, level, weights, _SAMPLE)
        share = float(totals[level] / totals.sum())
        fates.append(_describe(selection, FATES[level], share, rows, weights[rows].astype(float)))
    return tuple(sorted(fates, key=lambda fate: -fate.share))


def _describe(
    selection: Selection, name: str, share: float, rows: NDArray[np.intp], weights: Floats
) -> Fate:
    catalog, survey, method = selection.catalog, selection.survey, selection.method
    snrs = search_snrs(catalog, survey, method, rows)
    log10_error = log10_mass_errors(catalog, survey, method, rows).astype(float)
    snr, error = quantile(snrs, weights, 0.5), 10 ** quantile(log10_error, weights, 0.5)
    few = slice(_CANDIDATES)
    cause = np.sqrt(snrs) if name == "missed" else log10_error
    traits = np.array([cause[few], *(catalog.values(column, rows[few]) for column in _SHAPING)])
    row = int(rows[_most_central(traits, weights[few])])
    if method.real_world:
        own = brightness_of(catalog, survey, np.array([row]))
        flux_ujy = float(np.clip(own.flux_ujy(survey)[0], *FLUX.limits))
        survey = replace(with_real_hours(survey), flux_ujy=flux_ujy, duty=float(own.duty[0]))
    return Fate(name, share, snr, error, catalog.binary(row), survey, method)


def _most_central(traits: Floats, weights: Floats) -> int:
    """Return the column nearest to every row's median, in units of that row's spread."""
    low, middle, high = np.quantile(
        traits, [0.16, 0.5, 0.84], axis=1, weights=weights, method="inverted_cdf"
    )
    distances = ((traits.T - middle) / np.where(high > low, high - low, 1.0)) ** 2
    distances[:, 0] *= _CAUSE_EMPHASIS
    return int(distances.sum(axis=1).argmin())
