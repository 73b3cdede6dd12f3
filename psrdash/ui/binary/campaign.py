"""The tab on the campaign: the data in hand, the sessions to come, and their telescope."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from markupsafe import Markup

from psrdash.analysis.scenarios import density_for
from psrdash.forecast.check import check
from psrdash.forecast.effects import epoch_phases
from psrdash.forecast.observing import uploaded_errors_us
from psrdash.io.tim import Reading, observations_file, read_observations, read_uploads
from psrdash.plots.binary.effects import coverage_chart
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast.noise import Row, campaign_rows
from psrdash.ui.binary.settings import HINTS
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import Upload
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, folded, heading
from psrdash.values.campaign import Observations
from psrdash.values.dates import date_of
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES

_TELESCOPE = ("telescope", "sigma_toa_us", "frequency_mhz", "t_sky_k", "broadening_ms")
_AFTER_UPLOAD = ("planned_years", "planned_per_year", "planned_toa_us", "uploaded_years")
_EPOCHS = ("start_mjd", *_AFTER_UPLOAD, "cadence", "conjunction_epochs")


def build(state: BinaryState) -> Any:
    """Return the tab."""
    coverage = ChartView(state.visitor, height=240)
    segments = TableView("Segments of the campaign", sortable=False)
    show = in_turn(coverage.show, partial(segments.show, ["Segment", "Epochs"]))
    state.live("campaign", answer, show, [coverage, segments], slow=False)
    left = layout.stack(coverage, segments, _telescope_card(state))
    return layout.grid(left, layout.stack(_epochs_card(state)))


def answer(scenario: Scenario, method: str) -> tuple[Chart, list[Row]]:
    """Return the epochs around the orbit and by segment, which are the same for every method."""
    return coverage_chart(epoch_phases(scenario)), campaign_rows(
        check(scenario, density_for(scenario), method="refined")
    )


def _telescope_card(state: BinaryState) -> Any:
    about = Prose(tone="muted")
    controls = state.controls(_TELESCOPE)
    controls.set_hints(HINTS)
    restore = Button("Use its figures", lambda: state.edit("telescope", state.settings.telescope))

    def show() -> None:
        survey, telescope = state.scenario().survey, TELESCOPES.get(state.settings.telescope)
        is_edited = telescope is not None and telescope.apply(survey) != survey
        restore.set_visible(is_edited)
        about.show(_about(state.scenario(), is_edited))

    state.on_change(show)
    return layout.card(heading("Telescope", level=2), controls, about, restore)


def _about(scenario: Scenario, is_edited: bool) -> Markup:
    survey, telescope = scenario.survey, TELESCOPES.get(scenario.campaign.telescope)
    in_use = (
        f"In use: {survey.search_gain_k_jy:g} K/Jy to search and {survey.timing_gain_k_jy:g} K/Jy "
        f"to time, {survey.t_sys_k:g} K, {survey.bandwidth_mhz:g} MHz."
    )
    if telescope is None:
        return Markup("<p>{} Choose a telescope to check that it sees the pulsar.</p>").format(
            in_use
        )
    south, north = telescope.declinations_deg
    words = f"{telescope.name}: {telescope.receiver}. Declinations {south:.0f}° to {north:.0f}°."
    edited = f" These are not {telescope.name}'s own figures." if is_edited else ""
    paragraph = Markup("<p>{} {}{}</p>").format(words, in_use, edited)
    return paragraph + folded("Source of the figures", telescope.source)


def _epochs_card(state: BinaryState) -> Any:
    controls, about = state.controls(_EPOCHS), Prose(tone="note")
    controls.set_hints(HINTS)

    remove = Button("Go back to planned epochs", state.drop_epochs)
    again = Button("Use the kept epochs", lambda: state.edit("epochs_file", state.epochs.name))

    def show() -> None:
        again.set_label(f"Use {state.epochs.name} again")
        again.set_visible(state.epochs.reading is not None and not state.uses_uploaded_epochs)
        reading = state.epochs.reading if state.uses_uploaded_epochs else None
        controls.hide([] if reading else _AFTER_UPLOAD)
        about.show(_upload_summary(state, *reading) if reading else "")
        remove.set_visible(bool(state.settings.epochs_file))

    state.on_change(show)
    upload = Upload(
        state.visitor,
        "Tim file or MJD list.",
        read_observations,
        state.open_epochs,
        paste=True,
        join=_joined,
    )
    introduction = Markup("Plan the {}, after any {} in hand from a {} or {}.").format(
        explained("cadence"),
        explained("epoch", "epochs"),
        explained("tim file"),
        explained("MJD", "MJDs"),
    )
    title = heading("Epochs", introduction, level=2)
    return layout.card(title, upload, about, layout.row(remove, again), controls)


def _upload_summary(state: BinaryState, observations: Observations, notes: tuple[str, ...]) -> str:
    first, last = date_of(min(observations.mjd)), date_of(max(observations.mjd))
    name, own_errors = state.epochs.name, uploaded_errors_us(state.scenario()) is not None
    errors = "with their own TOA errors" if own_errors else "with this page's TOA error"
    summary = f"Using {len(observations.mjd):,} epochs of {name}, {first} to {last}, {errors}."
    return " ".join([summary, *notes])


def _joined(files: Mapping[str, bytes]) -> tuple[bytes, Reading]:
    reading = read_uploads(files)
    return observations_file(reading[0]), reading
