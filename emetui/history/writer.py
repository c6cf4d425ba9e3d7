"""Every save of a monitor, on a thread of its own. One that fails is kept, and tried again."""

import math
import threading
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple, assert_never

from emetui.core.reading import ReadingKey
from emetui.core.span import DAY
from emetui.errors import EmetuiError, counted
from emetui.formats.contact_logs.reader import Contact
from emetui.formats.text import changed
from emetui.history.changes import Change, SaveEntry, SaveFacts, SaveReadings, SaveSettings
from emetui.history.learner import Learner
from emetui.store import periods, readings, worked
from emetui.store.book import Book, add_entry, book_path, load_book
from emetui.store.directory import directory_path
from emetui.store.settings import save_settings

# Often enough to catch a mended file or disk, and seldom enough to spare a failing card.
_RETRY_EVERY_S = 30
_LOOK_EVERY_S = 2


class Notice(NamedTuple):
    """Something that the operator should know of a save."""

    text: str
    is_fault: bool = False


class Writer:
    """Saves changes in the order given. A file that cannot be written holds up no other.

    `report` is called on the writer's thread, with a notice or with a book that has changed.
    The thread lives only while there is work.
    """

    def __init__(self, now_s: float, report: Callable[[Notice | Book], None]) -> None:
        self._report = report
        self._learner = Learner()
        self._book_version = _book_version()
        self._faults: dict[str, str] = {}
        """Why each file could not be saved. Only the thread changes this and the two above."""

        self._guard = threading.Condition()
        """Guards all that follows."""
        self._waiting: dict[str, list[Change]] = {}
        """The changes for each file. A change stays here until it is on the disk."""
        self._due: set[str] = set()
        """The files to try in the next round."""
        self._is_round_wanted = False
        self._is_running = False
        self._is_flushing = False
        self._now_s = now_s
        self._looked_s = now_s
        self._retried_s = now_s

    def save(self, change: Change) -> None:
        """Queue a change, and return at once."""
        with self._guard:
            for file, part in _by_file(change):
                self._waiting.setdefault(file, []).append(part)
                self._due.add(file)
            self._want_a_round()

    def tick(self, now_s: float) -> None:
        """Let time pass: try again what has failed, and look for other programs' changes."""
        with self._guard:
            self._now_s = now_s
            # The clock may have been set back.
            if abs(now_s - self._retried_s) >= _RETRY_EVERY_S:
                self._retried_s = now_s
                self._due.update(self._waiting)
            if self._due or abs(now_s - self._looked_s) >= _LOOK_EVERY_S:
                self._looked_s = now_s
                self._want_a_round()

    def wait(self, timeout_s: float | None = None) -> None:
        """Wait until all that is due has been tried."""
        with self._guard:
            self._guard.wait_for(lambda: not self._is_running, timeout_s)

    def flush(self, timeout_s: float) -> list[str]:
        """Try everything once more, and return a line for each file that is still not saved."""
        with self._guard:
            self._due.update(self._waiting)
            self._is_flushing = True
            self._want_a_round()
            self.wait(timeout_s)
            lines = []
            for file, changes in self._waiting.items():
                cause = self._faults.get(file, "the disk is slow, or another program holds it")
                lines.append(f"{_named(changes)} not saved: {cause}")
            return lines

    def _want_a_round(self) -> None:
        self._is_round_wanted = True
        if not self._is_running:
            self._is_running = True
            threading.Thread(target=self._run, daemon=True, name="writer").start()

    # On the writer's thread

    def _run(self) -> None:
        while True:
            with self._guard:
                if not self._is_round_wanted:
                    self._is_running = False
                    self._guard.notify_all()
                    return
                files = [file for file in self._waiting if file in self._due]
                is_flushing = self._is_flushing
                self._due = set()
                self._is_round_wanted = False
                self._is_flushing = False
            self._round(files, is_flushing)

    def _round(self, files: list[str], is_flushing: bool) -> None:
        self._attempt("forgotten", lambda _file: self._learner.drop_the_forgotten())
        for file in files:
            self._attempt(file, self._save_waiting)
        if self._learner.is_due(self._now_s, within_s=0 if is_flushing else math.inf):
            self._attempt("learned", lambda _file: self._learner.learn(self._now_s))
        self._attempt("book", lambda _file: self._look_at_the_book())

    def _attempt(self, file: str, save: Callable[[str], None]) -> None:
        """Call `save`. Report a failure once, and report when all is saved again."""
        try:
            save(file)
        except Exception as error:
            # Even a bug must not end the thread, or nothing else would be saved.
            cause = str(error) if isinstance(error, EmetuiError) else f"cannot save: {error!r}"
            if cause != self._faults.get(file):
                self._faults[file] = cause
                self._report(Notice(cause, is_fault=True))
            return
        if self._faults.pop(file, None) and not self._faults:
            self._report(Notice("What could not be saved before is saved now."))

    def _save_waiting(self, file: str) -> None:
        while file in self._waiting:
            with self._guard:
                change, count = _first_batch(self._waiting[file])
            self._write(change)
            with self._guard:
                del self._waiting[file][:count]
                if not self._waiting[file]:
                    del self._waiting[file]

    def _write(self, change: Change) -> None:
        match change:
            case SaveReadings():
                altered = readings.save(change.readings, change.action)
                self._learner.take(change._replace(readings=altered))
            case SaveFacts():
                periods.append(change.home, change.entries)
            case SaveSettings():
                save_settings(change.values)
            case SaveEntry():
                add_entry(change.entry, change.forget)
            case Contact():
                if worked.add([change]):
                    self._report(Notice(f"{change.call} is marked as worked on {change.band}."))
            case _:
                assert_never(change)

    def _look_at_the_book(self) -> None:
        version = _book_version()
        # The monitor's own book is ahead of the file while a change to it waits.
        if version != self._book_version and SaveEntry.__name__ not in self._waiting:
            self._book_version = version
            self._report(load_book())


