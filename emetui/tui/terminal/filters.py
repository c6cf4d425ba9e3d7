"""Output filters for terminals with no Unicode or no colour. They cover Textual's widgets too."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from emetui.render.lines import seven_bit


class SevenBit(LineFilter):
    """Turns every character into ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        """The segments, with their text in plain ASCII."""
        return [segment._replace(text=seven_bit(segment.text)) for segment in segments]


class NoColour(LineFilter):
    """Takes all colour away. Textual's own filter still sends greys."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        """The segments, with no colour in their styles."""
        return list(Segment.remove_color(segments))
