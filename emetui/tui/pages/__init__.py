"""The screens that open over the main one, and what each is opened with."""

from collections.abc import Callable
from datetime import tzinfo
from typing import NamedTuple

from textual.screen import Screen

from emetui.core.sked import Sked
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say, State
from emetui.monitor.view import View
from emetui.query.query import Query
from emetui.store.exports import Export
from emetui.tui.jobs import Jobs


class GoToTime(NamedTuple):
    """A time for the main screen's cursor to go to."""

    t: float
    start_s: float | None = None
    """Where the span should begin, if it has to move."""


class Open(NamedTuple):
    """Another page to open, in place of the one that closes."""

    page: "Callable[[Context], Screen[Choice]]"
    t: float | None = None
    """The time to open it for, if not the cursor's."""


Choice = str | GoToTime | Open | None
"""What a page closes with: a DX to look up, a time to go to, another page, or nothing."""


class Context(NamedTuple):
    """What a page is opened with."""

    monitor: Monitor
    jobs: Jobs
    t: float
    """The cursor's time."""
    say: Callable[[Say], None]
    """Shows a message on the main screen."""
    exports: list[Export]
    """The exports whose outcome the operator has not been told. Quitting waits for them."""

    @property
    def state(self) -> State:
        """The monitor's state at this moment, which may change while the page is open."""
        return self.monitor.state

    @property
    def view(self) -> View:
        """What the main screen shows. Only for the pages that need both stations."""
        assert self.state.view
        return self.state.view

    @property
    def path(self) -> tuple[Query, Sked]:
        """The query and its sked, or with no DX those of home alone."""
        if self.state.view:
            return self.view.query, self.view.sked
        query = self.state.profile.home_alone(self.state.query)
        return query, self.state.profile.path(query)

    @property
    def zone(self) -> tzinfo | None:
        """The operator's time zone, if one is set."""
        return self.state.query.zone

    @property
    def row(self) -> int:
        """The forecast's row for the cursor's time."""
        return self.view.forecast.row_at(self.t) or 0
