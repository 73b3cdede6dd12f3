"""Every pulsar that can be asked for by name: ours, and those of an ATNF catalogue.

Where both have a pulsar, its orbit and PK values are ours, so that its masses are the same with
any catalogue or none. The catalogue adds only what we do not hold.
"""

import difflib
import functools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

from psrdash.datasets.atnf import AtnfSource, present_atnf
from psrdash.datasets.pulsars import DOUBLE_PULSAR, LEFT_OUT, find_among, real_pulsars
from psrdash.errors import InputError
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.pulsars.identity import Register
from psrdash.pulsars.names import meant_by, name_key
from psrdash.pulsars.plausibility import Flag
from psrdash.pulsars.record import Pulsar
from psrdash.results import FromText
from psrdash.values.specs import listed, quoted

# Relative: over the 10⁵ orbits since its epoch, an ephemeris then slips by 1% of an orbit.
_SAME_PERIOD = 1e-7
_FROM_CATALOGUE = (
    *("flux_ujy", "width_s", "dm_pc_cm3", "distance_kpc", "distance_err_kpc", "omega_deg"),
    *("proper_motion_mas_yr", "proper_motion_err_mas_yr"),
)
_EPHEMERIS = ("t0_mjd", "omdot_deg_yr")
_LIKE_ENOUGH = 0.75  # difflib's ratio: two wrong digits of nine
_MOST_SUGGESTED = 3


@dataclass(frozen=True)
class KnownPulsar:
    """A pulsar with where its values come from.

    Attributes:
        ours: our own record of it, if we ship one.
        atnf: the catalogue that gives its values, or adds to ours, if one does.
        flags, remarks: what was left out of, or changed in, the catalogue's values that are used.
        origin: the sources in a sentence, with the catalogue's version and citation.
        notes: that sentence, and then each flag and remark.
    """

    pulsar: Pulsar
    ours: Pulsar | None = None
    atnf: AtnfCatalogue | None = None
    flags: tuple[Flag, ...] = ()
    remarks: tuple[str, ...] = ()
    radio_quiet: bool = False

    origin = FromText("atnf:origin")
    notes = FromText("atnf:notes")


@functools.lru_cache(maxsize=4)
def known_pulsars(atnf: AtnfCatalogue | None = None) -> Mapping[str, KnownPulsar]:
    """Return our pulsars and then the catalogue's others, each once, by name."""
    ours = [*real_pulsars().values(), DOUBLE_PULSAR]
    known = {each.name: KnownPulsar(each, each) for each in ours}
    if atnf is None:
        return MappingProxyType(known)
    # By the whole name, since a provisional J name may have the digits of another pulsar's B name.
    register, named = Register(ours), {name: each for each in ours for name in each.names}
    for name, pulsar in atnf.pulsars.items():
        own = named.get(name) or register.by_periods(pulsar)
        if own and known[own.name].atnf is None:
            known[own.name] = KnownPulsar(_completed(own, pulsar), own, atnf)
        else:
            found = atnf.flags.get(name, ()), atnf.notes.get(name, ()), name in atnf.radio_quiet
            known.setdefault(name, KnownPulsar(pulsar, None, atnf, *found))
    return MappingProxyType(known)


def find_pulsar(
    name: str, pulsars: Mapping[str, Pulsar] | None = None, *, atnf: AtnfSource = None
) -> Pulsar:
    """Return the binary that a name, or a beginning that fits no other, means.

    Args:
        name: its B or J name, with or without "PSR".
        pulsars: look only among these.
        atnf: an ATNF catalogue or its path; by default the user's copy. Our own pulsars need
            none, and are returned as we ship them.

    Raises:
        InputError: no one pulsar has that name. The message suggests some.

    Example:
        >>> import psrdash
        >>> psrdash.find_pulsar("J1915+1606").name
        'B1913+16'
    """
    if pulsars is not None:
        return find_among(name, pulsars)
    known = look_up(name, present_atnf(atnf))
    return known.ours or known.pulsar


