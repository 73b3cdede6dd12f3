"""The paper's 48 pulsars, from the tables in `psrdash/data`."""

import csv
import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import resources
from types import MappingProxyType
from typing import Any

from psrdash.errors import InputError
from psrdash.io.tables.pulsars import merged
from psrdash.masses.measurement import Estimate, Measurement
from psrdash.pulsars.identity import Register, updated
from psrdash.pulsars.names import meant_by, name_key
from psrdash.pulsars.record import Pulsar
from psrdash.values.known import catalogued
from psrdash.values.specs import listed, quoted

# Why the paper has no posterior for two of its pulsars.
NO_POSTERIOR = {
    "J0621+1002": "Its Shapiro delay was not detected, so the source gives only a limit on the "
    "inclination, with no value and error to use.",
    "J1518+4904": "Its reported inclination already rests on the periastron advance, so using "
    "both would count one measurement twice.",
}

# Why eight of our masses are not those of the paper's table.
UNLIKE_THE_PAPER = {
    "J0437-4715": "We use the catalogue's companion mass, 0.224(4) M☉. Its source has several "
    "solutions, and the paper's values are reproduced with 0.221(4).",
    "J1543-5149": "The catalogue rounds the errors of h₃ and ς to one digit, so our mass is a "
    "third less precise than the paper's.",
    "J1748-2446ap": "Its Einstein delay is a non-detection, so the prior matters. The paper's "
    "values are reproduced under the prior that is flat in the masses.",
    "J1757-1854": "Our ω̇ and γ are inferred from the paper's released samples, which themselves "
    "lie 0.003 M☉ below its table.",
    "J1807-2500B": "We use the published ω̇, and agree with the reported mass. The paper's values "
    "are reproduced with a slightly larger and more precise ω̇.",
    "J1903+0327": "We use the published r and s, without their correlation. The paper uses h₃ and "
    "ς, which give a narrower mass.",
    "J2043+1711": "We use the published r and s, without their correlation. The paper uses h₃ and "
    "ς, which give a narrower mass.",
    "J2222-0137": "We use the published ω̇. The slightly larger one that the paper's released "
    "samples imply removes most of the difference.",
}

# Systems with a well-measured mass that the paper leaves out, and what that mass relies on.
LEFT_OUT = {
    "J0737-3039A/B (the Double Pulsar)": "Its masses use the ratio of the two pulsars' orbits and "
    "a timing model of its own.",
    "J0337+1715": "It is in a triple system, which needs a dynamical model of its own.",
    "J0348+0432, J1012+5307 and J1738+0333": "Their masses need optical observations of the "
    "white dwarf.",
    "B2303+46": "Timing gives only its total mass, which is split with an estimate of the white "
    "dwarf's.",
}

# An example to add. Values of the ATNF Pulsar Catalogue, after Kramer et al. (2006).
DOUBLE_PULSAR = Pulsar(
    "J0737-3039A",
    ps_s=0.0226993786,
    pb_days=0.10225156248,
    a1_ls=1.415032,
    ecc=0.0877775,
    measurements=(
        Measurement("omdot", 16.89947, 0.00068, 0.00068),
        Measurement("gamma", 3.856e-4, 2.6e-6, 2.6e-6),
        Measurement("pbdot", -1.252e-12, 1.7e-14, 1.7e-14),
        Measurement("sini", 0.99974, 0.00039, 0.00039),
    ),
    system_type="PSR-NS",
    reference="psrcat ksm+06",
    **catalogued("J0737-3039A"),
)


@dataclass(frozen=True)
class PaperMasses:
    """A row of the paper's table of reconstructed masses."""

    mp: Estimate
    mc: Estimate
    incl_deg: Estimate


@functools.cache
def real_pulsars() -> Mapping[str, Pulsar]:
    """Return the paper's pulsars by name, in its order."""
    measurements: dict[str, list[Measurement]] = {}
    for row in _rows("pk.csv"):
        measurements.setdefault(row.pop("name"), []).append(Measurement(**row))
    pulsars = {}
    for row in _rows("orbits.csv"):
        reported = {f"{mass}_reported": _take(row, mass, "_reported") for mass in ("mp", "mc")}
        row |= catalogued(row["name"])
        pulsar = Pulsar(**row, **reported, measurements=tuple(measurements[row["name"]]))
        pulsars[pulsar.name] = pulsar
    return MappingProxyType(pulsars)


