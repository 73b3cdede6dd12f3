"""The real tempo2, gwpopulation and LaTeX open our files. `.ci/run` installs them."""

import importlib.util
import os
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import psrdash
from psrdash.population.results.table import hyperparameter_table
from psrdash.selection.rescale import verdicts
from psrdash.selection.weights import paper_density
from psrdash.text.fit_tables import table_latex
from psrdash.values.method import PUBLISHED
from tests.forecast.test_export import CIRCULAR, REAL, needs_pint
from tests.population.test_tables import unconverged

pytestmark = pytest.mark.slow


def require(found, what):
    if not found:
        (pytest.fail if os.environ.get("PSRDASH_REQUIRE_ALL") else pytest.skip)(f"needs {what}")


def output_of(folder, *words):
    run = subprocess.run(words, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
    output = (run.stdout + run.stderr).decode(errors="replace")
    assert run.returncode == 0, output
    return output


@needs_pint
@pytest.mark.parametrize(
    ("scenario", "most_residual_us"),
    [
        (CIRCULAR.changed(ra_deg=100.0, dec_deg=-0.5), 0.1),
        # The built-in ephemeris places the Earth within 13.4 km of DE405 (ERFA's epv00).
        (REAL, 45),
    ],
    ids=["unequal errors", "astrometry"],
)
def test_tempo2_fits_the_simulated_files_to_our_errors(scenario, most_residual_us, tmp_path):
    require(shutil.which("tempo2") and os.environ.get("TEMPO2"), "tempo2 on PATH, and $TEMPO2")
    (tmp_path / "a.par").write_text(psrdash.simulated_par(scenario))
    (tmp_path / "a.tim").write_text(psrdash.simulated_tim(scenario))
    sizes = ("-npsr", "1", "-nobs", "200")  # or it spends seconds on making room
    output = output_of(tmp_path, "tempo2", "-f", "a.par", "a.tim", "-norescale", *sizes)

    def row(name):
        """Return the values before and after the fit, and the error."""
        return [
            float(x) for x in re.search(rf"^{name} +(\S+) +(\S+) +(\S+)", output, re.M).groups()
        ]

    assert float(re.search(r"RMS pre-fit residual = (\S+)", output)[1]) < most_residual_us
    position_rad = row(r"RAJ \(rad\)")[0], row(r"DECJ \(rad\)")[0]
    assert np.degrees(position_rad) == pytest.approx([100.0, -0.5], abs=1e-8)
    (mc, fitted_mc, sigma_mc), (total, fitted_total, sigma_total) = row("M2"), row("MTOT")
    assert abs(fitted_mc - mc) < sigma_mc
    assert abs(fitted_total - total) < sigma_total
    correlation = float(re.search(r"^ +MTOT +M2 +(\S+)$", output, re.M)[1])
    sigma_mp = np.sqrt(sigma_total**2 + sigma_mc**2 - 2 * correlation * sigma_total * sigma_mc)
    assert sigma_mp == pytest.approx(psrdash.check(scenario).refined.sigma_mp, rel=0.01)


def test_gwpopulation_takes_the_injections_and_finds_our_selected_fraction(cli, tmp_path):
    require(importlib.util.find_spec("gwpopulation"), "gwpopulation, of the dev extra")
    from gwpopulation.vt import ResamplingVT

    assert cli("selection", "--injections", tmp_path / "i.nc").status == 0
    data = {name: each.values for name, each in xr.load_dataset(tmp_path / "i.nc").items()}

    def model(dataset, mu, sigma):
        others = ("mc", "ecc", "log10_pb", "log10_ps")  # spread as in the paper
        return stats.norm.pdf(dataset["mp"], mu, sigma) * paper_density(others)

    theirs, _ = ResamplingVT([model], data, n_events=46)({"mu": 1.4, "sigma": 0.2})
    catalog = psrdash.load_catalog()
    weights = psrdash.population_weights(catalog, {"mp": stats.norm(1.4, 0.2).pdf})
    selected = verdicts(catalog, psrdash.Survey(), PUBLISHED).selected
    assert theirs == pytest.approx(np.mean(weights * selected, dtype=float), rel=1e-4)


def test_latex_compiles_the_table_whatever_the_fits_are_called(tmp_path):
    require(shutil.which("pdflatex"), "pdflatex")
    fit = psrdash.ready_fit()
    tiny = replace(fit.settings, bounds={"sigma_e0": (1e-6, 0.35)})
    fits = {
        "[1] a_b & 5% #$^~{\\end}\n<2 M☉": replace(fit, settings=tiny),
        "Özel’s σ ≤ 3 µs, ω̇ 中 🙂 ǘ ё": unconverged(fit),
    }
    (tmp_path / "table.tex").write_bytes(table_latex(hyperparameter_table(fits)))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{table}\end{document}"
    )
    output = output_of(tmp_path, "pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex")
    assert "Output written on paper.pdf" in output
    assert "Missing character" not in (tmp_path / "paper.log").read_text(errors="replace")
