"""What the fit shown says, and whether it can be trusted."""

import re
from collections.abc import Callable
from typing import Any

from markupsafe import Markup, escape

from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.verdict import Verdict, summary_of_inputs, verdict_of
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import Prose, Tone, bullets, folded
from psrdash.ui.population.state import State
from psrdash.values.specs import quoted

_TERMS = re.compile(r"effective sample size|τ|N_eff|σ|\bwalkers\b|\bprior\b")


def verdict_panel(state: State) -> Any:
    """Return the headline over the verdict on the chain."""
    headline, trust = Prose(tone="lead", verdict=True, lines=2), Prose(lines=2)
    missing = Prose(tone="warning")

    def prepare() -> Callable[[FitComparison], tuple[str, str, Tone]]:
        name, kept = state.settings.fit, state.kept().files
        missing.show(_missing(name) if name and name not in kept else "")
        return lambda shown: _words(shown, name if name in kept else "")

    def show(words: tuple[str, str, Tone]) -> None:
        headline.show(words[0], "lead")
        trust.show(*words[1:])

    state.follow_shown(None, prepare, show, views=[trust], problem=headline)
    return layout.stack(missing, headline, trust, gap_rem=0.4)


def _missing(name: str) -> str:
    return (
        f"The fit {quoted(name)} is not in your workspace, so this is the ready fit. A link holds "
        "a fit's settings but not its result: run the fit, or load its file under “Your fits”."
    )


def _words(shown: FitComparison, name: str) -> tuple[str, str, Tone]:
    verdict = verdict_of(shown.fit)
    remarks = bullets(_with_terms(text) for text in verdict.remarks)
    inputs = f"{name or 'The ready fit'}: {summary_of_inputs(shown.fit)}"
    details = folded(inputs, remarks, opened=bool(name))  # a visitor's own fit is read in full
    paragraphs = (_with_terms(text) for text in (verdict.headline, *verdict.warnings))
    trust = Markup().join(Markup("<p>{}</p>").format(text) for text in paragraphs)
    return _with_terms(shown.headline), trust + details, _tone(shown, verdict)


def _tone(shown: FitComparison, verdict: Verdict) -> Tone:
    if not shown.fit.chain.convergence.converged:
        return "bad"
    return "warning" if verdict.warnings else "good"


def _with_terms(text: str) -> Markup:
    """Return text in which each term explains itself where it first appears."""
    seen: set[str] = set()

    def explain(match: re.Match[str]) -> str:
        first = match[0] not in seen
        seen.add(match[0])
        return explained(match[0].removesuffix("s"), match[0]) if first else match[0]

    return Markup(_TERMS.sub(explain, str(escape(text))))
