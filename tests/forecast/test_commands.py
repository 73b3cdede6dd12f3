"""`psrdash check` and `psrdash plan`, as scripts use them."""

import csv
import subprocess
import sys

import pytest

import psrdash

SYSTEM = ["mp", "mc", "incl_deg", "ecc", "pb_days", "omega_deg", "phase", "ps_s", "a1_ls"]
RESULT = {"gamma1", "gamma2", "gamma3", "snr", "detected", "sigma_toa_us", "sigma_mp", "sigma_mc",
          "sigma_mtot", "measurable"}  # fmt: skip
KEPLERIAN = "PSRJ J0000+0000\nF0 300\nBINARY BT\nPB 12.3\nA1 9.2\nECC 0.1\nOM 20\nT0 58000\n"


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_flags_come_back_unchanged_with_both_methods(cli):
    flags = ["--mp", "--mc", "--incl", "--ecc", "--pb", "--omega", "--phase", "--ps"]
    values = [1.6, 0.3, 120.0, 0.0, 3.5, -20.0, 0.7, 0.004]
    result = cli("check", *(f"{f}={v}" for f, v in zip(flags, values, strict=True)), "--json").json
    assert list(result["system"]) == SYSTEM
    assert list(result["system"].values())[:-1] == values
    expected = psrdash.check(psrdash.Scenario(psrdash.Binary(*values)))
    for method in ("published", "refined"):
        assert result[method].keys() >= RESULT
        assert "chance_measurable" not in result[method]
        assert result[method]["sigma_mp"] == getattr(expected, method).sigma_mp


def test_an_axis_alone_means_unknown_masses(cli):
    result = cli("check", "--a1", 9.2, "--pb", 12.3, "--ecc", 0.3, "--json").json
    assert [result["system"][key] for key in ("mp", "incl_deg", "a1_ls")] == [1.4, 60, 9.2]
    assert 0 < result["refined"]["chance_measurable"] <= 1
    assert "spin period 0.005 s" in " ".join(result["notes"])


@pytest.mark.parametrize(
    "flags",
    ["--incl 0", "--incl 180", "--incl 90", "--pb 1e-4", "--pb 1e5", "--mc 1e-7", "--ps 100",
     "--mc 100 --mp 0.1", "--a1 0", "--years 0.01", "--ecc 0.9999999 --pb 0.01"],
)  # fmt: skip
@pytest.mark.parametrize("command", ["check", "plan"])
def test_corners_exit_0_with_a_note(cli, command, flags):
    assert cli(command, *flags.split()).status == 0
    assert len(cli(command, *flags.split(), "--json").json["notes"]) > 1


