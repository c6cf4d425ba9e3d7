"""iCalendar files."""

from collections.abc import Iterable
from typing import NamedTuple

from emetui.core.span import MINUTE, as_datetime, utc_s
from emetui.render.lines import clean
from emetui.version import __version__

# A calendar takes an event as an update only if its SEQUENCE has grown. Earlier exports are not
# remembered, so it is the seconds since this time. That fits the standard's 32 bits until 2088.
_SEQUENCE_ZERO_S = utc_s(2020, 1, 1)


class Appointment(NamedTuple):
    """One event of a calendar."""

    identity: str
    """What its UID is made from. Keep it the same in any span: a second import then updates it."""
    start_s: float
    end_s: float
    summary: str
    description: list[str]


def calendar_bytes(appointments: Iterable[Appointment], now_s: float) -> bytes:
    """Return the content of an .ics file. Every event lasts at least a minute.

    `now_s` is the real time, also in a replay, since it tells a calendar which entry is the newer.
    """
    # Imported late, since few commands write a calendar.
    import uuid

    from icalendar import Calendar, Event

    calendar = Calendar()
    calendar.add("prodid", f"-//emetui//{__version__}//EN")
    calendar.add("version", "2.0")
    for appointment in appointments:
        end_s = max(appointment.end_s, appointment.start_s + MINUTE)
        event = Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, appointment.identity)))
        event.add("dtstamp", as_datetime(now_s // 1))
        event.add("last-modified", as_datetime(now_s // 1))
        event.add("sequence", max(int(now_s - _SEQUENCE_ZERO_S), 0))
        event.add("dtstart", as_datetime(appointment.start_s))
        event.add("dtend", as_datetime(end_s))
        event.add("summary", clean(appointment.summary))
        event.add("description", "\n".join(map(clean, appointment.description)))
        calendar.add_component(event)
    return bytes(calendar.to_ical())
