"""A catalog's causes turned into verdicts under any survey that needs no new simulation.

S/N is the survey's unsmeared S/N times γ², and the mass error is the stored error per unit TOA
error times the survey's TOA error. So each threshold is one comparison per system. Under
`realistic` every system has a flux and a duty cycle of its own, drawn once and for all as
quantiles; a fit takes the `chances` instead, in which both are integrated out.
"""

from dataclasses import dataclass
from functools import cache
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.physics.radiometer import search_snr, toa_error_s
from psrdash.selection.brightness import Brightness, luck, stage_chances
from psrdash.selection.catalog import SEARCH_SETTINGS, TIMING_SETTINGS, Catalog, Rows
from psrdash.selection.packing import (
    CODES,
    COHERENCE,
    COORDINATES,
    UNIT_ERROR,
    Codes,
    Floats,
    coherence_column,
    error_column,
)
from psrdash.selection.tally import Singles, log10_relative_errors
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.survey import PAPER_SURVEY, Survey


@dataclass(frozen=True)
class Verdicts:
    """Per system: is it found, and would timing measure its mass if it were?"""

    detected: NDArray[np.bool_]
    measurable: NDArray[np.bool_]

    @property
    def selected(self) -> NDArray[np.bool_]:
        """Found, and then measured."""
        return self.detected & self.measurable


@dataclass(frozen=True)
class Chances:
    """Per system: the chance to be found, and to be measured too. With one flux, it is 0 or 1."""

    detected: Singles
    selected: Singles


def simulation_key(survey: Survey, method: Method) -> dict[str, tuple[float, ...]]:
    """Return the two columns that decide the verdicts, each with the settings that it rests on."""
    search, timing = attrgetter(*SEARCH_SETTINGS), attrgetter(*TIMING_SETTINGS)
    return {
        coherence_column(survey.search_order, method.optimal_templates): search(survey),
        error_column(method.exact_derivatives): timing(survey),
    }


def missing_columns(catalog: Catalog, survey: Survey, method: Method) -> list[str]:
    """Return the needed columns that the catalog lacks, or holds for other settings."""
    held = simulation_key(catalog.recipe.survey, method).values()
    needed = simulation_key(survey, method).items()
    return [
        column
        for (column, settings), simulated in zip(needed, held, strict=True)
        if column not in catalog.codes or settings != simulated
    ]


def needs_simulation(catalog: Catalog, survey: Survey, method: Method) -> bool:
    """Return whether rescaling cannot reach this survey."""
    return bool(missing_columns(catalog, survey, method))


def _deciding_codes(catalog: Catalog, survey: Survey, method: Method) -> list[Codes]:
    if needs_simulation(catalog, survey, method):
        raise InputError(
            "The catalog was simulated for another integration time, harmonic, search type, "
            "baseline or number of epochs. Pass it through resimulate(catalog, survey, method)."
        )
    return [catalog.codes[column] for column in simulation_key(survey, method)]


def coherence_codes(catalog: Catalog, survey: Survey, method: Method) -> Codes:
    """Return each system's packed coherence factor in the survey's search."""
    return _deciding_codes(catalog, survey, method)[0]


def brightness_of(catalog: Catalog, survey: Survey, rows: Rows = slice(None)) -> Brightness:
    """Return the systems' own fluxes and duty cycles, under the realistic method."""

    def luck_in(stream: int) -> Codes:
        key = "luck", stream
        return catalog.remembered(key, lambda whole: luck(whole.recipe.seed, stream, whole.size))

    return Brightness.drawn(survey.realism, luck_in(0)[rows], luck_in(1)[rows])


def search_snrs(catalog: Catalog, survey: Survey, method: Method, rows: Rows) -> Floats:
    """Return the S/N that the orbits of some systems leave them in the search."""
    coherence = COHERENCE.values[coherence_codes(catalog, survey, method)[rows]]
    if method.real_world:
        return brightness_of(catalog, survey, rows).snr(survey, coherence)
    return search_snr(survey, coherence)


def log10_mass_errors(
    catalog: Catalog, survey: Survey, method: Method, rows: Rows = slice(None)
) -> Singles:
    """Return each system's log10 of σ(mp)/mp after the survey's timing."""
    if method.real_world:
        brightness = brightness_of(catalog, survey, rows)
        return np.log10(_own_mass_errors(catalog, survey, method, brightness, rows))
    spin = COORDINATES["log10_ps"]
    offset = UNIT_ERROR.first + np.log10(toa_error_s(survey, 10**spin.first))
    errors, spins = _deciding_codes(catalog, survey, method)[1], catalog.codes["log10_ps"]
    log10_mp = catalog.remembered("log10_mp", _log10_mp)
    return log10_relative_errors(
        errors[rows], UNIT_ERROR.step, spins[rows], spin.step, log10_mp[rows], offset
    )


def _log10_mp(catalog: Catalog) -> Singles:
    return np.log10(COORDINATES["mp"].values).astype(np.float32)[catalog.codes["mp"]]


def _own_mass_errors(
    catalog: Catalog, survey: Survey, method: Method, brightness: Brightness, rows: Rows
) -> Singles:
    """Return σ(mp)/mp of systems that each have their own brightness."""
    unit_errors = _unit_errors().take(_deciding_codes(catalog, survey, method)[1][rows])
    toa_errors_s = brightness.toa_error_s(survey, _singles(catalog, "ps_s")[rows])
    return unit_errors * toa_errors_s / _singles(catalog, "mp")[rows]


@cache
def _unit_errors() -> Singles:
    return (10**UNIT_ERROR.values).astype(np.float32)


def _singles(catalog: Catalog, name: str) -> Singles:
    return catalog.remembered(name, lambda whole: whole.values(name).astype(np.float32))


def verdicts(
    catalog: Catalog, survey: Survey = PAPER_SURVEY, method: Method = PUBLISHED
) -> Verdicts:
    """Return every system's verdicts under a survey."""
    if method.real_world:
        brightness = brightness_of(catalog, survey)
        coherence = coherence_codes(catalog, survey, method) * np.float32(COHERENCE.step)
        errors = _own_mass_errors(catalog, survey, method, brightness, slice(None))
        detected = brightness.snr(survey, coherence) >= survey.snr_threshold
        return Verdicts(detected, errors < survey.mass_precision)
    too_smeared = int(np.sum(search_snr(survey, COHERENCE.values) < survey.snr_threshold))
    largest_error = np.float32(np.log10(survey.mass_precision))
    return Verdicts(
        detected=coherence_codes(catalog, survey, method) >= too_smeared,
        measurable=log10_mass_errors(catalog, survey, method) < largest_error,
    )


def chances(catalog: Catalog, survey: Survey = PAPER_SURVEY, method: Method = PUBLISHED) -> Chances:
    """Return every system's chances under a survey, over all the brightnesses that it may have."""
    if not method.real_world:
        passes = verdicts(catalog, survey, method)
        return Chances(passes.detected.astype(np.float32), passes.selected.astype(np.float32))
    coherences, errors = _deciding_codes(catalog, survey, method)
    largest_toa_error_s = survey.mass_precision * catalog.values("mp") / _unit_errors()[errors]
    found, selected = stage_chances(
        survey, COHERENCE.values[coherences], catalog.values("ps_s"), largest_toa_error_s
    )
    selected[errors == CODES - 1] = 0  # an infinite error
    return Chances(found.astype(np.float32), selected.astype(np.float32))
