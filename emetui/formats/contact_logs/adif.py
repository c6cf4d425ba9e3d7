"""ADIF logs, in both their forms: tagged text (.adi) and XML (.adx).

In the tagged form each field states its length, as in <CALL:5>K1ABC. Loggers get lengths wrong, and
count in bytes or in characters. So fields are found by their tags, and a length only settles
whether a tag is part of a value.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

from emetui.errors import InputError
from emetui.formats.contact_logs.line_formats import LogRecord

_NEEDED = ("call", "band", "freq", "swl", "qso_complete")
_END_OF_RECORD = "eor"
_NEEDED_AND_ENDS = {*_NEEDED, "eoh", _END_OF_RECORD}
# ADIF has Y, N and NIL. Some loggers spell them out.
_YES = ("Y", "YES", "TRUE")
_NO = ("N", "NIL", "NO", "FALSE")

# <eor>, <call:5> or <freq:6:N>
_TAG = re.compile(
    r"<(?P<name>[Ee][Oo][RrHh](?=>)|[\w -]{1,100}(?=:))(?::(?P<length>\d{1,100})(?::\w{0,20})?)?>",
    re.ASCII,
)
_TAG_OR_END = re.compile(rf"\s{{0,100}}(?:{_TAG.pattern}|\Z)", re.ASCII)
_END_OF_RECORD_TAG = re.compile(r"(?i)<eor>")
# Two slashes begin a comment.
_END_OF_VALUE = re.compile(r"[<>\n]|//")
_REST_OF_WORD = re.compile(r"[\w.,/]*")
# Assumed: more than any call, band or frequency needs.
_LONGEST_NEEDED_VALUE = 40
# Assumed: a longer length is a wrong one.
_LONGEST_VALUE = 10_000

_XML_DECLARATION = re.compile(r"<\?xml[^>]*>")


class _Field(NamedTuple):
    """One of the `_NEEDED` fields, or the tag that ends a header or a record."""

    line: int
    name: str
    value: str
    is_quoted: bool
    """Whether its tag stands within the value of another field, going by that field's length."""


@dataclass
class _Draft:
    """The fields of a record that is being read."""

    line: int = 0
    values: dict[str, str] = field(default_factory=dict)
    quoted_values: dict[str, str] = field(default_factory=dict)
    has_quoted_end: bool = False
    is_contradictory: bool = False

    def add(self, line: int, name: str, value: str, is_quoted: bool = False) -> None:
        self.line = self.line or line
        if not value:
            return
        if is_quoted:
            self.quoted_values.setdefault(name, value)
        elif self.values.setdefault(name, value).lower() != value.lower():
            self.is_contradictory = True

    def finished(self, line: int) -> LogRecord:
        # A wrong length can end just before a tag by chance. What it seems to quote is then used,
        # where the record has nothing else.
        any_values = self.quoted_values | self.values
        has_own_band = "band" in self.values or "freq" in self.values
        values = self.values if has_own_band else self.quoted_values
        return LogRecord(
            self.line or line,
            any_values.get("call", ""),
            band=values.get("band", ""),
            frequency=values.get("freq", ""),
            is_readable=not self.is_contradictory,
            is_only_heard=any_values.get("swl", "").upper() in _YES,
            is_complete=any_values.get("qso_complete", "").upper() not in _NO,
        )


def adi_records(pieces: Iterable[str]) -> Iterator[LogRecord]:
    """Yield the records of an .adi file, whose text comes in pieces."""
    draft = _Draft()
    for line, name, value, is_quoted in _fields(pieces):
        if name in _NEEDED:
            # A field that comes again shows that the <eor> before it was a true one.
            if draft.has_quoted_end and name in draft.values and not is_quoted:
                yield draft.finished(line)
                draft = _Draft()
            draft.add(line, name, value, is_quoted)
        elif is_quoted:
            draft.has_quoted_end = True
        else:
            # A header has no call, so this is a record whose <eor> is missing.
            if name == _END_OF_RECORD or "call" in draft.values:
                yield draft.finished(line)
            draft = _Draft()
    if draft.line:
        yield draft.finished(draft.line)


