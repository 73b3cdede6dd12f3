"""When two spellings name one pulsar."""

import functools
import re
from collections.abc import Mapping, Sequence

_LOST_PLUS = re.compile(r"(?<=\d{4}) (?=\d\d)")  # a URL reads a bare + as a space
_SIGNS = str.maketrans("\u2212\u2010\u2011\u2012\u2013\u2014\uff0b", "------+")


@functools.lru_cache(maxsize=65_536)  # a search box asks for every name at every key
def name_key(name: str) -> str:
    """Return what the spellings of one name share: "PSR J0740+6620" and "0740+6620" are one."""
    key = _plain(name)
    return key[1:] if key[:1] in {"j", "b"} and key[1:2].isdigit() else key


def meant_by(name: str, names: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the pulsars that a name means, of those whose `names` are given.

    A whole name with its own B or J comes first, then one without, and then any beginning.
    """
    wanted, begun = name_key(name), begun_by(name, names)
    exact = [each for each in begun if _plain(name) in map(_plain, names[each])]
    whole = [each for each in begun if wanted in map(name_key, names[each])]
    return [each for each in exact if _plain(each) == _plain(name)] or exact or whole or begun


def begun_by(typed: str, names: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the pulsars that have a name which begins so."""
    wanted = name_key(typed)
    return [
        each
        for each, spellings in names.items()
        if wanted and any(name_key(spelling).startswith(wanted) for spelling in spellings)
    ]


def _plain(name: str) -> str:
    signed = _LOST_PLUS.sub("+", name.casefold().translate(_SIGNS))
    return "".join(signed.split()).removeprefix("psr").lstrip("_")
