"""The user's pulsars, from tables and par files, and through the command line."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.datasets.posteriors import summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.errors import InputError
from psrdash.io.tables.pulsars import merged, read_pulsars, read_sample, sample_csv
from psrdash.masses.measurement import Estimate
from psrdash.population.model.sample import MAX_PULSARS
from psrdash.pulsars.weighing import weigh
from psrdash.text.mass_table import masses_csv
from psrdash.ui.pulsars.tables import sample_table

HEADER = "name,ps_s,pb_days,a1_ls,ecc,m2,m2_err,sini,sini_err\n"
ROW = "New,0.0126,0.698889,3.718853,0,0.78,0.04,0.984,0.002\n"
ORBIT = "PSRJ J0000+00\nF0 26.382\nBINARY DD\nPB 0.420737298879\nA1 3.7294636\nECC 0.27367752\n"
PAR = ORBIT + "OMDOT 1.7557950 1 0.0000019\nGAMMA 0.0020708 1 0.0000005\n"


def test_a_saved_sample_loads_again_unchanged():
    odd = ["<img src=x onerror=alert(1)>", "=1+1", "../x", "a_b%", "#1, “two”"]
    pulsars = (
        *real_pulsars().values(),
        *(replace(real_pulsars()["B1534+12"], name=n) for n in odd),
    )
    saved = sample_csv(pulsars)
    assert read_sample(saved) == pulsars
    assert "\n=1+1" not in saved.decode("utf-8-sig")


def test_the_first_format_still_opens():
    (pulsar,) = read_sample((Path(__file__).parents[1] / "formats/pulsars-1.csv").read_bytes())
    assert pulsar.measurements[0].estimate == Estimate(1.03, 0.03, 0.04)
    assert (pulsar.inferred, pulsar.mp_reported) == (("m2", "sini"), Estimate(1.84, 0.09, 0.11))


def test_a_spreadsheets_table_reads_like_the_plain_one():
    typed = (
        "My pulsars\r\nPSR;P0 (ms);PB;A1;E;M2;M2 error;SINI;SINI error;Type\r\n"
        "New;12,6;0,698889;3,718853;0;0,78;0,04;0,984;0,002;white dwarf\r\n"
    )
    (ours,), (plain,) = read_sample(typed.encode("utf-16")), read_sample(HEADER + ROW)
    assert ours.ps_s == pytest.approx(plain.ps_s)
    assert ours == replace(plain, system_type="PSR-WD", ps_s=ours.ps_s)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,0.01,1,3,0,0.78,,,", "Shapiro range r has no error (m2_err)"),
        ("B,0.01,1,3,0,,0.04,,", "has an error and no value"),
        ("B,0.01,1,3,1.2,,,,", "Eccentricity is 1.2"),
        ("B,0.01,1,3,0,0.78(4),0.05,,", "in its cell and in m2_err"),
        ('B,0.01,"1,232(4)",3,0,,,,', "could mean 1.232 or 1232"),
        ("B,0.01,,3,0,,,,", "Orbital period"),
        (ROW.strip().replace("New", "PSR new"), "earlier row"),
    ],
)
def test_a_bad_row_is_named_by_line_and_the_others_go_on(row, message):
    reading = read_pulsars(HEADER + ROW + row, "mine.csv")
    assert [pulsar.name for pulsar in reading.pulsars] == ["New"]
    (problem,) = reading.problems
    assert problem.line == 3
    assert message in problem.error
    with pytest.raises(InputError, match=r"mine\.csv, line 3"):
        read_sample(HEADER + ROW + row, "mine.csv")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("gamma (ms),gamma_err", "2.07,0.01"),
        ("gamma (ms),gamma_err (us)", "2.07,10"),
        ("gamma,gamma_err,gamma_provenance\n,s,d,ls,,ms,,", "2.07,0.01,inferred"),
        ("gamma,gamma_err", "2.07 ms,0.01"),
        ("gamma,gamma_err (us)", "2.07 ms,10"),
        ("gamma", "0.00207(1)"),
        ("gamma", "(2.07 ± 0.01) × 10⁻³"),
        ("gamma (ms),gamma_err", "2.07 +/- 0.01,"),
        ("gamma (us)", "2.07(1) ms"),
        ("gamma\n,s,d,ls,,ms", "2.07(1)"),
    ],
)
def test_an_error_is_read_in_the_unit_of_its_value(headings, cells):
    (pulsar,) = read_sample(f"name,ps_s,pb_days,a1_ls,ecc,{headings}\nA,0.04,0.42,3.7,0.27,{cells}")
    (gamma,) = pulsar.measurements
    assert (gamma.value, gamma.err_minus, gamma.err_plus) == pytest.approx((2.07e-3, 1e-5, 1e-5))


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", "."), (" ", ".")])
def test_cells_copied_from_a_paper_read_like_plain_ones(separator, mark):
    rows = [
        "Pulsar|P|Pb|x|e|m2|sini|mp|note",
        'New|0.0126(1)|0.698889(5)|3.718853|0|0.78±0.04|0.984(2)|"1.24 +0.2 -0.1"|"two\nlines"',
        "Bad|0.01|1|3|0|0.78(x)|0.9(1)|1.4(1)|none",
    ]
    reading = read_pulsars("\n".join(rows).replace(".", mark).replace("|", separator), "mine.csv")
    extras = {"mp_reported": Estimate(1.24, 0.1, 0.2), "note": "two lines"}
    assert reading.pulsars == (replace(read_sample(HEADER + ROW)[0], **extras),)
    assert [(each.line, "78(x)" in each.error) for each in reading.problems] == [(4, True)]


@given(st.text('0123456789.,;+-±() "\nems', max_size=14))
def test_any_cell_gives_a_pulsar_or_a_named_row(cell):
    reading = read_pulsars(f"{HEADER}{ROW}B,0.01,1,3,0,{cell},,,", "mine.csv")
    assert reading.pulsars[0] == read_sample(HEADER + ROW)[0]
    assert reading.problems or len(reading.pulsars) == 2


def test_the_sample_has_a_limit_and_a_name_counts_once():
    (pulsar,) = read_sample(HEADER + ROW)
    newer = replace(pulsar, ecc=0.1)
    assert merged([pulsar], [newer]) == (newer,)
    with pytest.raises(InputError, match="limit is 2,000"):
        merged([pulsar], [replace(pulsar, name=str(k), ps_s=1) for k in range(MAX_PULSARS)])


def test_an_observed_decay_counts_only_on_request():
    par = PAR + "PBDOT -0.1366 1 0.0003\n"  # mostly kinematic in B1534+12
    reading = read_pulsars(par, "pasted text")
    assert weigh(reading.pulsars[0]).measured
    assert "PBDOT is left out" in reading.notes[0]
    assert weigh(read_pulsars(par, "a.par", use_pbdot=True).pulsars[0]).tension.conflict


def test_a_ddgr_file_gives_its_own_masses_back():
    par = ORBIT.replace("DD", "DDGR") + "MTOT 2.678463 1 4e-6\nM2 1.3455 1 2e-4\nSINI 0.975 0 1e-3"
    mp = weigh(read_sample(par, "a.par")[0]).posterior.estimate("mp")
    assert (mp.value, mp.error) == pytest.approx((2.678463 - 1.3455, 2e-4), abs=5e-6)


def test_one_shapiro_delay_in_two_forms_counts_once():
    par = ORBIT + "M2 1.35 1 0.05\nSINI 0.977 1 0.002\nH3 3.4e-6 1 2e-7\n"
    assert [m.parameter for m in read_sample(par, "a.par")[0].measurements] == ["m2", "sini"]


def test_the_command_lists_the_46_as_percentiles(cli):
    listed = cli("masses", "--json").json
    assert len(listed) == 46
    for entry in listed:
        for quantity in ("mp", "mc", "incl_deg"):
            low, median, high = entry[quantity]
            assert 0 < low < median < high


def test_the_command_follows_the_prior_and_shows_provenance(cli):
    pk, mass = (cli("masses", "j1748", "--prior", p, "--json").json[0] for p in ("pk", "mass"))
    assert mass["mp"][1] - pk["mp"][1] > 0.03
    assert pk["provenance"] == {"omdot": "published", "gamma": "inferred"}
    assert "(inferred, " in cli("masses", "j1748").out


def test_the_command_says_why_a_pulsar_has_no_mass(cli):
    (entry,) = cli("masses", "J0621+1002", "--json").json
    assert entry["mp"] is None
    assert "limit on the inclination" in entry["notes"][0]
    assert "fixes only the inclination" in cli("masses", "B1855+09", "--without", "h3").out


def test_the_command_explains_a_difference_only_for_the_shipped_values(cli):
    assert "We use the published ω̇" in cli("masses", "J2222").out
    assert "We use the published ω̇" not in cli("masses", "J2222", "--without", "omdot").out


def test_the_command_weighs_files(cli, tmp_path):
    (tmp_path / "a.par").write_text(PAR)
    same = cli("masses", "B1534+12", "--without", "m2", "--without", "sini", "--json").json[0]
    assert cli("masses", tmp_path / "a.par", "--json").json[0]["mp"] == pytest.approx(same["mp"])
    (tmp_path / "b.csv").write_text(HEADER + ROW + "B,0.01,1,3,0,0.78,,,")
    outcome = cli("masses", tmp_path / "b.csv", "--json")
    assert (outcome.status, outcome.json[0]["name"], outcome.json[1]["line"]) == (1, "New", 3)


def test_tables_mark_a_mass_that_the_priors_bound_cuts_off(cli, tmp_path):
    light = ROW.replace("New,0.0126", "Light,0.02").replace("0.78,0.04", "0.32,0.02")
    (tmp_path / "a.csv").write_text(HEADER + ROW + light)
    _, usual, marked, *_, footnote = cli("masses", tmp_path / "a.csv").out.splitlines()
    assert ("†" in usual, "†" in marked, footnote[0]) == (False, True, "†")

    summaries = summarise(read_sample(HEADER + ROW + light, "a.csv"))
    rows = csv.DictReader(masses_csv(summaries, "pk").decode().splitlines())
    assert [row["mp_cut_off_at"] for row in rows] == ["", "0.2"]
    assert ["†" in cells[0] for cells in sample_table(summaries)[1].values()] == [False, True]


@pytest.mark.parametrize(
    "words", [["nobody"], ["missing.par"], ["x" * 5000], ["--prior", "flat"], ["--without", "x"]]
)
def test_the_command_refuses_bad_input(cli, words):
    outcome = cli("masses", *words)
    assert (outcome.status, outcome.out) == (2, "")


def test_every_real_par_file_gets_a_verdict(cli, shared):
    for row in csv.DictReader((shared / "par/expected.csv").read_text().splitlines()):
        outcome = cli("masses", shared / "par" / row["file"], "--json")
        if row["outcome"] == "isolated":
            assert (outcome.status, "isolated" in outcome.err) == (2, True)
        else:
            assert outcome.json[0]["verdict"]
    j1614 = cli("masses", shared / "par/J1614-2230_ell1_wideband.par", "--json").json[0]
    assert j1614["mp"][1] == pytest.approx(1.92, abs=0.01)
