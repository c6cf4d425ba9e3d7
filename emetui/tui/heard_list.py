"""The list of the stations heard, made anew in the background whenever there is news."""

from collections.abc import Callable
from dataclasses import replace

from emetui.core.lock.selection import REACH_S
from emetui.core.periods.decodes import Listener
from emetui.core.sked import Sked
from emetui.core.span import Span, whole_minute
from emetui.errors import EmetuiError, Progress
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import State
from emetui.studies import heard
from emetui.tui.jobs import Jobs

NOBODY = "Nobody yet. Each station that is decoded off the Moon will be listed here."


class HeardList:
    """Keeps the list of stations heard, and calls `done` with each new one.

    Its background jobs are named by `owner`, so cancelling that name's jobs ends them.
    """

    def __init__(
        self,
        monitor: Monitor,
        jobs: Jobs,
        owner: object,
        done: Callable[[list[heard.HeardStation]], None],
        failed: Callable[[EmetuiError], None],
    ) -> None:
        self._monitor = monitor
        self._jobs = jobs
        self._owner = owner
        self._done = done
        self._failed = failed
        self._listed_for: State | None = None
        self._stations: list[heard.HeardStation] = []

    def refresh(self) -> None:
        """Make the list again, if there is news."""
        state = self._monitor.state
        if self._jobs.is_running(self._owner) or (state.view and state.is_computing):
            return
        if self._listed_for and not _has_news(state, self._listed_for):
            return
        self._listed_for = state
        earlier = self._stations
        self._jobs.start(
            self._owner,
            lambda progress: _find(state, earlier, progress),
            self._take,
            failed=self._failed,
        )

    def _take(self, stations: list[heard.HeardStation]) -> None:
        self._stations = stations
        self._done(stations)


def _has_news(state: State, before: State) -> bool:
    """Whether the minute, the decodes, the readings or the stations have changed."""
    return (
        whole_minute(state.now_s) != whole_minute(before.now_s)
        or state.journal.periods is not before.journal.periods
        or state.journal.held is not before.journal.held
        or state.view is not before.view
        or state.mine != before.mine
    )


def _find(
    state: State, earlier: list[heard.HeardStation], progress: Progress
) -> list[heard.HeardStation]:
    """The list for the radio's own place and band, wherever the screen looks."""
    query = state.listening_query
    now_s = state.now_s
    if state.view and state.view.present and state.view.query == query:
        # The monitor has gathered the same readings already.
        sked = state.view.sked_now
    else:
        sked = state.question(query).informed(state.profile.path(query), Span(now_s, now_s))
    periods = state.periods_since(now_s - REACH_S)
    listener = listener_of(state, sked)
    dial_mhz = state.wsjtx_status.dial_hz / 1e6 or None
    return heard.find(sked, periods, listener, now_s, progress, earlier, dial_mhz)


def listener_of(state: State, sked: Sked) -> Listener:
    """Return the `Listener` by which the monitor's decodes are read, with home's call filled in."""
    # Home may have been given as a bare locator, and then only WSJT-X knows who is called.
    home = replace(sked.home, call=sked.home.call or state.wsjtx_status.own_call)
    return state.profile.listener(replace(sked, home=home), state.listening_query)
