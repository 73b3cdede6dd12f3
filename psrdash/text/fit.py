"""A fit in words: what was fitted, whether to trust it, and what the correction does."""

from collections.abc import Mapping, Sequence

from psrdash.analysis.scrutiny import selectable
from psrdash.population.fit import LIMIT_CREDIBILITY, Fit
from psrdash.population.model.mixtures import AXES
from psrdash.population.results import verdict as checks
from psrdash.population.results.comparison import FitComparison, Shift
from psrdash.population.results.predictive import SUSPECT_P_VALUE, PredictiveCheck
from psrdash.population.results.summaries import selected_share
from psrdash.population.results.verdict import Verdict
from psrdash.population.sampling.convergence import LARGEST_HALVES_GAP, Convergence
from psrdash.text.numbers import two_figures
from psrdash.text.survey import survey_changes
from psrdash.values.specs import listed

_NO_TWIN = "To see how far the correction moves this fit, press Repeat under “Your fits”."
_SENSITIVITY = (
    "The shift in eccentricity is a sensitivity, not the truth: real orbits are rounder than the "
    "model's circular peak."
)
_STATISTICS = {
    "mp": ("the mean pulsar mass", lambda mass: f"{mass:.2f} M☉"),
    "mc": ("the mean companion mass", lambda mass: f"{mass:.2f} M☉"),
    "ecc": ("the share of nearly circular orbits", lambda share: f"{share:.0%}"),
    "log10_pb": ("the typical orbital period", lambda x: f"{two_figures(10**x)} days"),
    "log10_ps": ("the typical spin period", lambda x: f"{two_figures(1e3 * 10**x)} ms"),
}


def summary_of_inputs(fit: Fit) -> str:
    """Return what was fitted how, in a few words."""
    settings = fit.settings
    survey = "a what-if survey" if fit.what_if else "the paper's survey"
    peaks = "peaks" if settings.components > 1 else "peak"
    bounded = [fit.prior.parameters[name].symbol for name in settings.bounds]
    others = len(fit.sample) - fit.sample.surveyed
    words = [
        f"{len(fit.sample):,} pulsars" + (f" ({others:,} from other techniques)" if others else ""),
        f"{settings.model} model with {settings.components} {peaks}",
        f"corrected for {survey} ({settings.method})" if settings.selection else "no correction",
        f"own bounds on {listed(bounded, 3)}" if bounded else "",
        f"seed {settings.seed}",
    ]
    return ", ".join(filter(None, words))


def what_was_fitted(fit: Fit) -> str:
    """Return the summary of a fit's inputs, with the survey of a what-if."""
    return summary_of_inputs(fit) + (f" ({survey_changes(fit.survey)})" if fit.what_if else "")


def evidence_text(fit: Fit) -> str:
    """Return ln Z with its error."""
    return f"{fit.ln_evidence:.2f} ± {max(fit.ln_evidence_error, 0.01):.2f}".replace("-", "−")


def cautions(fits: Mapping[str, Fit]) -> list[str]:
    """Return, briefly, what argues against quoting any of some fits."""
    found = []
    for label, fit in fits.items():
        verdict = checks.verdict_of(fit)
        if not verdict.converged:
            found.append(f"{label} did not converge: do not quote it.")
        if verdict.runaway:
            found.append(f"{label} has run to binaries that are never weighed: do not quote it.")
        elif verdict.catalog_too_small:
            found.append(f"{label} has too small a catalog: do not quote it.")
        elif verdict.catalog_noisy or verdict.table_rough:
            found.append(f"{label} is rough: its correction for selection is imprecise.")
    return found


def fit_basis(fits: Mapping[str, Fit]) -> dict[str, str]:
    """Return what each of some fits rests on and how far to trust it, for a chart to state."""
    labelled = {f"Fit “{label}”": fit for label, fit in fits.items()}
    basis = {label: what_was_fitted(fit) for label, fit in labelled.items()}
    if doubts := cautions(labelled):
        basis["Caution"] = " ".join(doubts)
    return basis


