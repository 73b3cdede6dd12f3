"""The tab on exporting the answer: a report, simulated files and a script."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup

from psrdash.analysis.scenarios import simulate_tim
from psrdash.forecast.export import simulated_par
from psrdash.plots.binary.report import report_html
from psrdash.text.forecast.snippet import snippet
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import download_button, send_file
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose, code, heading
from psrdash.values.scenario import Scenario

_SHOWN_CHARACTERS = 5000


def report_parts(state: BinaryState) -> tuple[Button, JobBar]:
    """Return the button that saves the one-page report, and the bar of its job."""
    job, settings = JobBar(state.visitor, "Making the report"), state.settings

    def start() -> None:
        scenario = state.scenario()
        inputs = (scenario, state.reading, settings.target, settings.deadline_mjd)
        report = partial(report_html, method=state.method)
        job.start(report, *inputs, on_result=_saver(state, "report.html"))

    tip = "One HTML file with the verdict, plots, inputs and caveats, which prints on one page."
    return Button("↓ Report", start, tip=tip), job


def build(state: BinaryState) -> Any:
    """Return the tab."""
    button, job = report_parts(state)
    report = layout.card(
        heading(
            "For the proposal",
            "A one-page report with the verdict, plots, inputs, assumptions and caveats. To share "
            "the scenario itself, copy the link: it holds every value, but neither a tim file's "
            "TOAs nor a par file's noise model.",
            level=2,
        ),
        layout.row(button),
        job,
    )
    return layout.stack(layout.grid(report, _simulated_files(state)), _script(state))


def _simulated_files(state: BinaryState) -> Any:
    job = JobBar(state.visitor, "Making the tim file")

    def make_par() -> tuple[str, str]:
        scenario = state.scenario()
        return _file_name(scenario, "simulated.par"), simulated_par(scenario)

    def start_tim() -> None:
        job.start(simulate_tim, state.scenario(), on_result=_saver(state, "simulated.tim"))

    introduction = Markup(
        "A {} of this binary and a {} of this campaign, without noise. {} loads them, and fits "
        "them to the error of the {} method."
    ).format(*map(explained, ("par file", "tim file", "PINT", "published")))
    buttons = layout.row(
        download_button(state.visitor, "Simulated par file", make_par),
        Button("↓ Simulated tim file", start_tim),
    )
    return layout.card(heading("For your timing program", introduction, level=2), buttons, job)


def _script(state: BinaryState) -> Any:
    listing = Prose()

    def show(source: str) -> None:
        rest = "\n# … the download has the rest" if len(source) > _SHOWN_CHARACTERS else ""
        listing.show(code(source[:_SHOWN_CHARACTERS] + rest))

    def make() -> tuple[str, str]:
        scenario = state.scenario()
        return _file_name(scenario, "forecast.py"), snippet(scenario, state.method)

    state.live("export", snippet, show, [listing], slow=False)
    return layout.card(
        heading("For your own scripts", "This Python gives the numbers on this page.", level=2),
        listing,
        layout.row(download_button(state.visitor, "Python script", make)),
    )


def _saver(state: BinaryState, ending: str) -> Callable[[str], None]:
    """Return what saves a job's text, named after the pulsar that is shown as the job starts."""
    name = _file_name(state.scenario(), ending)
    return lambda text: send_file(state.visitor, lambda: (name, text))


def _file_name(scenario: Scenario, ending: str) -> str:
    return f"{scenario.source.name[:50] or 'binary'}_{ending}"
