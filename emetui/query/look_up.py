"""Finding the entry of a station that the operator has named."""

import re

from emetui.errors import InputError, quoted
from emetui.formats.tables.entries import Entry
from emetui.formats.values.places import StationName, is_locator, parse_place
from emetui.store.book import Book, NoBook, book_path
from emetui.store.safe import damage_notes

_LIKE_A_LOCATOR = re.compile(r"[A-Z]{2}\d\d|[A-Z]{2}\d$")


def look_up(name: StationName, book: Book) -> Entry:
    """The entry that a typed name stands for. A place that is typed overrides the book's."""
    known = book.find(name.call) if name.call else None
    if name.place:
        return Entry(name.call, name.place, known.details if known else {})
    if known:
        return known
    if _LIKE_A_LOCATOR.match(name.call):
        # It may be a mistyped locator, and then the parser can say what is wrong with it.
        try:
            parse_place(name.text.lstrip("@"))
        except InputError as error:
            cause = str(error).replace("not a locator", "no known call or locator")
            raise InputError(cause) from None
    cause = f"{quoted(name.call)} is not in the book; write {name.call}@ and its locator"
    if not isinstance(book, NoBook):
        cause = ". ".join([cause, *damage_notes(book_path())])
    raise InputError(cause)


def typed_form(call: str) -> str:
    """The call as it must be typed: with @ before one that would pass for a locator."""
    return f"@{call}" if is_locator(call) else call
