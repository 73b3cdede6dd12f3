"""The tab of all pulsars: a table and their contours, each of which picks in the other."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from psrdash.datasets.posteriors import summarise, summary_of
from psrdash.datasets.pulsars import LEFT_OUT, NO_POSTERIOR
from psrdash.errors import InputError
from psrdash.plots.chart.model import Chart
from psrdash.plots.pulsars.sample import contours_chart, nearest, reported_chart
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.summary import Summary
from psrdash.text.mass_table import masses_csv, sample_basis, sample_reading
from psrdash.text.masses import CUT_OFF_FOOTNOTE, symbols_explained
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.files import download_button
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.tasks import Dimmable, JobBar, Live
from psrdash.ui.kit.text import Prose, bullets, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import PulsarsSettings
from psrdash.ui.pulsars.tables import Content, sample_table

# More new pulsars than this would take over a second, and are weighed in the worker pool.
_MOST_IN_A_THREAD = 20
_HEIGHT = "clamp(14rem, 100vh - 23rem, 24rem)"  # what is left of the first screen
_CONFLICT_FOOTNOTE = "‡ Its PK values conflict, and the mass is that of those which agree."


@dataclass(frozen=True)
class _Drawing:
    prior: str
    summaries: list[Summary]
    contours: Chart
    reported: list[Chart]
    table: Content


class Overview(Part):
    """The whole sample."""

    def __init__(self, visitor: Visitor, settings: PulsarsSettings, sample: VisitorSample) -> None:
        self._settings, self._sample = settings, sample
        self._own: dict[tuple[Pulsar, str], Summary] = {}
        self._drawing: _Drawing | None = None
        self._verdict = Prose(tone="lead", lines=1)
        self._contours = ChartView(visitor, height=_HEIGHT, on_tap=self._tapped)
        self._reported = [ChartView(visitor, height=300) for _ in ("mp", "mc")]
        self._table = TableView("The pulsars", max_height_rem=19, on_pick=self._pick)
        self._open = Button("Open its diagram", self._open_chosen, primary=True)
        self._job, problem = JobBar(visitor, "Weighing your pulsars"), Prose()
        self._footnote = Prose(tone="muted")
        listing = layout.stack(
            self._table,
            self._footnote,
            Controls(settings, ["columns", "prior"], across=True),
            layout.grid(
                layout.row(self._open, download_button(visitor, "Table (CSV)", self._file)),
                Controls(settings, ["reported"]),
                min_width_rem=14,
            ),
            gap_rem=0.5,
        )
        super().__init__(
            layout.stack(
                self._verdict,
                problem,
                self._job,
                layout.grid(self._contours, listing, min_width_rem=28),
                layout.grid(*self._reported),
                layout.grid(*(layout.card(Prose(words)) for words in absences())),
            )
        )
        views: list[Dimmable] = [self._contours, *self._reported, self._table]
        self._live = Live(
            visitor, self._prepare, self._show, slow=True, views=views, problem=problem
        )
        self._live.follow(settings, ["tab", "pulsar", "prior", "reported", "columns"])
        sample.follow(self._live.refresh)

    def _chosen(self) -> str:
        return chosen.name if (chosen := self._sample.chosen) else ""

    def _pick(self, name: str) -> None:
        if name in self._sample.pulsars and name != self._chosen():
            self._settings.choose(name)

    def _tapped(self, mp: float, mc: float) -> None:
        if self._drawing:
            self._pick(nearest(self._drawing.contours, mp, mc))

    def _open_chosen(self) -> None:
        self._settings.tab = "pulsar"

    def _file(self) -> tuple[str, bytes]:
        if self._drawing is None or len(self._drawing.summaries) < len(self._sample.pulsars):
            raise InputError("The table is not ready yet. Try again once every pulsar is weighed.")
        return "pulsar masses.csv", masses_csv(self._drawing.summaries, self._drawing.prior)

    def _prepare(self) -> Callable[[], _Drawing] | None:
        if self._settings.tab != "sample":
            return None
        prior, reported, chosen = self._settings.prior, self._settings.reported, self._chosen()
        columns = self._settings.columns
        self._open.set_label(f"Open {chosen or 'the diagram'} →")
        known = {p: self._own[p, prior] for p in self._sample.own if (p, prior) in self._own}
        waiting = self._send_to_pool([p for p in self._sample.own if p not in known], prior)
        pulsars = [each for each in self._sample.pulsars.values() if each not in waiting]

        def draw() -> _Drawing:
            summaries = [known.get(each) or summary_of(each, prior) for each in pulsars]
            contours = contours_chart(summaries, chosen, reported)
            compared = [reported_chart(name, summaries) for name in ("mp", "mc")]
            return _Drawing(prior, summaries, contours, compared, sample_table(summaries, columns))

        return draw

    def _send_to_pool(self, unweighed: list[Pulsar], prior: str) -> set[Pulsar]:
        """Start a job if there is much to weigh, and return the pulsars that must wait for it."""

        def weighed(summaries: list[Summary]) -> None:
            self._remember(summaries, prior)
            self._live.refresh()

        if len(unweighed) <= _MOST_IN_A_THREAD:
            return set()
        if not self._job.running:
            self._job.start(summarise, unweighed, prior, on_result=weighed)
        return set(unweighed)

    def _remember(self, summaries: list[Summary], prior: str) -> None:
        own = set(self._sample.own)
        known = self._own | {(each.pulsar, prior): each for each in summaries}
        self._own = {key: summary for key, summary in known.items() if key[0] in own}

    def _show(self, drawing: _Drawing) -> None:
        self._drawing = drawing
        self._remember(drawing.summaries, drawing.prior)
        unweighed = len(self._sample.pulsars) - len(drawing.summaries)
        pending = f" {unweighed:,} of yours are not weighed yet." if unweighed > 0 else ""
        self._verdict.show(sample_reading(drawing.summaries) + pending)
        self._table.show(*drawing.table)
        self._table.set_picked(self._chosen())
        self._footnote.show(footnotes(drawing.summaries))
        basis = sample_basis(drawing.summaries, drawing.prior)
        self._contours.show(drawing.contours, basis)
        for view, chart in zip(self._reported, drawing.reported, strict=True):
            view.show(chart, basis)


def footnotes(summaries: list[Summary]) -> str:
    """Explain the symbols and marks that the table of these pulsars has."""
    used = (m.parameter for each in summaries for m in each.pulsar.measurements)
    notes = [f"{symbols_explained(used)}.", "* Inferred from Drummond et al.'s mass samples."]
    if any(each.cut_off_at for each in summaries):
        notes.append(CUT_OFF_FOOTNOTE)
    if any(each.left_out for each in summaries):
        notes.append(_CONFLICT_FOOTNOTE)
    return " ".join(notes)


def absences() -> list[Markup]:
    """Say which pulsars have no posterior, and which the sample leaves out."""

    def listed(reasons: dict[str, str]) -> Any:
        return bullets(Markup("<b>{}.</b> {}").format(*each) for each in reasons.items())

    return [
        markdown(
            "### Why do two have no {posterior}?\n\nEach has one usable effect, and it takes two. "
            "Their reported masses enter only the mass-only fit of the population.",
            posterior=explained("posterior"),
        )
        + listed(NO_POSTERIOR),
        markdown(
            "### Where is the Double Pulsar?\n\nThe sample keeps to masses that standard timing "
            "of one pulsar gives, because that is what the simulated survey imitates."
        )
        + listed(LEFT_OUT),
    ]
