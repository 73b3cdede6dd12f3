"""The controls of the survey and the method, for every page that uses the Selection page's."""

from psrdash.analysis.resimulation import Simulation
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.settings import HARDWARE, SelectionSettings

SECTIONS = {
    "Survey": (
        *("telescope", "search", "flux_ujy", "duty"),
        *("snr_threshold", "mass_precision", "epoch_s"),
    ),
    "Needs a new simulation": ("t_int_s", "harmonic", "years", "cadence_days"),
    "The telescope in detail": (*HARDWARE, "polarisations"),
}


def survey_controls(visitor: Visitor) -> Controls:
    """Return the method, and the survey in sections of which the first starts open."""
    settings = visitor.settings(SelectionSettings)
    sections = {"": ("method",), **SECTIONS}
    return Controls(settings, sections, opened=2, on_edit=settings.edit_survey)


def chosen_simulation(visitor: Visitor) -> Simulation:
    """Return the server's catalog with the survey and the method that this visitor has chosen."""
    settings = visitor.settings(SelectionSettings)
    return Simulation(visitor.catalog_path, settings.survey(), settings.chosen_method())