def _fields(pieces: Iterable[str]) -> Iterator[_Field]:
    """Yield the needed fields, and the ends of headers and records, in their order."""
    text = ""
    line = 1
    for piece in chain(pieces, [None]):
        if piece is None:
            stop = len(text)
        else:
            text += piece
            # A field near the end waits for the next piece, which may have the rest of its value.
            stop = max(len(text) - 2 * _LONGEST_VALUE, 0)
        counted_to = 0
        quoted_to = 0
        for tag in _TAG.finditer(text):
            start, value_start = tag.span()
            is_quoted = start < quoted_to
            if start >= stop and not is_quoted:
                break
            name = tag["name"].lower()
            length = int(tag["length"] or 0)
            if not is_quoted and _quotes_a_tag(text, value_start, length):
                quoted_to = value_start + length
            if name in _NEEDED_AND_ENDS:
                line += text.count("\n", counted_to, start)
                counted_to = start
                value = _short_value(text, value_start, length) if name in _NEEDED else ""
                yield _Field(line, name, value, is_quoted)
        stop = max(stop, quoted_to)
        line += text.count("\n", counted_to, stop)
        text = text[stop:]


def _quotes_a_tag(text: str, start: int, length: int) -> bool:
    """Tell whether a value has a tag within it, and a length that seems right all the same."""
    end = start + length
    if length > _LONGEST_VALUE or end > len(text):
        return False
    inner_tag = _TAG.search(text, start, end)
    if not inner_tag:
        return False
    # The length may be that of the text before the tag, in bytes and with CRLF line ends.
    before_tag = text[start : inner_tag.start()]
    if len(before_tag.encode(errors="replace")) + before_tag.count("\n") >= length:
        return False
    # A length that takes in the end of a record, and fields as well, is far more likely wrong.
    if _END_OF_RECORD_TAG.search(text, start, end) and _TAG.search(text, inner_tag.end(), end):
        return False
    return _TAG_OR_END.match(text, end) is not None


def _short_value(text: str, start: int, length: int) -> str:
    """Return a needed field's value. A wrong length neither cuts a word nor runs into a tag."""
    value = text[start : start + _LONGEST_NEEDED_VALUE].lstrip()
    # WSJT-X may write a call as <K1ABC>.
    if not _TAG.match(value):
        value = value.removeprefix("<")
    value = _END_OF_VALUE.split(value)[0]
    length = min(length, len(value))
    rest = _REST_OF_WORD.match(value, length)
    assert rest is not None
    return value[: rest.end()].strip(" \t,;")


def adx_records(pieces: Iterable[str], name: str) -> Iterator[LogRecord]:
    """Yield the records of an .adx file, whose text comes in pieces."""
    reader = _AdxReader(name)
    for number, piece in enumerate(pieces):
        if number == 0:
            # The text is decoded already, and XML allows not even a space before this.
            piece = _XML_DECLARATION.sub("", piece, count=1)
        yield from reader.feed(piece)
    yield from reader.feed("", is_last=True)


class _AdxReader:
    """Gathers records from the events of an XML parser."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._draft = _Draft()
        self._text = ""
        self._records: list[LogRecord] = []
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.CharacterDataHandler = self._add_text
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._refuse_entity

    def feed(self, piece: str, is_last: bool = False) -> list[LogRecord]:
        """Return the records that end in this piece of text."""
        self._records = []
        try:
            self._parser.Parse(piece.encode(errors="replace"), is_last)
        except expat.ExpatError as error:
            raise self._damaged(expat.ErrorString(error.code)) from None
        return self._records

    def _start(self, element: str, _attributes: object) -> None:
        self._text = ""
        if element.lower() == "record":
            self._draft = _Draft(self._parser.CurrentLineNumber)

    def _add_text(self, text: str) -> None:
        self._text = (self._text + text).lstrip()[:_LONGEST_NEEDED_VALUE]

    def _end(self, element: str) -> None:
        name = element.lower()
        line = self._parser.CurrentLineNumber
        if name in _NEEDED:
            self._draft.add(line, name, self._text.strip())
        elif name == "record":
            self._records.append(self._draft.finished(line))

    def _refuse_entity(self, *_declaration: object) -> None:
        # Entities can be made to grow without bound, and no logger declares any.
        raise self._damaged("it declares an entity")

    def _damaged(self, cause: str) -> InputError:
        where = f"{self._name} line {self._parser.CurrentLineNumber}"
        return InputError(f"{where} is not valid ADX: {cause}; mend it, or export the log as .adi")
