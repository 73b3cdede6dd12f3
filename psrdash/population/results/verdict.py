"""Whether a fit can be trusted, in words."""

from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from psrdash.population.fit import Correction, Fit
from psrdash.population.model.prior import HYPERPARAMETERS
from psrdash.population.results.summaries import selected_share
from psrdash.text.numbers import listed, two_figures
from psrdash.values.specs import Choice, specs
from psrdash.values.survey import PAPER_SURVEY, Survey

SYSTEMS_PER_PULSAR = 4  # Farr's (2019) rule for the accuracy of the selection integral
LARGEST_TABLE_ERROR = 0.03
_PRESSING_DENSITY = 0.25  # at the bound, as a share of the peak


@dataclass(frozen=True)
class Verdict:
    """A headline, what argues against printing the fit, and what else its reader should know."""

    headline: str
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]

    @property
    def sentences(self) -> tuple[str, ...]:
        """Everything, most important first."""
        return (self.headline, *self.warnings, *self.remarks)


def verdict_of(fit: Fit) -> Verdict:
    """Return the verdict on a fit."""
    warnings, remarks = [], []
    if fit.what_if:
        remarks.append(
            f"A what-if: it corrects for another survey than the paper's "
            f"({survey_changes(fit.survey)}), as if that survey had found these pulsars."
        )
    if fit.correction:
        warnings = _catalog_warnings(fit.correction, fit)
        remarks.append(
            f"The correction rests on at least {fit.correction.n_eff_min:,.0f} effective simulated "
            f"binaries (N_eff), and agrees with the direct Monte Carlo sum to "
            f"{fit.correction.table_error:.1%}."
        )
        low, share, high = (f"{two_figures(100 * each)}%" for each in selected_share(fit))
        remarks.append(
            f"The survey would find and weigh {share} of this population ({low} to {high})"
            f"{selection_proviso(fit)}."
        )
    remarks += [_pressing_remark(fit), *fit.sample.notes]
    return Verdict(_headline(fit), tuple(warnings), tuple(remarks))


def selection_proviso(fit: Fit) -> str:
    """Return the clause that a chance of selection needs when a fit has only the pulsar mass."""
    if fit.settings.model == "joint":
        return ""
    return ", if companions, orbits and spins were spread evenly over the simulated ranges"


def summary_of_inputs(fit: Fit) -> str:
    """Return what was fitted how, in a few words."""
    settings = fit.settings
    survey = "a what-if survey" if fit.what_if else "the paper's survey"
    words = [
        f"{len(fit.sample):,} pulsars",
        f"{settings.model} model with {settings.components} peak{'s' * (settings.components > 1)}",
        f"corrected for {survey} ({settings.method})" if settings.selection else "no correction",
        f"own bounds on {listed(list(settings.bounds), 3)}" if settings.bounds else "",
        f"seed {settings.seed}",
    ]
    return ", ".join(filter(None, words))


def survey_changes(survey: Survey) -> str:
    """Return how a survey differs from the paper's."""
    changes = []
    for name, spec in specs(Survey).items():
        if (value := getattr(survey, name)) != getattr(PAPER_SURVEY, name):
            named = isinstance(spec, Choice)
            words = spec.options[value].lower() if named else f"{value:.4g} {spec.unit}".strip()
            changes.append(f"{spec.label.lower()} {words}")
    return listed(changes, 4)


def pressing_parameters(fit: Fit, among: Container[str] = HYPERPARAMETERS) -> dict[str, str]:
    """Return the hyperparameters whose posterior is cut off by a prior bound, and by which."""
    pressing = {}
    for name, parameter in fit.prior.parameters.items():
        if name not in among:
            continue
        values = np.sort(fit.values(name))
        window = values.std() / 3
        densest = np.max(np.searchsorted(values, values + window) - np.arange(len(values)))
        at_bounds = np.sum(np.abs(values[:, None] - parameter.bounds) < window, axis=0)
        lower, upper = at_bounds > _PRESSING_DENSITY * densest
        if lower or upper:
            pressing[name] = "both" if lower and upper else "lower" if lower else "upper"
    return pressing


def circular_peak_too_wide(fit: Fit) -> bool:
    """Return whether the pulsars want a narrower circular peak than the prior allows."""
    return pressing_parameters(fit, ["sigma_e0"]).get("sigma_e0") == "lower"


def _headline(fit: Fit) -> str:
    state = fit.chain.convergence
    if not state.converged:
        return (
            f"Not converged after {state.steps:,} steps (τ is {state.tau.max():.1f}): "
            f"{listed(state.failures)}. Do not quote it; allow more steps, or choose a simpler "
            "model."
        )
    return (
        f"Converged: the effective sample size is at least {state.ess.min():,.0f}, τ is at most "
        f"{state.tau.max():.1f} of {state.steps:,} steps, and none of {state.walkers} walkers is "
        "stuck."
    )


def _catalog_warnings(correction: Correction, fit: Fit) -> list[str]:
    pulsars = len(fit.sample)
    n_eff, needed = correction.n_eff_min, SYSTEMS_PER_PULSAR * pulsars
    larger = (
        "Simulate more binaries (--systems)."
        if correction.catalog_size == fit.settings.systems
        else "Build a larger one with psrdash precompute --systems."
    )
    warnings = []
    if n_eff <= needed:
        warnings.append(
            f"The catalog is too small for {pulsars:,} pulsars: N_eff must exceed {needed:,}. "
            f"Do not quote this fit. {larger}"
        )
    elif n_eff < pulsars**2:
        warnings.append(
            f"The catalog is too small for {pulsars:,} pulsars to be safe: its noise gives the "
            f"log-likelihood a variance of {pulsars**2 / n_eff:.1f}, above 1. {larger}"
        )
    if correction.table_error > max(LARGEST_TABLE_ERROR, 3 / np.sqrt(max(n_eff, 1.0))):
        warnings.append(
            f"The tabulated selection is {correction.table_error:.0%} off the direct sum: the "
            "survey's cuts are too sharp for it where this population lies. Treat the fit as rough."
        )
    return warnings


def _pressing_remark(fit: Fit) -> str:
    if not (pressing := pressing_parameters(fit)):
        return "No parameter presses against its prior."
    sides = {"lower": "lower bound", "upper": "upper bound", "both": "both bounds"}
    named = [f"{name} ({sides[side]})" for name, side in pressing.items()]
    return f"Pressing against the prior, and so set partly by it: {listed(named, len(named))}."
