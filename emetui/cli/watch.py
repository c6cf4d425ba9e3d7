"""`watch`: the monitor with no screen, a line a minute."""

import queue
import signal
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

from emetui.cli.launch import launch_of
from emetui.cli.terminal import Terminal
from emetui.core.forecast import Forecast
from emetui.core.span import MINUTE, whole_minute
from emetui.errors import EmetuiError, InputError
from emetui.monitor.events import Event, Tick
from emetui.monitor.monitor import Launch, Monitor
from emetui.monitor.state import Ring, Say, State
from emetui.query.query import When
from emetui.render import export, minute
from emetui.shack.clock import Clock
from emetui.system import on_hangup

_LONGEST_WAIT_S = 1.0


def watch(args: Namespace) -> None:
    """Run the command, until its end or a signal."""
    launch = launch_of(args, Clock(), live=True)
    state = launch.state
    # WSJT-X can supply either station.
    if not state.query.is_whole and not state.chosen_links.wsjtx:
        # This names what is missing.
        state.profile.path(state.query)
        raise InputError("give HOME and DX")
    has_end = bool(args.end or args.duration)
    watcher = Watcher(launch, Terminal(args, state.profile.settings), has_end)
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: watcher.end())
    on_hangup(sys.stdout.fileno(), watcher.end)
    watcher.run()


class Watcher:
    """Shows a monitor as lines of text, CSV or JSON."""

    def __init__(self, launch: Launch, out: Terminal, has_end: bool) -> None:
        state = launch.state
        self._span = state.query.when.span(state.now_s)
        self._has_end = has_end
        self._out = out
        self._wakings: queue.SimpleQueue[bool] = queue.SimpleQueue()
        """True wakes the loop, and False ends it. A signal handler may safely put to this queue."""
        self._printed: object = None
        """The step, path, readings and turn of the last line printed; None before the first."""
        # The span only says when to print; the forecast is always of the present.
        state = replace(state, query=replace(state.query, when=When()), in_app=False)
        self._monitor = Monitor(replace(launch, state=state), self)

    def wake(self) -> None:
        """Have the monitor deliver its news, from any thread."""
        self._wakings.put(True)

    def end(self) -> None:
        """End the run, from any thread."""
        self._wakings.put(False)

    def work_out(self, answer: Callable[[], Event]) -> None:
        """Call `answer` at once, for the monitor. An error before the first line is raised."""
        event = answer()
        if isinstance(event, EmetuiError) and self._printed is None:
            raise event
        self._monitor.send(event)

    def run(self) -> None:
        """Start the monitor, and send it ticks until the span's end or a call of `end`."""
        monitor = self._monitor
        clock = monitor.clock
        try:
            monitor.start()
            while not self._has_end or monitor.state.now_s < self._span.end_s:
                next_minute_s = whole_minute(monitor.state.now_s) + MINUTE
                if not self._sleep(min(clock.wait_s(next_minute_s), _LONGEST_WAIT_S)):
                    return
                now_s = clock.now()
                # A fast replay leaves out no minute; a real clock that is set skips those between.
                if clock.is_replay:
                    now_s = min(now_s, next_minute_s)
                monitor.send(Tick(now_s))
        finally:
            self._out.notes(monitor.close())

    def _sleep(self, wait_s: float) -> bool:
        """Wait this long, or until woken. False if the run is to end."""
        try:
            return self._wakings.get(timeout=wait_s)
        except queue.Empty:
            return True

    def show(self, state: State, news: list[Say | Ring]) -> None:
        """Print the news, and a line if the minute or anything that it rests on has changed."""
        self._out.notes(item.text for item in news if isinstance(item, Say))
        if any(isinstance(item, Ring) for item in news):
            print("\a", end="", file=sys.stderr, flush=True)
        if not state.present or state.is_computing or state.now_s < self._span.start_s:
            return
        present, row = state.present
        sked = present.sked
        steps_done = (state.now_s - self._span.start_s) // max(self._span.step_s, MINUTE)
        shown = (steps_done, sked.dx, sked.freq_mhz, sked.mode, sked.readings, state.home_first)
        if shown != self._printed:
            self._print(state, present, row)
            self._printed = shown

    def _print(self, state: State, present: Forecast, row: int) -> None:
        sked = present.sked
        if self._out.format == "text":
            self._out.show([minute.watch_line(present, row, state.situation, state.query.zone)])
        else:
            is_sending, _ = sked.mode.turn(float(present.t[row]), state.home_first)
            more: export.Record = {
                "dx": sked.dx.name,
                "freq_mhz": sked.freq_mhz,
                "turn": "send" if is_sending else "listen",
            }
            is_first_line = self._printed is None
            self._out.write(export.row_text(present, row, more, self._out.format, is_first_line))
        sys.stdout.flush()
