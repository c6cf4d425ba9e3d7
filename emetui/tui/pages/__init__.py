"""The screens that open over the main one, and what each is opened with."""

from collections.abc import Callable
from datetime import tzinfo
from typing import NamedTuple

from emetui.core.sked import Sked
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say, State
from emetui.monitor.view import View
from emetui.query.query import Query
from emetui.tui.jobs import Jobs


class Moment(NamedTuple):
    t: float
    start_s: float | None = None
    """Where the span should begin, if it has to move."""


Choice = str | Moment | None
"""What a page closes with: a DX to look up, a time to go to, or nothing."""


class Context(NamedTuple):
    monitor: Monitor
    jobs: Jobs
    t: float
    """The cursor's time."""
    say: Callable[[Say], None]
    """On the main screen."""

    @property
    def state(self) -> State:
        return self.monitor.state

    @property
    def view(self) -> View:
        assert self.state.view
        return self.state.view

    @property
    def path(self) -> tuple[Query, Sked]:
        """For the pages that need no DX."""
        if self.state.view:
            return self.view.query, self.view.sked
        query = self.state.profile.home_alone(self.state.query)
        return query, self.state.profile.path(query)

    @property
    def zone(self) -> tzinfo | None:
        return self.state.query.zone

    @property
    def row(self) -> int:
        return self.view.forecast.row_at(self.t) or 0
