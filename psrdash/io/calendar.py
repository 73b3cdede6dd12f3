"""Events as an iCalendar file (RFC 5545)."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

from psrdash.version import __version__


@dataclass(frozen=True)
class Event:
    """An entry in a calendar."""

    title: str
    start: datetime
    end: datetime
    location: str
    description: str


def to_icalendar(events: Iterable[Event], kind: str, version: int = 1) -> bytes:
    """Return the file. An event keeps its identifier, so that a second import adds no copy."""
    import icalendar  # only this export needs it

    calendar, now = icalendar.Calendar(), datetime.now(UTC)
    calendar.add("prodid", f"-//psrdash//psrdash {__version__}//EN")
    calendar.add("version", "2.0")
    calendar.add("x-psrdash-format", f"{kind}/{version}")
    for event in events:
        entry = icalendar.Event()
        entry.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, f"{event.title} {event.start}")))
        entry.add("dtstamp", now)
        entry.add("dtstart", event.start)
        entry.add("dtend", event.end)
        entry.add("summary", _printable(event.title))
        entry.add("location", _printable(event.location))
        entry.add("description", _printable(event.description))
        calendar.add_component(entry)
    return calendar.to_ical()


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)
