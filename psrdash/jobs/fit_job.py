"""A fit as the dashboard runs it: paced reports with the time left, and files as the result."""

from dataclasses import dataclass
from time import monotonic

from psrdash.analysis.fitting import FitRequest, ready_uncorrected, run_fit
from psrdash.io.netcdf.fit import fit_to_bytes
from psrdash.population.fit import Fit, repeat_fit, without_selection
from psrdash.progress import Progress, part, silent

_KEPT_DRAWS = 16_000
_REPORT_EVERY_S = 0.5
_SHARE_OF_FIRST_FIT = 0.65
_SHORTEST_BASIS = 0.04  # of the whole, before a rate is worth extrapolating


@dataclass(frozen=True)
class FitFiles:
    """A fit's file, and that of the same fit without selection unless none had to be made."""

    fit: bytes
    uncorrected: bytes | None


def fit_files(source: FitRequest | Fit, twin_kept: bool, progress: Progress = silent) -> FitFiles:
    """Run a new fit or repeat an old one, and then the same without selection if need be."""
    progress = PacedProgress(progress)
    twice = source.settings.selection and not twin_kept and not ready_uncorrected(source)
    first = part(progress, 0, _SHARE_OF_FIRST_FIT if twice else 1)
    fit = repeat_fit(source, first) if isinstance(source, Fit) else run_fit(source, first)
    if not twice:
        return FitFiles(fit_to_bytes(fit, _KEPT_DRAWS), None)
    second = part(progress, _SHARE_OF_FIRST_FIT, 1, "Again, without selection. ")
    uncorrected = without_selection(fit, second)
    return FitFiles(fit_to_bytes(fit, _KEPT_DRAWS), fit_to_bytes(uncorrected, _KEPT_DRAWS))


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
