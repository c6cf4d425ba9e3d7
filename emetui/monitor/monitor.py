"""The monitor at work: it holds the state, runs the links, and does what each step asks for."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from emetui.core.station import Station
from emetui.errors import EmetuiError, InputError
from emetui.history.writer import Notice, Writer
from emetui.monitor.events import Event, FromLink, Reload, Tick
from emetui.monitor.links import RunningLinks
from emetui.monitor.my_station import LINK_NAMES
from emetui.monitor.receiver import Inbox
from emetui.monitor.state import Ring, Say, State, complaint
from emetui.monitor.step import step
from emetui.monitor.view import Question, View, build_view
from emetui.shack.clock import Clock
from emetui.shack.link import LinkState, fault_text
from emetui.shack.rotator import RotatorLink
from emetui.store.book import Book

_LAST_SAVE_S = 15.0
"""How long leaving waits for a slow disk, or for another program's lock."""
_MOST_UNSHOWN_NEWS = 100


@dataclass(frozen=True)
class Launch:
    """How a monitor starts."""

    state: State
    clock: Clock
    events: tuple[Event, ...] = ()
    """What happens before the links are open."""


class Viewer(Protocol):
    """The app, or `watch`."""

    def wake(self) -> None:
        """Have the viewer's thread call `Monitor.deliver`. Called on any thread; never blocks."""

    def work_out(self, answer: Callable[[], Event]) -> None:
        """Call `answer`, at once or in the background, and pass its result to `Monitor.send`."""

    def show(self, state: State, news: list[Say | Ring]) -> None:
        """Show a new state, with the messages and bells that came with it."""