def selection_proviso(fit: Fit) -> str:
    """Return the clause that a chance of selection needs when a fit has only the pulsar mass."""
    if fit.prior.model.has_orbits:
        return ""
    return ", if companions, orbits and spins were spread evenly over the simulated ranges"


def comparison_headline(shown: FitComparison) -> str:
    """Return what the correction does, in a sentence."""
    fit = shown.fit
    if not fit.settings.selection:
        return "This fit ignores selection: it describes the pulsars that have been weighed."
    sentences = [f"What-if ({survey_changes(fit.survey)})."] if fit.what_if else []
    if not shown.uncorrected:
        return " ".join([*sentences, _NO_TWIN])
    sentences.append(_sorted_shifts(shown.shifts))
    for kind, each in ("with", fit), ("without", shown.uncorrected):
        if not each.chain.convergence.converged:
            sentences.append(f"The fit {kind} selection has not converged, so these are rough.")
    if fit.settings.method == "refined" and checks.circular_peak_too_wide(fit):
        sentences.append(_SENSITIVITY)
    return " ".join(sentences)


def shift_sentence(shift: Shift) -> str:
    """Return how far the correction moves one quantity."""
    subject, written = _STATISTICS[shift.quantity]
    verb = "barely moves" if _is_slight(shift) else "raises" if shift.sigmas > 0 else "lowers"
    change = f"from {written(shift.before)} to {written(shift.after)} ({abs(shift.sigmas):.1f}σ)"
    return f"The correction {verb} {subject}, {change}."


def predictive_sentence(check: PredictiveCheck) -> str:
    """Return whether the model could have made the pulsars."""
    verb = "misses" if check.p_value < SUSPECT_P_VALUE else "describes"
    strays = f"{check.p_value:.0%} of simulated samples stray further"
    return f"The model {verb} these pulsars: {strays}."


def failures(state: Convergence) -> list[str]:
    """Return each test that a chain fails."""
    short = f"the effective sample size is {state.ess.min():,.0f}, short of {state.target_ess:,}"
    passed = {
        short: state.ess.min() >= state.target_ess,
        "the autocorrelation time has not settled": state.tau_settled,
        "the two halves of the chain disagree": state.halves_gap <= LARGEST_HALVES_GAP,
        f"{state.stuck} of {state.walkers} walkers got stuck": not state.stuck,
    }
    return [failure for failure in passed if not passed[failure]]


def verdict_headline(verdict: Verdict) -> str:
    """Return whether the chain has converged."""
    state = verdict.fit.chain.convergence
    if not state.converged:
        return (
            f"Not converged after {state.steps:,} steps (τ is {state.tau.max():.1f}): "
            f"{listed(failures(state))}. Do not quote it; allow more steps, or choose a simpler "
            "model."
        )
    return (
        f"Converged: the effective sample size is at least {state.ess.min():,.0f}, τ is at most "
        f"{state.tau.max():.1f} of {state.steps:,} steps, and none of {state.walkers} walkers is "
        "stuck."
    )


def warnings(verdict: Verdict) -> tuple[str, ...]:
    """Return what argues against printing a fit."""
    fit, pulsars = verdict.fit, len(verdict.fit.sample)
    if not (correction := fit.correction):
        return ()
    if verdict.runaway:
        rarity = float(f"{1 / selected_share(fit)[1]:.1g}")
        return (
            "Do not quote this fit. The survey could hardly have weighed these pulsars, so the fit "
            f"has run to a population of which it would weigh one binary in {rarity:,.0f}. Use the "
            "realistic method, or a more sensitive survey.",
        )
    n_eff, needed = correction.n_eff_min, checks.SYSTEMS_PER_PULSAR * pulsars
    larger = (
        "Simulate more binaries (--systems)."
        if correction.catalog_size == fit.settings.systems
        else "Build a larger one with psrdash precompute --systems."
    )
    found = []
    if verdict.catalog_too_small:
        found.append(
            f"The catalog is too small for {pulsars:,} pulsars: N_eff must exceed {needed:,}. "
            f"Do not quote this fit. {larger}"
        )
    elif verdict.catalog_noisy:
        found.append(
            f"The catalog is too small for {pulsars:,} pulsars to be safe: its noise gives the "
            f"log-likelihood a variance of {pulsars**2 / n_eff:.1f}, above 1. {larger}"
        )
    if verdict.table_rough:
        found.append(
            f"The tabulated selection is {correction.table_error:.0%} off the direct sum: the "
            "survey's cuts are too sharp for it where this population lies. Treat the fit as rough."
        )
    return tuple(found)


