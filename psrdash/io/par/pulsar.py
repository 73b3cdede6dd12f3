"""The measurements in a par file that can weigh its pulsar."""

from dataclasses import replace

from psrdash.errors import InputError
from psrdash.io.par.reader import ParFile
from psrdash.masses.measurement import Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.record import NAME, Pulsar

_SOURCE = "par file"
_SHAPIRO_FORMS = ({"m2", "sini"}, {"h3", "stig"})


def pulsar_of_par(
    par: ParFile, fallback_name: str, *, use_pbdot: bool = False
) -> tuple[Pulsar, tuple[str, ...]]:
    """Return a par file's pulsar, and a note for each value that is converted or left out."""
    name = (par.name or fallback_name)[: NAME.longest]
    pulsar = Pulsar(name, par.ps_s, par.pb_days, par.a1_ls, par.ecc or 0.0, reference=_SOURCE)
    notes = list(par.notes)
    if par.ecc is None:
        notes.append("The file gives no eccentricity, so the orbit is taken to be circular.")
    if unmeasured := [key.upper() for key in par.pk if key not in par.measured]:
        notes.append(
            f"Left out, as having no error or only being derived: {', '.join(unmeasured)}."
        )

    values = {key: (each.value, each.error or 0.0) for key, each in par.measured.items()}
    if "pbdot" in values and not use_pbdot:
        del values["pbdot"]
        notes.append(
            "PBDOT is left out, because an observed value includes the system's motion in the "
            "Galaxy. It can be added once that is removed or known to be negligible."
        )
    if all(form & values.keys() for form in _SHAPIRO_FORMS):
        kept = max(_SHAPIRO_FORMS, key=lambda form: len(form & values.keys()))
        if kept <= values.keys():
            values = {k: v for k, v in values.items() if k in kept or not _is_shapiro(k)}
            used = " and ".join(sorted(kept)).upper()
            notes.append(f"The file describes the Shapiro delay twice. {used} are used.")
    if (total := values.pop("mtot", None)) and "omdot" not in values:
        mass, error = total
        omdot = pulsar.predict("omdot", mass, 0.0, 1.0)
        values["omdot"] = (omdot, 2 / 3 * omdot * error / mass)
        notes.append("The total mass MTOT enters as the periastron advance that it implies.")

    measurements = []
    for key, (value, error) in values.items():
        try:
            measurements.append(Measurement(key, value, error, error, reference=_SOURCE))
        except InputError as problem:
            notes.append(f"{PARAMETERS[key].label} is left out. {problem}")
    return replace(pulsar, measurements=tuple(measurements)), tuple(notes)


def _is_shapiro(parameter: str) -> bool:
    return any(parameter in form for form in _SHAPIRO_FORMS)
