"""The page's other tabs: the curves, the visitor's own inputs, what is skipped, and the files."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from psrdash.io.tables.pulsars import Reading, read_pulsars
from psrdash.io.tables.toa_errors import ToaErrors, read_toa_errors, toa_errors_csv
from psrdash.plots.targets.charts import chance_chart, masses_chart
from psrdash.plots.targets.report import targets_report_html
from psrdash.text.numbers import counted, figures
from psrdash.text.targets.tables import targets_csv, targets_latex
from psrdash.text.targets.verdict import basis
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import Upload, download_button
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, address, bullets, heading, link, markdown
from psrdash.ui.targets.state import TargetsState
from psrdash.values.telescopes import TELESCOPES

_MOST_REMARKS = 12


def hours_tab(state: TargetsState) -> Any:
    """Return the masses against the programme's hours, and the picked target's against its own."""
    whole, one = (ChartView(state.visitor, height=320) for _ in range(2))

    def show() -> None:
        if state.found and state.settings.tab == "hours":
            whole.show(masses_chart(state.found), basis(state.found))
            one.set_visible(state.picked is not None)
            if state.picked:
                one.show(chance_chart(state.picked), basis(state.found))
            state.mark_age()

    state.views += [whole, one]
    state.settings.on_change(show, ["tab", "pulsar"])
    state.follow(show)
    return layout.grid(whole, one)


def own_tab(state: TargetsState) -> Any:
    """Return the places for the visitor's discoveries and their measured TOA errors."""
    return layout.grid(_discoveries(state), _toa_errors(state))


def skipped_tab(state: TargetsState) -> Any:
    """Return every binary that is not listed, with its reason."""
    table, count = TableView("Skipped binaries", max_height_rem=26), Prose()

    def show() -> None:
        if state.found and state.settings.tab == "skipped":
            rows = [[each.name, each.reason] for each in state.found.skipped]
            count.show(f"Not in the ranking: {counted(f'{len(rows):,}', 'pulsar')}.")
            table.show(["Pulsar", "Why"], rows)
            state.mark_age()

    state.views.append(table)
    state.settings.on_change(show, ["tab"])
    state.follow(show)
    return layout.stack(count, table)


def export_tab(state: TargetsState) -> Any:
    """Return the table's files and the report."""

    def button(label: str, suffix: str, make: Callable[[Any], bytes | str]) -> Button:
        def file() -> tuple[str, bytes | str]:
            found = state.current()
            return f"targets_{found.ranking.programme.telescope}{suffix}", make(found)

        return download_button(state.visitor, label, file)

    words = (
        "The report has the chosen targets, the plots and the assumptions, and prints from a "
        "browser. The LaTeX table has the same targets, and the CSV file every listed binary."
    )
    return layout.card(
        heading("For a proposal", words, level=2),
        layout.row(
            button("Report (HTML)", ".html", targets_report_html),
            button("Table (LaTeX)", ".tex", targets_latex),
            button("Table (CSV)", ".csv", targets_csv),
        ),
    )


def _discoveries(state: TargetsState) -> Any:
    count, remarks = Prose(), Prose(tone="warning")

    def add(name: str, content: bytes, reading: Reading) -> None:
        said = [f"Line {each.line}: {each.error}" for each in reading.problems]
        if reading.pulsars:
            addition = state.sample.add(reading.pulsars)
            said += addition.notes
            said += [
                f"{each.name} waits for your answer on Pulsars." for each in addition.held_back
            ]
            state.settings.pulsar = reading.pulsars[0].name
        remarks.show(bullets([*said, *reading.notes][:_MOST_REMARKS]))

    def show() -> None:
        edit = link("See or remove them on Pulsars", address("pulsars", tab="add"))
        own = counted(f"{len(state.sample.own):,}", "pulsar")
        count.show(Markup("You have added {}. {}.").format(own, edit) if state.sample.own else "")
        remarks.show("")

    state.sample.follow(show)
    show()
    words = markdown(
        "A par file, or a table with `name`, `ps_s`, `pb_days`, `a1_ls`, `ecc`, `RAJ`, `DECJ` and, "
        "if known, `S1400` and `W50`. They join the pulsars of your workspace."
    )
    upload = Upload(state.visitor, "Par file or table of pulsars", read_pulsars, add, paste=True)
    return layout.card(heading("Your discoveries", level=2), Prose(words), upload, remarks, count)


def _toa_errors(state: TargetsState) -> Any:
    settings, measured = state.settings, state.measured
    title, remarks, table = Prose(), Prose(tone="warning"), TableView("Measured TOA errors")

    def add(name: str, content: bytes, errors: ToaErrors) -> None:
        with state.visitor.undoable(f"Took the TOA errors of {name}."):
            measured.change(settings.telescope, errors.hourly_us)
        remarks.show(bullets(errors.notes))

    def remove() -> None:
        with state.visitor.undoable("Removed the measured TOA errors."):
            measured.change(settings.telescope, {}, measured.at(settings.telescope))

    def file() -> tuple[str, bytes]:
        telescope = settings.telescope
        return f"TOA errors {telescope}.csv", toa_errors_csv(measured.at(telescope))

    def show() -> None:
        errors_us, telescope = measured.at(settings.telescope), TELESCOPES[settings.telescope]
        title.show(Markup("<h2>TOA errors measured at {}</h2>").format(telescope.name))
        rows: list[list[Any]] = [[name, (figures(us, 3), us)] for name, us in errors_us.items()]
        table.show(["Pulsar", "In one hour (µs)"], rows)
        table.set_visible(bool(rows))
        buttons.visible = bool(rows)
        remarks.show("")

    buttons = layout.row(download_button(state.visitor, "CSV", file), Button("Remove all", remove))
    measured.follow(show)
    settings.on_change(show, ["telescope"])
    show()
    words = markdown(
        "A table with `name`, `sigma_toa_us` and `epoch_s`, the time in which that error is "
        "reached. Or pick a row of the ranking, and type its error there."
    )
    upload = Upload(state.visitor, "Table of TOA errors", read_toa_errors, add, paste=True)
    return layout.card(title, Prose(words), upload, remarks, table, buttons)
