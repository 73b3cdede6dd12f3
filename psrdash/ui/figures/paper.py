"""The paper's figures in its own settings: each result is computed, then handed to its charts.

The page, `psrdash figures` and Python all come here, so it imports nothing of Panel.
"""

from psrdash.analysis.observed import observed_trends
from psrdash.analysis.weighting import fitted_convergence
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.forecast.mass_trends import PAPER_SYSTEMS, coherence_over_masses, errors_over_masses
from psrdash.plots.chart.model import Chart, ChartGrid
from psrdash.plots.paper.mass_trends import coherence_charts, error_charts
from psrdash.plots.paper.observed import observed_charts
from psrdash.plots.population import distributions as population
from psrdash.plots.population.hyperparameters import parameter_chart
from psrdash.plots.pulsars.sample import contours_chart, reported_chart
from psrdash.plots.selection.checks import convergence_chart, flux_duty_chart
from psrdash.plots.selection.fractions import binned_chart, fractions_chart
from psrdash.population.fit import Fit
from psrdash.selection.catalog import Catalog
from psrdash.selection.flux_duty import flux_duty_map
from psrdash.selection.marginals import Selection
from psrdash.text.figures import caption, drawn_figure
from psrdash.values.method import PUBLISHED, Method

Rows = list[list[Chart]]

OTHER_AXES = ("ecc", "log10_pb", "log10_ps", "cos_incl", "phase", "omega")


def paper_figure(
    number: int, method: Method | str = PUBLISHED, catalog: Catalog | None = None
) -> ChartGrid:
    """Return our version of one of the figures of Drummond, Chatziioannou & Fonseca.

    It is computed anew in the paper's settings. A notebook shows it, and `to_image` prints it.

    Args:
        number: the figure's number in the paper: 3, 4, or 6 to 14. The others are sketches.
        method: "published" or "refined", or a `Method`.
        catalog: the simulated binaries of Figures 6, 7 and 11 to 13, if not the shipped ones.

    Returns:
        The panels in `rows`, with a caption in `reading` that says how ours differs.

    Example:
        >>> import psrdash
        >>> figure = psrdash.paper_figure(6, "published")
        >>> figure.title
        'Selection against the masses'
        >>> len(figure.rows[0])
        2
    """
    title, method = drawn_figure(number).title, Method.named(method)
    rows = _panels(number, Selection(catalog or load_catalog(), method=method))
    return ChartGrid(title, caption(number, method), rows)


def _panels(number: int, selection: Selection) -> Rows:
    survey, method = selection.survey, selection.method
    match number:
        case 3:
            return [coherence_charts(coherence_over_masses(survey=survey, method=method), survey)]
        case 4:
            systems = {
                name: errors_over_masses(binary, survey=survey, method=method)
                for name, binary in PAPER_SYSTEMS.items()
            }
            return error_charts(systems, survey.mass_precision)
        case 6:
            plane = binned_chart(selection.binned("selected", "mp", "mc"))
            return [[fractions_chart(selection.fractions("mp")), plane]]
        case 7:
            maps = [binned_chart(selection.binned("selected", "mp", y)) for y in OTHER_AXES]
            return [maps[:3], maps[3:]]
        case 8:
            summaries = summarise(list(real_pulsars().values()))
            compared = [reported_chart(mass, summaries) for mass in ("mp", "mc")]
            return [[contours_chart(summaries, reported=True)], compared]
        case 9:
            fits = _ready_fits(method)
            columns = [_population_and_selection(fits, mass) for mass in ("mp", "mc")]
            last = [population.joint_mass_chart(fits), parameter_chart(fits, "mpop")]
            return [*map(list, zip(*columns, strict=True)), last]
        case 10:
            fits = _ready_fits(method)
            return [_population_and_selection(fits, x) for x in ("ecc", "log10_pb", "log10_ps")]
        case 11:
            slopes = flux_duty_map(selection)
            return [[flux_duty_chart(slopes, stage) for stage in ("measurable", "selected")]]
        case 12:
            return [[convergence_chart(fitted_convergence(selection))]]
        case 13:
            return observed_charts(observed_trends(selection))
        case 14:
            fits = _ready_fits(method, "mass-only")
            below = [population.draws_chart(fits["With selection"]), parameter_chart(fits, "mpop")]
            return [[population.density_chart("mp", fits)], below]
    raise ValueError(f"Figure {number} has no panels.")


def _ready_fits(method: Method, model: str = "joint") -> dict[str, Fit]:
    labels = {"With selection": True, "Without selection": False}
    return {label: ready_fit(method.name, on, model) for label, on in labels.items()}


def _population_and_selection(fits: dict[str, Fit], quantity: str) -> list[Chart]:
    chance = population.selection_probability_chart(fits["With selection"], quantity)
    return [population.density_chart(quantity, fits), chance]
