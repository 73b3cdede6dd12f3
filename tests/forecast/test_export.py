"""What an observer exports gives the numbers that they saw."""

from pathlib import Path

import numpy as np
import pytest

import psrdash
from psrdash.forecast.observing import schedule_of
from psrdash.io.par.reader import read_par
from psrdash.io.tim import read_observations
from psrdash.timing.pint_engine import has_extended_precision, quiet_and_offline

needs_pint = pytest.mark.skipif(
    not has_extended_precision(), reason="PINT needs extended precision"
)
FORMATS = Path(__file__).parents[1] / "formats"
HOSTILE = "<img src=x onerror=…>'\"\nF0 1\\"

RNG = np.random.default_rng(4)
UPLOADED = psrdash.Observations(tuple(RNG.uniform(58000, 59500, 80)), tuple(RNG.uniform(1, 4, 80)))
REAL = psrdash.Scenario().changed(
    name=HOSTILE,
    pb_days=330.0,
    incl_deg=80,
    ra_deg=100.0,
    dec_deg=-0.5,
    start_mjd="2027-01-01",
    years=4,
    epochs=90,
    cadence="irregular",
    conjunction_epochs=3,
    jitter_us=2.0,
    fit_astrometry=True,
)
CIRCULAR = psrdash.Scenario().changed(ecc=0, incl_deg=87, pb_days=4.1, observations=UPLOADED)


@pytest.mark.slow
@needs_pint
@pytest.mark.parametrize("scenario", [REAL, CIRCULAR], ids=["astrometry", "uploaded"])
def test_pint_fits_the_simulated_files_to_the_published_error(scenario, tmp_path):
    (tmp_path / "a.par").write_text(psrdash.simulated_par(scenario))
    (tmp_path / "a.tim").write_text(psrdash.simulated_tim(scenario))
    with quiet_and_offline():
        from pint.fitter import WLSFitter
        from pint.models import get_model_and_toas

        model, toas = get_model_and_toas(tmp_path / "a.par", tmp_path / "a.tim", ephem="builtin")
        fitter = WLSFitter(toas, model)
        fitter.fit_toas()
    assert np.abs(fitter.resids_init.time_resids.to_value("us")).max() < 0.01
    covariance = fitter.parameter_covariance_matrix.get_label_matrix(["MTOT", "M2"]).matrix
    sigma_mp = np.sqrt([1, -1] @ covariance @ [1, -1])
    assert sigma_mp == pytest.approx(psrdash.check(scenario).published.sigma_mp, rel=0.01)
    epochs, _ = read_observations((tmp_path / "a.tim").read_bytes())
    assert len(epochs.mjd) == len(schedule_of(scenario))


def test_a_name_adds_no_line_to_the_par_file():
    lines = psrdash.simulated_par(REAL).splitlines()
    assert len(lines) == len(psrdash.simulated_par(REAL.changed(name="A")).splitlines())
    assert lines[1].split() == ["PSR", "img_src_x_onerror_F0_1"]


@pytest.mark.parametrize("fit_astrometry", [False, True])
def test_the_par_file_has_the_pulsars_own_position(fit_astrometry):
    text = psrdash.simulated_par(REAL.changed(fit_astrometry=fit_astrometry))
    values = dict(line.split()[:2] for line in text.splitlines())
    assert (values["RAJ"], values["DECJ"]) == ("06:40:00.000000", "-00:30:00.000000")
    assert "placeholder" not in text


def test_a_position_that_was_not_given_is_called_a_placeholder():
    assert "placeholder: RAJ." in psrdash.simulated_par(psrdash.Scenario().changed(dec_deg=10))


def test_files_of_the_first_format_still_open():
    par = read_par((FORMATS / "simulated-1.par").read_bytes())
    epochs, _ = read_observations((FORMATS / "simulated-1.tim").read_bytes())
    assert (par.model, par.pb_days, par.m2, len(epochs.mjd)) == ("DDGR", 100.0, 1.0, 12)


@pytest.mark.parametrize(
    "scenario",
    [
        psrdash.Scenario(),
        REAL,
        CIRCULAR.changed(
            a1_ls=4.0,
            unknown_masses=True,
            weighting="population",
            constraints=(psrdash.Constraint("h3", 1e-6, 4e-7),),
        ),
    ],
)
def test_the_snippet_gives_the_same_numbers(scenario, capsys):
    names = {}
    exec(psrdash.snippet(scenario), names)
    assert names["scenario"] == scenario
    assert names["forecast"] == psrdash.check(scenario, psrdash.fitted_companion_density())
    assert capsys.readouterr().out.startswith(names["forecast"].sentence)