@functools.cache
def paper_masses() -> Mapping[str, PaperMasses]:
    """Return the masses that the paper reconstructs for 46 of its pulsars, to compare with."""
    rows = _rows("paper_masses.csv")
    return MappingProxyType(
        {
            row["name"]: PaperMasses(_take(row, "mp"), _take(row, "mc"), _take(row, "incl_deg"))
            for row in rows
        }
    )


def is_as_shipped(pulsar: Pulsar) -> bool:
    """Tell whether this is one of the paper's pulsars, with no value changed or left out."""
    return pulsar == real_pulsars().get(pulsar.name)


def why_unlike_the_paper(pulsar: Pulsar) -> str:
    """Say why our mass is not the paper's. The reasons hold only for the shipped values."""
    return UNLIKE_THE_PAPER.get(pulsar.name, "") if is_as_shipped(pulsar) else ""


def why_no_posterior(pulsar: Pulsar) -> str:
    """Say why the paper has no posterior. The reasons hold only for the shipped values."""
    return NO_POSTERIOR.get(pulsar.name, "") if is_as_shipped(pulsar) else ""


def with_own(own: Iterable[Pulsar]) -> dict[str, Pulsar]:
    """Return the real pulsars and the user's, whose version of a real one takes its place."""
    sample = dict(real_pulsars())
    real = Register(sample.values())
    for pulsar in own:
        replaced = real.match(pulsar)
        if replaced and sample.get(replaced.name) is replaced:
            del sample[replaced.name]
        sample[pulsar.name] = pulsar
    return sample


def with_added(
    own: Iterable[Pulsar], added: Iterable[Pulsar]
) -> tuple[tuple[Pulsar, ...], tuple[str, ...]]:
    """Return the user's pulsars with more, and a note on each that updates one of the sample."""
    own = tuple(own)
    sample = Register(with_own(own).values())
    pulsars, notes = [], []
    for new in added:
        old = sample.match(new)
        pulsars.append(updated(old, new) if old else new)
        if old and old != pulsars[-1]:
            notes.append(_what_was_updated(old, new, pulsars[-1]))
    return merged(own, pulsars), tuple(notes)


def _what_was_updated(old: Pulsar, new: Pulsar, result: Pulsar) -> str:
    if name_key(new.name) in map(name_key, old.names):
        sentences = [f"{new.name} updates {old.name} of the sample."]
    else:
        sentences = [f"{new.name} has the periods or a name of {old.name}, and takes its place."]
    if kept := [
        m.parameter.upper() for m in result.measurements if not new.measurement(m.parameter)
    ]:
        sentences.append(f"Kept from before: {listed(kept)}.")
    if old.mp_reported and not result.mp_reported:
        sentences.append(f"The reported mass of {old.mp_reported} M☉ no longer counts.")
    return " ".join(sentences)


def find_among(name: str, pulsars: Mapping[str, Pulsar]) -> Pulsar:
    """Return the one of some pulsars that a name or its unique beginning means."""
    matches = meant_by(name, {each: pulsar.names for each, pulsar in pulsars.items()})
    if len(matches) == 1:
        return pulsars[matches[0]]
    if matches:
        raise InputError(f"{quoted(name)} could be {' or '.join(matches)}. Give the whole name.")
    raise InputError(f"No pulsar of the sample is called {quoted(name)}.")


def _rows(file_name: str) -> list[dict]:
    text = (resources.files("psrdash") / "data" / file_name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _take(row: dict, quantity: str, suffix: str = "") -> Any:
    """Remove a value and its errors from a row, and return them, or None if they are blank."""
    cells = [row.pop(quantity + ending) for ending in (suffix, "_err_minus", "_err_plus")]
    return Estimate(*map(float, cells)) if cells[0] else None
