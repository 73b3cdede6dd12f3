"""A fit's tables keep the paper's digits, and say which fit not to trust."""

import io
from dataclasses import replace

import pandas as pd
import pytest

from psrdash.datasets.ready_fits import ready_fit
from psrdash.masses.measurement import Estimate
from psrdash.population.results.predictive import informed_masses
from psrdash.population.results.table import hyperparameter_table
from psrdash.text.fit_tables import informed_csv, table_csv, table_latex
from psrdash.text.latex import latex_text


def unconverged(fit):
    convergence = replace(fit.chain.convergence, stuck=3)
    return replace(fit, chain=replace(fit.chain, convergence=convergence))


def test_the_papers_values_keep_the_papers_digits():
    latex = table_latex(hyperparameter_table({"Fit": ready_fit()})).decode("ascii")
    for printed in (
        "$1.67^{+0.09}_{-0.09}$",
        "$1.340^{+0.015}_{-0.014}$",
        "$0.62^{+0.09}_{-0.10}$",
        "$-1.40^{+0.63}_{-0.32}$",
        "$0.001035^{+0.000058}_{-0.000026}$",
    ):
        assert printed in latex


def test_a_tiny_value_gets_a_power_of_ten():
    table = hyperparameter_table({"Fit": ready_fit()})
    table = replace(table, columns={"Fit": {"sigma_e0": Estimate(3.21e-6, 1.2e-7, 3.4e-7)}})
    assert r"$(3.21^{+0.34}_{-0.12})\times10^{-6}$" in table_latex(table).decode()


def test_only_the_fit_that_did_not_converge_is_marked():
    sound = ready_fit(model="mass-only")
    table = hyperparameter_table({"Long": sound, "Short": unconverged(sound)})
    mark = "Short did not converge: do not quote it."
    frame = pd.read_csv(io.BytesIO(table_csv(table)))
    assert set(frame.psrdash_caution) == {mark}
    assert "corrected for the paper's survey (published)" in frame.psrdash_about[0]
    assert rf"\textbf{{{mark}}}" in table_latex(table).decode()
    assert b"did not converge" in informed_csv(informed_masses(sound), unconverged(sound))
    assert b"psrdash_caution" not in table_csv(hyperparameter_table({"Long": sound}))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("< 2 M☉", r"\textless{} 2 $M_\odot$"),
        ("Özel, 5 µs", r"\"{O}zel, 5 $\mu$s"),
        ("h₃ 中", "h3 (U+4E2D)"),
    ],
)
def test_symbols_are_spelt_in_latex(text, latex):
    assert latex_text(text) == latex
