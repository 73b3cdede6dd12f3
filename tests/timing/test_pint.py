"""The kernels against PINT itself."""

import copy
import socket
import sys
import types

import numpy as np
import pytest

from psrdash.errors import InputError, UnavailableError
from psrdash.timing import pint_engine
from psrdash.timing.ephemeris import par_text
from psrdash.timing.orbit import orbit_of
from psrdash.timing.pint_engine import (
    fitted_covariance,
    fitted_mass_errors,
    offline_model,
    pint_mass_errors,
    quiet_and_offline,
    simulate,
)
from psrdash.timing.schedule import Schedule, survey_schedule, uniform_days
from psrdash.timing.uncertainties import mass_errors, pk_errors
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED
from psrdash.values.survey import Survey
from tests.timing.systems import binary_of, reference_rows, seeded_binaries

needs_pint = pytest.mark.skipif(
    not pint_engine.has_extended_precision(), reason="PINT needs extended precision"
)
REFERENCE = reference_rows()
SHORT = Schedule(uniform_days(60, 10), 1e-6)


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail("PINT reached for the network")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)


@pytest.fixture(scope="module")
def survey_toas():
    """The survey's epochs, as PINT's TOAs.

    A fit's errors do not depend on its residuals, so these serve every binary without being moved
    onto its pulses. The reference table, below, goes through the whole simulation.
    """
    schedule = survey_schedule(Survey(), Binary().ps_s)
    with quiet_and_offline():
        from pint.toa import get_TOAs_array

        mjd = schedule.start_mjd + schedule.days
        return get_TOAs_array(mjd, "@", ephem="builtin", include_bipm=False)


@pytest.mark.slow
@needs_pint
@pytest.mark.parametrize("index", range(30))
def test_published_gives_pints_verdict_and_errors(index, survey_toas):
    binary = seeded_binaries(30)[index]
    schedule = survey_schedule(Survey(), binary.ps_s)
    ours, toas = mass_errors(binary, schedule, PUBLISHED), copy.deepcopy(survey_toas)
    toas.table["error"][:] = schedule.toa_error_s * 1e6
    with quiet_and_offline():
        pints = fitted_mass_errors(offline_model(par_text(binary, schedule)), toas)
    assert (ours.sigma_mp < 0.15 * binary.mp) == (pints.sigma_mp < 0.15 * binary.mp)
    for name in ("sigma_mp", "sigma_mc", "sigma_mtot"):
        assert getattr(ours, name) == pytest.approx(getattr(pints, name), rel=0.01)


@pytest.mark.slow
@needs_pint
@pytest.mark.parametrize("case", REFERENCE)
def test_the_pint_engine_gives_the_reference_table(cli, case):
    flags = {"incl_deg": "incl", "pb_days": "pb", "omega_deg": "omega", "ps_s": "ps"}
    words = [f"--{flags.get(k, k)}={v}" for k, v in vars(binary_of(REFERENCE[case])).items()]
    result = cli("check", *words, "--engine", "pint", "--json").json
    for method, column in (("published", "sigma_mp_pint"), ("refined", "sigma_mp_exact")):
        assert result[method]["sigma_mp"] == pytest.approx(REFERENCE[case][column], rel=0.01)


@pytest.mark.slow
@needs_pint
@pytest.mark.parametrize("case", ["hulse-taylor-like", "high-e"])
def test_the_five_free_parameters_have_the_errors_of_pints_dd_model(case):
    binary = binary_of(REFERENCE[case])
    schedule = Schedule(uniform_days(200, 10), 1e-6)
    ours = pk_errors(binary, schedule)
    kept = [
        line for line in par_text(binary, schedule).splitlines() if line[:2] not in ("MT", "M2")
    ]
    free = [f"{name.upper()} {each.value!r} 1" for name, each in ours.items()]
    with quiet_and_offline():
        model, toas = simulate("\n".join(kept + free).replace("DDGR", "DD"), schedule)
        covariance = fitted_covariance(model, toas, [name.upper() for name in ours])
    assert [each.error for each in ours.values()] == pytest.approx(
        np.sqrt(np.diag(covariance)), rel=0.01
    )


@pytest.mark.slow
@needs_pint
def test_pint_still_leaves_the_orbital_decay_out_of_its_m2_derivative():
    """If this fails, PINT has changed: `follow_pint` and the docs describe version 1.1.8."""
    binary = binary_of(REFERENCE["ultra-compact"])
    with quiet_and_offline():
        from astropy import units
        from pint.toa import get_TOAs_array

        par = par_text(binary, SHORT)
        toas = get_TOAs_array(
            SHORT.start_mjd + SHORT.days, "@", ephem="builtin", include_bipm=False
        )

        def delay_s(d_m2, d_pbdot=0.0):
            model = offline_model(f"{par}XPBDOT {d_pbdot!r}\n")
            model.M2.value += d_m2
            return model.delay(toas).to_value(units.s).astype(float)

        step = 1e-5
        model = offline_model(par)
        analytic = model.d_delay_d_param(toas, "M2").to_value(units.s / units.M_sun)
        whole = (delay_s(step) - delay_s(-step)) / (2 * step)
        pbdot = -2 * np.pi * orbit_of(binary).chirp / orbit_of(binary).motion ** 2
        undo = -pbdot * (1 / binary.mc - 1 / binary.mp) * step
        decay_held = (delay_s(step, undo) - delay_s(-step, -undo)) / (2 * step)
    assert np.linalg.norm(whole) > 100 * np.linalg.norm(analytic)
    assert np.linalg.norm(analytic - decay_held) < 0.01 * np.linalg.norm(analytic)


def test_without_extended_precision_only_the_pint_check_is_unavailable(cli, monkeypatch):
    monkeypatch.setattr(pint_engine, "has_extended_precision", lambda: False)
    refused = cli("check", "--engine", "pint")
    assert (refused.status, refused.out) == (2, "")
    assert "extended-precision" in refused.err
    assert cli("check").status == 0


@needs_pint
def test_the_units_library_of_the_same_name_is_recognised(monkeypatch):
    monkeypatch.setitem(sys.modules, "pint", types.SimpleNamespace(UnitRegistry=object))
    with pytest.raises(UnavailableError, match=r"units library.*pint-pulsar"):
        pint_mass_errors(Binary(), SHORT)


@needs_pint
def test_a_missing_pint_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pint", None)
    with pytest.raises(UnavailableError, match="pip install"):
        pint_mass_errors(Binary(), SHORT)


def test_too_many_epochs_for_pint_are_refused():
    with pytest.raises(InputError, match="limit for PINT is 20,000"):
        pint_mass_errors(Binary(), Schedule(uniform_days(20_001, 10), 1e-6))
