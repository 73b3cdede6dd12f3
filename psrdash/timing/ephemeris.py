"""A binary and its schedule as the text of a par file, in the DDGR model."""

from psrdash.physics.constants import DAY_S
from psrdash.timing.orbit import orbit_of
from psrdash.timing.schedule import Schedule
from psrdash.values.binary import Binary

# The sky position of the paper's simulations, for a pulsar whose own is unknown.
PAPER_SKY_DEG = (229.5700, 49.0761)


def par_text(
    binary: Binary,
    schedule: Schedule,
    name: str = "SIM",
    sky_deg: tuple[float, float] = PAPER_SKY_DEG,
) -> str:
    """Return the model whose fit `uncertainties.mass_errors` forecasts, for PINT or tempo2.

    `sky_deg` places a pulsar whose schedule fits no astrometry, and so holds no position.
    """
    orbit = orbit_of(binary)
    ra_deg, dec_deg = schedule.sky_deg or sky_deg
    astrometry = " 1" if schedule.sky_deg else ""
    epoch = schedule.start_mjd + float(schedule.days[0] + schedule.days[-1]) / 2
    entries = {
        "PSR": name,
        "EPHEM": "DE405",  # which PINT's built-in ephemeris approximates
        "CLOCK": "TT(TAI)",
        "UNITS": "TDB",
        "MODE": "1",  # or tempo2 gives every TOA the same weight
        "RAJ": _sexagesimal(ra_deg % 360 / 15) + astrometry,
        "DECJ": _sexagesimal(dec_deg) + astrometry,
        "PMRA": "0" + astrometry,
        "PMDEC": "0" + astrometry,
        "PX": "1" + astrometry,
        "POSEPOCH": f"{epoch:.0f}",
        "PEPOCH": f"{epoch:.0f}",
        "DMEPOCH": f"{epoch:.0f}",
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
    seconds, microseconds = divmod(round(abs(angle) * 3600e6), 10**6)
    minutes, seconds = divmod(seconds, 60)
    whole, minutes = divmod(minutes, 60)
    return f"{'-' if angle < 0 else ''}{whole:02d}:{minutes:02d}:{seconds:02d}.{microseconds:06d}"
