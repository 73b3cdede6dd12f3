"""What the weighing of a real pulsar found, in words."""

from collections.abc import Iterable

import numpy as np

from psrdash.masses.measurement import PULSAR_MASS_RANGE, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.masses.posterior import MassPosterior
from psrdash.physics import kepler
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import Weighing, amount_fixed, cutting_bound
from psrdash.text.numbers import listed
from psrdash.values.binary import Binary

CUT_OFF_FOOTNOTE = "† A bound of the prior cuts this mass off. Check the values and their units."
_CLEAR_DETECTION_SIGMA = 3.0
_MOST_NAMED = 3


def verdict(weighing: Weighing) -> str:
    """Give the masses, or say why there are none, and name any value that is left out."""
    parts = outcome(weighing), limits(weighing), cut_off(weighing), conflict(weighing)
    return " ".join(filter(None, parts))


def conflict(weighing: Weighing) -> str:
    """Name the values that are left out, if any are."""
    if not (weighing.left_out and weighing.tension):
        return ""
    lightest, heaviest = PULSAR_MASS_RANGE
    inferred = " Inferred values take part, so this is no test of relativity."
    return (
        f"{left_out(weighing, f'a pulsar of {lightest:g} to {heaviest:g} M☉')} Check the values "
        "and their units, and whether tides or the system's motion add to them."
        f"{inferred if weighing.tension.rests_on_inferred else ''}"
    )


def left_out(weighing: Weighing, pulsars_tried: str) -> str:
    """Say which values conflict, how badly, and whether another could have been the wrong one."""
    values = [
        f"{each.parameter.upper()} ({each.words})"
        for each in weighing.pulsar.measurements
        if each.parameter in weighing.left_out
    ]
    is_alone = len(weighing.pulsar.measurements) == 1
    sentence = (
        f"{listed(values)} {'is' if len(values) == 1 else 'are'} left out: "
        f"{'it is' if is_alone else 'together, the values are'} in {weighing.tension} tension "
        f"with every orbit that the mass function allows for {pulsars_tried}."
    )
    if weighing.alternatives:
        named = [listed([name.upper() for name in each]) for each in weighing.alternatives]
        others = ", or ".join(named) if len(named) <= _MOST_NAMED else "as many others"
        sentence += f" Leaving out {others} instead would also end the conflict, at other masses."
    return sentence


def outcome(weighing: Weighing) -> str:
    """Give the masses, or say why there are none."""
    pulsar, posterior = weighing.used, weighing.posterior
    if posterior is None:
        return _from_orbit_alone(pulsar)
    if pulsar.constraints == 1:
        return _from_one_constraint(pulsar)
    if not weighing.measured:
        return _too_loose(posterior)
    return _measured(posterior)


def shortfall(weighing: Weighing) -> str:
    """Say in a few words why the masses are not measured."""
    if weighing.left_out:
        return f"{weighing.tension} tension"
    return {0: "no PK value", 1: "one constraint"}.get(weighing.pulsar.constraints, "too loose")


def relativity_test(weighing: Weighing) -> str:
    """Say how well the measured values agree, or nothing if too few are measured to tell."""
    pulsar, tension = weighing.pulsar, weighing.tension
    if tension is None or weighing.left_out:
        return ""
    count = len(pulsar.measurements) - len(pulsar.inferred)
    aside = ", leaving out the inferred" if pulsar.inferred else ""
    return (
        f"Two PK values would do, so these {count} also test general relativity{aside}: "
        f"their tension is {tension}."
    )


def _measured(posterior: MassPosterior) -> str:
    return (
        f"The pulsar weighs {posterior.estimate('mp')} M☉ and its companion "
        f"{posterior.estimate('mc')} M☉, in an orbit inclined by {posterior.estimate('incl_deg')}°."
    )


def cut_off(weighing: Weighing) -> str:
    """Warn of a measured mass that a bound of the prior has shifted."""
    posterior = weighing.posterior if weighing.measured else None
    if not (bound := posterior and cutting_bound(posterior.estimate("mp"))):
        return ""
    return (
        f"The prior ends at {bound:g} M☉ and cuts this posterior off, so the mass and its "
        "error depend on that bound. Check the values and their units."
    )


def _too_loose(posterior: MassPosterior) -> str:
    low, high = np.percentile(posterior.mp, [5, 95])
    return (
        f"The mass is not measured: these PK values are loose enough to allow a pulsar of "
        f"{low:.2f} to {high:.2f} M☉ (90%), a range that depends on the prior."
    )


def _from_orbit_alone(pulsar: Pulsar) -> str:
    """Say what the mass function allows."""
    usual_mp = Binary().mp
    lightest = kepler.companion_mass(pulsar.mass_function, usual_mp, 1.0)
    return (
        "The mass is not measured: no PK value constrains it. The orbit alone says that a "
        f"{usual_mp:g} M☉ pulsar would have a companion of at least {lightest:.3g} M☉."
    )


def _from_one_constraint(pulsar: Pulsar) -> str:
    measurement = pulsar.constraining[0]
    parameter = PARAMETERS[measurement.parameter]
    if not _is_detected(measurement):
        return f"The mass is not measured: {parameter.label} is alone, and not clearly detected."
    amount = ""
    if fixed := amount_fixed(pulsar, measurement):
        unit = "°" if parameter.fixes == "the inclination" else " M☉"
        # A value over 1σ beyond edge-on leaves no interval, which must not pass for an exact angle.
        amount = f", {fixed}{unit}" if fixed.error else f", which is near {fixed.value:g}{unit}"
    return (
        f"The mass is not measured: {parameter.label} alone fixes only {parameter.fixes}{amount}."
    )


def limits(weighing: Weighing) -> str:
    """Give the limits that follow from a lone constraint, if it bounds the pulsar's mass."""
    pulsar, posterior = weighing.used, weighing.posterior
    if not (posterior and pulsar.constraints == 1 and _is_detected(pulsar.constraining[0])):
        return ""
    if posterior.mp.max() >= 0.99 * PULSAR_MASS_RANGE[1]:
        return ""
    return (
        "Under a prior flat in the masses, the pulsar is below "
        f"{np.percentile(posterior.mp, 95):.3g} M☉ and its companion above "
        f"{np.percentile(posterior.mc, 5):.3g} M☉ (each with 95% probability)."
    )


def symbols_explained(parameters: Iterable[str]) -> str:
    """Name the symbols of some PK parameters, in the usual order."""
    used = set(parameters)
    return " · ".join(
        f"{each.symbol}\N{NO-BREAK SPACE}{_in_a_sentence(each.quantity.label)}"
        for name, each in PARAMETERS.items()
        if name in used
    )


def _in_a_sentence(label: str) -> str:
    return label if label.startswith(("Einstein", "Shapiro")) else label.lower()


def _is_detected(measurement: Measurement) -> bool:
    return abs(measurement.value) >= _CLEAR_DETECTION_SIGMA * measurement.estimate.error