def _book_version() -> object:
    return changed(book_path()), changed(directory_path())


def _by_file(change: Change) -> list[tuple[str, Change]]:
    """A change in parts, each with a name for the file that it goes to."""
    if not isinstance(change, SaveReadings):
        return [(type(change).__name__, change)]
    parts: list[tuple[str, Change]] = []
    for file, readings_of_day in groupby(
        change.readings, lambda reading: f"{reading.home.locator} {reading.t // DAY}"
    ):
        parts.append((file, change._replace(readings=list(readings_of_day))))
    return parts


def _first_batch(changes: list[Change]) -> tuple[Change, int]:
    """Merge as many of one file's first changes as one write can make. Also return how many."""
    batch = changes[0]
    count = 1
    for later in changes[1:]:
        match batch, later:
            case SaveSettings() as first, SaveSettings() as second:
                batch = SaveSettings({**first.values, **second.values})
            case SaveReadings() as first, SaveReadings() as second if first.action is second.action:
                batch = second._replace(readings=first.readings + second.readings)
            case SaveFacts() as first, SaveFacts() as second if first.home == second.home:
                batch = second._replace(entries=first.entries + second.entries)
            case _:
                break
        count += 1
    return batch, count


def _named(changes: list[Change]) -> str:
    """Name one file's changes, like "3 readings" or "the settings", to begin a line with."""
    keys: set[ReadingKey] = set()
    names = []
    for change in changes:
        match change:
            case SaveReadings():
                keys.update(reading.key for reading in change.readings)
            case SaveFacts():
                names.append("the messages heard and sent")
            case SaveSettings():
                names.append("the settings")
            case SaveEntry():
                names.append(f"the entry of {change.entry.call}")
            case Contact():
                names.append(f"the contact with {change.call} on {change.band}")
            case _:
                assert_never(change)
    return counted(len(keys), "reading") if keys else ", ".join(dict.fromkeys(names))
