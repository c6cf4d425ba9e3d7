"""The app, playing the simulated sked of `monitor/demo.py`."""

from dataclasses import replace

from textual.binding import Binding
from textual.events import Paste

from emetui.monitor.demo import Demo, Scene
from emetui.monitor.events import Reload
from emetui.monitor.monitor import Launch, Monitor
from emetui.render.lines import Line, as_much_as_fits
from emetui.shack.clock import Clock
from emetui.store.settings import Settings
from emetui.tui.app import EmetuiApp, Sequel
from emetui.tui.jobs import Jobs
from emetui.tui.main_screen import MainScreen

# The pace, for a story of about a minute. A new caption stands long enough to be read, and the
# long spell in which the lock only holds goes by faster.
_ROUND_S = 1.0
_QUIET_ROUND_S = 0.4
_NEW_CAPTION_S = 4.0
_LOOK_EVERY_S = 0.05
# Nothing here can change the stations, store anything or reach the network.
_ACTIONS = ("pause", "next_view", "full_chart", "zoom", "back", "now")
_PAGES = ("help", "readings", "heard")


class DemoScreen(MainScreen):
    """The main screen with a caption, and with only the keys that look around."""

    BINDINGS = [
        Binding("space", "pause"),
        Binding("enter", "set_up"),
    ]

    def __init__(self, monitor: Monitor, jobs: Jobs, in_ascii: bool, demo: Demo) -> None:
        super().__init__(monitor, jobs, in_ascii)
        self._demo = demo
        self.is_paused = False

    def on_mount(self) -> None:
        """Keep the focus out of the fields, since the demo has its own stations."""
        for field in self._entry.fields.values():
            field.can_focus = False

    def on_paste(self, event: Paste) -> None:
        """Ignore what is pasted."""
        event.prevent_default()

    def _heading_lines(self, width: int) -> list[Line]:
        caption = [(f" {self._demo.caption}".ljust(width), "strong badge")]
        return [*super()._heading_lines(width), as_much_as_fits(caption, width)]

    def footer_labels(self) -> dict[str, str]:
        if self._demo.is_over:
            return {"enter": "set up your own station", "D": "again", "c": "chart", "q": "quit"}
        pause = "go on" if self.is_paused else "pause"
        return {"space": pause, "c": "chart", "question_mark": "help", "q": "quit"}

    def corner(self) -> Line:
        return [("PAUSED ", "warn")] if self.is_paused else super().corner()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "page":
            return parameters[0] in _PAGES and super().check_action(action, parameters)
        if action == "set_up":
            return self._demo.is_over
        return action in _ACTIONS and self._monitor.state.view is not None

    def _page_closed(self, choice: object) -> None:
        """Ignore the DX or time that a page closes with, since the demo has its own."""

    def action_pause(self) -> None:
        """Stop the story, or let it go on."""
        self.is_paused = not self.is_paused and not self._demo.is_over
        self.redraw_footer()

    def action_set_up(self) -> None:
        """Leave the demo for the real app, on the page for the operator's station."""
        self.app.exit(Sequel.SET_UP)


class DemoApp(EmetuiApp):
    """The real app, on the demo's clock. Of the operator's settings it takes only the theme."""

    ENABLE_COMMAND_PALETTE = False

    def __init__(self, theme: str, *, ascii: bool, in_colour: bool) -> None:
        self.demo = Demo()
        state = self.demo.first_state()
        state = replace(
            state, profile=replace(state.profile, settings=Settings({("theme",): theme}))
        )
        clock = Clock(lambda: self.demo.now_s, replay_speed=0)
        super().__init__(Launch(state, clock), ascii=ascii, in_colour=in_colour)
        self.is_playing = True
        """False leaves the rounds to whoever calls `play_round`."""

    def _main_screen(self, ascii: bool) -> MainScreen:
        self._demo_screen = DemoScreen(self.monitor, self.jobs, ascii, self.demo)
        return self._demo_screen

    def on_mount(self) -> None:
        """Start playing, once the first caption has had its time."""
        self.set_timer(_NEW_CAPTION_S, self._play)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Offer neither downloads nor the command palette."""
        return action not in ("update", "command_palette")

    def play_round(self) -> None:
        """Move on by two periods, and give the monitor what happened in them."""
        for fact in self.demo.next_round():
            self.monitor.send(fact)
        self.tick()
        # The lock fades with time, and the story must go by the present one.
        if not self.monitor.state.is_computing:
            self.monitor.send(Reload())

    def tell(self) -> float:
        """Bring the caption up to date, and return the seconds until the next round."""
        has_new_caption = self.demo.follow(self.monitor.state)
        self._demo_screen.show(self.monitor.state)
        if has_new_caption:
            return _NEW_CAPTION_S
        return _QUIET_ROUND_S if self.demo.stage is Scene.LOCK else _ROUND_S

    def _play(self) -> None:
        if not self.is_playing:
            return
        # A page over the main screen pauses the story too.
        if self._demo_screen.is_paused or self.screen is not self._demo_screen:
            self.set_timer(_LOOK_EVERY_S, self._play)
            return
        self.play_round()
        self._wait_for_the_forecast()

    def _wait_for_the_forecast(self) -> None:
        """Schedule the next round once the forecast is in, so a slow machine misses nothing."""
        if self.monitor.state.is_computing:
            self.set_timer(_LOOK_EVERY_S, self._wait_for_the_forecast)
            return
        wait_s = self.tell()
        if not self.demo.is_over:
            self.set_timer(wait_s, self._play)
