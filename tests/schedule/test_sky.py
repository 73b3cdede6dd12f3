"""Times, sidereal times, elevations and phases, against astropy and a plain orbit."""

import math
import time

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, HADec, SkyCoord
from astropy.time import Time
from astropy.utils import data, iers
from scipy.optimize import brentq

import psrdash
from psrdash.forecast.schedule.ephemeris import ephemeris_of
from psrdash.forecast.schedule.visibility import Pointing
from psrdash.forecast.system import resolve
from psrdash.timing.conjunction import phase_from_conjunction
from psrdash.timing.orbit import orbit_of
from tests.schedule.pulsars import CIRCULAR, RELATIVISTIC, TODAY_MJD, edges_mjd, scenario_of

PAST_MJD = 60000.0  # astropy's own tables of the Earth's rotation cover it


@pytest.fixture(autouse=True)
def _offline():
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        data.conf.set_temp("allow_internet", False),
    ):
        yield


def site_of(key):
    dish = psrdash.TELESCOPES[key]
    return EarthLocation.from_geodetic(dish.longitude_deg, dish.latitude_deg, dish.height_m)


def in_the_past(par, **changes):
    return scenario_of(par, **changes).changed(start_mjd=PAST_MJD, today_mjd=PAST_MJD)


@pytest.mark.parametrize(
    ("key", "dec_deg", "session_hours"),
    [("meerkat", -22.5, 3), ("fast", -13.0, None), ("chime", 40.0, None), ("gbt", 80.0, 9)],
)
def test_the_pulsar_is_up_throughout_every_session(key, dec_deg, session_hours):
    scenario, dish = in_the_past(CIRCULAR, dec_deg=dec_deg), psrdash.TELESCOPES[key]
    hours = 30 * (session_hours or 0.2)
    placed = psrdash.schedule(scenario, hours, key, years=0.3, session_hours=session_hours)
    table, site = placed.to_table(), site_of(key)
    start, end = table["start_utc"], table["end_utc"]
    times = start[:, None] + (end - start)[:, None] * np.linspace(0, 1, 5)
    pulsar = SkyCoord(scenario.source.ra_deg, dec_deg, unit="deg")
    lowest = pulsar.transform_to(AltAz(obstime=times, location=site)).alt.deg.min(axis=1)
    assert lowest.min() >= dish.lowest_elevation_deg
    # Five instants may miss the bottom of a lower transit.
    tolerance_deg = 0.5 if dec_deg == 80 else 0.02
    assert table["lowest_elevation_deg"].value == pytest.approx(lowest, abs=tolerance_deg)
    assert (table["lowest_elevation_deg"].value < lowest + 0.02).all()
    for edge, name in ((start, "lst_start_hours"), (end, "lst_end_hours")):
        miss = edge.sidereal_time("apparent", site.lon).hour - table[name].value
        assert np.abs((miss + 12) % 24 - 12).max() < 1 / 3600
    if dish.stripe_deg:
        angle = pulsar.transform_to(HADec(obstime=times, location=site))
        assert np.abs(angle.ha.deg * np.cos(angle.dec.rad)).max() < dish.stripe_deg / 2


@pytest.mark.slow
def test_the_sites_are_where_pint_has_them():
    from pint.observatory import get_observatory

    for key in psrdash.TELESCOPES.keys() - {"ska-mid"}:
        theirs = get_observatory(key).earth_location_itrf().geocentric
        assert np.linalg.norm(u.Quantity(theirs) - u.Quantity(site_of(key).geocentric)) < 1 * u.km


