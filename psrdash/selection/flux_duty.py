"""How strongly selection depends on the pulsar mass, for every flux and duty cycle.

This is the paper's Appendix A. The slope is the fraction at 2.9 M☉ minus that at 1 M☉, over
1.9 M☉. Both ends come from a cubic through all systems, which is quieter than two end bins.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psrdash.physics.compiled import kernel
from psrdash.physics.radiometer import search_snr, toa_error_s
from psrdash.results import FromText, Result
from psrdash.selection.marginals import Selection
from psrdash.selection.packing import CODES, COHERENCE, RANGES, Floats
from psrdash.selection.rescale import coherence_codes, log10_mass_errors
from psrdash.selection.tally import Singles, moment_sums
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import table_of

_PAPER_FLUXES_UJY = (5.0, 1000.0)
_FLUXES, _DUTIES = 70, 45
# The ridge's top is flat and noisy, so it is placed amid all the cells above this quantile.
_NEAR_TOP = 0.85


@dataclass(frozen=True)
class FluxDutyMap(Result):
    """Slopes against the pulsar mass, per M☉, indexed by flux and duty cycle.

    Attributes:
        measurable: the slope of the share that timing would measure, found or not.
        selected: the slope of the share that is found and measured; NaN where that is nothing.
        ridge_ujy: for each duty cycle, the flux at which the former is steepest.
        at_paper: the latter at the paper's flux and duty cycle, and its Monte Carlo error.
    """

    flux_ujy: Floats
    duty: Floats
    measurable: Floats
    selected: Floats
    ridge_ujy: Floats
    at_paper: tuple[float, float]

    sentence = FromText("selection:selected_slope_sentence")

    @property
    def peak(self) -> tuple[float, float, float] | None:
        """The flux, duty cycle and slope at which the selected share is steepest, if any is."""
        if np.isnan(self.selected).all():
            return None
        row, column = np.unravel_index(np.nanargmax(self.selected), self.selected.shape)
        flux_ujy, duty, slope = self.flux_ujy[row], self.duty[column], self.selected[row, column]
        return float(flux_ujy), float(duty), float(slope)

    def to_table(self) -> Any:
        """Return a row of both slopes for each flux and duty cycle."""
        flux_ujy, duty = np.meshgrid(self.flux_ujy, self.duty, indexing="ij")
        slopes = {"measurable": self.measurable.ravel(), "selected": self.selected.ravel()}
        columns = {"flux_ujy": flux_ujy.ravel(), "duty": duty.ravel(), **slopes}
        return table_of(columns, **dict.fromkeys(slopes, "1/solMass"))


def mass_slope(selection: Selection) -> tuple[float, float]:
    """Return the slope of the selected share against the pulsar mass per M☉, and its error."""
    factors, selected = _slope_weights(selection), selection.verdicts.selected
    scatter = factors * (selected - np.float32(selection.fractions().selected.value))
    return float(factors.sum(where=selected, dtype=float)), math.sqrt(np.sum(scatter**2))


def at_papers_brightness(selection: Selection) -> Selection:
    """Return the selection with the paper's one flux and duty cycle for every pulsar."""
    survey = selection.survey.under(selection.method)
    survey = replace(survey, flux_ujy=PAPER_SURVEY.flux_ujy, duty=PAPER_SURVEY.duty)
    return replace(selection, survey=survey, method=replace(selection.method, real_world=False))


def flux_duty_map(selection: Selection) -> FluxDutyMap:
    """Return the slopes over fluxes around the survey's sensitivity, and over all duty cycles.

    Each cell gives every pulsar one brightness, so `realistic` has the map of `refined`.
    """
    selection = at_papers_brightness(selection)
    survey = selection.survey
    reach, papers_reach = (search_snr(one) / one.snr_threshold for one in (survey, PAPER_SURVEY))
    fluxes = papers_reach / reach * np.geomspace(*_PAPER_FLUXES_UJY, _FLUXES)
    duties = np.linspace(0.02, 0.9, _DUTIES)
    measurable, selected, count = _slopes(selection, fluxes, duties)
    selected[count == 0] = np.nan
    ridge = _ridge(survey, fluxes, duties, measurable)
    return FluxDutyMap(fluxes, duties, measurable, selected, ridge, mass_slope(selection))


def _slopes(selection: Selection, fluxes: Floats, duties: Floats) -> Floats:
    """Return both slopes and the number of selected systems, each by flux and duty cycle.

    Both stages improve in proportion to the flux, so each system has a faintest flux that passes.
    It is counted here in steps of the grid, and another duty cycle shifts it alike for all.
    """
    catalog, survey, method = selection.catalog, selection.survey, selection.method
    step = math.log10(fluxes[1] / fluxes[0])
    start = math.log10(fluxes[0] / survey.flux_ujy)
    snr = search_snr(survey, np.maximum(COHERENCE.values, COHERENCE.step))
    to_find = (np.log10(survey.snr_threshold / snr) - start) / step
    to_find = to_find.astype(np.float32)[coherence_codes(catalog, survey, method)]
    excess = log10_mass_errors(catalog, survey, method) - math.log10(survey.mass_precision)
    to_measure = ((excess - start) / step).astype(np.float32, copy=False)
    shares = _slope_weights(selection)

    slopes = np.empty((3, fluxes.size, duties.size))
    for column, duty in enumerate(duties):
        changed = replace(survey, duty=duty)
        find_shift = np.log10(search_snr(survey) / search_snr(changed)) / step
        measure_shift = np.log10(toa_error_s(changed, 1.0) / toa_error_s(survey, 1.0)) / step
        sums = _sum_by_flux(to_find, find_shift, to_measure, measure_shift, shares, fluxes.size)
        slopes[..., column] = sums.cumsum(axis=1)[:, :-1]
    return slopes


def _ridge(survey: Survey, fluxes: Floats, duties: Floats, measurable: Floats) -> Floats:
    """Return the fluxes of the one TOA error at which timing alone is steepest."""
    toa_errors = np.array([toa_error_s(replace(survey, duty=duty), 1.0) for duty in duties])
    near_top = measurable >= np.quantile(measurable, _NEAR_TOP)
    return toa_errors * np.exp(np.median(np.log(fluxes[:, None] / toa_errors)[near_top]))


def _slope_weights(selection: Selection) -> Singles:
    """Return the factors whose sum over the passing systems is the fitted cubic's mean slope."""
    low, high = RANGES["mp"]
    codes, weights = selection.catalog.codes["mp"], selection.kept_weights()
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, CODES), 3)
    weight_by_mass = moment_sums(codes, CODES, codes, weights)[:, :1]
    normal = basis.T @ (weight_by_mass * basis)
    rise = np.linalg.pinv(normal) @ (basis[-1] - basis[0])
    return (basis @ rise / (high - low)).astype(np.float32)[codes] * weights


@kernel
def _sum_by_flux(
    to_find: Singles,
    find_shift: float,
    to_measure: Singles,
    measure_shift: float,
    shares: Singles,
    fluxes: int,
) -> Floats:
    """Add each share at the first flux that measures it, and that selects it; count the latter."""
    sums = np.zeros((3, fluxes + 1))
    for row in range(shares.size):
        measured = int(min(max(np.ceil(to_measure[row] + measure_shift), 0), fluxes))
        selected = int(min(max(np.ceil(to_find[row] + find_shift), measured), fluxes))
        sums[0, measured] += shares[row]
        sums[1, selected] += shares[row]
        sums[2, selected] += shares[row] != 0
    return sums
