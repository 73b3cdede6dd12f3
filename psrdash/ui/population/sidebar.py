"""The controls of the next fit, and the choice of the fit that is shown."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from psrdash.population.prepare import check_pulsars
from psrdash.text.numbers import listed
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose, address, link
from psrdash.ui.population.running import Runner
from psrdash.ui.population.state import State
from psrdash.ui.selection.settings import SURVEY_SETTINGS
from psrdash.ui.selection.survey_controls import SECTIONS
from psrdash.ui.workspace import added_pulsars, kept_fits

_SECTIONS = {
    "": ("model", "components", "selection"),
    "Pulsars": ("types", "own"),
    "Sampler": ("seed", "ess", "walkers", "max_steps", "systems"),
}
_CHANGING_THE_FIT = ("fit", "model", "components", "selection", "bounds", "types", "own", "without")


def sidebar(state: State, runner: Runner) -> Any:
    """Return the Run button over everything that it depends on."""
    return layout.stack(
        layout.card(_fit_chooser(state), runner.button, runner.bar, _pending_note(state)),
        layout.card(
            Controls(state.survey_settings, ["method"]),
            Controls(state.settings, _SECTIONS, opened=2),
            layout.Fold("Survey", lambda: _survey_controls(state)),
        ),
    )


def _survey_controls(state: State) -> Any:
    survey = state.survey_settings
    words = Markup("These are the settings of the {} page. Any change makes the fit a what-if.")
    note = Prose(words.format(link("Selection", address("selection"))), "muted")
    sections = {title.replace("Survey", ""): names for title, names in SECTIONS.items()}
    return layout.stack(note, Controls(survey, sections, on_edit=survey.edit_survey))


def _fit_chooser(state: State) -> Controls:
    chooser = Controls(state.settings, ["fit"])

    def offer() -> None:
        names, chosen = list(state.kept().files), state.settings.fit
        lacking = {chosen: f"{chosen} (not here)"} if chosen and chosen not in names else {}
        chooser.set_options("fit", {"": "The ready fit", **{n: n for n in names}, **lacking})
        chooser.set_visible(bool(names or lacking))

    state.visitor.workspace.follow(kept_fits.SHELF, offer)
    state.settings.on_change(offer, ["fit"])
    offer()
    return chooser


def _pending_note(state: State) -> Prose:
    """Return the note that says when the controls describe another fit than the one shown."""
    note = Prose(tone="muted")

    def prepare() -> Callable[[], tuple[int, list[str]]]:
        request, shown = state.request(), state.shown()

        def compare() -> tuple[int, list[str]]:
            wanted = request()
            check_pulsars(wanted.pulsars, wanted.settings.model)
            return len(wanted.pulsars), wanted.differences(shown().fit)

        return compare

    def show(result: tuple[int, list[str]]) -> None:
        count, differences = result
        if differences:
            words = f"Run the fit to see your change of {listed(differences)}."
            note.show(
                words + f" {count:,} pulsars are chosen." * ("pulsars" in differences), "note"
            )
        else:
            note.show("The fit shown matches these controls.", "muted")

    live = Live(state.visitor, prepare, show, slow=True, problem=note)
    state.survey_settings.on_change(live.refresh, SURVEY_SETTINGS)
    for shelf in added_pulsars.SHELF, kept_fits.SHELF:
        state.visitor.workspace.follow(shelf, live.refresh)
    live.follow(state.settings, _CHANGING_THE_FIT)
    return note
