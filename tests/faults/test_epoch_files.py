"""Tim files and lists of dates that once gave a wrong answer, through the command line."""

from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture
def checked(cli):
    def run(name, *flags):
        return cli("check", HERE / "campaign.par", "--observations", HERE / name, *flags)

    return run


@pytest.mark.parametrize(
    ("name", "epochs", "error_us", "note"),
    [
        ("08-subintegrations.tim", 30, 9.0, "600 arrival times were taken in 30 sessions"),
        ("09-tim-error-commands.tim", 30, 6.0, "follow the file's T2EFAC"),
        ("10-c-prefixed-toas.tim", 30, 2.0, "a first letter C, as in tempo2: 4"),
        ("11-c-query-comment.tim", 29, 2.0, ""),
        ("23-sigma.tim", 3, 20.0, "follow the file's SIGMA"),
        ("24-efloor.tim", 3, 20.0, "follow the file's EFLOOR"),
        ("25-fmin.tim", 3, 1.0, "left out by FMIN: 1"),
        ("26-deleted-line.tim", 3, 1.0, ""),
        ("27-numeric-name.tim", 3, 1.0, ""),
        ("28-unit-in-comment.txt", 40, 500.0, "by the heading “error (ms)”"),
    ],
)
def test_epochs_and_errors_are_those_that_the_file_means(checked, name, epochs, error_us, note):
    result = checked(name, "--json").json
    assert result["campaign"]["epochs"] == epochs
    assert result["refined"]["sigma_toa_us"] == pytest.approx(error_us)
    assert note in " ".join(result["notes"])


def test_thirty_sessions_of_twenty_minutes_take_ten_hours(checked):
    hours = checked("08-subintegrations.tim", "--json").json["campaign"]["hours"]
    assert hours == pytest.approx(10, rel=1e-6)


def test_a_comma_between_whole_numbers_is_named_as_a_doubt(checked):
    outcome = checked("29-whole-numbers.txt")
    assert outcome.status == 2
    assert "decimal comma, or an MJD and its error" in outcome.err


@pytest.mark.parametrize("method", ["realistic", "refined"])
def test_a_plan_warns_that_the_mass_rests_on_the_decay(cli, method):
    campaign = "--sigma-toa", 0.5, "--years", 4, "--epochs", 200, "--start", "2027-01-01"
    plan = cli("plan", HERE / "14-plan-rests-on-decay.par", *campaign, "--method", method)
    dates = " ".join(plan.out.split()).partition("PK parameter")[0]
    assert "the mass rests on the orbit's decay" in dates
