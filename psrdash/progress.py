"""How a long calculation reports to whoever waits for it."""

from typing import Protocol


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
