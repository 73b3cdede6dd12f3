"""The ATNF catalogue becomes the same records as par files do, less what physics rules out."""

import gzip
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from psrdash import load_atnf, read_pulsars
from psrdash.datasets.pulsars import real_pulsars
from psrdash.errors import InputError
from psrdash.io import atnf
from psrdash.io.atnf import read_abridged, read_atnf
from psrdash.pulsars.plausibility import flag_pk
from psrdash.pulsars.weighing import has_mass
from tests.atnf.sample import BINARY, DATABASE, END, database, tarball

NAME = "J0311+4127"


def test_a_record_gives_all_that_a_forecast_needs():
    catalogue = read_atnf(DATABASE)
    pulsar = catalogue.pulsars[NAME]
    assert catalogue.credit.startswith("ATNF Pulsar Catalogue 9.1 (Manchester")
    assert (pulsar.system_type, pulsar.cluster) == ("PSR-NS", "M99")
    assert (pulsar.flux_ujy, pulsar.width_s) == pytest.approx((450, 1.8e-3))
    assert (pulsar.distance_kpc, pulsar.distance_err_kpc) == pytest.approx((2.5, 1.0))
    assert pulsar.proper_motion_mas_yr == pytest.approx(5)
    assert pulsar.measurement("omdot").err_plus == pytest.approx(3e-5)
    assert [name for name, each in catalogue.pulsars.items() if has_mass(each)] == [NAME]
    assert catalogue.pulsars["J0311+4135"].pb_days == pytest.approx(25_000 / 86_400)
    assert catalogue.isolated == (("J0103+2016", "B0100+20"),)
    (skipped,) = catalogue.skipped
    assert (skipped.name, "PB" in skipped.reason) == ("J0500-1000_P", True)


def test_a_record_reads_as_it_does_on_its_own():
    (alone,) = read_pulsars(BINARY.encode(), "one.par").pulsars
    listed = read_atnf(DATABASE).pulsars[NAME]
    assert [m.estimate for m in listed.measurements] == [m.estimate for m in alone.measurements]
    differing = {"measurements": (), "a1_provenance": "user", "distance_err_kpc": None}
    assert replace(listed, **differing, reference="") == replace(alone, **differing, reference="")


@pytest.mark.parametrize(
    ("lines", "distance"),
    [
        ("DIST_A 1.1 x12\nDIST_AMN 1.0 x12\nDIST_AMX 1.3 x12\n", (1.1, 0.15)),
        ("PX 0.50 5 abc+21\n", (2.0, 0.2)),
        ("PX 0.5 4 abc+21\n", (2.5, 1.0)),
        ("DIST_DM 25.000 ymw17\n", (None, None)),
    ],
)
def test_the_best_distance_comes_with_an_error(lines, distance):
    pulsar = read_atnf(database(BINARY + lines.replace("x12", "abc+12"))).pulsars[NAME]
    assert (pulsar.distance_kpc, pulsar.distance_err_kpc) == pytest.approx(distance)


@pytest.mark.parametrize(
    "saved",
    [
        tarball(DATABASE),
        gzip.decompress(tarball(DATABASE)),
        gzip.compress(DATABASE),
        DATABASE.replace(b"\n", b"\r\n"),
        DATABASE.replace(b"\n", b"\n  "),
        DATABASE.decode().encode("utf-16"),
        read_abridged(DATABASE, "psrcat.db")[0],
    ],
    ids=["tarball", "tar", "gzip", "crlf", "indented", "utf-16", "abridged"],
)
def test_however_it_is_saved_it_reads_the_same(saved):
    assert vars(read_atnf(saved)) == vars(read_atnf(DATABASE))


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("GAMMA 1.823E-6 8", "gamma"),
        ("GAMMA 1.823 8", "gamma"),
        ("H3 2.4 3", "h3"),
        ("H3 0.02 91", "h3"),
        ("OMDOT 1.6E-14 5", "omdot"),
        ("PBDOT -1.37 7", "pbdot"),
        ("M2 0.012 2", "m2"),
        ("EPS1 -0.78 15", "eps1"),
    ],
)
def test_a_value_that_physics_rules_out_is_flagged_and_left_out(line, key):
    catalogue = read_atnf(database(f"{BINARY}{line} abc+21\n"))
    pulsar, (flag,) = catalogue.pulsars[NAME], catalogue.flags[NAME]
    assert flag.sentence.startswith(key.upper())
    assert (pulsar.measurement(key), pulsar.pbdot_observed, pulsar.stated) == (None, None, {})
    assert pulsar.ecc == 0.14
    assert pulsar.omdot_deg_yr == (0 if key == "omdot" else 0.05366)


