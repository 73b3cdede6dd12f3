"""Real campaigns from their par and tim files, and simulated ones."""

import io
import math
import re
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from psrdash.io.par.noise import read_noise
from psrdash.io.par.reader import read_par
from psrdash.io.toas import read_toas
from psrdash.physics import kepler
from psrdash.timing.noise.campaign import Segment, TimingCampaign, planned_segment
from psrdash.timing.noise.typical import completed
from psrdash.timing.orbit import orbit_of
from psrdash.timing.pint_engine import quiet_and_offline
from psrdash.values.binary import Binary
from psrdash.values.motion import Motion, Orientation
from psrdash.values.noise import ASTROMETRY, NoiseModel, PowerLaw

AGREEING = (
    *("B1855+09", "J0740+6620", "J1741+1351", "J1853+1303"),
    *("J2017+0603", "J2043+1711", "J2302+4442", "J2317+1439"),
)
EXPLAINED = ("J1903+0327", "J1640+2224")


@dataclass(frozen=True)
class Real:
    par_text: str
    tim_text: str
    campaign: TimingCampaign

    @property
    def par(self):
        return read_par(self.par_text)

    def published(self, key):
        """The value and error on a line of the par file."""
        value, _, error = re.search(rf"(?m)^{key} +(.*)", self.par_text)[1].split()
        return float(value), float(error)

    @property
    def amplitude(self):
        return "H3" if "H3" in self.campaign.model.fitted else "M2"

    def binary(self, sin_i=None):
        """The file's orbit around 1.4 M☉. A linear σ(M2) or σ(H3) depends on no mass."""
        par = self.par
        sin_i = sin_i or par.sini
        mc = kepler.companion_mass(kepler.mass_function(par.a1_ls, par.pb_days * 86400), 1.4, sin_i)
        incl_deg = math.degrees(math.asin(sin_i))
        binary = Binary(1.4, mc, incl_deg, par.ecc, par.pb_days, par.omega_deg, 0.0, par.ps_s)
        if "OMDOT" in self.campaign.model.fitted:
            return binary
        # Without ω̇, the fitted period runs from node to node.
        return replace(binary, pb_days=par.pb_days * (1 + orbit_of(binary).advance))

    def for_pint(self):
        """PINT's own reading of both files, at the geocentre so that it needs no clock files."""
        from pint.models import get_model
        from pint.toa import get_TOAs

        par = re.sub(r"(?m)^(EPHEM|CLK|TZR\w+|T2CMETHOD) .*\n", "", self.par_text)
        tim = re.sub(r"(?m)^C .*\n", "", self.tim_text)
        tim = re.sub(r"(?m)^((?:\S+ +){4})\S+", r"\1coe", tim)
        with quiet_and_offline():
            model = get_model(io.StringIO(f"{par}\nEPHEM builtin\nCLK TT(TAI)\n"))
            return model, get_TOAs(io.StringIO(tim), ephem="builtin", include_bipm=False)


@cache
def real(folder, name):
    par_text, tim_text = (
        (folder / "campaigns" / f"{name}.{end}").read_text() for end in ("par", "tim")
    )
    return Real(par_text, tim_text, campaign_from(par_text, tim_text))


def campaign_from(par_text, tim_text):
    par, noise, (toas, _) = read_par(par_text), read_noise(par_text), read_toas(tim_text)
    model, instrument, _ = completed(noise.model, noise.instrument, toas, par.ps_s)
    sky_deg = par.ra_deg, par.dec_deg
    return TimingCampaign((Segment(toas, instrument),), model, par.t0_mjd, sky_deg, noise.motion)


WIDE = Binary(1.5, 0.3, 70.0, 0.01, 40.3, 176.0, 0.0, 0.0046)
ECCENTRIC = Binary(1.35, 1.25, 75.0, 0.3, 0.43, 100.0, 0.0, 0.03)
DDK = Motion(60.0, 0.3, 0.05, orientation=Orientation(207.0, True, 3.3, (48.0, -36.0)))


def two_telescopes(motion=None, epochs=70):
    """Four years with a DM at each epoch, a gap, and three years at a better telescope."""
    random = np.random.default_rng(1)
    first = planned_segment(
        random.uniform(58000, 59500, epochs),
        0.3,
        (700, 1700),
        telescope="first",
        jitter_us=6.0,
        dm_each_epoch=True,
    )
    second = planned_segment(
        random.uniform(60000, 61100, epochs), 0.1, (900, 1670), telescope="second", jitter_us=6.0
    )
    processes = PowerLaw(-13.3, 3.5, modes=12), PowerLaw(-13.0, 2.5, 2.0, modes=15)
    model = NoiseModel(processes, ASTROMETRY | {"DM", "DM1"})
    return TimingCampaign((first, second), model, 59500.0, (69.3, -47.25), motion)
