"""Times of arrival (TOAs) as a tim file lists them, and the sessions in which they were taken."""

import hashlib
import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError

MAX_TOAS = 250_000
SAME_OBSERVATION_S = 10.0  # sub-bands of one observation are stamped within a few turns
TIM_JUMP_FLAG = "-tim_jump"  # numbers the TOAs between two JUMP commands, as in PINT

_DAY_S = 86400.0
_SESSION_GAP_S = 3600.0
_LONGEST_OBSERVATION_S = 30 * _DAY_S  # a TOA from X-rays or γ-rays can take weeks


@dataclass(frozen=True, eq=False)
class Sessions:
    """Unbroken stays of one telescope on the pulsar, in order of time.

    Attributes:
        error_us: that of the weighted mean of a session's TOAs.
        length_s: from `-tobs` or the spacing of sub-integrations; NaN if neither tells.
    """

    mjd: NDArray
    error_us: NDArray
    length_s: NDArray
    site: NDArray

    def __len__(self) -> int:
        return len(self.mjd)

    @property
    def hours(self) -> float | None:
        """The telescope time, if most lengths are known."""
        hours = float(self.lengths_s(otherwise=math.nan).sum()) / 3600
        return None if math.isnan(hours) else hours

    def lengths_s(self, otherwise: float) -> NDArray:
        """Return the lengths. Unknown ones are the median if most are known, or as given."""
        is_known = np.isfinite(self.length_s)
        usual = np.median(self.length_s[is_known]) if is_known.mean() > 0.5 else otherwise
        return np.where(is_known, self.length_s, usual)


@dataclass(frozen=True, eq=False)
class Toas:
    """TOAs in the order of their file. Two records with the same content are equal.

    Attributes:
        error_us: after the file's own commands; NaN where it gives none.
        frequency_mhz: infinite for a TOA without dispersion.
        flags: each TOA's flags as one text with single spaces, such as "-f L-wide -tobs 900".
    """

    mjd: NDArray
    error_us: NDArray
    frequency_mhz: NDArray
    site: tuple[str, ...] = field(repr=False)
    name: tuple[str, ...] = field(repr=False)
    flags: tuple[str, ...] = field(repr=False)

    def __post_init__(self) -> None:
        for key in ("mjd", "error_us", "frequency_mhz"):
            values = np.array(getattr(self, key), float)
            values.flags.writeable = False
            object.__setattr__(self, key, values)
        columns = self.error_us, self.frequency_mhz, self.site, self.name, self.flags
        if not len(self) or any(len(column) != len(self) for column in columns):
            raise InputError("Give at least one TOA, each with all of its fields.")

    def __len__(self) -> int:
        return len(self.mjd)

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Toas) and self._digest == other._digest

    def where(self, keep: NDArray) -> "Toas":
        """Return the TOAs that a mask selects."""
        places = np.flatnonzero(keep).tolist()
        site, name, flags = (
            tuple(texts[place] for place in places) for texts in (self.site, self.name, self.flags)
        )
        return Toas(
            self.mjd[keep], self.error_us[keep], self.frequency_mhz[keep], site, name, flags
        )

    def flagged(self, flag: str) -> dict[str, list[int]]:
        """Return the places of the TOAs that carry each value of a flag. One may carry several."""
        if flag not in self._flagged:
            places, marker = defaultdict(list), f" {flag} "
            for place, text in enumerate(self.flags):
                for rest in f" {text}".split(marker)[1:]:
                    places[rest.partition(" ")[0]].append(place)
            self._flagged[flag] = dict(places)
        return self._flagged[flag]

    def flag_numbers(self, flag: str) -> NDArray:
        """Return a flag's value for each TOA, with NaN where it is no positive number."""
        numbers = np.full(len(self), np.nan)
        for text, places in self.flagged(flag).items():
            try:
                number = float(text)
            except ValueError:
                continue
            if 0 < number < math.inf:
                numbers[places] = number
        return numbers

    @cached_property
    def site_number(self) -> NDArray:
        """A number for each TOA that is the same for the same site."""
        numbers = {site: number for number, site in enumerate(dict.fromkeys(self.site))}
        return np.array([numbers[site] for site in self.site])

    @cached_property
    def duration_s(self) -> NDArray:
        """How long each TOA was integrated for, by its flag or its neighbours; or else NaN."""
        stated = self.flag_numbers("-tobs")
        if np.isnan(stated).any():
            stated = np.where(np.isnan(stated), self.flag_numbers("-length"), stated)
        return np.where(stated <= _LONGEST_OBSERVATION_S, stated, self._spacing_s())

    @cached_property
    def sessions(self) -> Sessions:
        """The TOAs grouped by site, with a new session after an hour without data."""
        half = self.duration_s / 2
        # On this clock the sites follow one another, so that their sessions cannot meet.
        apart_s = np.ptp(self.mjd) * _DAY_S + 2 * _LONGEST_OBSERVATION_S
        clock = (self.mjd - self.mjd.min()) * _DAY_S + self.site_number * apart_s
        order = np.argsort(clock - np.nan_to_num(half), kind="stable")
        start, end = (clock - np.nan_to_num(half))[order], (clock + np.nan_to_num(half))[order]
        covered = np.append(-np.inf, np.maximum.accumulate(end)[:-1])
        firsts = np.flatnonzero(start - covered > _SESSION_GAP_S)

        def totals(values: NDArray) -> NDArray:
            return np.add.reduceat(values, firsts)

        length_s = totals(np.maximum(end - np.maximum(start, covered), 0.0))
        length_s[length_s == 0] = np.nan
        mjd = totals(self.mjd[order]) / totals(np.ones(len(self)))
        error_us = totals(self.error_us[order] ** -2) ** -0.5
        site = np.array([self.site[place] for place in order[firsts]], object)
        by_time = np.argsort(mjd, kind="stable")
        return Sessions(mjd[by_time], error_us[by_time], length_s[by_time], site[by_time])

    def observation_number(self, kind: NDArray) -> NDArray:
        """Return a number for each TOA, shared by the sub-bands of one site, kind and instant."""
        order = np.lexsort((self.mjd, kind, self.site_number))
        seconds = self.mjd[order] * _DAY_S
        new = np.diff(seconds, prepend=-np.inf) > SAME_OBSERVATION_S
        for label in (kind, self.site_number):
            new[1:] |= np.diff(label[order]) != 0
        # A run of short sub-integrations has no gap, but is not one instant.
        since_gap = seconds - seconds[new][np.cumsum(new) - 1]
        new[1:] |= np.diff(since_gap // SAME_OBSERVATION_S) != 0
        numbers = np.empty(len(self), int)
        numbers[order] = np.cumsum(new) - 1
        return numbers

    def _spacing_s(self) -> NDArray:
        """Return the time to the nearest other observation of a session, or NaN."""
        observation = self.observation_number(np.zeros(len(self), int))
        firsts = np.unique(observation, return_index=True)[1]
        steps = np.diff(self.mjd[firsts]) * _DAY_S
        steps[(np.diff(self.site_number[firsts]) != 0) | (steps > _SESSION_GAP_S)] = np.nan
        return np.fmin(np.append(np.nan, steps), np.append(steps, np.nan))[observation]

    @cached_property
    def _flagged(self) -> dict[str, dict[str, list[int]]]:
        return {}

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256(np.stack([self.mjd, self.error_us, self.frequency_mhz]).tobytes())
        for texts in (self.site, self.name, self.flags):
            digest.update("\n".join([*texts, ""]).encode(errors="replace"))
        return digest.digest()
