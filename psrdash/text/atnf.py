"""Words on the ATNF catalogue, and on where a named pulsar's values come from."""

from psrdash.datasets.known import KnownPulsar
from psrdash.masses.agreement import NEUTRON_STAR_MASSES
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.pulsars.plausibility import Flag
from psrdash.pulsars.record import Pulsar


def credit(catalogue: AtnfCatalogue) -> str:
    """Name the catalogue, its version and the paper to cite."""
    return f"{catalogue.title} ({catalogue.citation})"


def summary(catalogue: AtnfCatalogue) -> str:
    """Say how many binaries are usable, skipped and flagged."""
    usable, skipped = len(catalogue.pulsars), len(catalogue.skipped)
    return (
        f"{credit(catalogue)}: {usable:,} of its {usable + skipped:,} binaries can be used. "
        f"Of those, {len(catalogue.flags):,} had a value that physics contradicts."
    )


def origin(known: KnownPulsar) -> str:
    """Say where a named pulsar's values come from."""
    name = known.pulsar.name
    if known.ours is None:
        return f"{name} is from the {credit(known.atnf)}." if known.atnf else ""
    ours = f"The orbit and PK values of {name} are from psrdash's own table"
    if known.atnf is None:
        return f"{ours}, which holds no flux, pulse width, distance or ephemeris."
    return (
        f"{ours}. Any flux, pulse width, distance, proper motion and ephemeris are from the "
        f"{credit(known.atnf)}."
    )


def ours_not_theirs(pulsar: Pulsar, catalogue: AtnfCatalogue) -> str:
    """Say that a weighing has not used the catalogue's values."""
    return f"The values of {pulsar.name} are from psrdash's own table, not the {catalogue.title}."


def notes(known: KnownPulsar) -> tuple[str, ...]:
    """Give the sources, and then all that a user should know about the values."""
    found = [origin(known), *(f"In the catalogue: {flag(each)}" for each in known.flags)]
    if known.radio_quiet:
        found.append("The catalogue lists no radio pulses from it.")
    if known.ours is None and {"m2", "sini"} & {m.parameter for m in known.pulsar.measurements}:
        found.append("The catalogue's M2, SINI and KIN may be optical or derived, not from timing.")
    return (*found, *known.remarks)


def flag(flag: Flag) -> str:
    """Say what is ruled out, and what became of it."""
    if flag.key == "position":
        return (
            f"The position is {flag.value:.1f}° from the one that the name spells, "
            "which is used instead."
        )
    if flag.key not in PARAMETERS:
        return (
            f"{flag.key.upper()} {flag.value:g} is left out, with its pair: they describe only "
            "a nearly circular orbit. Its exponent may be missing."
        )
    unit = f" {PARAMETERS[flag.key].quantity.unit}".rstrip()
    given = f"{flag.key.upper()} {flag.value:.4g}{unit} is left out"
    if flag.key == "pbdot":
        return f"{given}: the orbit would not last 1,000 years. Its exponent may be missing."
    lightest, heaviest = NEUTRON_STAR_MASSES
    bound = f"at least {flag.low:.2g}" if flag.value < flag.low else f"at most {flag.high:.2g}"
    return (
        f"{given}: in this orbit, relativity gives {bound}{unit} for a pulsar of {lightest:g} to "
        f"{heaviest:g} M☉."
    )


def flagged_rows(catalogue: AtnfCatalogue) -> list[tuple[str, str]]:
    """Return a pulsar's name and a sentence for each flagged value."""
    return [(name, flag(each)) for name, flags in catalogue.flags.items() for each in flags]


def skipped_rows(catalogue: AtnfCatalogue) -> list[tuple[str, str]]:
    """Return the name of each binary that cannot be used, and the reason."""
    return [(each.name, each.reason) for each in catalogue.skipped]


def in_brief(pulsar: Pulsar) -> str:
    """Give enough of a pulsar to tell it from its neighbours in a list."""
    periods = f"{float(f'{1e3 * pulsar.ps_s:.3g}'):g} ms, {float(f'{pulsar.pb_days:.3g}'):g} d"
    others = [name for name in pulsar.aliases if not name.startswith(pulsar.name)]
    return ", ".join([*others[:1], periods])
