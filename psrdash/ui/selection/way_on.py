"""What to do next when a survey is too shallow for the one flux that all its pulsars have."""

from contextlib import suppress

from psrdash.errors import InputError
from psrdash.selection.brightness import flux_as_in_paper_ujy
from psrdash.text.selection import is_too_faint
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.element import Part
from psrdash.ui.selection.settings import SURVEY_SETTINGS, SelectionSettings


class WayOn(Part):
    """Two buttons, which show only while the chosen survey finds nothing."""

    def __init__(self, settings: SelectionSettings) -> None:
        self._settings = settings
        realistic = Button(
            "Use a spread of brightness", lambda: settings.take(method="realistic"), primary=True
        )
        tip = "Make the pulsars as bright, beside this search's limit, as they are in the paper."
        self._brighter = Button("Raise the flux", self._brighten, tip=tip)
        super().__init__(layout.row(realistic, self._brighter))
        settings.on_change(self._offer, SURVEY_SETTINGS)
        self._offer()

    def _flux_ujy(self) -> str:
        return f"{flux_as_in_paper_ujy(self._settings.survey()):.3g}"

    def _brighten(self) -> None:
        self._settings.take(flux_ujy=self._flux_ujy())

    def _offer(self) -> None:
        faint = False
        with suppress(InputError):  # the tab says what is wrong with the survey
            faint = is_too_faint(self._settings.survey(), self._settings.chosen_method())
        self.set_visible(faint)
        if faint:
            self._brighter.set_label(f"Raise the flux to {float(self._flux_ujy()):g} µJy")
