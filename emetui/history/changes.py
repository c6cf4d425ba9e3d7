"""The changes that a monitor makes to the stored files."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from emetui.core.periods.records import Fact, Mistimed
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.formats.contact_logs.reader import Contact
from emetui.formats.tables.entries import Entry
from emetui.store.readings import Action
from emetui.store.toml_file import KeyPath


class SaveReadings(NamedTuple):
    """Apply `action`, such as adding or deleting, to some readings in the store."""

    readings: list[Reading]
    action: Action = Action.ADD
    shown: Sked | None = None
    """The sked on the screen. It knows the masts, which the store does not keep."""


class SaveFacts(NamedTuple):
    """Keep what WSJT-X has told at a home, which is given by its locator."""

    home: str
    entries: tuple[Fact | Mistimed, ...]


class SaveSettings(NamedTuple):
    """Write these settings."""

    values: Mapping[KeyPath, Any]


class SaveEntry(NamedTuple):
    """Change a station in the book, and take out the details in `forget`."""

    entry: Entry
    forget: tuple[str, ...] = ()


Change = SaveReadings | SaveFacts | SaveSettings | SaveEntry | Contact
