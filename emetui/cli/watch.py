"""`watch`: the monitor with no screen, a line a minute."""

import queue
import signal
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from emetui.cli.launch import launch_of
from emetui.cli.terminal import Terminal
from emetui.core.span import MINUTE, whole_minute
from emetui.errors import EmetuiError, InputError
from emetui.monitor.events import Event, Tick
from emetui.monitor.monitor import Launch, Monitor
from emetui.monitor.state import Ring, Say, State
from emetui.query.query import When
from emetui.render import export, minute
from emetui.shack.clock import Clock
from emetui.shack.link import LinkState
from emetui.system import on_hangup


def watch(args: Namespace) -> None:
    launch = launch_of(args, Clock(), live=True)
    state = launch.state
    if not state.query.is_whole and not (launch.wsjtx and state.query.home.name):
        state.profile.path(state.query)
        raise InputError("give HOME and DX")
    has_end = bool(args.end or args.duration)
    watcher = Watcher(launch, Terminal(args, state.profile.settings), has_end)
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: watcher.post(None))
    on_hangup(sys.stdout.fileno(), lambda: watcher.post(None))
    watcher.run()


class Watcher:
    def __init__(self, launch: Launch, out: Terminal, has_end: bool) -> None:
        state = launch.state
        self._span, self._has_end = state.query.when.span(state.now_s), has_end
        state = replace(state, query=replace(state.query, when=When()), in_app=False)
        self._monitor, self._out = Monitor(replace(launch, state=state), self), out
        self._events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()
        self._printed: tuple[float, object] | None = None

    def post(self, event: Event | None) -> None:
        """None ends the run."""
        self._events.put(event)

    def work_out(self, answer: Callable[[], Event]) -> None:
        event = answer()
        if isinstance(event, EmetuiError) and self._printed is None:
            raise event
        self._monitor.send(event)

    def run(self) -> None:
        monitor, clock = self._monitor, self._monitor.clock
        try:
            monitor.start()
            while not self._has_end or monitor.state.now_s < self._span.end_s:
                next_s = whole_minute(monitor.state.now_s) + MINUTE
                with suppress(queue.Empty):
                    event = self._events.get(timeout=min(clock.wait_s(next_s), 1))
                    if event is None:
                        return
                    if isinstance(event, LinkState):
                        self._out.notes([f"{event.link}: {event.text}"])
                    monitor.send(event)
                # A fast replay leaves out no minute; a real clock that is set skips those between.
                monitor.send(Tick(min(clock.now(), next_s) if clock.is_replay else clock.now()))
        finally:
            monitor.close()

    def show(self, state: State, news: list[Say | Ring]) -> None:
        self._out.notes(one.text for one in news if isinstance(one, Say))
        if any(isinstance(one, Ring) for one in news):
            print("\a", end="", file=sys.stderr, flush=True)
        if not state.present or state.is_computing or state.now_s < self._span.start_s:
            return
        present, row = state.present
        sked = present.sked
        turn = (state.now_s - self._span.start_s) // max(self._span.step_s, MINUTE)
        shown = turn, (sked.dx, sked.freq_mhz, sked.mode, sked.readings)
        if shown == self._printed:
            return
        if self._out.format == "text":
            self._out.show([minute.watch_line(present, row, state.query.zone)])
        else:
            more: export.Record = {"dx": sked.dx.name, "freq_mhz": sked.freq_mhz}
            self._out.write(
                export.row_text(present, row, more, self._out.format, not self._printed)
            )
        self._printed = shown
        sys.stdout.flush()
