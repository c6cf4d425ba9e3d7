"""The list of the stations heard, made anew in the background whenever there is news."""

from collections.abc import Callable
from dataclasses import replace

from emetui.core.lock.selection import REACH_S
from emetui.core.span import Span, whole_minute
from emetui.errors import EmetuiError, Progress
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import State
from emetui.studies import heard
from emetui.tui.jobs import Jobs

NOBODY = "Nobody yet. Each station that is decoded off the Moon will be listed here."


class HeardList:
    """Gives each new list to `done`. Its jobs belong to `owner`, and end with that."""

    def __init__(
        self,
        monitor: Monitor,
        jobs: Jobs,
        owner: object,
        done: Callable[[list[heard.Heard]], None],
        failed: Callable[[EmetuiError], None],
    ) -> None:
        self._monitor = monitor
        self._jobs = jobs
        self._owner = owner
        self._done = done
        self._failed = failed
        self._listed_for: State | None = None

    def refresh(self) -> None:
        """Make the list again, if there is news."""
        state = self._monitor.state
        if self._jobs.is_running(self._owner):
            return
        if self._listed_for and not _has_news(state, self._listed_for):
            return
        self._listed_for = state
        self._jobs.start(
            self._owner, lambda progress: _find(state, progress), self._done, failed=self._failed
        )


def _has_news(state: State, before: State) -> bool:
    """Whether the minute, the decodes, the readings or the stations have changed."""
    return (
        whole_minute(state.now_s) != whole_minute(before.now_s)
        or state.periods is not before.periods
        or state.held is not before.held
        or state.asked is not before.asked
        or state.mine != before.mine
    )


def _find(state: State, progress: Progress) -> list[heard.Heard]:
    """The list for the radio's own place and band, wherever the screen looks."""
    question = state.question(state.listening_query)
    now_s = state.now_s
    sked = question.informed(state.profile.path(question.query), Span(now_s, now_s))
    # Home may have been given as a bare locator, and then only WSJT-X knows who is called.
    home = replace(sked.home, call=sked.home.call or state.working.own_call)
    listener = state.profile.listener(replace(sked, home=home), question.query)
    return heard.find(sked, state.periods_since(now_s - REACH_S), listener, now_s, progress)
