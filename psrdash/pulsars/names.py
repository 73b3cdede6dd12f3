"""When two spellings name one pulsar."""

from collections.abc import Mapping, Sequence

_SIGNS = str.maketrans("\u2212\u2010\u2011\u2012\u2013\u2014\uff0b", "------+")


def name_key(name: str) -> str:
    """Return what the spellings of one name share: "PSR J0740+6620" and "0740+6620" are one."""
    key = _plain(name)
    return key[1:] if key[:1] in {"j", "b"} and key[1:2].isdigit() else key


def meant_by(name: str, names: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the pulsars that a name means, of those whose `names` are given.

    A whole name with its own B or J comes first, then one without, and then any beginning.
    """
    wanted = name_key(name)
    begun = {
        each: spellings
        for each, spellings in names.items()
        if wanted and any(name_key(spelling).startswith(wanted) for spelling in spellings)
    }
    exact = [each for each in begun if _plain(name) in map(_plain, begun[each])]
    whole = [each for each in begun if wanted in map(name_key, begun[each])]
    return [each for each in exact if _plain(each) == _plain(name)] or exact or whole or [*begun]


def _plain(name: str) -> str:
    return "".join(name.casefold().translate(_SIGNS).split()).removeprefix("psr").lstrip("_")
