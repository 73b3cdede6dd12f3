"""The one vocabulary of a pulsar's values: each key's name, other spellings, unit and range."""

from dataclasses import dataclass, replace
from typing import Any

from psrdash.io.tables.header import Column
from psrdash.masses.measurement import NOTE, REFERENCE
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.record import Pulsar
from psrdash.values import binary, scenario, survey
from psrdash.values.specs import Number, Spec, Text, specs

ABOUT_MEASUREMENT = ("provenance", "reference", "note")
REPORTED = {"mp_reported": binary.PULSAR_MASS, "mc_reported": binary.COMPANION_MASS}


@dataclass(frozen=True)
class Key(Column):
    """A value's column in a table, with its name in a par file and the unit that it has there."""

    par: str = ""
    par_unit: str = ""


def _key(name: str, spec: Spec, par: str = "", *others: str, unit: str = "", **more: Any) -> Key:
    aliases = tuple(filter(None, (par, *others)))
    units = ((par.casefold(), unit),) if unit else ()
    return Key(name, spec, aliases, units_of_aliases=units, par=par, par_unit=unit, **more)


def _aside(name: str, spec: Spec, par: str = "", *others: str, **more: Any) -> Key:
    return _key(name, spec, par, *others, incidental=True, **more)


def _signed(label: str, unit: str, largest: float) -> Number:
    return Number(label, unit, "", (-largest, largest))


def _text(label: str) -> Text:
    return replace(NOTE, label=label)


_PULSAR = specs(Pulsar)
_PK = {name: parameter.quantity for name, parameter in PARAMETERS.items()}
_PK["pbdot"] = replace(_PK["pbdot"], limits=(-1e9, 1e9))  # it may be in units of 10⁻¹²
_OTHER_PK_NAMES = {"stig": ("stigma", "varsigma", "ς"), "gamma": ("γ",)}
_SIGNED_AXIS = replace(binary.PROJECTED_AXIS, limits=(-1e6, 1e6))
_NAMES = ("psrj", "jname", "pulsar", "pulsar name", "source", "system")

# fmt: off
_VALUES = (
    _key("name", scenario.NAME, "PSR", *_NAMES, or_else="aliases"),
    _aside("aliases", _text("Other names"), "PSRB", "bname"),
    _key("ps_s", binary.SPIN_PERIOD, "P0", "p", "pspin", "pulse period", or_else="f0_hz"),
    _key("f0_hz", Number("Spin frequency", "Hz", "", (1e-2, 2e3)), "F0"),
    _key("pb_days", binary.ORBITAL_PERIOD, "PB", "porb", "binary period", or_else="fb0_hz"),
    _key("fb0_hz", Number("Orbital frequency", "Hz", "", (1.2e-10, 0.11)), "FB0"),
    _key("a1_ls", _SIGNED_AXIS, "A1", "x", "asini", "projected axis"),
    _key("ecc", binary.ECCENTRICITY, "ECC", "e"),
    _key("omega_deg", binary.PERIASTRON_LONGITUDE, "OM", "ω"),
    _aside("t0_mjd", Number("Time of periastron", "MJD", "", (0, 2e5)), "T0"),
    _aside("tasc_mjd", Number("Time of the ascending node", "MJD", "", (0, 2e5)), "TASC"),
    _key("eps1", _signed("e sin ω", "", 1), "EPS1"),
    _key("eps2", _signed("e cos ω", "", 1), "EPS2"),
    _aside("omdot_deg_yr", scenario.PERIASTRON_DRIFT),
    _aside("model", _text("Binary model"), "BINARY"),
    _aside("ra_deg", scenario.RIGHT_ASCENSION, "RAJ", "rajd", unit="hourangle", sixtieths=15),
    _aside("dec_deg", scenario.DECLINATION, "DECJ", "decjd", sixtieths=1),
    _aside("elong_deg", _signed("Ecliptic longitude", "°", 360), "ELONG", sixtieths=1),
    _aside("elat_deg", _signed("Ecliptic latitude", "°", 90), "ELAT", sixtieths=1),
    _key("flux_ujy", survey.FLUX, "S1400", unit="mJy"),
    _key("width_s", _PULSAR["width_s"], "W50", unit="ms"),
    _aside("tres_us", Number("Rms residual", "µs", "", (0, 1e9)), "TRES"),
    _aside("dm_pc_cm3", _PULSAR["dm_pc_cm3"], "DM"),
    _aside("system_type", _text("Companion type"), "BINCOMP", "companion", "type"),
    _aside("cluster", _PULSAR["cluster"]),
    _aside("associations", _text("Associations"), "ASSOC"),
    _aside("distance_kpc", _PULSAR["distance_kpc"], "DIST_A", "dist", errors="distance"),
    _aside("least_distance_kpc", Number("Least distance", "kpc", "", (0, 1e4)), "DIST_AMN"),
    _aside("greatest_distance_kpc", Number("Greatest distance", "kpc", "", (0, 1e4)), "DIST_AMX"),
    _aside("dm_distance_kpc", Number("Distance from the DM", "kpc", "", (0, 1e4)), "DIST_DM"),
    _aside("px_mas", _signed("Parallax", "mas", 1e4), "PX", errors="px"),
    _aside("proper_motion_mas_yr", _PULSAR["proper_motion_mas_yr"], "PMTOT", errors="pmtot"),
    *(
        _aside(name.lower(), _signed(name, "mas/yr", 1e4), name, errors=name.lower())
        for name in ("PMRA", "PMDEC", "PMELONG", "PMELAT")
    ),
    *(
        _key(name, quantity, name.upper(), *_OTHER_PK_NAMES.get(name, ()), errors=name)
        for name, quantity in _PK.items()
    ),
    _key("kin", Number("KIN", "°", "", binary.INCLINATION.limits), "KIN", errors="kin"),
    _key("shapmax", _signed("SHAPMAX", "", 1e3), "SHAPMAX", errors="shapmax"),
    _key("pbdot_observed", _signed("Observed orbital decay", "", 1e-3), errors="pbdot_observed"),
    *(_key(name, replace(mass, label=f"Reported {name[:2]}", flag=""), errors=name[:2])
      for name, mass in REPORTED.items()),
    _aside("reference", REFERENCE),
    _aside("note", NOTE),
    _aside("sources", replace(NOTE, label="Sources")),
    # The pulsar checks what these say.
    _key("a1_provenance", _text("a1_provenance")),
    *(_key(f"{n}_{word}", _text(f"{n}_{word}")) for n in PARAMETERS for word in ABOUT_MEASUREMENT),
)
# fmt: on


def _errors_of(value: Key) -> list[Key]:
    stem = value.errors
    spellings = (f"{stem}_error", f"{stem}_sigma", f"{stem}_unc", f"sigma_{stem}", f"e_{stem}")
    aliases = {f"{stem}_err": spellings, f"{stem}_err_minus": (), f"{stem}_err_plus": ()}
    about: dict[str, Any] = {"unit_of": value.name, "incidental": value.incidental}
    return [
        _key(name, Number(name, value.unit, "A 1σ error.", (0, 1e30)), "", *others, **about)
        for name, others in aliases.items()
        if stem
    ]


KEYS = {key.name: key for value in _VALUES for key in (value, *_errors_of(value))}
