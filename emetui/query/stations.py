"""Finding, importing and removing the book's stations."""

from typing import TYPE_CHECKING

from emetui.errors import InputError, counted, quoted
from emetui.formats.contact_logs.line_formats import LogRecord
from emetui.formats.contact_logs.reader import parse_log
from emetui.formats.tables.entries import StationList
from emetui.formats.text import OnShare, code_page_is_guessed, decode, read_pieces
from emetui.formats.values.places import parse_call
from emetui.store import directory, learned, worked
from emetui.store.book import Book, remove_entry
from emetui.store.settings import Settings

if TYPE_CHECKING:
    from emetui.core.periods.transverters import Transverters


def remove_station(call: str, settings: Settings) -> None:
    """Take a station out of the book, unless it is the saved home."""
    _refuse_if_home(call, settings)
    remove_entry(call)


def forget_station(call: str, settings: Settings, book: Book) -> str:
    """Drop what was learned of a station, and return a line that says so. Its entry stays."""
    call = parse_call(call)
    learned.check_writable()
    count = len(learned.passes_of(call))
    if not count:
        raise InputError(f"nothing has been learned of {call}; see 'emetui stations list'")
    if book.without_learned().find(call) is None:
        _refuse_if_home(call, settings)
    learned.forget(call)
    return f"Forgot {counted(count, 'evening')} of {call}."


def _refuse_if_home(call: str, settings: Settings) -> None:
    if call.upper() == settings.text("home").upper().lstrip("@"):
        raise InputError(f"{call.upper()} is your home station; set another one first")


def import_stations(data: bytes, name: str) -> list[str]:
    """Add a list of stations to the imported ones, and return the lines of a report.

    The operator's own entries still come before imported ones.
    """
    listing = StationList(decode(data, name), name)
    added = directory.merge(listing.entries())
    summary = (
        f"Imported {counted(added.stations, 'station')}; skipped "
        f"{counted(listing.odd_count, 'odd line')} and {counted(added.repeats, 'repeated call')}."
    )
    report = [summary, *listing.notes]
    if code_page_is_guessed(data):
        report.append(
            "It is not UTF-8, so was read as Windows-1252; if notes look wrong, save it as UTF-8."
        )
    return report


def import_worked(path: str, on_share: OnShare, transverters: "Transverters") -> list[str]:
    """Mark the contacts in a log as worked, and return the lines of a report."""
    log = parse_log(read_pieces(path, on_share), path, transverters)
    new_count = worked.add(log.contacts())
    skipped = ", ".join(f"{count:,} {cause}" for cause, count in log.skipped.items())
    report = [
        f"Contacts read: {log.count:,}; new on their band: {new_count:,}; skipped: {skipped or 0}."
    ]
    for cause, records in log.first_skipped.items():
        named = [_named(record) for record in records]
        if log.skipped[cause] > len(records):
            named.append("...")
        report.append(f"{cause.capitalize()}: {', '.join(named)}")
    return report


def _named(record: LogRecord) -> str:
    if record.call.strip():
        return f"line {record.line} {quoted(record.call)}"
    return f"line {record.line}"
