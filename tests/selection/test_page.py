"""The Selection page's links, and what its results and files say that they rest on."""

from itertools import pairwise
from urllib.parse import parse_qsl

import pytest

from psrdash.forecast.check import check
from psrdash.selection.losses import fates_of
from psrdash.selection.marginals import Selection
from psrdash.selection.surveys import survey_with
from psrdash.text.survey import survey_words
from psrdash.ui.binary.settings import BinarySettings
from psrdash.ui.figures.index import LINKS, PANEL_LINKS
from psrdash.ui.figures.live_figures import LIVE_FIGURES, FiguresSettings, figure_basis
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.navigation import Navigation
from psrdash.ui.population.settings import PopulationSettings
from psrdash.ui.selection.compare import comparing
from psrdash.ui.selection.explore import drawing, typical_link
from psrdash.ui.selection.own import observe, read
from psrdash.ui.selection.settings import SelectionSettings
from psrdash.ui.selection.simulator import Simulator, chosen_simulation
from psrdash.values.method import METHODS, REFINED
from psrdash.values.survey import PAPER_SURVEY

FAST = {"telescope": "fast", "search": "jerk"}


@pytest.fixture
def visitor():
    """One who has chosen a survey, and whose notices are listed."""
    visitor = Visitor()
    visitor.notices = []
    visitor.toast = lambda message, *_, **__: visitor.notices.append(message)
    visitor.settings(SelectionSettings).restore(FAST)
    return visitor


@pytest.fixture
def click(visitor):
    navigation = Navigation(visitor)
    navigation.pages.open = lambda page: None
    return navigation.click


@pytest.mark.parametrize("figure", [9, 10, 14])
def test_a_figure_of_the_population_keeps_the_survey(visitor, click, figure):
    click(LINKS[figure])
    assert visitor.settings(SelectionSettings).to_query() == FAST
    assert not (visitor.notices)
    assert not (visitor.history.latest.words)


def test_a_figure_after_the_mass_only_one_is_of_the_joint_model(visitor, click):
    click(LINKS[14])
    click(LINKS[9])
    assert visitor.settings(PopulationSettings).model == "joint"
    assert not (visitor.notices)
    assert not (visitor.history.latest.words)


def test_a_link_to_a_tab_keeps_the_pages_settings(visitor, click):
    click("?page=selection&tab=compare")
    assert visitor.settings(SelectionSettings).to_query() == FAST | {"tab": "compare"}
    assert not (visitor.notices)
    assert not (visitor.history.latest.words)


@pytest.mark.parametrize("figure", [6, 7, 11, 12])
def test_a_figure_in_the_papers_survey_says_once_that_it_replaced_the_visitors(
    visitor, click, figure
):
    for link in LINKS[figure], *PANEL_LINKS[7].values():
        click(link)
        assert visitor.settings(SelectionSettings).survey() == PAPER_SURVEY
    assert visitor.history.latest.number == 1
    assert "replaced your settings on Selection" in visitor.history.latest.words
    visitor.history.go("undo")
    assert visitor.settings(SelectionSettings).to_query().items() >= FAST.items()


@pytest.mark.parametrize("method", METHODS.values(), ids=str)
@pytest.mark.parametrize(("changes", "name"), [(FAST, "fast"), ({}, "arecibo")], ids=str)
def test_a_typical_binary_meets_the_same_fate_on_the_binary_page(catalog, changes, name, method):
    selection = Selection(catalog.head(2**16), survey_with(**changes), method)
    periods = [10 ** (step / 2) for step in range(-6, 7)]
    met = set()
    for pb_days in pairwise(periods):
        for ps_s in (0.001, 0.03), (0.03, 5):
            for fate in fates_of(selection.within({"pb_days": pb_days, "ps_s": ps_s})):
                settings = BinarySettings()
                query = dict(parse_qsl(typical_link(fate, method)[1:]))
                assert not settings.restore(query)
                assert settings.telescope == name
                outcome = getattr(check(settings.scenario()), settings.method)
                timed = "selected" if outcome.measurable else "unmeasured"
                assert (timed if outcome.detected else "missed") == fate.name, query
                met.add(fate.name)
    assert met == {"missed", "unmeasured", "selected"}


def test_a_chosen_bin_goes_with_its_chart():
    settings = SelectionSettings()
    settings.cell = "mp:1.4:1.5,mc:1:1.1"
    settings.param.update(x="mc", y="mp")
    assert settings.cell
    settings.y = "log10_pb"
    assert not settings.cell
    settings.cell = "ps_s:0.01:0.02"
    assert settings.cell
    settings.curves = ("mp",)
    assert not settings.cell


def test_the_offer_to_finish_a_simulation_goes_with_its_survey_on_any_tab(visitor):
    settings = visitor.settings(SelectionSettings)
    simulator = Simulator(visitor, "", lambda: chosen_simulation(visitor))
    settings.param.update(t_int_s=900, tab="own")
    simulator._set_stopped(True)
    settings.flux_ujy = 50  # the same simulation serves
    assert simulator._resume.view.visible
    settings.t_int_s = 134
    assert not simulator._resume.view.visible


def test_a_survey_is_told_by_how_it_differs_from_the_papers():
    assert survey_words(PAPER_SURVEY) == "that of Drummond et al. (Arecibo)"
    words = survey_words(survey_with(flux_ujy=40, **FAST))
    assert words.endswith("with telescope FAST, flux density 40 µJy, search type “Jerk”")
    assert survey_words(survey_with(bandwidth_mhz=300)).endswith("but with bandwidth 300 MHz")


def test_every_chart_of_the_catalog_says_its_survey_method_and_filters(small):
    settings = SelectionSettings()
    first = Selection(small, survey_with(**FAST), REFINED, ranges={"ps_s": (0.002, 0.03)})
    drawn = drawing(settings, lambda selection: selection)(first)
    a, b, change = comparing(settings, lambda selection: selection)(first, Selection(small)).charts
    for chart in drawn.funnel, drawn.main, *drawn.curves().values(), a, change:
        assert "FAST" in chart.basis["Survey"]
        assert chart.basis["Method"] == "refined"
        assert chart.basis["Filters"] == "spin period from 0.002 s to 0.03 s"
    assert (b.basis["Survey"], b.basis["Method"]) == (survey_words(PAPER_SURVEY), "published")
    assert change.basis["B's method"] == "published"
    assert "FAST" in drawn.basis


def test_the_charts_of_an_own_population_name_its_file_and_survey(visitor):
    table = read(b"mp,mc,pb_days\n1.4,0.3,2\n", "mine.csv")
    observed = observe(table, chosen_simulation(visitor), ["mp"])
    basis = observed.charts["mp"].basis
    assert basis["Population"] == "mine.csv"
    assert "FAST" in basis["Survey"]
    assert "FAST" in observed.notes[0]


def test_a_live_figure_says_each_of_its_settings():
    settings = FiguresSettings(shapiro_incl_deg=40, method="refined")
    bases = {number: figure_basis(settings, number) for number in LIVE_FIGURES if number != 8}
    assert {basis["Method"] for basis in bases.values()} == {"refined"}
    assert bases[4]["Shapiro-dominated"].endswith("inclination 40°")
    assert "TOA error" in bases[4]["Both orbits"]
