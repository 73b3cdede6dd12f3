"""Adding the user's pulsars to the paper's, alike for the Pulsars page and `psrdash fit --add`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from psrdash.datasets.pulsars import real_pulsars, with_added, with_own
from psrdash.pulsars.identity import Register, edited, updated
from psrdash.pulsars.record import Pulsar

_EXAMPLES = ("B1534+12", "J1802-2124")


@dataclass(frozen=True)
class Addition:
    """The user's pulsars with more, and what that did to the sample.

    Attributes:
        held_back: new records that were not added, since each would cost a pulsar its mass.
    """

    own: tuple[Pulsar, ...]
    notes: tuple[str, ...]
    held_back: tuple[Pulsar, ...]


def add_pulsars(own: Sequence[Pulsar], added: Sequence[Pulsar]) -> Addition:
    """Return the user's pulsars with more, each of which updates any earlier record of it."""
    distinct, notes = _distinct([_without_outdated(each) for each in added], own)
    sample = Register(with_own(own).values())
    welcome, held_back = [], []
    for new in distinct:
        old = sample.match(new)
        if old and has_mass(old) and not has_mass(updated(old, new)):
            held_back.append(updated(old, new))
        else:
            welcome.append(new)
    own, updates = with_added(own, welcome)
    return Addition(own, (*notes, *updates), tuple(held_back))


def has_mass(pulsar: Pulsar) -> bool:
    """Tell, without weighing it, whether a pulsar has the values that a fit needs."""
    return pulsar.constraints > 1 or pulsar.mp_reported is not None


def example_pulsars() -> list[Pulsar]:
    """Return two of the paper's pulsars to type over, without labels that would then be false."""
    examples = []
    for real in map(real_pulsars().__getitem__, _EXAMPLES):
        values = [replace(m, provenance="user", reference="", note="") for m in real.measurements]
        orbit = real.ps_s, real.pb_days, real.a1_ls, real.ecc
        example = Pulsar(real.name, *orbit, tuple(values), real.system_type)
        examples.append(replace(example, mp_reported=real.mp_reported, reference=real.reference))
    return examples


def _without_outdated(pulsar: Pulsar) -> Pulsar:
    """Treat a row that was copied from one of the paper's pulsars as an edit of that pulsar."""
    for real in real_pulsars().values():
        same_report = (pulsar.mp_reported, pulsar.reference) == (real.mp_reported, real.reference)
        if pulsar.name == real.name or (real.mp_reported and same_report):
            return edited(real, pulsar)
    return pulsar


def _distinct(added: Sequence[Pulsar], own: Sequence[Pulsar]) -> tuple[list[Pulsar], list[str]]:
    """Return one record of each pulsar, the last, and a note on each that is passed over."""
    sample, latest = Register(with_own(own).values()), Register(reversed(added))
    chosen: dict[str, Pulsar] = {}
    notes = []
    for new in reversed(added):
        identity = sample.match(new) or latest.by_periods(new) or new
        if (later := chosen.setdefault(identity.name, new)) is not new:
            notes.append(f"{new.name} is left out: {later.name} is the same pulsar.")
    return list(reversed(chosen.values())), notes
