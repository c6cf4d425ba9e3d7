"""A one-line text field."""

from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import Input

from emetui.render.lines import clean


class Field(Input, inherit_css=False):
    """The stylesheet replaces all of Input's own look."""

    COMPONENT_CLASSES = Input.COMPONENT_CLASSES

    def __init__(self, id: str, value: str = "", placeholder: str = "") -> None:
        super().__init__(clean(value), placeholder, id=id, max_length=400, validate_on=())
        # A blinking cursor costs over a kilobyte a second on SSH.
        self.cursor_blink = False
        self.disable_messages(Input.Blurred)
        self._painted: tuple[object, list[Strip]] = None, []

    def watch_has_focus(self, _has_focus: bool) -> None:
        """Its cursor shows the focus, so the costly restyling is skipped."""
        self.scroll_x = self.validate_scroll_x(self.scroll_x)
        self.refresh()

    def validate_scroll_x(self, value: float) -> float:
        """Once left it shows its start, however far quick typing had scrolled it."""
        return super().validate_scroll_x(value) if self.has_focus else 0

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual asks for them whenever anything near has changed."""
        look = self.value, self.classes, self.app.theme, crop, self.scroll_offset, self.has_focus
        if self.has_focus or self._painted[0] != look:
            self._painted = look, super().render_lines(crop)
        return self._painted[1]

    def validate_value(self, value: str) -> str:
        return clean(value)

    def put(self, text: str) -> None:
        """Without this counting as typing."""
        if self.value != text:
            with self.prevent(Input.Changed):
                self.value = text
            self.cursor_position = 0
            if self.has_focus:
                self.select_all()
