"""Plain rows of masses, and masses that are still to come."""

import numpy as np
import pytest

from psrdash import InputError, outlook, read_fit, read_masses, ready_fit

CLEAN = "name,mass,mass_err,technique\nVela X-1,2.12,0.16,X-ray\nJ9999+99,1.35,0.05,\n"
QUICK = ("--model", "mass-only", "--components", 1, "--ess", 400)


@pytest.mark.parametrize(
    "content",
    [
        "Masses of 2026\n\nStar;M;Error;Method\nVela X-1;2,12;0,16;X-ray\n\nJ9999+99;1,35;0,05;\n",
        "NAME\tMASS\tTECHNIQUE\nVela X-1\t2.12(16)\tX-ray\nJ9999+99\t1.35 ± 0.05\t\n",
        CLEAN.encode("utf-16"),
    ],
)
def test_a_table_as_people_save_it_gives_the_clean_ones_masses(content):
    masses = read_masses(content)[0]
    assert masses == read_masses(CLEAN)[0]
    assert [(each.mass.value, each.is_radio) for each in masses] == [(2.12, False), (1.35, True)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,1.4", "line 2: the mass has no error"),
        ("A,1.4(1)\na,1.5(1)", "line 3: a is listed twice"),
        ("A,heavy", "line 2"),
    ],
)
def test_a_bad_row_is_named(rows, words):
    with pytest.raises(InputError, match=words):
        read_masses(f"name,mass\n{rows}")


def fitted(cli, tmp_path, technique, *flags):
    """Fit sixty stars of another technique or of radio timing, and no other."""
    masses = np.random.default_rng(1).normal(1.6, 0.1, 60)
    rows = "".join(f"S{k},{mass:.3f},0.02,{technique}\n" for k, mass in enumerate(masses))
    table, out = tmp_path / "masses.csv", tmp_path / "fit.nc"
    table.write_text(f"name,mass,mass_err,technique\n{rows}")
    outcome = cli("fit", *QUICK, "--add", table, "--own-only", "--out", out, *flags)
    assert outcome.status == 0, outcome.err
    return masses, read_fit(out), " ".join(outcome.out.split())


def test_plain_masses_give_their_own_mean_and_scatter(cli, tmp_path):
    masses, fit, _ = fitted(cli, tmp_path, "", "--no-selection")
    error = masses.std() / np.sqrt(len(masses))
    assert fit.values("mu_p_1").mean() == pytest.approx(masses.mean(), abs=0.3 * error)
    assert fit.values("mu_p_1").std() == pytest.approx(error, rel=0.2)


def test_another_technique_is_marked_and_gets_no_radio_correction(cli, tmp_path):
    _, corrected, words = fitted(cli, tmp_path, "X-ray")
    _, uncorrected, _ = fitted(cli, tmp_path, "X-ray", "--no-selection")
    assert "X-ray" in words
    assert corrected.chain.values == pytest.approx(uncorrected.chain.values)


def test_plain_masses_need_the_mass_only_model(cli, tmp_path):
    (tmp_path / "masses.csv").write_text(CLEAN)
    outcome = cli("fit", "--add", tmp_path / "masses.csv")
    assert outcome.status == 2
    assert "mass-only" in outcome.err


@pytest.mark.slow
def test_many_more_masses_shrink_the_errors_and_find_the_population_they_came_from():
    then = outlook(ready_fit("realistic"), 300, "fast")
    for name in ("mu_log10_pb", "sigma_log10_pb", "mu_p_1"):
        today, later = then.errors[name]
        assert 0.3 * then.root_n < later / today < 2 * then.root_n, name
        draws = then.chain.values[..., then.fit.prior.names.index(name)]
        assert abs(np.median(draws) - then.truth[name]) < 4 * later, name


def test_the_commands_outlook_is_the_python_calls(cli, tmp_path):
    out = tmp_path / "fit.nc"
    cli("fit", *QUICK, "--out", out)
    answer = cli("fit", "--load", out, "--plus", 30, "--plus-telescope", "gbt", "--json")
    then = outlook(read_fit(out), 30, "gbt")
    assert answer.json["outlook"]["errors"]["mu_p_1"] == pytest.approx(then.errors["mu_p_1"])
    assert "GBT" in then.sentence
