"""Par files and tables that were once misread without a word, and others of their kinds."""

import math
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
START = ("--start", "2027-01-01")


@pytest.fixture
def case(tmp_path):
    """Return the path of a numbered case, or of a copy with some of its text replaced."""

    def path_of(number, *replacements):
        (path,) = FOLDER.glob(f"{number:02}-*")
        text = path.read_text(encoding="utf-8")
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / path.name).write_text(text, encoding="utf-8")
        return tmp_path / path.name

    return path_of


@pytest.fixture
def system(cli):
    """Return the binary that `check` makes of a par file, or of a table's first row."""

    def of(path):
        if path.suffix == ".par":
            return cli("check", path, "--json", *START).json["system"]
        return cli("check", "--table", path, "--json", *START).json[0]["system"]

    return of


@pytest.fixture
def weighed(cli):
    """Return the median and half-width of the mass that `masses` finds, and all that it says."""

    def of(path):
        (row,) = cli("masses", path, "--json").json
        low, median, high = row["mp"] or (math.nan,) * 3
        return median, (high - low) / 2, " ".join([row["verdict"], *row["notes"]])

    return of


def test_a_forecast_takes_its_mass_from_all_the_values(case, system, weighed):
    assert system(case(1))["mp"] == pytest.approx(1.479, abs=0.002)
    assert weighed(case(1))[:2] == pytest.approx((1.4793, 0.0042), abs=3e-4)


@pytest.mark.parametrize("empty", ["*", "", "nan", "-", "N/A"])
def test_an_empty_eccentricity_beside_an_orbit_is_circular(case, system, empty):
    assert system(case(2, ("*", empty)))["ecc"] == 0


@pytest.mark.parametrize("title", ["S1400", "s1400", "S1400 (mJy)"])
def test_s1400_is_in_millijansky(cli, case, title):
    assert "100% are found" in cli("selection", "--population", case(3, ("S1400", title))).out


def test_a_row_of_units_stays_under_its_columns(case, system):
    assert system(case(4))["pb_days"] == pytest.approx(24.61)
    assert system(case(4, ("(days)", "  (hr)")))["pb_days"] == pytest.approx(24.61 / 24)


def test_a_pulsar_under_another_name_is_not_fitted_twice(cli, case):
    outcome = cli(
        "fit", "--add", case(5), "--model", "mass-only", "--no-selection", "--max-steps", 60
    )
    assert "48 pulsars" in outcome.out
    assert "B1534+12" in outcome.out + outcome.err


def test_a_tables_observed_decay_weighs_nothing_unasked(case, weighed):
    median, _, words = weighed(case(6))
    assert math.isnan(median)
    assert "PBDOT" in words


@pytest.mark.parametrize("flag", [" 1 ", " 0 ", " "])
def test_a_fitted_line_in_a_catalogue_record_keeps_its_error(case, weighed, flag):
    median, error, _ = weighed(case(7, (" 1 0.0", f"{flag}0.0")))
    assert (median, error) == pytest.approx((1.42, 0.155), abs=0.012)


def test_a_ddgr_model_without_a_total_mass_holds_measurements(case, weighed):
    assert weighed(case(12))[0] == pytest.approx(1.37, abs=0.03)


@pytest.mark.parametrize("line", ["OMDOT 0.9796 1 0.0008", "OMDOT 0.9796(8)", "MTOT 2.58 1 0.003"])
def test_a_lone_total_mass_is_kept(case, system, line):
    binary = system(case(13, ("OMDOT 0.9796 1 0.0008", line)))
    assert binary["mp"] + binary["mc"] == pytest.approx(2.58, abs=0.02)


def test_h3_and_h4_are_independent_and_their_ratio_is_not(case, weighed):
    assert weighed(case(15))[1] == pytest.approx(0.376, rel=0.05)


def test_a_shapiro_delay_given_twice_counts_once(case, weighed):
    median, error, words = weighed(case(16))
    assert (median, error) == pytest.approx((1.45, 0.092), abs=0.003)
    assert "twice" in words


def test_a_table_reads_f0_and_s1400_as_a_par_file_does(cli, case, tmp_path):
    par = tmp_path / "same.par"
    par.write_text("F0 1.92\nPB 14.2\nA1 21.3\nECC 0.11\nS1400 2.4")
    (row,) = cli("check", "--table", case(17), "--json", *START).json
    assert row["system"]["ps_s"] == pytest.approx(0.52083, abs=1e-5)
    assert row["refined"] == cli("check", par, "--json", *START).json["refined"]
    assert row["refined"] != cli("check", par, "--json", "--flux", 98, *START).json["refined"]


def test_the_catalogues_text_table_is_read(case, system):
    binary = system(case(18))
    assert (binary["pb_days"], binary["ecc"]) == pytest.approx((2.71, 3.1e-4))


@pytest.mark.parametrize("cell", ["33.1052(1)", "33.1052 ± 0.0001", "3.31052(1)e1"])
def test_a_cell_may_hold_its_error(case, system, cell):
    assert system(case(19, ("33.1052(1)", cell)))["a1_ls"] == pytest.approx(33.1052)


def test_a_companion_mass_may_need_a_light_pulsar(cli, case, system):
    assert "1.4 M☉ was only assumed" in cli("check", "--table", case(20), "--json").json[0]["error"]
    binary = system(case(20, ("0.74", "0.74(1)")))
    assert binary["mp"] < 1.4
    assert binary["mc"] == pytest.approx(0.74, abs=0.02)


@pytest.mark.parametrize("line", ["SINI 1.00002 1 0.0001", "STIG 1.001 1 0.01", "KIN 90.1 1 0.5"])
def test_a_value_just_past_edge_on_counts(case, weighed, line):
    assert weighed(case(21, ("SINI 1.00002 1 0.0001", line)))[0] == pytest.approx(2.02, abs=0.02)


def test_a_negative_axis_is_the_orbit_turned_by_half(case, system):
    negative, positive = system(case(22)), system(case(22, ("-7.61", "7.61")))
    assert negative["a1_ls"] == positive["a1_ls"] == pytest.approx(7.61)
    assert (negative["omega_deg"] - positive["omega_deg"]) % 360 == pytest.approx(180)
    assert negative["phase"] == pytest.approx(positive["phase"])


@pytest.mark.parametrize("power", [" x 10^-6", "×10⁻⁶", "*10**-6", " × 10^{-6}", "D-6", " e-6"])
def test_a_power_of_ten_is_read_or_its_line_is_named(cli, case, power):
    outcome = cli("check", case(30, (" x 10^-6", power)), "--json")
    if outcome.status:
        assert "line 4" in outcome.err
    else:
        assert outcome.json["system"]["ecc"] == pytest.approx(9e-7)


def test_digits_in_groups_are_not_taken_for_errors(cli, case):
    outcome = cli("check", case(31))
    words = " ".join((outcome.out + outcome.err).split())
    assert "line 4" in words
    assert "line 5" in words


def test_a_bad_row_of_a_population_gives_status_1(cli, case):
    assert cli("selection", "--population", case(32), "--json").status == 1
