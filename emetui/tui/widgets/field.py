"""A one-line text field."""

from rich.segment import Segment
from textual.geometry import Region
from textual.reactive import var
from textual.strip import Strip
from textual.widgets import Input

from emetui.render.lines import clean
from emetui.tui.terminal.filters import filtered


class Field(Input, inherit_css=False):
    """The stylesheet replaces all of Input's own look."""

    COMPONENT_CLASSES = Input.COMPONENT_CLASSES
    typed = var("", always_update=True)
    """Watch this to act in the same frame as the key; a message would come a frame late."""

    def __init__(self, id: str, value: str = "", placeholder: str = "") -> None:
        super().__init__(clean(value), placeholder, id=id, max_length=400, validate_on=())
        # A blinking cursor costs over a kilobyte a second on SSH.
        self.cursor_blink = False
        self.disable_messages(Input.Blurred)
        self._painted: tuple[object, list[Strip]] = None, []

    def watch_has_focus(self, _has_focus: bool) -> None:
        """Its cursor shows the focus, so the costly restyling is skipped."""
        self.refresh()

    def render_lines(self, crop: Region) -> list[Strip]:
        """With no cursor it is plain text from its start, however far typing had scrolled it."""
        if self.has_focus or not self.value:
            return super().render_lines(crop)
        look = self.value, self.classes, self.app.theme, crop
        if self._painted[0] != look:
            segments = filtered([Segment(self.value + " " * crop.right, self.rich_style)], self)
            self._painted = look, [Strip(segments).crop(crop.x, crop.right)]
        return self._painted[1]

    def validate_value(self, value: str) -> str:
        return clean(value)

    def watch_value(self, value: str) -> None:
        if self.check_message_enabled(Input.Changed(self, value)):
            self.typed = value

    def put(self, text: str) -> None:
        """Without this counting as typing."""
        if self.value != text:
            with self.prevent(Input.Changed):
                self.value = text
            self.cursor_position = 0
            if self.has_focus:
                self.select_all()
