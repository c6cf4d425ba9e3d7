"""The stations heard, kept up to date while the page is open."""

from emetui.render import words
from emetui.render.lines import Line
from emetui.studies import heard, heard_lines
from emetui.tui.heard_list import NOBODY, HeardList
from emetui.tui.pages import Context
from emetui.tui.pages.page import ListPage

_LOOK_EVERY_S = 1.0
_HOW_TO_FEED = " For that, start with --wsjtx 2237 or --map65 FILE."


class HeardPage(ListPage[heard.HeardStation]):
    """The stations that the radio has heard in the last hour, the best to call first."""

    BINDINGS = [("enter", "open", "make DX")]
    title_text = "The band: stations heard in the last hour"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._heard = HeardList(context.monitor, context.jobs, self, self._list, self.complain)

    def on_mount(self) -> None:
        """List who is heard, and keep the list fresh."""
        self._heard.refresh()
        self.set_interval(_LOOK_EVERY_S, self._heard.refresh)

    def _list(self, stations: list[heard.HeardStation]) -> None:
        """Take a new list. The cursor stays with its station while the order changes under it."""
        names = [item.name for item in stations]
        if self.items and self.chosen.name in names:
            self.body.cursor = names.index(self.chosen.name)
        else:
            self.body.cursor = 0
        self.items = stations
        nobody = NOBODY if self.context.state.has_feed else NOBODY + _HOW_TO_FEED
        self.say("" if stations else nobody, "dim")

    def head(self, width: int) -> list[Line]:
        if not self.items:
            return []
        headings = heard_lines.table(self.items, width)[0]
        return [*heard_lines.advice(self.items, width), headings]

    def rows(self, width: int, height: int) -> list[Line]:
        return heard_lines.table(self.items, width)[1:]

    def foot(self, width: int) -> list[Line]:
        return heard_lines.key(self.items, width)

    def choice(self, item: heard.HeardStation) -> str:
        return words.station(item.station) if item.station else item.call
