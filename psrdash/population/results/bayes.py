"""Which of two models the pulsars prefer: the ratio B of their evidences.

A likelihood here leaves out factors that belong to the data alone: each pulsar's own evidence, and
its chance of selection. They cancel only between fits of the same quantities of the same pulsars
under the same selection, so any other pair is refused.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.population.fit import Fit
from psrdash.population.results.verdict import verdict_of
from psrdash.results import FromText, Result
from psrdash.values.units import table_of

_DRAWS = 50
_LARGEST_SELECTION_GAP = 0.1  # in the log-likelihood, between two tables that count as one


@dataclass(frozen=True)
class BayesFactor(Result):
    """How much more probable the pulsars are under a fit's model than under a reference's.

    Attributes:
        ln_factor: ln B, which is positive where the fit beats the reference.
        error: its standard error, from sampling.
        wider_priors: how low ln B could fall if the priors that only the fit has were twice as
            wide, and how high it could rise if those of the reference were.
    """

    label: str
    reference: str
    ln_factor: float
    error: float
    wider_priors: tuple[float, float]

    sentence = FromText("fit_comparison:bayes_sentence")


@dataclass(frozen=True)
class BayesTable(Result):
    """Bayes factors of some fits against the first, and the reason for each that has none."""

    factors: tuple[BayesFactor, ...]
    refused: dict[str, str]
    fits: Mapping[str, Fit] = field(repr=False, compare=False)

    notes = FromText("fit_comparison:bayes_notes")

    def as_columns(self) -> dict[str, list]:
        """Return an entry for each fit that has a Bayes factor."""
        return {
            "fit": [each.label for each in self.factors],
            "against": [each.reference for each in self.factors],
            "ln_evidence": [self.fits[each.label].ln_evidence for each in self.factors],
            "ln_bayes_factor": [each.ln_factor for each in self.factors],
            "ln_bayes_factor_error": [each.error for each in self.factors],
            "lowest_with_wider_priors": [each.wider_priors[0] for each in self.factors],
            "highest_with_wider_priors": [each.wider_priors[1] for each in self.factors],
        }

    def to_table(self) -> Any:
        """Return those entries as astropy's table."""
        return table_of(self.as_columns())


def bayes_factor(
    fit: Fit, reference: Fit, label: str = "the first fit", reference_label: str = "the second"
) -> BayesFactor:
    """Return the Bayes factor of one fit's model against another's.

    Args:
        fit, reference: converged fits of the same pulsars, under the same selection.
        label, reference_label: what the result's sentence calls them.

    Raises:
        InputError: if the two evidences cannot be compared. It says why.

    Example:
        >>> import psrdash
        >>> two = psrdash.ready_fit(selection=False, model="mass-only")
        >>> settings = psrdash.FitSettings(model="mass-only", components=1, selection=False)
        >>> one = psrdash.run_fit(psrdash.FitRequest(settings))
        >>> psrdash.bayes_factor(two, one).ln_factor > 3  # strong evidence for two peaks
        True
    """
    _check_same_data(fit, reference)
    for name, each in (label, fit), (reference_label, reference):
        if not (verdict := verdict_of(each)).converged:
            raise InputError(f"The chain of {name} has not converged. Allow it more steps.")
        if verdict.catalog_too_small or verdict.runaway:
            raise InputError(f"The correction for selection in {name} is unsound: see its verdict.")
    ln_factor = fit.ln_evidence - reference.ln_evidence
    error = math.hypot(fit.ln_evidence_error, reference.ln_evidence_error)
    wider = ln_factor - _most_lost(fit, reference), ln_factor + _most_lost(reference, fit)
    return BayesFactor(label, reference_label, ln_factor, error, wider)


def bayes_factors(fits: Mapping[str, Fit]) -> BayesTable:
    """Return the Bayes factor of each labelled fit against the first, or why it has none."""
    if not fits:
        raise InputError('Give the fits by label, as in {"one peak": first, "two peaks": second}.')
    (first, reference), *others = fits.items()
    factors, refused = [], {}
    for label, fit in others:
        try:
            factors.append(bayes_factor(fit, reference, label, first))
        except InputError as error:
            refused[label] = str(error)
    return BayesTable(tuple(factors), refused, fits)


def _check_same_data(fit: Fit, reference: Fit) -> None:
    if fit.prior.blocks.keys() != reference.prior.blocks.keys():
        raise InputError(
            "One fit explains the pulsar masses alone, and the other the orbits too, so their "
            "evidences are of different data. Compare two of one kind."
        )
    if fit.fingerprint != reference.fingerprint:
        raise InputError(
            "The fits are of different pulsars or measurements. Fit both models to the same ones."
        )
    if bool(fit.table) != bool(reference.table):
        raise InputError(
            "One fit corrects for selection and the other does not, so their evidences are on "
            "different scales. Correct both, or neither."
        )
    if fit.table and reference.table:
        population = fit.population(_DRAWS)
        ratios = fit.table.efficiency(population) / reference.table.efficiency(population)
        if fit.sample.surveyed * np.abs(np.log(ratios)).max() > _LARGEST_SELECTION_GAP:
            raise InputError(
                "The fits correct for different selections, so their evidences are on different "
                "scales. Give both the same method, survey and catalog."
            )


def _most_lost(fit: Fit, other: Fit) -> float:
    """Return ln 2 for each prior that only this fit has, and that has room to widen."""
    own = (
        each
        for each in fit.prior.parameters.values()
        if each != other.prior.parameters.get(each.name)
    )
    return math.log(2) * sum(each.bounds != each.limits for each in own)
