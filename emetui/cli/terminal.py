"""Printing lines, notes and progress to whatever the output is."""

import io
import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from emetui.errors import Progress
from emetui.formats.quantities import parse_number
from emetui.render.export import Fields, Item, Record, records_text
from emetui.render.lines import Line, clean, seven_bit
from emetui.store.settings import Settings

_MONOCHROME_TERMS = ("dumb", "vt52", "vt100", "vt102", "vt220")


def _locale_is_ascii() -> bool:
    ctype = os.environ.get("LC_CTYPE")
    # Python itself sets this one in a C locale.
    if ctype == "C.UTF-8" and sys.flags.utf8_mode:
        ctype = None
    locale = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG", "")
    return "utf" not in locale.lower() or os.environ.get("TERM") in _MONOCHROME_TERMS


def ascii_is_wanted(args: Namespace, settings: Settings) -> bool:
    return bool(args.ascii or settings.value("ascii") or _locale_is_ascii())


def colour_is_wanted() -> bool:
    return not os.environ.get("NO_COLOR") and os.environ.get("TERM") not in _MONOCHROME_TERMS


class Terminal:
    def __init__(self, args: Namespace, settings: Settings, piped_width: int = 80) -> None:
        self.format: str = getattr(args, "format", "text")
        self.ascii = ascii_is_wanted(args, settings)
        self._colour = sys.stdout.isatty() and colour_is_wanted()
        width, height = (getattr(args, key, None) for key in ("width", "height"))
        size = shutil.get_terminal_size((piped_width, 24))
        self.width = int(parse_number(width, "width", 40, 1000)) if width else max(size.columns, 40)
        self.height = int(parse_number(height, "height", 6, 500)) if height else size.lines - 2
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")

    def show(self, lines: Iterable[Line]) -> None:
        for line in lines:
            self.write(["".join(self._painted(*piece) for piece in line).rstrip() + "\n"])

    def _painted(self, text: str, role: str) -> str:
        if not self._colour or not role:
            return clean(text)
        from emetui.render.palette import style

        return style(role, "terminal").render(clean(text))

    def write(self, pieces: Iterable[str]) -> None:
        for text in pieces:
            sys.stdout.write(seven_bit(text) if self.ascii else text)

    def result(
        self, lines: Iterable[Line], records: Iterable[Record], names: Iterable[str] | None = None
    ) -> None:
        """The lines for text, or else the records. `names` is needed if there may be none."""
        if self.format == "text":
            return self.show(lines)
        if names is None:
            records = list(records)
            names = records[0] if records else ()
        self.write(records_text(records, names, self.format))

    def listing(self, lines: list[Line], items: list[Item], fields: Fields[Item]) -> None:
        """With no items, no lines either."""
        records = ({name: read(one) for name, read in fields.items()} for one in items)
        self.result(lines if items else [], records, fields)

    def notes(self, notes: Iterable[str]) -> None:
        """On standard error, where they cannot spoil a CSV file."""
        sys.stdout.flush()
        for note in dict.fromkeys(notes):
            print(seven_bit(clean(note)) if self.ascii else clean(note), file=sys.stderr)

    @contextmanager
    def progress(self) -> Iterator[Progress]:
        """Gives a function that shows one line, on a terminal only, and clears it at the end."""

        def show(text: str) -> None:
            if sys.stderr.isatty():
                sys.stderr.write(f"\r{clean(text)[: self.width - 1]}\x1b[K")
                sys.stderr.flush()

        try:
            yield lambda text: show(f"{text} (Ctrl-C cancels)")
        finally:
            show("")
