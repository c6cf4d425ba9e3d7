"""Following a MAP65 log as it grows."""

import os
from pathlib import Path
from typing import BinaryIO, NamedTuple

from emetui.core.periods.decodes import Decode
from emetui.core.periods.transverters import NO_TRANSVERTERS, Transverters
from emetui.core.span import DAY, HOUR
from emetui.formats.logs import map65
from emetui.formats.logs.excerpt import stretch
from emetui.formats.text import MEGABYTE
from emetui.shack.clock import REPLAYED_S, Clock
from emetui.shack.link import Post, ShackLink

_LINES_KEPT = 5000
_SESSIONS_KEPT = 4
# The end of what was read is kept, to know the file by. The last line lies within the tail.
_MARK_BYTES = 64
_TAIL_BYTES = 4096


class Map65Decodes(NamedTuple):
    """The last sessions of the log, so far."""

    sessions: list[list[Decode]]


class Map65Link(ShackLink):
    """Looks at the log once a second, and posts its decodes whenever there are more."""

    name = "MAP65"
    retry_s = 1.0

    def __init__(
        self, path: str, clock: Clock, post: Post, transverters: Transverters = NO_TRANSVERTERS
    ) -> None:
        super().__init__(clock, post)
        self._transverters = transverters
        self._path = Path(path).expanduser()
        self._sessions: list[list[Decode]] = []
        self._position: int | None = None
        self._mark = b""
        self._is_new_log = False
        self._skipped = 0

    def _failed(self, error: OSError) -> str:
        return f"{self._path.name}: {super()._failed(error)}"

    def _hint(self, error: OSError) -> str:
        return "Give the path of map65_rx.log. From another machine, mount its folder first."

    def _run(self) -> None:
        before = list(self._sessions)
        # Opened anew at each look, which also suits a Windows share.
        with self._path.open("rb") as file:
            size = file.seek(0, os.SEEK_END)
            if self._position is None:
                self._read_backlog(file, size)
            else:
                self._read_on(file, self._position)
        if self._sessions != before:
            self._post(Map65Decodes(list(self._sessions)))
        self._report(is_half_written=size > (self._position or 0))

    def _read_backlog(self, file: BinaryIO, size: int) -> None:
        """Read the lines that were there at the start, which are dated by their headers."""
        # The position moves first, so that a fault in the backlog costs no more than that.
        start = file.seek(max(size - _TAIL_BYTES, 0))
        self._advance(start, _whole_lines(file.read(size - start)))

        now_s = self._clock.now()
        first_s = now_s - DAY
        last_s = now_s + (REPLAYED_S if self._clock.is_replay else HOUR)
        text = _whole_lines(stretch(file, first_s, last_s, map65.dating).data).decode("latin-1")
        self._sessions = map65.parse_log(text, first_s, last_s, now_s, self._transverters).sessions

    def _read_on(self, file: BinaryIO, position: int) -> None:
        # What was read last must still be there, or this is another file of the same name.
        file.seek(position - len(self._mark))
        if file.read(len(self._mark)) != self._mark:
            self._mark = b""
            self._is_new_log = True
            position = file.seek(0)
        grown = _whole_lines(file.read(MEGABYTE))
        text = grown.decode("latin-1")
        if map65.dating(text) and (self._clock.is_replay or position == 0):
            self._read_backlog(file, file.seek(0, os.SEEK_END))
            return
        self._advance(position, grown)
        for line in text.split("\n"):
            self._take(line)

    def _advance(self, start: int, read: bytes) -> None:
        self._position = start + len(read)
        self._mark = read[-_MARK_BYTES:] or self._mark

    def _take(self, line: str) -> None:
        """Take a line that has just been written, and so is dated by the clock."""
        if map65.is_header(line) or not self._sessions:
            self._sessions = [*self._sessions[1 - _SESSIONS_KEPT :], []]
        if decode := map65.parse_line(line, self._transverters):
            now_s = self._clock.now() // 1
            earliest_s = now_s - HOUR
            t = earliest_s + (decode.t - earliest_s) % DAY
            # Any further from the clock, it is the decode of a saved file.
            if t <= now_s + HOUR:
                self._sessions[-1] = [*self._sessions[-1][-_LINES_KEPT:], decode._replace(t=t)]
                return
        if not map65.is_remark(line):
            self._skipped += 1

    def _report(self, is_half_written: bool) -> None:
        last_session = self._sessions[-1] if self._sessions else []
        notes = ["following a new log" if self._is_new_log else "following"]
        if last_session and not map65.is_crossed(last_session):
            notes.append("Pol is always 0: no angles")
        if is_half_written:
            notes.append("waiting for a line's end")
        if self._skipped:
            notes.append(f"{self._skipped} odd lines skipped")
        hint = (
            ""
            if last_session
            else "Nothing has been decoded lately. Is MAP65 writing to this file?"
        )
        self._say(", ".join(notes), healthy=True, hint=hint)


def _whole_lines(data: bytes) -> bytes:
    return data[: data.rfind(b"\n") + 1]
