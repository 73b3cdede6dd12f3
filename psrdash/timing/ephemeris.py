"""A binary and its schedule as the text of a par file, in the DDGR model."""

import math

from psrdash.physics.constants import DAY_S
from psrdash.timing.orbit import orbit_of
from psrdash.timing.schedule import Schedule
from psrdash.values.binary import Binary

# The sky position of the paper's simulations, for a pulsar whose own is unknown.
PAPER_SKY_DEG = (229.5700, 49.0761)


def par_text(binary: Binary, schedule: Schedule, name: str = "SIM") -> str:
    """Return the model whose fit `uncertainties.mass_errors` forecasts."""
    orbit = orbit_of(binary)
    ra_deg, dec_deg = schedule.sky_deg or PAPER_SKY_DEG
    astrometry = " 1" if schedule.sky_deg else ""
    epoch = schedule.start_mjd + float(schedule.days[0] + schedule.days[-1]) / 2
    entries = {
        "PSR": name,
        "EPHEM": "builtin",
        "CLOCK": "TT(TAI)",
        "UNITS": "TDB",
        "RAJ": _sexagesimal(ra_deg % 360 / 15) + astrometry,
        "DECJ": _sexagesimal(dec_deg) + astrometry,
        "PMRA": "0" + astrometry,
        "PMDEC": "0" + astrometry,
        "PX": "1" + astrometry,
        "POSEPOCH": f"{epoch:.0f}",
        "PEPOCH": f"{epoch:.0f}",
        "TZRMJD": f"{epoch:.0f}",
        "TZRSITE": "@",
        "TZRFRQ": "1400",
        "F0": f"{1 / binary.ps_s!r} 1",
        "F1": "0 1",
        "DM": "0",
        "BINARY": "DDGR",
        "PB": f"{binary.pb_days!r} 1",
        "A1": f"{orbit.axis!r} 1",
        "ECC": f"{orbit.ecc!r} 1",
        "OM": f"{binary.omega_deg % 360!r} 1",
        "T0": f"{schedule.start_mjd - orbit.since_periastron / DAY_S!r} 1",
        "MTOT": f"{binary.mp + binary.mc!r} 1",
        "M2": f"{binary.mc!r} 1",
    }
    return "".join(f"{key:<9}{value}\n" for key, value in entries.items())


def _sexagesimal(angle: float) -> str:
    seconds, milliseconds = divmod(math.floor(abs(angle) * 3_600_000), 1000)
    minutes, seconds = divmod(seconds, 60)
    whole, minutes = divmod(minutes, 60)
    return f"{'-' if angle < 0 else ''}{whole:02d}:{minutes:02d}:{seconds:02d}.{milliseconds:03d}"