def look_up(
    name: str, atnf: AtnfCatalogue | None = None, own: Iterable[Pulsar] = ()
) -> KnownPulsar:
    """Return the binary that a B or J name, or its unique beginning, means. `own` ones come first.

    Raises:
        InputError: it means none or several, or one that cannot be used. The message says which.
    """
    known = _with_own(known_pulsars(atnf), tuple(own))
    usable = {each: found.pulsar.names for each, found in known.items()}
    unusable = _unusable(atnf, usable)
    every = {each: names for each, (names, _) in unusable.items()} | usable
    matches = meant_by(name, every)
    if len(matches) > 1:
        matches = [each for each in matches if each in known] or matches
        raise InputError(
            f"{quoted(name)} fits more than one pulsar. Did you mean {_either(matches)}?"
        )
    if matches and matches[0] in known:
        return known[matches[0]]
    if matches:
        raise InputError(unusable[matches[0]][1])
    place = f"the {atnf.title}" if atnf else f"psrdash's own {len(known)}"
    sentences = [f"No pulsar of {place} is called {quoted(name)}."]
    if near := _near(name, usable):
        sentences.append(f"Did you mean {_either(near)}?")
    for systems, reason in LEFT_OUT.items():
        if len(name_key(name)) >= 4 and name_key(name) in name_key(systems):
            sentences.append(f"The paper leaves out {systems}. {reason}")
    if atnf is None:
        sentences.append("For the others, get the ATNF catalogue: psrdash atnf --download")
    raise InputError(" ".join(sentences))


def _with_own(
    known: Mapping[str, KnownPulsar], own: tuple[Pulsar, ...]
) -> Mapping[str, KnownPulsar]:
    """Return the pulsars with the user's, each in the place of any that shares a name with it."""
    taken = {name for each in own for name in each.names}
    others = {n: k for n, k in known.items() if taken.isdisjoint(k.pulsar.names)}
    return others | {each.name: KnownPulsar(each) for each in own}


def _completed(ours: Pulsar, theirs: Pulsar) -> Pulsar:
    same_period = math.isclose(ours.pb_days, theirs.pb_days, rel_tol=_SAME_PERIOD)
    names = _FROM_CATALOGUE + _EPHEMERIS if same_period else _FROM_CATALOGUE
    added = {name: getattr(theirs, name) for name in names}
    sources = {name: text for name, text in theirs.sources.items() if name in added}
    return replace(ours, aliases=(*ours.aliases, *theirs.names), sources=sources, **added)


def _unusable(
    atnf: AtnfCatalogue | None, usable: Mapping[str, tuple[str, ...]]
) -> dict[str, tuple[tuple[str, ...], str]]:
    """Return the names of each of the catalogue's other pulsars, and why it cannot be used."""
    if atnf is None:
        return {}
    isolated = "has no orbit in the {}, and timing weighs a pulsar only through a companion."
    found = {n[0]: (n, f"{n[0]} {isolated.format(atnf.title)}") for n in atnf.isolated}
    for each in atnf.skipped:
        reason = f"{each.name} of the {atnf.title} cannot be used. {each.reason}"
        found[each.name] = (each.name, *each.aliases), f"{reason} Give its par file instead."
    taken = {name for names in usable.values() for name in names}
    return {name: each for name, each in found.items() if name not in taken}


def _near(name: str, usable: Mapping[str, tuple[str, ...]]) -> list[str]:
    spelt = {name_key(each): each for names in usable.values() for each in names}
    keys = difflib.get_close_matches(name_key(name)[:60], spelt, _MOST_SUGGESTED, _LIKE_ENOUGH)
    return [spelt[key] for key in keys]


def _either(names: list[str]) -> str:
    return " or ".join(listed(names).rsplit(" and ", 1))
