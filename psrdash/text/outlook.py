"""Today's sample plus masses still to come, in words."""

import numpy as np

from psrdash.analysis.outlook import Outlook
from psrdash.text.fit import failures, selection_proviso
from psrdash.text.numbers import counted, listed, two_figures
from psrdash.values.telescopes import TELESCOPES


def ratios(result: Outlook) -> dict[str, float]:
    """Return each hyperparameter's error then, over its error today."""
    return {name: then / today for name, (today, then) in result.errors.items()}


def outlook_sentence(result: Outlook) -> str:
    """Return how far the errors shrink, beside what the count alone would give."""
    low, median, high = np.percentile(list(ratios(result).values()), [0, 50, 100])
    return (
        f"With {result.count:,} more from {TELESCOPES[result.telescope].name}, the median error is "
        f"{median:.0%} of today's (from {low:.0%} to {high:.0%}); 1/√N gives {result.root_n:.0%}."
    )


def outlook_caution(result: Outlook) -> str:
    """Return why the errors are not to be quoted, or nothing."""
    if (state := result.chain.convergence).converged:
        return ""
    return f"The fit with the new masses has not converged: {listed(failures(state))}."


def outlook_notes(result: Outlook) -> tuple[str, ...]:
    """Return what the outlook rests on."""
    survey, fit = result.survey, result.fit
    today = f"their {fit.settings.method} selection" if fit.table else "no correction"
    notes = (
        outlook_caution(result),
        f"One posterior draw is taken as true (seed {result.seed}). Another seed gives other "
        "errors, most of all for a narrow or sparsely populated peak.",
        f"The new pulsars are found and weighed under the realistic method, in "
        f"{survey.realism.timing_hours:g} h each over {survey.years:.1f} years"
        f"{selection_proviso(fit)}. Today's {len(fit.sample):,} keep {today}.",
        f"That took {counted(f'{result.binaries_drawn:,}', 'draw')} from the population. Nothing "
        "checks that the sky holds so many binaries, and their TOAs have white noise alone.",
    )
    return tuple(filter(None, notes))


def outlook_rows(result: Outlook) -> list[list[str]]:
    """Return a heading, and then each hyperparameter's error today and with the new masses."""
    parameters = result.fit.prior.parameters
    rows = [
        [parameters[name].title, two_figures(today), two_figures(then), f"{then / today:.0%}"]
        for name, (today, then) in result.errors.items()
    ]
    return [["68% error of", "Today", f"Plus {result.count:,}", "Ratio"], *rows]
