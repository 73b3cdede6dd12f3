"""Campaigns of the NANOGrav 12.5-year data set against their published errors, and against PINT."""

import math
from dataclasses import replace

import pytest
from scipy.optimize import brentq

from psrdash.errors import UnavailableError
from psrdash.timing.noise.errors import mass_errors, pk_errors
from psrdash.timing.noise.pint_check import gls_errors, pint_mass_errors, pint_pk_errors
from psrdash.timing.pint_engine import has_extended_precision, quiet_and_offline
from psrdash.values.motion import Motion
from tests.noise.campaigns import AGREEING, DDK, ECCENTRIC, WIDE, real, two_telescopes

needs_pint = pytest.mark.skipif(not has_extended_precision(), reason="needs extended precision")


@pytest.mark.parametrize("name", AGREEING)
def test_the_published_error_follows_from_par_and_tim(shared, name):
    data = real(shared, name)
    forecast = pk_errors(data.binary(), data.campaign)[data.amplitude.lower()]
    assert forecast.error == pytest.approx(data.published(data.amplitude)[1], rel=0.15)


def test_j1903_needs_the_high_frequencies_of_its_shallow_red_noise(shared):
    """tempo, which made the file, does not cut the spectrum off after 30 modes."""
    data = real(shared, "J1903+0327")
    model = data.campaign.model
    whole = replace(model, processes=(replace(model.processes[0], modes=200),))
    forecast = pk_errors(data.binary(), replace(data.campaign, model=whole))
    assert forecast["m2"].error == pytest.approx(data.published("M2")[1], rel=0.15)


def test_the_errors_of_j1640_belong_to_the_point_before_its_last_step(shared):
    """Its two errors fix that point. A fit's step from there must then leave h₃ as it is."""
    data = real(shared, "J1640+2224")
    (m2, sigma_m2), (sin_i, sigma_sin_i) = data.published("M2"), data.published("SINI")

    def errors(at_sin_i):
        return pk_errors(data.binary(at_sin_i), data.campaign)

    old_sin_i = brentq(lambda s: errors(s)["m2"].error - sigma_m2, 0.5, sin_i, xtol=1e-4)
    there = errors(old_sin_i)
    old_m2 = there["m2"].value * there["sini"].error / sigma_sin_i  # σ(sin i) goes as 1/M2
    by_m2 = m2 / old_m2 - 1
    by_sin_i = 3 * (sin_i / old_sin_i - 1) / math.sqrt(1 - old_sin_i**2)
    assert by_m2 < -0.5
    assert by_sin_i == pytest.approx(-by_m2, rel=0.15)


@pytest.mark.slow
@needs_pint
@pytest.mark.parametrize("name", ["J0740+6620", "J1903+0327", "J1640+2224"])
def test_pint_finds_the_same_errors_in_the_same_files(shared, name):
    data = real(shared, name)
    with quiet_and_offline():
        theirs = gls_errors(*data.for_pint())
    binary = data.binary()
    ours = pk_errors(binary, data.campaign)
    assert ours["m2"].error == pytest.approx(theirs["M2"], rel=0.05)
    at_their_m2 = ours["sini"].error * binary.mc / data.published("M2")[0]
    assert at_their_m2 == pytest.approx(theirs["SINI"], rel=0.05)


@pytest.mark.slow
@needs_pint
def test_pint_agrees_on_two_telescopes_with_annual_orbital_parallax():
    campaign, names = two_telescopes(DDK, epochs=40), ["M2", "KIN"]
    ours = {name: pk.error for name, pk in pk_errors(WIDE, campaign, names).items()}
    assert ours == pytest.approx(pint_pk_errors(WIDE, campaign, names), rel=0.05)
    theirs = pint_mass_errors(WIDE, campaign).sigma_mp
    assert mass_errors(WIDE, campaign).sigma_mp == pytest.approx(theirs, rel=0.05)


@pytest.mark.slow
@needs_pint
def test_pint_agrees_on_masses_under_floors():
    campaign = two_telescopes(Motion(), epochs=40)
    ours, theirs = mass_errors(ECCENTRIC, campaign), pint_mass_errors(ECCENTRIC, campaign)
    assert ours.sigma_mp == pytest.approx(theirs.sigma_mp, rel=0.05)
    assert ours.sigma_mtot == pytest.approx(theirs.sigma_mtot, rel=0.05)


@pytest.mark.slow
@needs_pint
def test_the_pint_check_writes_a_real_noise_model(shared):
    data = real(shared, "J2017+0603")
    theirs = pint_mass_errors(data.binary(), data.campaign).sigma_mp
    assert mass_errors(data.binary(), data.campaign).sigma_mp == pytest.approx(theirs, rel=0.05)


def test_the_pint_check_names_what_it_cannot_write():
    with pytest.raises(UnavailableError, match="H3"):
        pint_pk_errors(WIDE, two_telescopes(), ["H3"])
