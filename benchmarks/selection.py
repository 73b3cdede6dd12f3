"""What a slider on the Selection page costs the server, against NumPy and a new simulation."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from benchmarks.measure import best_seconds, report
from psrdash.analysis.fitting import FitRequest, run_fit
from psrdash.analysis.resimulation import Simulation
from psrdash.datasets.catalog import load_catalog
from psrdash.physics.radiometer import search_snr, toa_error_s
from psrdash.population.settings import FitSettings
from psrdash.selection.axes import AXES
from psrdash.selection.catalog import Catalog
from psrdash.selection.evaluate import evaluate_selection
from psrdash.selection.marginals import Selection
from psrdash.selection.surveys import survey_with
from psrdash.ui.selection.explore import drawing
from psrdash.ui.selection.settings import SelectionSettings
from psrdash.values.method import PUBLISHED, REALISTIC, REFINED

SURVEY = survey_with(flux_ujy=150)
VIEWS = [(), ("mp", "mc"), ("mp",), ("log10_pb",), ("log10_ps",)]
SLIDER_BUDGET_S, SKETCH_BUDGET_S = 0.04, 3.0
REALISTIC_BUDGET_S, FIT_BUDGET_S = 0.15, 15.0


def plain_numpy(catalog: Catalog) -> Callable[[], object]:
    """Return the same fractions by histograms, from columns that are unpacked beforehand."""
    along = {name: catalog.values(name) for view in VIEWS for name in view}
    gamma, ps_s = catalog.values("gamma2_published"), catalog.values("ps_s")
    unit_error, weights = 10 ** catalog.values("log10_sigma_mp_published"), catalog.weights

    def fractions() -> object:
        found = search_snr(SURVEY, gamma) >= SURVEY.snr_threshold
        measured = unit_error * toa_error_s(SURVEY, ps_s) < SURVEY.mass_precision * along["mp"]
        return [
            np.histogramdd([along[n] for n in view], [AXES[n].edges for n in view], weights=passing)
            for passing in (weights, weights * found, weights * (found & measured))
            for view in VIEWS[1:]
        ]

    return fractions


def rescaling(catalog: Catalog) -> None:
    """Report the fractions of the default view, three ways."""

    def ours() -> object:
        selection = Selection(catalog, SURVEY)
        return [selection.fractions(*view) for view in VIEWS]

    few = catalog.head(2**13)
    ours_s, numpy_s = best_seconds(ours, 20), best_seconds(plain_numpy(catalog), 2)
    anew_s = best_seconds(lambda: evaluate_selection(few.orbits(), SURVEY), 2)
    anew_s *= catalog.size / few.size
    report(
        f"Rescaling {catalog.size:,} systems into the funnel, a map and three curves",
        f"{1e3 * ours_s:.1f} ms: {numpy_s / ours_s:.0f}× NumPy's histograms, "
        f"{anew_s / ours_s:,.0f}× simulating again ({anew_s:.0f} s, extrapolated)",
    )


def slider(catalog: Catalog, what: str, **changes: object) -> None:
    """Report all the work in a thread for one move: the numbers, the charts and the sentences."""
    settings = SelectionSettings(**changes)
    draw = drawing(settings, lambda selection: selection.within(settings.ranges()))
    seconds = best_seconds(lambda: draw(Selection(catalog, SURVEY)).curves(), 20)
    tracemalloc.start()
    draw(Selection(catalog, SURVEY)).curves()
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    measured = f"{1e3 * seconds:.1f} ms; {peak / 1e6:.0f} MB at the peak, {kept / 1e6:.1f} MB kept"
    report(what, measured, f"{1e3 * SLIDER_BUDGET_S:.0f} ms", seconds <= SLIDER_BUDGET_S)


def realistic_slider(catalog: Catalog, setting: str, values: list[float]) -> None:
    """Report one move under `realistic`, each time to a new value, beside one under `refined`."""
    draw = drawing(SelectionSettings(), lambda selection: selection)
    surveys = (survey_with(**{setting: value}) for value in values)
    seconds = best_seconds(lambda: draw(Selection(catalog, next(surveys), REALISTIC)).curves(), 10)
    one_flux_s = best_seconds(lambda: draw(Selection(catalog, SURVEY, REFINED)).curves(), 10)
    measured = f"{1e3 * seconds:.0f} ms, {seconds / one_flux_s:.1f}× a move under refined"
    target = f"{1e3 * REALISTIC_BUDGET_S:.0f} ms"
    report(f"Realistic: {setting}", measured, target, seconds <= REALISTIC_BUDGET_S)


def realistic_fit() -> None:
    """Report a whole fit under `realistic`, beside one under `refined`."""
    run_fit(FitRequest(FitSettings(model="mass-only", ess=50)))  # loads the kernels
    seconds = {}
    for method in ("refined", "realistic"):
        start = time.perf_counter()
        fit = run_fit(FitRequest(FitSettings(method)))
        seconds[method] = time.perf_counter() - start
    measured = (
        f"{seconds['realistic']:.1f} s, {seconds['realistic'] / seconds['refined']:.1f}× refined, "
        f"to an effective sample size of {fit.chain.convergence.ess.min():,.0f}"
    )
    met = seconds["realistic"] <= FIT_BUDGET_S
    report("Realistic fit, with its evidence", measured, f"{FIT_BUDGET_S:g} s", met)


def sketch(what: str, **changes: object) -> None:
    """Report the time until a survey that needs a new simulation is first drawn."""
    simulation, start = Simulation(None, survey_with(**changes), PUBLISHED), time.perf_counter()
    simulation.sketch()
    catalog = simulation.so_far()
    assert catalog is not None
    draw = drawing(SelectionSettings(), lambda selection: selection)
    draw(Selection(catalog, simulation.survey)).curves()
    seconds = time.perf_counter() - start
    measured = f"{seconds:.1f} s, from {catalog.size:,} systems"
    report(f"Rough view, {what}", measured, f"{SKETCH_BUDGET_S:g} s", seconds <= SKETCH_BUDGET_S)


def main() -> None:
    """Print the rows."""
    catalog = load_catalog()
    rescaling(catalog)
    slider(catalog, "One slider move on the Selection page")
    slider(catalog, "The same with two filters", ps_s_max=0.03, pb_days_min=0.1)
    for setting, lowest in ("timing_hours", 50), ("flux_slope", 0.8), ("duty_spread_dex", 0.2):
        realistic_slider(catalog, setting, np.linspace(lowest, 2 * lowest, 11).tolist())
    realistic_fit()
    sketch("10-minute integrations", t_int_s=600)
    sketch("20 years of timing", years=20)
    sketch("day-long integrations and 100,000 epochs", t_int_s=86400, harmonic=64, epochs=100_000)


if __name__ == "__main__":
    main()
