"""The world, stepped through time."""

from textual.binding import Binding
from textual.geometry import Size

from emetui.core.span import DAY, FIRST_S, HOUR, LAST_S, MINUTE, Span, whole_minute
from emetui.query import gather
from emetui.render.lines import Line
from emetui.studies import world
from emetui.tui.pages import Context, GoToTime
from emetui.tui.pages.page import Page
from emetui.tui.widgets.lines_view import has_colour, has_unicode


class WorldPage(Page):
    """The map, for a time that the keys move."""

    BINDINGS = [
        ("enter", "open", "go there"),
        Binding("left", f"step({-15 * MINUTE})", "15 min", key_display="Left/Right"),
        ("right", f"step({15 * MINUTE})"),
        Binding("[", f"step({-HOUR})", "hour", key_display="[ ]"),
        ("]", f"step({HOUR})"),
        Binding("comma", f"step({-DAY})", "day", key_display=", ."),
        (".", f"step({DAY})"),
        ("n", "now", "now"),
    ]
    title_text = "The world"
    has_cursor = False

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._t = context.t
        self._room = Size(0, 0)
        self._lines: list[Line] = []

    def rows(self, width: int, height: int) -> list[Line]:
        if (width, height) != self._room and height:
            self._room = Size(width, height)
            self.action_step(0)
        return self._lines

    def action_step(self, step_s: float) -> None:
        """Move the time, and draw the map for it in the background."""
        t = max(min(self._t + step_s, LAST_S), FIRST_S)
        self._t = t
        profile = self.context.state.profile
        query, sked = self.context.path
        like = profile.any_dx(sked, query)
        width, height = self._room
        in_blocks = has_colour(self) and has_unicode(self)

        def work(_: object) -> list[Line]:
            informed = gather.informed(profile, sked, query, Span(t, t))
            world_map = world.world(informed, like, t, width, height - world.FRAME_LINES)
            return world.lines(world_map, width, self.context.zone, in_blocks=in_blocks)

        def done(lines: list[Line]) -> None:
            self._lines = lines

        self.load(work, done)

    def action_now(self) -> None:
        """Go to the present."""
        self.action_step(whole_minute(self.context.state.now_s) - self._t)

    def action_open(self) -> None:
        """Close the page, and put the table's cursor on this time."""
        self.dismiss(GoToTime(self._t))
