"""iCalendar files."""

from collections.abc import Iterable
from typing import NamedTuple

from emetui.core.span import MINUTE, as_datetime
from emetui.render.lines import clean
from emetui.version import __version__


class Appointment(NamedTuple):
    identity: str
    """The same in any span, so that a second import updates the first."""
    start_s: float
    end_s: float
    summary: str
    description: list[str]


def calendar_bytes(appointments: Iterable[Appointment], now_s: float) -> bytes:
    import uuid

    from icalendar import Calendar, Event

    book = Calendar()
    book.add("prodid", f"-//emetui//{__version__}//EN")
    book.add("version", "2.0")
    for one in appointments:
        event = Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, one.identity)))
        event.add("dtstamp", as_datetime(now_s // 1))
        event.add("dtstart", as_datetime(one.start_s))
        event.add("dtend", as_datetime(max(one.end_s, one.start_s + MINUTE)))
        event.add("summary", clean(one.summary))
        event.add("description", "\n".join(map(clean, one.description)))
        book.add_component(event)
    return bytes(book.to_ical())