def test_slots_never_overlap_and_fill_each_pass():
    random, first_s = np.random.default_rng(1), round(TODAY_MJD * 86400)
    for dish in [*psrdash.TELESCOPES.values()] * 5:
        dec_deg = random.choice([random.uniform(*dish.declinations_deg), *dish.declinations_deg])
        pointing = Pointing(dish, (random.uniform(0, 360), dec_deg))
        last_s = first_s + 40 * 86400
        if (pass_s := pointing.pass_s(first_s, last_s)) < 60:
            assert dec_deg in dish.declinations_deg
            continue
        length_s = int(random.integers(60, pass_s + 1))
        starts = pointing.slots_s(first_s, last_s, length_s)
        assert first_s <= starts[0] < starts[-1] <= last_s - length_s
        assert np.diff(starts).min() >= length_s
        assert 39 <= len(starts) / (pass_s // length_s) <= 41
        assert pointing.lowest_elevation_deg(starts, length_s).min() > dish.lowest_elevation_deg


def barycentric_mjd(mjd, source):
    moments = Time(mjd, format="mjd", location=site_of("meerkat"))
    pulsar = SkyCoord(source.ra_deg, source.dec_deg, unit="deg")
    return (moments.tdb + moments.light_travel_time(pulsar)).mjd


def test_a_circular_orbit_is_at_conjunction_a_quarter_after_its_node():
    scenario = in_the_past(CIRCULAR)
    placed = psrdash.schedule(scenario, 10, "meerkat")
    arrivals = barycentric_mjd(edges_mjd(placed.windows).mean(axis=0), scenario.source)
    miss = (arrivals - 56327.015043) / 8.6866194226 - 0.25 - placed.to_table()["orbital_phase"]
    assert np.abs((miss + 0.5) % 1 - 0.5).max() * 8.69 * 86400 < 10


def test_conjunctions_follow_the_advance_of_periastron_and_the_decay():
    scenario, ecc, pb_days = in_the_past(RELATIVISTIC), 0.0877775, 0.10225156248

    def cos_latitude(mjd):
        orbits = (mjd - 53155.9074280) / pb_days
        orbits += 1.252e-12 / 2 * orbits**2
        mean = 2 * math.pi * (orbits % 1)
        eccentric = brentq(lambda e: e - ecc * math.sin(e) - mean, 0, 2 * math.pi)
        true = 2 * math.atan(math.sqrt((1 + ecc) / (1 - ecc)) * math.tan(eccentric / 2))
        return math.cos(true + math.radians(87.0331 + 16.89947 * (mjd - 53155.9074) / 365.25))

    dates = PAST_MJD + np.random.default_rng(2).uniform(0, 700, 12)
    phases = ephemeris_of(scenario).phase(dates)
    for arrival, phase in zip(barycentric_mjd(dates, scenario.source), phases, strict=True):
        ours = arrival - phase * pb_days
        before, after = ours - pb_days / 20, ours + pb_days / 20
        assert cos_latitude(before) > 0  # on its way behind the companion, not in front
        assert abs(brentq(cos_latitude, before, after, xtol=1e-9) - ours) * 86400 < 10


@pytest.mark.parametrize(("par", "pb_days"), [(RELATIVISTIC, 0.10225156248), (CIRCULAR, 0.2)])
def test_the_fitted_orbit_keeps_the_ephemeris_conjunctions_with_or_without_omdot(par, pb_days):
    scenario = scenario_of(par).changed(a1_ls=None, pb_days=pb_days)
    ephemeris, binary = ephemeris_of(scenario), resolve(scenario)
    dates = PAST_MJD + np.linspace(-3000, 0, 40)
    dates -= ephemeris.phase(dates) * binary.pb_days
    seconds = (barycentric_mjd(dates, scenario.source) - PAST_MJD) * 86400
    phases = phase_from_conjunction(orbit_of(ephemeris.in_step(binary, PAST_MJD)), seconds)
    assert np.abs(phases).max() * binary.pb_days * 86400 < 30


def test_nothing_is_planned_in_the_past():
    scenario = psrdash.scenario_from_par(CIRCULAR).scenario.changed(dec_deg=-85)
    placed = psrdash.schedule(scenario, 100, "meerkat", start_mjd="2020-01-01", years=0.01)
    assert time.time() < placed.windows[0].start_utc.timestamp() < time.time() + 3 * 3600
    assert "Nothing can be planned from 2020-01-01" in placed.warnings[0]