def test_no_answer_is_null_and_a_huge_error_is_given(cli):
    assert (
        cli("check", "--ecc=0.9999999", "--pb=0.01", "--json").json["refined"]["sigma_mp"] is None
    )
    faint = cli("check", "--flux=0.01", "--json").json["refined"]
    assert (faint["detected"], faint["sigma_mp"] > 100) == (False, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ecc 1", "Eccentricity is 1. It must be from 0 to below 1"),
        ("--mc -1e-3", "Companion mass is -0.001"),
        ("--mp nan", "not a number"),
        ("--a1 11 --pb 8 --mc 0.1", "mass function"),
        ("missing.par", "Cannot read missing.par"),
        ("--measured OMDOT", "not a measured value"),
        ("--start 2020-13-01", "a date such as"),
        ("--out a.csv", "Give --table"),
        ("a.par --write-par ./a.par", "would be overwritten"),
    ],
)
def test_bad_input_exits_2_with_a_message(cli, flags, message):
    outcome = cli("check", *flags.split(), "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_flags_override_a_par_file(cli, file):
    par = file("new.par", KEPLERIAN)
    plain, changed = (
        cli("check", par, *more, "--json").json for more in ([], ["--ecc=0", "--incl=85"])
    )
    assert (plain["system"]["ecc"], changed["system"]["ecc"]) == (0.1, 0)
    assert changed["system"]["a1_ls"] == 9.2
    assert changed["system"]["mc"] < plain["system"]["mc"]
    assert "chance_measurable" in plain["refined"].keys() - changed["refined"].keys()
    assert "overridden by --ecc" in changed["notes"][-1]


def test_every_shared_par_file_gives_its_orbit_or_is_isolated(cli, shared):
    with (shared / "par" / "expected.csv").open() as table:
        rows = list(csv.DictReader(table))
    for row in rows:
        outcome = cli("check", shared / "par" / row["file"], "--json")
        if row["outcome"] == "isolated":
            assert (outcome.status, "isolated" in outcome.err) == (2, True)
            continue
        expected = {key: float(row[key]) for key in SYSTEM if row.get(key)}
        system = outcome.json["system"]
        assert {key: system[key] for key in expected} == pytest.approx(expected, rel=1e-6), row[
            "file"
        ]
        assert outcome.json["refined"]["sigma_mp"] > 0


def test_a_table_goes_on_past_bad_rows_and_matches_single_checks(cli, file, tmp_path):
    table = file(
        "a.csv", "name,pb_days,a1_ls,mc\n=1+1,3,2,\nb,oops,2,\nc,3,2,0.01\n\x1b[2J,3,2,0.3\n"
    )
    outcome = cli("check", "--table", table, "--flux=200", "--out", tmp_path / "out.csv", "--json")
    rows = outcome.json
    assert outcome.status == 1
    assert [(row["line"], "error" in row) for row in rows] == [(2, 0), (3, 1), (4, 1), (5, 0)]
    assert rows[1].keys() == {"line", "error"}
    flags = "--flux=200", "--json"
    single = cli("check", "--name", "=1+1", "--pb=3", "--a1=2", "--method=refined", *flags).json
    unasked = dict.fromkeys(("realistic", "flux_range", "noise"))
    assert rows[0] | {"noise": None} == single | unasked | {"line": 2}
    row = cli("check", "--table", table, "--method=realistic", *flags).json[0]
    assert (row["method"], row["realistic"]) == ("realistic", single["realistic"])
    saved = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert (saved[0]["name"], float(saved[0]["sigma_mp"])) == (
        "'=1+1",
        single["refined"]["sigma_mp"],
    )
    text = cli("check", "--table", table)
    assert (len(text.out.splitlines()), "\x1b" in text.out, "line 3:" in text.err) == (
        3,
        False,
        True,
    )


def test_a_table_of_what_check_printed_comes_back_the_same(cli, file):
    first = cli("check", "--incl=80", "--json").json
    system = first["system"] | {"a1_ls": round(first["system"]["a1_ls"], 1)}
    table = file("a.csv", f"{','.join(system)}\n{','.join(map(str, system.values()))}\n")
    (again,) = cli("check", "--table", table, "--json").json
    assert (again["system"], again["refined"], again["notes"]) == (system, first["refined"], [])


def test_the_library_gathers_a_table_into_columns():
    rows = [(2, {"pb_days": 3, "name": "a"}), (3, {"ecc": 2}), (4, {"pb_days": 3, "a1_ls": 2})]
    table = psrdash.verdict_table(rows, 3, psrdash.Scenario())
    assert (table.columns["line"].tolist(), table.columns["name"].tolist()) == ([2, 4], ["a", ""])
    assert table.columns["detected"].dtype == bool
    assert [line for line, _ in table.problems] == [3]


@pytest.mark.parametrize("flags", [[], ["--sigma-toa=2", "--cadence=irregular"]])
def test_the_plans_years_pass_check_and_a_little_less_does_not(cli, file, flags):
    inputs = [file("new.par", KEPLERIAN), *flags, "--json"]
    targets = cli("plan", *inputs).json["targets"]
    assert [target["precision"] for target in targets] == [0.15, 0.05, 0.01]
    assert targets[0]["years"] is not None

    def error(years):
        return cli("check", *inputs, "--years", years).json["realistic"]["precision"]

    for target in targets:
        if target["years"] is None:
            assert error(50) > target["precision"]
        else:
            assert (
                error(round(target["years"], 2))
                < target["precision"]
                < error(target["years"] - 0.03)
            )


def test_the_plan_solves_for_a_typed_target_and_date(cli):
    result = cli("plan", "--start=2030-01-01", "--target=0.02", "--by=2035-01-01", "--json").json
    assert result["targets"][-1]["precision"] == 0.02
    again = cli("check", "--years=5", "--sigma-toa", result["needs"]["sigma_toa_us"], "--json").json
    assert again["refined"]["precision"] == pytest.approx(0.0198, abs=0.0002)


def test_a_table_can_be_planned(cli, file):
    outcome = cli("plan", "--table", file("a.csv", "pb_days\n100\n-1\n"), "--json")
    assert outcome.status == 1
    assert outcome.json[0]["targets"] == cli("plan", "--json").json["targets"]


def test_a_planned_row_with_unknown_masses_names_its_inclination(cli, file):
    table = file("a.csv", "pb_days,a1_ls,mp,mc\n10,9,,\n10,,1.4,0.3\n")
    _, unknown, known = cli("plan", "--table", table).out.splitlines()
    assert unknown.endswith("at the assumed inclination of 60°")
    assert "inclination" not in known


def test_uploaded_epochs_set_the_campaign(cli, file):
    epochs = file("a.txt", "".join(f"{58000 + 17.3 * k} 2.0\n" for k in range(50)))
    result = cli("check", "--observations", epochs, "--json").json
    assert (result["campaign"]["start_mjd"], result["campaign"]["epochs"]) == (58000, 50)
    same = cli(
        "check", "--epochs=50", "--years", 49 * 17.3 / 365.25, "--sigma-toa=2", "--json"
    ).json
    assert result["refined"] == pytest.approx(same["refined"], rel=1e-6)


def test_more_results_come_as_text_and_as_json(cli):
    words = ["check", "--preset=b1534", "--show=inclination,effects,finding"]
    result, text = cli(*words, "--json").json, cli(*words).out
    assert result["effects"]["parameters"]["omdot"]["value"] == pytest.approx(1.756, abs=0.001)
    assert result["finding"]["jerk"]["best_snr"] > result["finding"]["none"]["best_snr"]
    assert all(phrase in text for phrase in ("Inclination", "Shapiro range", "best integration"))


def test_a_flag_without_effect_is_named(cli):
    notes = cli("check", "--max-mc=1", "--weighting=population", "--json").json["notes"]
    assert "leaves out the largest companion mass and weighting given" in notes[1]


@pytest.mark.slow
def test_the_files_are_written(cli, file, tmp_path):
    paths = {kind: tmp_path / kind for kind in ("par", "python", "report")}
    flags = [f"--write-{kind}={path}" for kind, path in paths.items()]
    result = cli("check", file("new.par", KEPLERIAN), "--incl=80", *flags, "--json").json
    again = cli("check", paths["par"], "--json").json
    assert again["system"] == pytest.approx(result["system"], rel=1e-4)
    assert "incl_deg=80.0" in paths["python"].read_text("utf-8")
    assert "J0000+0000" in paths["report"].read_text("utf-8")


def test_a_check_loads_none_of_the_slow_libraries():
    slow = {"pint", "panel", "pandas", "xarray", "matplotlib"}
    script = (
        "import sys; from psrdash.cli.main import main; main(['check', '--a1=3']); "
        f"sys.exit(sorted({slow} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.DEVNULL)


def test_a_table_says_what_it_assumes_for_want_of_a_column(cli, file):
    table = file("a.csv", "pb,a1,p0\n3,2,0.004\n")
    assert "assumed for every row: eccentricity (ecc) 0." in cli("check", "--table", table).err
    assert "assumed" not in cli("check", "--table", table, "--ecc=0").err
