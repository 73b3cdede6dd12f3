"""The real pulsars, together and one by one."""

from psrdash.datasets.posteriors import summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.plots.pulsars.sample import contours_chart, reported_chart
from psrdash.site import parts
from psrdash.site.parts import CONTROLS, box, needs_the_app, prose, slot
from psrdash.site.views import Control, Page, Slots, View, controls_of
from psrdash.text.mass_table import masses_csv, sample_basis, sample_reading
from psrdash.ui.kit.text import address, folded
from psrdash.ui.pulsars import one_pulsar, overview, tables
from psrdash.ui.pulsars.settings import PulsarsSettings
from psrdash.values.specs import Choice

_PRIOR = PulsarsSettings.prior


def pulsars_page() -> Page:
    """Return the sample and each pulsar, under the usual prior."""
    return Page({"sample": _sample_view(), "pulsar": _pulsar_view()}, PulsarsSettings)


def _sample_view() -> View:
    def draw(reported: bool) -> Slots:
        summaries = summarise(list(real_pulsars().values()), _PRIOR)
        basis = sample_basis(summaries, _PRIOR)
        links = {name: address("pulsars", tab="pulsar", pulsar=name) for name in real_pulsars()}
        rows = tables.sample_table(summaries)
        compared = (reported_chart(mass, summaries) for mass in ("mp", "mc"))
        return {
            "verdict": [parts.text(sample_reading(summaries), "lead", verdict=True)],
            "contours": [
                parts.chart(contours_chart(summaries, "", reported).resting_on(basis), 320)
            ],
            "table": [parts.table("The pulsars", rows, height_rem=22, links=links)],
            "file": [
                parts.download("Table (CSV)", "pulsar_masses.csv", masses_csv(summaries, _PRIOR))
            ],
            "notes": [
                parts.text(f"A row opens its pulsar. {overview.footnotes(summaries)}", "muted")
            ],
            "compared": [parts.chart(each.resting_on(basis), 300) for each in compared],
        }

    listing = box("stack", slot("table"), box("row", CONTROLS, slot("file")), slot("notes"))
    return View(
        slot("verdict")
        + box("grid", slot("contours"), listing, min_width_rem=28)
        + slot("compared", "grid")
        + box("grid", *(box("card", prose(words)) for words in overview.absences())),
        draw,
        controls_of(PulsarsSettings, {"reported": (False, True)}),
    )


def _pulsar_view() -> View:
    def draw(pulsar: str) -> Slots:
        real = real_pulsars()[pulsar]
        drawn = one_pulsar.draw_pulsar(real, (), _PRIOR, zoom=1.0)
        weighing = drawn.weighing
        diagram, close_up, *marginals = (each.resting_on(drawn.basis) for each in drawn.charts)
        return {
            "verdict": [
                parts.text(*one_pulsar.verdict(weighing), verdict=True),
                parts.text(one_pulsar.small_print(weighing)),
            ],
            "diagrams": [parts.chart(each, 290) for each in (diagram, close_up)],
            "marginals": [parts.chart(each, 200) for each in marginals if weighing.posterior],
            "compared": [
                parts.table("Beside the other values", tables.comparison_table(weighing)),
                parts.text(one_pulsar.about_the_comparison(real), "muted"),
            ],
            "inputs": [
                parts.table("The inputs", drawn.inputs),
                parts.text(one_pulsar.about_the_inputs(real), "muted"),
            ],
        }

    names = list(real_pulsars())
    choice = Choice("Pulsar", "The pulsar to look at.", dict(zip(names, names, strict=True)))
    elsewhere = needs_the_app("PK values can be edited, the prior changed and pulsars added")
    results = box(
        "stack",
        slot("verdict"),
        slot("diagrams", "grid"),
        slot("marginals", "grid", 17),
        slot("compared"),
        prose(folded("Inputs", slot("inputs"), opened=True)),
    )
    return View(
        box("sidebar", box("card", CONTROLS, elsewhere), results, min_width_rem=14),
        draw,
        {"pulsar": Control(choice, names, PulsarsSettings.pulsar)},
    )
