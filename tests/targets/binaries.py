"""Made-up binaries, one of each kind that a ranking must tell apart."""

import functools
from dataclasses import replace

from psrdash.analysis.targets.ranking import rank_targets
from psrdash.masses.measurement import Measurement
from psrdash.physics.constants import DAY_S, YEAR_S
from psrdash.physics.post_keplerian import periastron_advance
from psrdash.pulsars.record import Pulsar

START_MJD = 62000.0
_PLACE = {"ra_deg": 100.0, "dec_deg": -20.0, "distance_kpc": 1.5}
_OMDOT = 57.29578 * YEAR_S * periastron_advance(2.3, 20 * DAY_S, 0.4)

CIRCULAR = Pulsar(
    "Circular", 0.003, 5.0, 7.0, 1e-5, (), "PSR-WD", flux_ujy=900, width_s=2e-4, **_PLACE
)
DOUBLE = Pulsar("Double", 0.04, 0.8, 3.5, 0.3, (), "PSR-NS", flux_ujy=150, width_s=2e-3, **_PLACE)
PRECESSING = Pulsar(
    *("Precessing", 0.004, 20.0, 12.0, 0.4, (Measurement("omdot", _OMDOT, 2e-5, 2e-5),)),
    cluster="Ter 5",
    **_PLACE,
)
SPIDER = replace(CIRCULAR, name="Spider", pb_days=0.3, a1_ls=0.6, system_type="PSR-UL")
WEIGHED = replace(
    CIRCULAR,
    name="Weighed",
    ps_s=0.0031,
    pb_days=8.6866,
    a1_ls=11.2912,
    measurements=(Measurement("m2", 0.49, 3e-3, 3e-3), Measurement("sini", 0.9999, 4e-6, 4e-6)),
)
NORTHERN = replace(CIRCULAR, name="Northern", ps_s=0.005, dec_deg=70.0)
ALL = (CIRCULAR, DOUBLE, PRECESSING, SPIDER, WEIGHED, NORTHERN)


@functools.cache
def ranked():
    return rank_targets("meerkat", 100, pulsars=ALL, start_mjd=START_MJD)


def target_of(found, name):
    return next(each for each in found.targets if each.name == name)