class Monitor:
    """Takes each event through `step`, and carries out the effects.

    The links' events are taken on the `Inbox`'s thread, and saves are made on the writer's. So
    both go on while the viewer is stuck, as on a dead SSH link. It catches up in `deliver`.
    """

    def __init__(self, launch: Launch, viewer: Viewer) -> None:
        self.clock = launch.clock
        self.writer = Writer(launch.state.now_s, self._take_report)
        self.receiver = Inbox(self._take_in_background, self._settle)
        self._viewer = viewer
        self._first_events = launch.events
        mount = launch.state.profile.settings.rotator
        transverters = launch.state.profile.transverters(launch.state.query)
        self._links = RunningLinks(mount, transverters, self.clock, self.receiver.post)
        chosen = launch.state.chosen_links._asdict()
        names = [LINK_NAMES[kind] for kind, address in chosen.items() if address]
        starting = {name: LinkState.starting(name) for name in names}
        self.state = replace(launch.state, links=starting)
        """The state last delivered. It changes only on the viewer's thread."""

        self._stepping = threading.RLock()
        """Guards the four attributes below. It is never held while the viewer is at work."""
        self._latest = self.state
        self._news: deque[Say | Ring] = deque(maxlen=_MOST_UNSHOWN_NEWS)
        self._question: Question | None = None
        self._is_awake = False

    def start(self) -> None:
        """Request the first forecast, take the launch's events, and open the links."""
        with self._stepping:
            self._enter(self._latest.refreshed())
            for event in self._first_events:
                self._take(event)
        self.deliver()

    def close(self) -> list[str]:
        """Close the links and save, from any thread. Return a line for all that is not saved."""
        self._links.close()
        self.receiver.close(_LAST_SAVE_S)
        self._settle()
        return self.writer.flush(_LAST_SAVE_S)

    # On the viewer's thread

    def send(self, event: Event) -> None:
        """Take an event. Raises InputError for a mistake of the operator's, and changes nothing."""
        self._take(event)
        self.deliver()

    def tick(self) -> None:
        """Take a `Tick`, unless another thread is in a step: keys must not wait for that."""
        if self._stepping.acquire(blocking=False):
            try:
                self._take(Tick(self.clock.now()))
            finally:
                self._stepping.release()
            self.deliver()

    def deliver(self) -> None:
        """Show the viewer the latest state, with all the news since the last."""
        before = self.state
        with self._stepping:
            question = self._question
            news = list(self._news)
            state = replace(self._latest, effects=(question,) if question else ())
            self._question = None
            self._news.clear()
            self._is_awake = False
        self.state = state
        if state.mine is not before.mine or state.profile is not before.profile:
            news += self._stop_if_moved()
        self._viewer.show(state, news)
        if question:
            self._viewer.work_out(lambda: _answer(question))
        self._links.run(self.state.chosen_links)

    # On any thread

    def _take(self, event: Event) -> None:
        with self._stepping:
            try:
                state = step(self._latest, event)
            except Exception as error:
                state = self._after_fault(event, error)
            self._enter(state)
        if isinstance(event, Tick) and not state.is_replay:
            self.writer.tick(event.now_s)

    def _after_fault(self, event: Event, error: Exception) -> State:
        """Return the state after `step` has raised, with a message that reports the fault.

        Only what a link sent is lost. An error from any other event is raised again.
        """
        state = replace(self._latest, effects=())
        if isinstance(event, Tick) and state.has_unfed_news:
            # Which fact it was is not known, and those that were fed before are saved already.
            journal = replace(state.journal, facts=(), unsaved=(), map65=())
            state = replace(state, journal=journal, has_unfed_news=False)
        elif not isinstance(event, FromLink):
            raise error
        cause = str(error) if isinstance(error, EmetuiError) else fault_text(error)
        return state.then(Say(f"What a link sent was lost to a fault ({cause}).", "error", 60))

    def _enter(self, state: State) -> None:
        self._latest = state
        for effect in state.effects:
            if isinstance(effect, Question):
                self._question = effect
            elif isinstance(effect, Say | Ring):
                self._news.append(effect)
            else:
                self.writer.save(effect)

    def _take_in_background(self, event: Event) -> None:
        """Take an event on a thread that is not the viewer's. No fault may end that thread."""
        try:
            self._take(event)
        except Exception as error:
            self._say_in_background(Say(f"There was a fault ({fault_text(error)}).", "error", 60))
        self._wake()

    def _settle(self) -> None:
        """Turn what the links have brought into readings, even if the viewer is stuck."""
        # A replay saves nothing, and its viewer sets the pace.
        if self.clock.is_replay:
            return
        if self._latest.has_unfed_news:
            self._take_in_background(Tick(self.clock.now()))
        else:
            self.writer.tick(self.clock.now())

    def _take_report(self, report: Notice | Book) -> None:
        if isinstance(report, Book):
            self._take_in_background(Reload(report))
        elif report.is_fault:
            self._say_in_background(complaint(EmetuiError(report.text)))
        else:
            self._say_in_background(Say(report.text))

    def _say_in_background(self, said: Say) -> None:
        with self._stepping:
            self._news.append(said)
        self._wake()

    def _wake(self) -> None:
        """Wake the viewer, unless it has been woken already and has yet to call `deliver`."""
        with self._stepping:
            was_awake = self._is_awake
            self._is_awake = True
        if not was_awake:
            self._viewer.wake()

    # The rotator

    @property
    def rotator(self) -> RotatorLink | None:
        """The link to rotctld, if the operator has chosen one."""
        return self._links.rotator

    def toggle_tracking(self) -> Say:
        """Start or stop following the Moon as the operator's own station sees it."""
        try:
            if not self.rotator:
                raise InputError("There is no rotator; S sets one up.")
            if self.rotator.tracking:
                return self.stop_rotator()
            if not self.state.links[self.rotator.name].healthy:
                raise InputError("The rotator is not answering, so tracking stays off.")
            home = self._my_station()
            self.rotator.track(home)
        except InputError as error:
            return complaint(error)
        return Say(f"Tracking the Moon from {home.name}. Space stops.")

    def stop_rotator(self, why: str = "Rotator stopped; tracking is off.") -> Say:
        """Stop the rotator, whoever set it going."""
        if self.rotator is None or self.clock.is_replay:
            return Say("")
        self.rotator.stop()
        return Say(why, "warn")

    def _my_station(self) -> Station:
        state = self.state
        if state.mine.home.name is None:
            raise InputError("Your station has no place yet; S sets it up.")
        return state.profile.station(state.mine.home, state.mine.path(state.query))

    def _stop_if_moved(self) -> list[Say]:
        tracked = self.rotator.tracking if self.rotator else None
        if tracked is None:
            return []
        try:
            if self._my_station().locator == tracked.locator:
                return []
        except InputError:
            # It has left the book.
            pass
        return [self.stop_rotator("Tracking is off: your station has moved.")]


def _answer(question: Question) -> View | EmetuiError:
    try:
        return build_view(question)
    except EmetuiError as error:
        return error
