"""Following a MAP65 log as it grows."""

import copy
import os
from collections.abc import Callable
from pathlib import Path

from emetui.formats.map65 import Map65Log
from emetui.formats.text import MEGABYTE
from emetui.shack.clock import Clock
from emetui.shack.link import Link

_BACKLOG_BYTES = 1 * MEGABYTE
_DECODES_KEPT = 5000
_MARK_BYTES = 64


class Map65Link(Link):
    """Posts a copy of the log so far whenever it has grown."""

    name = "MAP65"
    retry_s = 1.0

    def __init__(self, path: str, clock: Clock, post: Callable[[object], None]) -> None:
        super().__init__(post)
        self._path, self._clock = Path(path).expanduser(), clock
        self._log = Map65Log(_DECODES_KEPT)
        self._position = 0
        self._mark = b""
        self._seen_before = False
        self._rotated = False

    def _failed(self, error: OSError) -> str:
        return f"{self._path.name}: {super()._failed(error)}"

    def _run(self) -> None:
        # Opened anew at each look, which also suits a Windows share.
        with self._path.open("rb") as file:
            # What was read last must still be there, or this is another file of the same name.
            file.seek(self._position - len(self._mark))
            if file.read(len(self._mark)) != self._mark:
                self._position, self._mark, self._rotated = 0, b"", True
            fresh = self._seen_before and self._position > 0
            start = max(self._position, os.fstat(file.fileno()).st_size - _BACKLOG_BYTES)
            file.seek(start)
            grown = file.read(_BACKLOG_BYTES)
        whole_lines = grown[: grown.rfind(b"\n") + 1]
        if whole_lines:
            self._mark = whole_lines[-_MARK_BYTES:]
            self._position = start + len(whole_lines)
            self._feed(whole_lines.decode("latin-1"), fresh)
        self._seen_before = True
        self._report(half_written=len(grown) > len(whole_lines))

    def _feed(self, text: str, fresh: bool) -> None:
        # Lines that were there at the start are dated by their header; new ones by the clock.
        by_clock = fresh or (self._seen_before and "UTC Date:" not in text)
        now_s = self._clock.now() if by_clock and not self._clock.is_replay else None
        for line in text.split("\n"):
            self._log.feed(line, now_s)
        snapshot = copy.copy(self._log)
        snapshot.decodes = self._log.decodes.copy()
        self._post(snapshot)

    def _report(self, half_written: bool) -> None:
        log = self._log
        if log.decodes and not log.has_angles:
            self._say("Pol is always 0: no readings", healthy=False)
            return
        notes = ["following a new log" if self._rotated else "following"]
        notes += ["waiting for a line's end"] * half_written
        notes += [f"{log.unreadable} odd lines skipped"] * bool(log.unreadable)
        self._say(", ".join(notes), healthy=True)
