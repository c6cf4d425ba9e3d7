"""What can happen to a sked. The links add their own reports: see `Event`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from emetui.core.reading import Reading
from emetui.errors import EmetuiError
from emetui.formats.contacts import Contact
from emetui.formats.decodes import Decode
from emetui.monitor.view import View
from emetui.query.query import Query
from emetui.shack.link import LinkState, News
from emetui.shack.map65 import Logged
from emetui.shack.wsjtx import Sending
from emetui.shack.wsjtx_instances import Working
from emetui.store.book import Book
from emetui.store.toml_file import Keys


class Tick(NamedTuple):
    now_s: float


class Edit(NamedTuple):
    """Text typed for home, dx, home_pol, dx_pol, band, start or duration."""

    field: str
    text: str


class Ask(NamedTuple):
    query: Query


class Toggle(NamedTuple):
    switch: str
    """'live', 'swapped', 'bell' or 'home_first'."""


class Remember(NamedTuple):
    settings: Mapping[Keys, Any]


class Read(NamedTuple):
    reading: Reading


class Forget(NamedTuple):
    readings: list[Reading]


class Reload(NamedTuple):
    """Something stored has changed: the book, if one is given, or else the maps."""

    book: Book | None = None


class Failed(NamedTuple):
    """The view that was wanted cannot be had."""

    error: EmetuiError


Event = (
    (Tick | Edit | Ask | Toggle | Remember | Read | Forget | Reload)
    | (View | Failed)
    | (LinkState | News | Working | Decode | Sending | Logged | Contact)
)
