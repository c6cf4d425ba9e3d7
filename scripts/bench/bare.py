"""The app's baselines: an empty Textual app with the same imports, and a bare ScrollView."""

import sys

import numpy  # noqa: F401
import skyfield.api  # noqa: F401
from rich.segment import Segment
from textual.app import App
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.widgets import Static


class Rows(ScrollView):
    def on_mount(self):
        self.virtual_size = Size(70, 1440)

    def render_line(self, y):
        return Strip([Segment(f"ready {y + self.scroll_offset.y:5} " * 6, self.rich_style)])


class Bare(App):
    def compose(self):
        self.animation_level = "none"
        yield Rows() if sys.argv[1] == "scroll" else Static("ready")


Bare().run()