def test_a_position_far_from_the_name_gives_way_to_it():
    catalogue = read_atnf(database(BINARY.replace("03:11:20", "03:31:20")))
    assert catalogue.flags[NAME][0].value == pytest.approx(3.8, abs=0.1)
    assert catalogue.pulsars[NAME].ra_deg == pytest.approx(47.75)


def test_no_real_measurement_is_flagged():
    for pulsar in real_pulsars().values():
        orbit = pulsar.a1_ls, pulsar.pb_s, pulsar.ecc
        for each in pulsar.measurements:
            assert flag_pk(each.parameter, each.value, each.estimate.error, *orbit) is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html>Moved</html>", "not the ATNF catalogue"),
        (BINARY.encode(), "not the ATNF catalogue"),
        (DATABASE[:-90], "cut short"),
        (b"# Number of pulsars is 7\n" + DATABASE, "cut short"),
        (tarball(DATABASE)[:-40], "cut short"),
        (tarball(DATABASE, "other.db"), "holds no psrcat.db"),
        (DATABASE.replace(END.encode(), b"", 1), "run together"),
        (database("PSRJ J0103+2016\nP0 0.9\n"), "no binary"),
        (b"@\n" * 200_001, "200,000 records"),
        (database(*["PSRJ J1\nPB 1\n"] * 20_001), "20,000 binaries"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_no_whole_catalogue_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_atnf(content)


def test_a_tarball_is_unpacked_no_further_than_the_limit(monkeypatch):
    monkeypatch.setattr(atnf, "MAX_UPLOAD_BYTES", 100_000)
    with pytest.raises(InputError, match="unpacked, is larger"):
        read_atnf(tarball(DATABASE + b"\n" * 1_000_000))


def test_damage_gives_only_our_own_errors():
    rng = random.Random(0)
    for whole in [DATABASE, gzip.decompress(tarball(DATABASE))[:4096]] * 60:
        damaged = bytearray(whole)
        for _ in range(8):
            damaged[rng.randrange(len(whole))] = rng.choice(b"0123456789.-E \n")
        with suppress(InputError):
            assert all(each.ps_s > 0 for each in read_atnf(bytes(damaged)).pulsars.values())


def test_an_opening_is_remembered_but_never_stale(database, tmp_path):
    assert vars(load_atnf(database)) == vars(load_atnf(database))
    (parsed,) = (tmp_path / "kept").iterdir()
    parsed.write_bytes(parsed.read_bytes()[:200])
    assert NAME in load_atnf(database).pulsars
    database.write_bytes(DATABASE.replace(b"0.45", b"0.55"))
    assert load_atnf(database).pulsars[NAME].flux_ujy == pytest.approx(550)


def test_both_real_versions_load_whole(shared):
    old, new = (load_atnf(shared / "atnf" / f"psrcat_{v}.db") for v in ("1.50", "2.7.0"))
    for catalogue, records in ((old, 2328), (new, 4351)):
        assert sum(map(len, (catalogue.pulsars, catalogue.skipped, catalogue.isolated))) == records
        assert all(each.reason.startswith("The record has no") for each in catalogue.skipped)
    assert (len(old.pulsars), len(new.pulsars)) == (216, 568)
    typos = {
        "h3": "J0514-4002E J1012-4235 J1208-5936 J1952+2630",
        "pbdot": "J0509+3801 J1227-6208 J1618-3921 J1748-2446av J1748-2446aw",
        "gamma": "J1748-2446ap J1915+1606",
    }
    for key, names in typos.items():
        flagged = {name for name, flags in new.flags.items() if key in [f.key for f in flags]}
        assert flagged == set(names.split())
