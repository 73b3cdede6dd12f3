"""The tab that sets the fit shown against every other, by their Bayes factors."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from psrdash.datasets.ready_fits import READY_MODELS, ready_fit
from psrdash.errors import StorageError
from psrdash.population.fit import Fit
from psrdash.population.results.bayes import BayesTable, bayes_factors
from psrdash.population.results.comparison import FitComparison, unused_name
from psrdash.text import fit_comparison as words
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, bullets, fine_print
from psrdash.ui.population.state import KeptFits, State, ready_label

_ADVICE = (
    "Each row is another fit of the same pulsars under the same selection, set against the fit "
    "shown. To add one, change the model or the number of peaks, and press Run fit."
)


def models_tab(state: State) -> Any:
    """Return the table of Bayes factors, over what they depend on."""
    table, refused, caveats = (
        TableView("Bayes factors", sortable=False),
        Prose(tone="note"),
        Prose(),
    )

    def prepare() -> Callable[[FitComparison], BayesTable]:
        kept, name = state.kept(), state.settings.fit
        return lambda shown: bayes_factors(_rivals(shown, name, kept))

    def show(found: BayesTable) -> None:
        table.show(words.HEADINGS, words.bayes_rows(found))
        refused.show(bullets(words.refusals(found)))
        caveats.show(
            fine_print(
                "Bayes factors depend on the priors.", {"Caveats": words.bayes_caveats(found)}
            )
        )
        download.set_enabled(bool(found.factors))

    def send() -> None:
        shown, compare = state.shown(), prepare()
        send_file(state.visitor, lambda: ("bayes-factors.csv", words.bayes_csv(compare(shown()))))

    download = Button("↓ Table as CSV", send)
    state.follow_shown("models", prepare, show, views=[table])
    return layout.stack(Prose(_ADVICE, "muted"), table, refused, caveats, layout.row(download))


def _rivals(shown: FitComparison, name: str, kept: KeptFits) -> dict[str, Fit]:
    """Return the fit shown, the kept and precomputed ones of its kind, and those laid over it."""
    fit = shown.fit
    method, selection = fit.settings.method, fit.settings.selection
    known = {ready_label(method, each): ready_fit(method, selection, each) for each in READY_MODELS}
    fits = {name if name in kept.files else ready_label(method, fit.settings.model): fit}
    alike = [
        (k, each)
        for k, each in known.items()
        if each.prior.blocks.keys() == fit.prior.blocks.keys()
    ]
    for other in kept.files:
        with suppress(StorageError):  # a damaged file says so when it is chosen
            if kept[other].settings.selection == selection:
                alike.append((other, kept[other]))
    overlaid = (each for each in shown.fits.items() if each[1] is not shown.uncorrected)
    for label, each in (*alike, *overlaid):
        if each not in fits.values():
            fits[unused_name(label, fits)] = each
    return fits
