"""The controls of a survey, which Selection and Population share."""

from collections.abc import Mapping, Sequence

from psrdash.ui.kit.controls import Controls
from psrdash.ui.selection.settings import SelectionSettings
from psrdash.values.survey import unused_settings


def survey_controls(
    settings: SelectionSettings, sections: Mapping[str, Sequence[str]], opened: int = 1
) -> Controls:
    """Return controls for those settings of a survey that the chosen method uses."""
    controls = Controls(settings, sections, opened=opened, on_edit=settings.edit_survey)

    def offer() -> None:
        controls.hide(unused_settings(settings.method))

    settings.on_change(offer, ["method"])
    offer()
    return controls
