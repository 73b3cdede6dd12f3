"""The table of targets in pdflatex."""

import shutil
from dataclasses import replace

import pytest

from psrdash.analysis.targets.ranking import rank_targets
from psrdash.text.targets.tables import targets_latex
from tests.programs.test_other_programs import output_of, require
from tests.targets.binaries import ALL, CIRCULAR


@pytest.mark.slow
def test_the_table_compiles_and_fits_the_page(tmp_path):
    require(shutil.which("pdflatex"), "pdflatex")
    odd = [replace(CIRCULAR, name=name) for name in ("[1] a_b & 5%", "*#$^~{\\end}")]
    found = rank_targets("meerkat", 500, pulsars=[*ALL, *odd], above_mp=1.5)
    (tmp_path / "table.tex").write_bytes(targets_latex(found))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\setlength{\textwidth}{6.5in}"
        r"\begin{document}\noindent\input{table}\end{document}"
    )
    output = output_of(tmp_path, "pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex")
    assert "Output written on paper.pdf" in output
    assert "Overfull" not in output
    assert "(U+" not in (tmp_path / "table.tex").read_text()
