"""The events that the monitor takes. `Event` adds to these the reports of the links."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from emetui.core.periods.records import Fact, Mistimed
from emetui.core.reading import Reading
from emetui.errors import EmetuiError
from emetui.formats.contact_logs.reader import Contact
from emetui.monitor.view import View
from emetui.query.query import Query
from emetui.shack.link import LinkState, News
from emetui.shack.map65 import Map65Decodes
from emetui.shack.wsjtx_instances import WsjtxStatus
from emetui.store.book import Book
from emetui.store.toml_file import KeyPath


class Tick(NamedTuple):
    """The clock has moved on, or been set."""

    now_s: float


class Edit(NamedTuple):
    """Text typed for home, dx, home_pol, dx_pol, band, mode, start or duration."""

    field: str
    text: str


class SetUp(NamedTuple):
    """Text typed for the operator's own station; `monitor/setup.py` names the fields."""

    field: str
    text: str


class Toggle(NamedTuple):
    """A key press that flips one of the monitor's switches."""

    switch: str
    """One of live, swapped, bell and home_first."""


class BackToMyStation(NamedTuple):
    """Look at the path that the radio is on."""


class Remember(NamedTuple):
    """Settings to take effect and be saved."""

    settings: Mapping[KeyPath, Any]


class Forget(NamedTuple):
    """Readings that the operator deletes."""

    readings: list[Reading]


class Restore(NamedTuple):
    """Readings that the operator has deleted in this run, and wants back."""

    readings: list[Reading]


class Reload(NamedTuple):
    """Something stored has changed: the book, if one is given, or else the maps."""

    book: Book | None = None


# Some values are events as they are: a Query to ask, a Reading typed, a finished View, and the
# EmetuiError that came in place of a View.
FromOperator = (
    Edit | SetUp | Query | Toggle | BackToMyStation | Remember | Reading | Forget | Restore
)
FromLink = LinkState | News | WsjtxStatus | Fact | Mistimed | Map65Decodes | Contact
Event = Tick | Reload | View | EmetuiError | FromOperator | FromLink