def remarks(verdict: Verdict) -> tuple[str, ...]:
    """Return what else the reader of a fit should know."""
    fit, found = verdict.fit, []
    if fit.what_if:
        found.append(
            f"A what-if: it corrects for another survey than the paper's "
            f"({survey_changes(fit.survey)}), as if that survey had found these pulsars."
        )
    if fit.correction:
        found.append(
            f"The correction rests on at least {fit.correction.n_eff_min:,.0f} effective simulated "
            f"binaries (N_eff), and agrees with the direct Monte Carlo sum to "
            f"{fit.correction.table_error:.1%}."
        )
        low, share, high = (f"{two_figures(100 * each)}%" for each in selected_share(fit))
        found.append(
            f"The survey would find and weigh {share} of this population ({low} to {high})"
            f"{selection_proviso(fit)}."
        )
    if checks.selection_blurs_circular_orbits(fit):
        found.append(
            "The published method averages selection over eccentricities below 0.025, so it "
            "misses how much harder the roundest orbits are to weigh. Realistic resolves that."
        )
    found.append(f"The evidence is ln Z = {evidence_text(fit)}, for comparing models.")
    return (*found, *_prior_remarks(fit), *fit.sample.notes)


def verdict_sentences(verdict: Verdict) -> tuple[str, ...]:
    """Return the whole verdict, most important first."""
    own_pulsars = selectable(verdict.fit).sentence
    return (verdict_headline(verdict), *warnings(verdict), own_pulsars, *remarks(verdict))


def fit_notes(fit: Fit) -> tuple[str, ...]:
    """Return the whole verdict on a fit."""
    return verdict_sentences(checks.verdict_of(fit))


def _prior_remarks(fit: Fit) -> list[str]:
    found, parameters = [], fit.prior.parameters
    for name, limit in fit.lower_limits.items():
        found.append(
            f"The maximum mass is above {limit:.2f} M☉ ({LIMIT_CREDIBILITY:.0%}). Its posterior "
            f"runs into the prior's bound of {parameters[name].bounds[1]:g} M☉, so quote this "
            "limit with that bound, and not a median."
        )
    if not (pressing := checks.pressing_parameters(fit)):
        return [*found, "No parameter presses against its prior."]
    sides = {"lower": "lower bound", "upper": "upper bound", "both": "both bounds"}
    named = [f"{parameters[name].symbol} ({sides[side]})" for name, side in pressing.items()]
    return [
        *found,
        f"Pressing against the prior, and so set partly by it: {listed(named, len(named))}.",
    ]


def _sorted_shifts(shifts: Sequence[Shift]) -> str:
    """Return one sentence that sorts the quantities by whether they move by more than 1σ."""
    clauses = []
    for verb, slight in ("hardly changes", True), ("shifts", False):
        chosen = [each for each in shifts if _is_slight(each) == slight]
        if names := [f"{AXES[s.quantity].label.lower()} ({abs(s.sigmas):.1f}σ)" for s in chosen]:
            clauses.append(f"{verb} the {listed(names)}")
    return f"Correcting for selection {', but '.join(clauses)}."


def _is_slight(shift: Shift) -> bool:
    """Return whether a shift is below 1σ as it is printed."""
    return round(abs(shift.sigmas), 1) < 1
