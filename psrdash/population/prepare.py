"""From pulsars to a sample: whose masses enter how, and who lies outside the model."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from psrdash.errors import InputError
from psrdash.masses.measurement import Estimate
from psrdash.masses.posterior import QUANTITIES, MassPosterior
from psrdash.physics.kepler import sin_inclination
from psrdash.population.model.library import model_named
from psrdash.population.model.log_mixture import UNRESOLVED_ECC
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.sample import (
    BINARY_FIELDS,
    Sample,
    check_count,
    digest,
    without_companion,
)
from psrdash.progress import Progress, silent
from psrdash.pulsars.identity import twins
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.reported import ReportedMass
from psrdash.values.specs import listed

# Returns a pulsar's posterior under the named prior, or raises an `InputError` if it has none.
Weigher = Callable[[Pulsar, str], MassPosterior]

_ECC_SLACK = 0.01  # lets in J1748-2446ap, at e = 0.905
_LEAST_SHARE_INSIDE = 0.05
_STEEPEST_SINE = 0.999  # rounded masses cannot tell an orbit to be any nearer to edge-on
_EXACT = ("ecc", "log10_pb", "log10_ps")


def prepare_sample(
    pulsars: Sequence[Pulsar],
    model: str,
    weigh: Weigher,
    progress: Progress = silent,
    reported: Sequence[ReportedMass] = (),
) -> Sample:
    """Return the pulsars whose masses are known, or name those that the model cannot hold.

    A model with orbits takes the posterior of both masses. One without takes the reported
    mass as a split Gaussian or, where none is reported, the posterior of the pulsar's mass. It
    also takes `reported` masses, each in the place of any pulsar of its name.
    """
    check_pulsars(pulsars, model, reported)
    fingerprint, given = fingerprint_of(pulsars, reported), {name_key(m.name) for m in reported}
    replaced = [each.name for each in pulsars if given & set(map(name_key, each.names))]
    pulsars = [each for each in pulsars if each.name not in replaced]
    joint, masses, binaries, conflicts = model_named(model).has_orbits, {}, {}, []
    for done, pulsar in enumerate(pulsars):
        progress(done / len(pulsars), f"Weighing pulsar {done + 1:,} of {len(pulsars):,}")
        posterior = _posterior(pulsar, weigh)
        binaries[pulsar.name] = _best_binary(pulsar, posterior)
        if pulsar.mp_reported and not joint:
            masses[pulsar.name] = without_companion(_split_gaussian(pulsar.mp_reported))
        elif posterior:
            both = posterior.mp, posterior.mc
            masses[pulsar.name] = both if joint else without_companion(posterior.mp)
            conflicts += [f"{name.upper()} of {pulsar.name}" for name in posterior.left_out]
    for each in reported:
        masses[each.name] = without_companion(_split_gaussian(each.mass))
        binaries[each.name] = [math.nan] * len(BINARY_FIELDS)
    _refuse_outsiders({name: _masses_outside(*draws) for name, draws in masses.items()})
    weighed = [pulsar for pulsar in pulsars if pulsar.name in masses]
    orbits = [_exact_values(pulsar) for pulsar in weighed]
    exact = {name: np.array([orbit[name] for orbit in orbits]) for name in _EXACT if joint}
    notes = _joint_notes(weighed) if joint else []
    if conflicts:
        notes.append(f"Left out, in conflict with the other PK values: {listed(conflicts)}.")
    if pairs := [f"{later.name} (as {first.name})" for first, later in twins(weighed)]:
        notes.append(f"Perhaps counted twice, having the periods of another: {listed(pairs)}.")
    if lacking := [pulsar.name for pulsar in pulsars if pulsar.name not in masses]:
        wanted = "posterior of both masses" if joint else "measured mass"
        notes.insert(0, f"Left out, having no {wanted}: {listed(lacking)}.")
    check_count(len(masses), notes)
    sample = Sample.of(masses, exact, fingerprint, [*notes, *_reported_notes(reported, replaced)])
    if others := {each.name for each in reported if not each.is_radio}:
        sample = replace(sample, parts=tuple(int(name in others) for name in sample.names))
    best = np.array([binaries[name] for name in sample.names])
    return replace(sample, binaries=dict(zip(BINARY_FIELDS, best.T, strict=True)))


def check_pulsars(
    pulsars: Sequence[Pulsar], model: str, reported: Sequence[ReportedMass] = ()
) -> None:
    """Refuse what shows without weighing: too few or too many, twins, orbits outside the model."""
    check_count(len(pulsars) + len(reported))
    for kind in pulsars, reported:
        if twice := [name for name, n in Counter(each.name for each in kind).items() if n > 1]:
            raise InputError(f"Given more than once: {listed(twice)}. Keep one of each name.")
    if reported and model_named(model).has_orbits:
        raise InputError(
            f"The {model} model needs orbits, and these have a mass alone: "
            f"{listed([each.name for each in reported], 3)}. Choose the mass-only model."
        )
    if model_named(model).has_orbits:
        _refuse_outsiders({pulsar.name: orbit_outside(pulsar) for pulsar in pulsars})


def fingerprint_of(pulsars: Iterable[Pulsar], masses: Iterable[ReportedMass] = ()) -> str:
    """Return what changes with any number that a fit takes from these pulsars."""

    def numbers(pulsar: Pulsar) -> tuple:
        measured = [(m.parameter, m.value, m.err_minus, m.err_plus) for m in pulsar.measurements]
        reported = pulsar.mp_reported and tuple(vars(pulsar.mp_reported).values())
        orbit = pulsar.ps_s, pulsar.pb_days, pulsar.a1_ls, pulsar.ecc
        return pulsar.name, orbit, measured, reported

    plain = [(each.name, *vars(each.mass).values(), each.is_radio) for each in masses]
    return digest([*map(numbers, pulsars), *plain])


def orbit_outside(pulsar: Pulsar) -> str:
    """Return which of its eccentricity and periods puts a pulsar outside the model, or nothing."""
    values = _exact_values(pulsar).items()
    return next((_range_words(name) for name, x in values if not AXES[name].holds(np.array(x))), "")


def _exact_values(pulsar: Pulsar) -> dict[str, float]:
    highest = AXES["ecc"].high
    return {
        "ecc": highest if highest < pulsar.ecc <= highest + _ECC_SLACK else pulsar.ecc,
        "log10_pb": math.log10(pulsar.pb_days),
        "log10_ps": math.log10(pulsar.ps_s),
    }


def _posterior(pulsar: Pulsar, weigh: Weigher) -> MassPosterior | None:
    try:
        return weigh(pulsar, "mass")
    except InputError:
        return None


def _best_binary(pulsar: Pulsar, posterior: MassPosterior | None) -> list[float]:
    """Return a pulsar's `BINARY_FIELDS`: at its posterior's medians, or its reported masses."""
    masses = [math.nan] * len(QUANTITIES)
    if posterior:
        masses = [posterior.estimate(name).value for name in QUANTITIES]
    elif pulsar.mp_reported and pulsar.mc_reported:
        mp, mc = pulsar.mp_reported.value, pulsar.mc_reported.value
        sin_i = min(sin_inclination(pulsar.mass_function, mp, mc), _STEEPEST_SINE)
        masses = [mp, mc, math.degrees(math.asin(sin_i))]
    return [*masses, pulsar.ecc, pulsar.pb_days, pulsar.ps_s]


def _split_gaussian(mass: Estimate, draws: int = 4096) -> Floats:
    """Return evenly spaced quantiles of two half-Gaussians that meet at the reported value."""
    quantile = (np.arange(draws) + 0.5) / draws
    total = mass.minus + mass.plus
    below = mass.minus / total if total else 0.5
    z = ndtri(np.interp(quantile, [0, below, 1], [0, 0.5, 1]))
    return mass.value + z * np.where(z < 0, mass.minus, mass.plus)


def _masses_outside(mp: Floats, mc: Floats) -> str:
    inside = AXES["mp"].holds(mp)
    shares = {"mp": inside.mean(), "mc": (inside & AXES["mc"].holds(mc)).mean()}
    return next((_range_words(n) for n, share in shares.items() if share < _LEAST_SHARE_INSIDE), "")


def _range_words(quantity: str) -> str:
    axis = AXES[quantity]
    low, high = (10**x if quantity.startswith("log10") else x for x in (axis.low, axis.high))
    return f"{axis.label.lower()} not from {low:g} to {high:g} {axis.spec.unit}".strip()


def _refuse_outsiders(reasons: Mapping[str, str]) -> None:
    if problems := [f"{name} ({reason})" for name, reason in reasons.items() if reason]:
        raise InputError(f"Outside the model's ranges: {listed(problems)}. Leave them out to fit.")


def _reported_notes(reported: Sequence[ReportedMass], replaced: Sequence[str]) -> list[str]:
    groups = {
        "Given as a mass alone, and taken to be from radio timing": [
            each.name for each in reported if each.is_radio
        ],
        "From another technique, and so not corrected for selection": [
            f"{each.name} ({each.technique})" for each in reported if not each.is_radio
        ],
        "Replaced by the mass that was given": replaced,
    }
    return [f"{what}: {listed(names)}." for what, names in groups.items() if names]


def _joint_notes(pulsars: Sequence[Pulsar]) -> list[str]:
    notes, highest = [], AXES["ecc"].high
    if beyond := [f"{each.name} ({each.ecc:.3f})" for each in pulsars if each.ecc > highest]:
        notes.append(f"Entered at the model's largest eccentricity, {highest:g}: {listed(beyond)}.")
    if circular := [each.name for each in pulsars if not each.ecc]:
        notes.append(
            f"Given an eccentricity of 0, which counts as below {UNRESOLVED_ECC:f}: "
            f"{listed(circular)}."
        )
    if inferred := sum(bool(pulsar.inferred) for pulsar in pulsars):
        notes.append(
            f"For {inferred} of the {len(pulsars):,} pulsars, a post-Keplerian value is inferred "
            "from the mass samples that the paper's authors released, and is not a measurement."
        )
    return notes
