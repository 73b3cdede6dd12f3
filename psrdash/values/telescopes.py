"""Radio telescopes: their sensitivity, and where and for how long they can point.

The figures are model-transcribed from the sources that each entry names. They are round values
for one receiver, good for a first forecast; a proposal should use the observatory's own. The
longitudes (east) and heights (above WGS84) are from PINT's list of observatories, and SKA-Mid has
MeerKAT's.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from psrdash.values.specs import Choice
from psrdash.values.survey import Survey
from psrdash.values.units import takes_quantities

_SIDEREAL_HOURS_PER_DEGREE = 23.9345 / 360


@dataclass(frozen=True)
class Telescope:
    """One receiver on one telescope. A transit instrument sees only a stripe along the meridian.

    Attributes:
        sites: what tim files call it, in lower case.
    """

    name: str
    receiver: str
    search_gain_k_jy: float
    timing_gain_k_jy: float
    t_sys_k: float
    bandwidth_mhz: float
    latitude_deg: float
    lowest_elevation_deg: float
    source: str
    stripe_deg: float | None = None
    operating: bool = True
    longitude_deg: float | None = None
    height_m: float = 0.0
    centre_mhz: float = 1400.0
    sites: tuple[str, ...] = ()

    @property
    def band_mhz(self) -> tuple[float, float]:
        """The edges of the band."""
        return self.centre_mhz - self.bandwidth_mhz / 2, self.centre_mhz + self.bandwidth_mhz / 2

    @property
    def figures(self) -> dict[str, Any]:
        """The fields of a survey that the telescope sets."""
        names = "search_gain_k_jy", "timing_gain_k_jy", "t_sys_k", "bandwidth_mhz"
        return {name: getattr(self, name) for name in names}

    def apply(self, survey: Survey) -> Survey:
        """Return the survey as this telescope would make it."""
        return replace(survey, **self.figures)

    @property
    def declinations_deg(self) -> tuple[float, float]:
        """The southern and northern limits of what it can see."""
        reach = 90 - self.lowest_elevation_deg
        return max(self.latitude_deg - reach, -90.0), min(self.latitude_deg + reach, 90.0)

    @takes_quantities
    def tracking_hours(self, dec_deg: float) -> float:
        """Return for how long at a stretch it can follow a source; infinite if that never sets."""
        latitude, dec = math.radians(self.latitude_deg), math.radians(dec_deg)
        lowest = math.sin(math.radians(self.lowest_elevation_deg))
        cos_hour_angle = (lowest - math.sin(latitude) * math.sin(dec)) / (
            math.cos(latitude) * math.cos(dec)
        )
        arc_deg = math.inf
        if cos_hour_angle > -1:
            arc_deg = 2 * math.degrees(math.acos(min(cos_hour_angle, 1.0)))
        if self.stripe_deg is not None:
            arc_deg = min(arc_deg, self.stripe_deg / math.cos(dec))
        return arc_deg * _SIDEREAL_HOURS_PER_DEGREE


_KEANE = "E. Keane's sensitivity comparison (github.com/evanocathain/ngVLA)"
_LAZARUS = "P. Lazarus's site files (github.com/plazar/pyriseset)"

TELESCOPES = {
    "arecibo": Telescope(
        name="Arecibo PALFA",
        receiver="ALFA at 1.4 GHz, outer beams to search and the central one to time",
        search_gain_k_jy=8.2,
        timing_gain_k_jy=10.4,
        t_sys_k=24.0,
        bandwidth_mhz=100.0,
        centre_mhz=1420.0,
        sites=("ao", "arecibo", "aoutc", "3"),
        latitude_deg=18.35,
        longitude_deg=-66.753,
        height_m=451.0,
        lowest_elevation_deg=70.31,
        source="Drummond, Chatziioannou & Fonseca, after Cordes et al. (2006). "
        f"Pointing: {_LAZARUS}.",
        operating=False,
    ),
    "fast": Telescope(
        name="FAST",
        receiver="19-beam receiver, 1.05–1.45 GHz, central beam",
        search_gain_k_jy=16.1,
        timing_gain_k_jy=16.1,
        t_sys_k=24.0,
        bandwidth_mhz=400.0,
        centre_mhz=1250.0,
        sites=("fast", "fa", "k"),
        latitude_deg=25.65,
        longitude_deg=106.857,
        height_m=1109.0,
        lowest_elevation_deg=50.0,
        source="Jiang et al. (2020), arXiv:2002.01786: an efficiency of 0.63 over 300 m, within "
        "26.4° of the zenith. Pointing: Nan et al. (2011), as tabulated in A&A article aa26794-15.",
    ),
    "meerkat": Telescope(
        name="MeerKAT",
        receiver="L band, 0.90–1.67 GHz, all 64 dishes",
        search_gain_k_jy=2.8,
        timing_gain_k_jy=2.8,
        t_sys_k=18.0,
        bandwidth_mhz=770.0,
        centre_mhz=1285.0,
        sites=("meerkat", "mk", "m"),
        latitude_deg=-30.71,
        longitude_deg=21.444,
        height_m=1087.0,
        lowest_elevation_deg=15.0,
        source="Bailes et al. (2020), arXiv:2005.14366. The lower edge of the usable band and the "
        "elevation limit are assumed.",
    ),
    "gbt": Telescope(
        name="GBT",
        receiver="L band, 1.15–1.73 GHz",
        search_gain_k_jy=2.0,
        timing_gain_k_jy=2.0,
        t_sys_k=20.0,
        bandwidth_mhz=580.0,
        centre_mhz=1440.0,
        sites=("gbt", "gb", "1"),
        latitude_deg=38.43,
        longitude_deg=-79.84,
        height_m=824.0,
        lowest_elevation_deg=5.0,
        source=f"Band: GBT Memo 82 (Lockman & Norrod 1992). Gain: {_KEANE}. Pointing: {_LAZARUS}. "
        "The system temperature is assumed.",
    ),
    "parkes": Telescope(
        name="Parkes",
        receiver="13-beam receiver at 1.4 GHz, inner ring to search and the centre to time",
        search_gain_k_jy=0.69,
        timing_gain_k_jy=0.735,
        t_sys_k=23.0,
        bandwidth_mhz=400.0,
        centre_mhz=1382.0,
        sites=("pks", "parkes", "pk", "7"),
        latitude_deg=-33.0,
        longitude_deg=148.264,
        height_m=415.0,
        lowest_elevation_deg=30.5,
        source=f"{_KEANE}. The band's centre and the elevation limit are assumed.",
    ),
    "effelsberg": Telescope(
        name="Effelsberg",
        receiver="7-beam receiver at 1.36 GHz, outer beams to search and the central one to time",
        search_gain_k_jy=1.29,
        timing_gain_k_jy=1.49,
        t_sys_k=21.0,
        bandwidth_mhz=255.0,
        centre_mhz=1360.0,
        sites=("eff", "effelsberg", "effix", "ef", "g"),
        latitude_deg=50.52,
        longitude_deg=6.884,
        height_m=417.0,
        lowest_elevation_deg=8.1,
        source=f"{_KEANE}: efficiencies of 0.455 and 0.525 over 100 m. Pointing: {_LAZARUS}.",
    ),
    "chime": Telescope(
        name="CHIME",
        receiver="400–800 MHz, in transit",
        search_gain_k_jy=1.4,
        timing_gain_k_jy=1.4,
        t_sys_k=50.0,
        bandwidth_mhz=400.0,
        centre_mhz=600.0,
        sites=("chime", "ch", "y"),
        latitude_deg=49.32,
        longitude_deg=-119.624,
        height_m=555.0,
        lowest_elevation_deg=20.68,
        stripe_deg=2.0,
        source="frbpoppy's table of surveys (github.com/TRASAL/frbpoppy). Pointing: north of −20° "
        "(CHIME/Pulsar 2021, ApJS 255, 5), in a stripe 2° wide (the CHIME overview, 2022).",
    ),
    "ska-mid": Telescope(
        name="SKA-Mid",
        receiver="Band 2 where it overlaps MeerKAT's, 0.95–1.67 GHz, all 197 dishes as designed",
        search_gain_k_jy=10.0,
        timing_gain_k_jy=10.0,
        t_sys_k=14.0,
        bandwidth_mhz=720.0,
        centre_mhz=1310.0,
        latitude_deg=-30.71,
        longitude_deg=21.444,
        height_m=1087.0,
        lowest_elevation_deg=15.0,
        source="E. Keane's model of the dishes (github.com/evanocathain/SKA) at 1.4 GHz, without "
        "the atmosphere. The elevation limit is assumed.",
        operating=False,
    ),
}

TELESCOPE = Choice(
    "Telescope",
    "Sets the gains, the system temperature and the bandwidth, and where a source can be seen.",
    {"custom": "Custom", **{key: telescope.name for key, telescope in TELESCOPES.items()}},
    flag="--telescope",
)


def telescope_of(survey: Survey) -> str:
    """Return the key of the telescope whose figures a survey has, or "custom"."""
    matches = (key for key, dish in TELESCOPES.items() if dish.apply(survey) == survey)
    return next(matches, "custom")


def figures_of(key: str) -> dict[str, Any]:
    """Return the fields of a survey that a telescope sets; none for a custom or unknown one."""
    known = TELESCOPES.get(key.strip().casefold())
    return known.figures if known else {}
