"""The binaries that stand for telescope time: ours, a catalogue's and the user's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from psrdash.datasets.known import known_pulsars
from psrdash.errors import InputError
from psrdash.pulsars.atnf import AtnfCatalogue, Skipped
from psrdash.pulsars.identity import Register, updated
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import Pulsar
from psrdash.values.programme import HOURLY_TOA_ERROR, MAX_TARGETS
from psrdash.values.specs import listed, quoted


@dataclass(frozen=True)
class Candidate:
    """A pulsar, and the error of its TOA from one hour if that was measured."""

    pulsar: Pulsar
    hourly_sigma_toa_us: float | None = None


@dataclass(frozen=True)
class Candidates:
    """Binaries to forecast, and those that no telescope can be given.

    Attributes:
        credit: the catalogue's version and citation, if one is used.
    """

    members: tuple[Candidate, ...]
    skipped: tuple[Skipped, ...] = ()
    credit: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.members) > MAX_TARGETS:
            raise InputError(
                f"There are {len(self.members):,} binaries, and the limit is {MAX_TARGETS:,}. "
                "Rank them in parts."
            )

    def with_toa_errors(self, hourly_us: Mapping[str, float]) -> "Candidates":
        """Return the candidates with measured TOA errors, given under any of their names."""
        members = list(self.members)
        places = {name_key(n): at for at, each in enumerate(members) for n in each.pulsar.names}
        for name, error_us in hourly_us.items():
            if (at := places.get(name_key(name))) is not None:
                members[at] = Candidate(members[at].pulsar, HOURLY_TOA_ERROR.check(error_us))
        notes = self.notes
        if strangers := [quoted(name) for name in hourly_us if name_key(name) not in places]:
            notes += (f"TOA errors not used, as of no listed binary: {listed(strangers, 3)}.",)
        return replace(self, members=tuple(members), notes=notes)


def known_candidates(atnf: AtnfCatalogue | None, own: Iterable[Pulsar] = ()) -> Candidates:
    """Return every known binary and the user's, whose record of a known one updates it."""
    known = known_pulsars(atnf)
    pulsars = {name: each.pulsar for name, each in known.items() if not each.radio_quiet}
    register = Register(each.pulsar for each in known.values())
    for pulsar in own:
        if old := register.match(pulsar):
            pulsars.pop(old.name, None)
        pulsars[pulsar.name] = updated(old, pulsar) if old else pulsar
    taken = {name_key(name) for each in pulsars.values() for name in each.names}
    quiet = "The catalogue lists no radio pulses from it."
    skipped = [Skipped(name, quiet) for name, each in known.items() if each.radio_quiet]
    skipped += atnf.skipped if atnf else ()
    return Candidates(
        tuple(map(Candidate, pulsars.values())),
        tuple(each for each in skipped if name_key(each.name) not in taken),
        atnf.credit if atnf else "",
    )
