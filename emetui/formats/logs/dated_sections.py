"""The parts of a log that is dated by headers, whose months may be in any language."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from emetui.core.span import as_datetime


class Section(NamedTuple):
    """A header, and the text from it to the next."""

    header: re.Match[str]
    start_s: float
    text: str
    assumed_month: str
    """The month that was chosen, if the header could mean several. Otherwise it is empty."""


def sections_between(
    headers: list[re.Match[str]], starts_of_each: list[list[float]], first_s: float, last_s: float
) -> Iterator[Section]:
    """Yield the sections whose header can mean a time from `first_s` to `last_s`.

    Where a header can mean several such times, the first is taken.

    `headers` are all those of one text, and `starts_of_each` the times that each can mean.
    """
    for index, (header, starts) in enumerate(zip(headers, starts_of_each, strict=True)):
        wanted = [t for t in starts if first_s <= t <= last_s]
        if not wanted:
            continue
        assumed_month = f"{as_datetime(wanted[0]):%B}" if len(starts) > 1 else ""
        end = headers[index + 1].start() if index + 1 < len(headers) else None
        yield Section(header, wanted[0], header.string[header.end() : end], assumed_month)
