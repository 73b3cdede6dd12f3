"""Noise models in the spellings of tempo, tempo2 and PINT."""

import math

import pytest
from astropy import units
from astropy.coordinates import SkyCoord

from psrdash.errors import InputError
from psrdash.io.par.noise import ParNoise, read_noise
from psrdash.values.noise import ASTROMETRY, EVERY_TOA, Selector

L_BAND = Selector("-f", "L")


def read(*lines):
    return read_noise("\n".join(lines))


def test_a_file_without_noise_has_none():
    assert read("PSR J0000+0000", "F0 100 1", "PB 1 1", "# EFAC -f L 2", "DMX 6.5") == ParNoise()


def test_white_noise_is_the_same_in_every_spelling():
    tempo = read("T2EFAC -f L 1.2", "T2EQUAD -f L 0.3", "ECORR -f L 5D-1").instrument
    assert tempo == read("EFAC -f L 1.2 1 0.1", "EQUAD -f L .3", "TNECORR -f L 0.5").instrument
    assert (tempo.efac, tempo.equad_us) == (((L_BAND, 1.2),), ((L_BAND, 0.3),))
    nest = read("TNEF -f L 1.2", "TNEQ -f L -6", "TNGlobalEF 2").instrument
    assert (nest.efac, nest.tneq_us) == (((L_BAND, 1.2), (EVERY_TOA, 2.0)), ((L_BAND, 1.0),))


def test_only_fitted_offsets_count():
    instrument = read(
        *("JUMP -f L 1e-6 1 1e-7", "JUMP -cal 1 -1e-6 0", "JUMP -x -1 0.1", "JUMP tel ao 0 1"),
        *("JUMP MJD 55000 56000 0 1", "FD1 1e-5 1", "FD2 1e-5 0", "FD3JUMP -f L 0 1"),
        *("DMX_0001 0 1", "DMXR1_0001 55000", "DMXR2_0001 55001", "DMX_0002 0 0"),
    ).instrument
    by_date = Selector("MJD", interval=(55000, 56000))
    assert instrument.jumps == (L_BAND, Selector("TEL", "ao"), by_date)
    assert instrument.fd == ((EVERY_TOA, 1), (L_BAND, 3))
    assert instrument.dmx_mjd == ((55000, 55001),)


def test_red_noise_is_the_same_in_every_spelling():
    """tempo's source gives 0.028997 beside an index of −13/3: a strain of about 10⁻¹⁴."""
    (tempo,) = read("RNAMP 0.028997", "RNIDX -4.33").model.processes
    (nest,) = read("TNRedAmp -14", "TNRedGam 4.33", "TNRedC 30").model.processes
    assert vars(tempo) == vars(nest) | {"log10_amplitude": pytest.approx(-14, abs=1e-3)}


def test_the_spelling_of_dm_noise_gives_its_unit():
    pint, tempo2 = read("TNDMAMP -13", "TNDMGAM 2"), read("TNDMAmp -13", "TNDMGam 2")
    assert pint.model.processes[0].log10_amplitude == -13
    delay_power = 100 ** tempo2.model.processes[0].log10_amplitude / (12 * math.pi**2)
    assert delay_power / (1e-13 / 2.41e-4 / 1400**2) ** 2 == pytest.approx(1)
    assert "tempo2's" in tempo2.notes[0]


def test_fitted_parameters_get_standard_names_and_the_rest_are_named():
    noise = read(
        *("LAMBDA 1 1", "BETA 1 1", "PMELONG 1 1", "PMELAT 1 1 0.1", "PX 1 0.1", "F2 0 1"),
        *("A1DOT 0 1", "FB1 0 1", "FB2 0 1", "SHAPMAX 2 1", "GAMMA 0 0 1e-4", "DM2 0 1"),
        *("GLF0_1 1e-6 1", "WAVE1 1 2", "WAVE2 1 2", "TNSQ -f L -6", "TNsubtractDM 1", "MODE 1"),
    )
    assert noise.model.fitted == ASTROMETRY | {"F2", "XDOT", "PBDOT", "FB2", "SINI", "DM2"}
    assert noise.unmodelled == ("GLF0_1", "WAVE…", "TNSQ")


@pytest.mark.parametrize(
    ("lines", "harmonics"),
    [([], 3), (["H4 1e-7 1"], 4), (["H4 1e-7 1", "NHARMS 7"], 7), (["STIGMA 0.5 1"], None)],
)
def test_the_harmonics_follow_the_shapiro_terms(lines, harmonics):
    assert read("H3 2e-7 1", *lines).model.harmonics == harmonics


def test_an_ecliptic_orientation_is_turned_to_the_equator():
    motion = read(
        *("ELONG 256.67", "ELAT 30.7", "PMELONG 5", "PMELAT 0", "PX 0.8 1 0.04"),
        *("BINARY DDK", "KIN 71 1", "KOM 0 1"),
    ).motion
    moving = {"pm_lon_coslat": 5 * units.mas / units.yr, "pm_lat": 0 * units.mas / units.yr}
    icrs = SkyCoord(256.67, 30.7, unit="deg", frame="barycentricmeanecliptic", **moving).icrs
    east, north = icrs.pm_ra_cosdec.value, icrs.pm_dec.value
    assert motion.orientation.proper_motion_mas_yr == pytest.approx((east, north), abs=1e-4)
    assert motion.orientation.kom_deg == pytest.approx(math.degrees(math.atan2(north, east)) % 360)
    assert (motion.distance_kpc, motion.distance_error) == pytest.approx((1.25, 0.05))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("EFAC -f L", "line 1 lacks a number"),
        ("EFAC -f L 0", "must be from"),
        ("TNEQ -f L 0.5", "log₁₀"),
        ("JUMP BACKEND x 0 1", "none of a flag"),
        ("DMX_0001 0 1", "no DMXR1"),
        ("TNRedAmp -13", "needs TNREDGAM"),
        ("TNRedAmp 13\nTNRedGam 3", "cannot be used"),
        ("JUMP -a b 0 1\n" * 3000, "limit of 2,000"),
    ],
    ids=lambda value: value[:16],
)
def test_a_damaged_model_is_refused_with_the_cause(line, message):
    with pytest.raises(InputError, match=message):
        read(line)


def test_real_files_are_read(shared):
    paths = [*(shared / "par").glob("*.par"), *(shared / "campaigns").glob("*.par")]
    found = {path.stem: read_noise(path.read_text(errors="replace"), path.name) for path in paths}
    assert found["J1713+0747"].model.fitted == ASTROMETRY | {"M2", "KIN", "KOM"}
    assert any(noise.instrument.wideband for noise in found.values())
    assert max(len(noise.model.processes) for noise in found.values()) == 8
