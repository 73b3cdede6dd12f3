"""How a long calculation reports to whoever waits for it."""

from time import monotonic
from typing import Protocol

_REPORT_EVERY_S = 0.5
_SHORTEST_BASIS = 0.04  # of the whole, before a rate is worth extrapolating


class Progress(Protocol):
    """A callback that a long calculation calls every second or so. It may raise to cancel."""

    def __call__(self, fraction: float, message: str = "", preview: object = None) -> None:
        """Report the share done, a few words on the stage, and maybe a picklable partial result."""


def silent(fraction: float, message: str = "", preview: object = None) -> None:
    """Ignore a report."""


def part(progress: Progress, start: float, stop: float, prefix: str = "") -> Progress:
    """Return the callback for a stage that takes the whole from one fraction to another."""

    def report(fraction: float, message: str = "", preview: object = None) -> None:
        progress(start + fraction * (stop - start), prefix + message, preview)

    return report


class PacedProgress:
    """Passes on two reports a second, each with the time left at the pace so far."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._reported_at = -_REPORT_EVERY_S
        self._start: tuple[float, float] | None = None

    def __call__(self, fraction: float, message: str = "", preview: object = None) -> None:
        now = monotonic()
        if fraction <= 0 or self._start is None:  # loading and compiling say nothing of the pace
            self._start = (now, fraction) if fraction > 0 else None
        if now - self._reported_at >= _REPORT_EVERY_S or self._start is None:
            self._reported_at = now
            self._progress(fraction, message + self._time_left(now, fraction), preview)

    def _time_left(self, now: float, fraction: float) -> str:
        started_at, done_then = self._start or (now, fraction)
        if fraction - done_then < _SHORTEST_BASIS or fraction >= 1:
            return ""
        seconds = (now - started_at) * (1 - fraction) / (fraction - done_then)
        left = f"{seconds / 60:.0f} min" if seconds > 90 else f"{max(seconds, 1):.0f} s"
        return f"; about {left} left"
