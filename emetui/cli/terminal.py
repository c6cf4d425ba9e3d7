"""Printing lines, notes and progress to whatever the output is."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from emetui.errors import Progress
from emetui.formats.values.quantities import parse_number
from emetui.render.export import Fields, Item, Record, records_text
from emetui.render.lines import Line, clean, seven_bit
from emetui.store.settings import Settings
from emetui.system import output_is_unicode, terminal_size

_MONOCHROME_TERMS = ("dumb", "vt52", "vt100", "vt102", "vt220")
_LEAST_WIDTH = 40
_LEAST_HEIGHT = 6
_USUAL_WIDTH = 80
_PROMPT_LINES = 2
"""The command and the next prompt, which should stay in view."""


def ascii_is_wanted(args: Namespace, settings: Settings) -> bool:
    """Whether to write only 7-bit characters: by the option, the setting or the locale."""
    if args.ascii or settings.value("ascii"):
        return True
    return not output_is_unicode() or os.environ.get("TERM") in _MONOCHROME_TERMS


def colour_is_wanted() -> bool:
    """Whether the terminal has colour, and NO_COLOR does not forbid it."""
    return not os.environ.get("NO_COLOR") and os.environ.get("TERM") not in _MONOCHROME_TERMS


class Terminal:
    """Standard output, with the format and size that a command was asked for."""

    def __init__(self, args: Namespace, settings: Settings, piped_width: int = 80) -> None:
        self.format: str = getattr(args, "format", "text")
        self.ascii = ascii_is_wanted(args, settings)
        self.has_symbols = sys.stdout.isatty() and not self.ascii
        self.has_colour = sys.stdout.isatty() and colour_is_wanted()
        # A serial console tells no width, but is not as wide as a pipe may be.
        columns, lines = terminal_size(_USUAL_WIDTH if sys.stdout.isatty() else piped_width)
        self.width = max(columns, _LEAST_WIDTH)
        self.height = max(lines - _PROMPT_LINES, _LEAST_HEIGHT)
        if getattr(args, "width", None):
            self.width = int(parse_number(args.width, "width", _LEAST_WIDTH, 1000))
        if getattr(args, "height", None):
            self.height = int(parse_number(args.height, "height", _LEAST_HEIGHT, 500))
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
            if self.format != "text":
                # Windows would turn each LF into CR LF, and so iCalendar's CR LF into CR CR LF.
                sys.stdout.reconfigure(newline="\n")

    def show(self, lines: Iterable[Line]) -> None:
        """Print lines, in colour if the output is a terminal that has it."""
        for line in lines:
            painted = "".join(self._painted(text, role) for text, role in line)
            self.write([painted.rstrip() + "\n"])

    def _painted(self, text: str, role: str) -> str:
        if not self.has_colour or not role:
            return clean(text)
        # Imported late, since a pipe has no need of Rich.
        from emetui.render.palette import style

        return style(role, "terminal").render(clean(text))

    def write(self, pieces: Iterable[str]) -> None:
        """Print text as it is, but for the change to ASCII if that is wanted."""
        for text in pieces:
            sys.stdout.write(seven_bit(text) if self.ascii else text)

    def result(
        self, lines: Iterable[Line], records: Iterable[Record], names: Iterable[str] | None = None
    ) -> None:
        """Print `lines` in the text format, and `records` in CSV or JSON.

        `names` are the columns. They default to the first record's keys, so pass them if there may
        be no record.
        """
        if self.format == "text":
            self.show(lines)
            return
        if names is None:
            records = list(records)
            names = records[0] if records else ()
        self.write(records_text(records, names, self.format))

    def listing(self, lines: list[Line], items: list[Item], fields: Fields[Item]) -> None:
        """Print `lines` in the text format, and a record of each item in CSV or JSON.

        With no items, `lines` are not printed either.
        """
        records = ({name: read(item) for name, read in fields.items()} for item in items)
        self.result(lines if items else [], records, fields)

    def notes(self, notes: Iterable[str]) -> None:
        """Print each note once, on standard error, where it cannot spoil a CSV file."""
        sys.stdout.flush()
        for note in dict.fromkeys(notes):
            text = clean(note)
            print(seven_bit(text) if self.ascii else text, file=sys.stderr)

    @contextmanager
    def progress(self) -> Iterator[Progress]:
        """Return a function that shows one line, on a terminal only, and clears it at the end."""

        def show(text: str) -> None:
            if sys.stderr.isatty():
                sys.stderr.write(f"\r{clean(text)[: self.width - 1]}\x1b[K")
                sys.stderr.flush()

        try:
            yield lambda text: show(f"{text} (Ctrl-C cancels)")
        finally:
            show("")
