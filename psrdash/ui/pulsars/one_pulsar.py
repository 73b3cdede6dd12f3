"""The tab of one pulsar: its diagram, its posterior and its inputs, following every edit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from markupsafe import Markup

from psrdash.datasets.pulsars import (
    is_as_shipped,
    real_pulsars,
    why_no_posterior,
    why_unlike_the_paper,
)
from psrdash.errors import InputError
from psrdash.masses.measurement import PROVENANCE, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.masses.posterior import QUANTITIES
from psrdash.plots.chart.model import Basis, Chart
from psrdash.plots.pulsars.marginals import marginal_chart
from psrdash.plots.pulsars.mass_mass import close_up_chart, diagram_chart
from psrdash.pulsars.identity import Register
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import Weighing, weigh
from psrdash.text.mass_table import weighing_basis
from psrdash.text.masses import cut_off, limits, outcome
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.tasks import Dimmable, Live
from psrdash.ui.kit.text import Prose, Tone, fine_print, heading
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars import tables
from psrdash.ui.pulsars.editor import Editor
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import EDITS, PulsarsSettings

_HEIGHT = "clamp(12rem, 100vh - 27rem, 24rem)"  # what is left of the first screen
_NOT_IN_THE_SAMPLE = "It enters no fit of the population until you press “Keep as mine”."
_REFERENCES = (
    "The values of psrdash's own table were transcribed by a language model. References are ADS "
    "bibcodes, arXiv numbers, or keys of the ATNF Pulsar Catalogue (psrcat)."
)


@dataclass(frozen=True)
class _Drawing:
    weighing: Weighing
    off: list[Measurement]
    zoom: float
    charts: list[Chart]
    basis: Basis
    inputs: tables.Content


def draw_pulsar(pulsar: Pulsar, off: tuple[str, ...], prior: str, zoom: float) -> _Drawing:
    """Weigh a pulsar, and return its two diagrams, its marginals and its inputs."""
    weighing = weigh(pulsar.without(off), prior)
    unused = [each for each in pulsar.measurements if each.parameter in off]
    charts = [diagram_chart(weighing, unused), close_up_chart(weighing, zoom, unused)]
    charts += [marginal_chart(q, weighing, tables.comparisons(pulsar, q)) for q in QUANTITIES]
    basis = weighing_basis(weighing, prior, off)
    inputs = tables.inputs_table(pulsar, off, weighing.left_out)
    return _Drawing(weighing, unused, zoom, charts, basis, inputs)


class OnePulsar(Part):
    """The chosen pulsar."""

    def __init__(self, visitor: Visitor, settings: PulsarsSettings, sample: VisitorSample) -> None:
        self._settings, self._sample = settings, sample
        self._drawing: _Drawing | None = None
        self._zooming = Live(visitor, self._prepare_zoom, self._show_zoom).follow(
            settings, ["zoom"]
        )
        self._verdict, self._problem = Prose(verdict=True, lines=2), Prose()
        self._diagrams = [ChartView(visitor, height=_HEIGHT) for _ in range(2)]
        self._marginals = [ChartView(visitor, height=200) for _ in QUANTITIES]
        self._marginal_row = layout.stack(layout.grid(*self._marginals, min_width_rem=17))
        self._compared = TableView("The masses by source", sortable=False)
        self._inputs = TableView("The inputs", sortable=False, max_height_rem=60)
        self._warning, self._small_print = Prose(tone="warning"), Prose()
        self._difference, self._notes = Prose(tone="muted"), Prose(tone="muted")
        self._results = layout.stack(
            self._verdict,
            self._warning,
            self._small_print,
            layout.grid(*self._diagrams),
            self._marginal_row,
            heading("Beside the discovery paper and Drummond et al.", level=2),
            self._compared,
            self._difference,
            heading("Inputs", level=2),
            self._inputs,
            self._notes,
        )
        super().__init__(
            layout.with_sidebar(
                Editor(settings, sample), layout.stack(self._problem, self._results)
            )
        )
        views: list[Dimmable] = [self._verdict, *self._diagrams, *self._marginals, self._compared]
        live = Live(
            visitor, self._prepare, self._show, slow=True, views=views, problem=self._problem
        )
        live.follow(settings, ["tab", "pulsar", "prior", *EDITS])
        sample.follow(live.refresh)

    def _prepare(self) -> Callable[[], _Drawing] | None:
        settings = self._settings
        if settings.tab != "pulsar" or not self._sample.ready:
            return None
        try:
            original = self._sample.named().pulsar
        except InputError as error:
            self._results.visible = False
            raise InputError(
                f"{error} If the link is for a pulsar that was added, "
                "load the workspace or the file that holds it."
            ) from None
        return partial(
            draw_pulsar, settings.edited(original), settings.off, settings.prior, settings.zoom
        )

    def _show_remarks(self, weighing: Weighing) -> None:
        """Show warnings in the open, and where the values come from in the line that opens."""
        chosen, flags = self._sample.chosen, []
        if chosen is None or chosen.name in self._sample.pulsars:
            sources = [_standing(weighing.pulsar, chosen)]
        else:
            known = self._sample.named()
            sources, flags = [*known.notes, _NOT_IN_THE_SAMPLE], [f.sentence for f in known.flags]
        self._warning.show(" ".join([*flags, cut_off(weighing), weighing.conflict]).strip())
        self._small_print.show(small_print(weighing, sources))

    def _prepare_zoom(self) -> Callable[[], tuple[_Drawing, Chart]] | None:
        drawing, zoom = self._drawing, self._settings.zoom
        if drawing is None:
            return None
        return lambda: (drawing, close_up_chart(drawing.weighing, zoom, drawing.off))

    def _show_zoom(self, zoomed: tuple[_Drawing, Chart]) -> None:
        drawing, chart = zoomed
        if drawing is self._drawing:
            self._diagrams[1].show(chart, drawing.basis)

    def _show(self, drawing: _Drawing) -> None:
        self._drawing = drawing
        weighing, pulsar = drawing.weighing, drawing.weighing.pulsar
        self._results.visible = True
        self._verdict.show(*verdict(weighing))
        self._show_remarks(weighing)
        for view, chart in zip(self._diagrams + self._marginals, drawing.charts, strict=True):
            view.show(chart, drawing.basis)
        self._diagrams[1].set_visible(bool(pulsar.constraints))
        self._marginal_row.visible = weighing.posterior is not None
        self._compared.show(*tables.comparison_table(weighing))
        self._difference.show(about_the_comparison(pulsar))
        self._inputs.show(*drawing.inputs)
        self._notes.show(about_the_inputs(pulsar))
        if drawing.zoom != self._settings.zoom:
            self._zooming.refresh()


def _tone(weighing: Weighing) -> Tone:
    if weighing.left_out or (weighing.tension and weighing.tension.conflict):
        return "bad"
    return "good" if weighing.measured else "warning"


def verdict(weighing: Weighing) -> tuple[Markup, Tone]:
    """Return the verdict on a pulsar, and its tone."""
    pulsar = weighing.pulsar
    remark = ""
    if pulsar.inferred:
        remark = f"From {pulsar.symbols}, where * is inferred."
    elif weighing.tension and not weighing.left_out:
        remark = f"Tension with general relativity: {weighing.tension}."
    words = Markup('<b>{}.</b> {} <span class="muted">{}</span>')
    return words.format(pulsar.name, outcome(weighing), remark), _tone(weighing)


def small_print(weighing: Weighing, sources: Sequence[str] = ()) -> Markup:
    """Return the line under the verdict, which opens to all that the masses rest on."""
    pulsar = weighing.pulsar
    sections = {
        "Sources": [*sources, PROVENANCE.help if pulsar.inferred else ""],
        "Diagnostics": [limits(weighing), why_no_posterior(pulsar), weighing.test_of_relativity],
        "Symbols": [
            f"{PARAMETERS[each.parameter].label}: {PARAMETERS[each.parameter].help}"
            for each in pulsar.measurements
        ],
    }
    gist = next(filter(None, [*sections["Sources"], *sections["Diagnostics"]]), "")
    return fine_print(gist, sections)


def _standing(pulsar: Pulsar, kept: Pulsar | None) -> str:
    """Say what a population fit makes of a pulsar that is not as the paper has it."""
    if pulsar != kept:
        return "These edits enter no fit of the population until you press “Keep as mine”."
    if is_as_shipped(pulsar):
        return ""
    real = Register(real_pulsars().values()).match(pulsar)
    words = f"Yours, in the place of {real.name} of the sample." if real else "Yours."
    if pulsar.mp_reported:
        return f"{words} A mass-only fit takes its reported mass, {pulsar.mp_reported} M☉."
    return f"{words} With no reported mass, every fit takes the one above, if it is measured."


def about_the_inputs(pulsar: Pulsar) -> Markup:
    """Return the notes under the table of inputs."""
    notes = filter(None, [pulsar.note and f"Note: {pulsar.note}", _REFERENCES])
    return Markup().join(map(Markup("<p>{}</p>").format, notes))


def about_the_comparison(pulsar: Pulsar) -> str:
    """Return the notes under the table of the other values."""
    sentences = []
    if pulsar.mp_reported and pulsar.reference:
        sentences.append(f"The discovery paper's values are from {pulsar.reference}.")
    sentences.append(why_unlike_the_paper(pulsar))
    if pulsar.inferred:
        sentences.append(
            "With inferred inputs, agreeing with Drummond et al. is no independent check."
        )
    return " ".join(filter(None, sentences))
