"""The last word on what reaches the terminal, so that it holds for Textual's own widgets too."""

from rich.segment import Segment
from textual.color import TRANSPARENT, Color
from textual.filter import LineFilter
from textual.widget import Widget

from emetui.render.lines import seven_bit


def filtered(segments: list[Segment], widget: Widget) -> list[Segment]:
    """For a widget that paints itself, and so goes round Textual's own filtering."""
    for one in widget.get_line_filters():
        segments = one.apply(segments, TRANSPARENT)
    return segments


class SevenBit(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [segment._replace(text=seven_bit(segment.text)) for segment in segments]


class NoColour(LineFilter):
    """Textual's own filter still sends greys."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return list(Segment.remove_color(segments))
