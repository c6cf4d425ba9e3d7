"""The screens that open over the main one, and what each is opened with."""

from collections.abc import Callable
from typing import NamedTuple

from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say, State
from emetui.monitor.view import View
from emetui.tui.jobs import Jobs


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
    def row(self) -> int:
        return self.view.forecast.row_at(self.t) or 0
