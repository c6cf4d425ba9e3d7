"""What the page for "when" lists: with a DX the best slots, and with none home's own passes."""

import time
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from emetui.core.plan.month import Continent, month
from emetui.core.plan.windows import Window, Wishes
from emetui.core.sked import Sked
from emetui.core.span import DAY, Span, whole_minute
from emetui.errors import Progress, counted
from emetui.query import gather
from emetui.render.lines import Line, flowed
from emetui.studies import moon, windows
from emetui.tui.pages import Choice, Context, GoToTime, Open
from emetui.tui.pages.world import WorldPage

_SHARED_LINES = 2
_DAYS_FOR_A_STRIP = 7


class SlotList:
    """Each stretch of common Moon with a DX, and the best slot in it."""

    def __init__(
        self, context: Context, sked: Sked, span: Span, wishes: Wishes, progress: Progress
    ) -> None:
        self._context = context
        query, _ = context.path
        self._sked = gather.informed(context.state.profile, sked, query, span)
        self.items, self.why_none = windows.plan(self._sked, span, wishes, progress)
        self._days = windows.month(self._sked, span)
        self.sort(by_time=False)

    def sort(self, by_time: bool) -> None:
        """Put the slots in order of time, or else of rank."""
        self.items.sort(key=attrgetter("start_s" if by_time else "rank"))

    def head(self, width: int) -> list[Line]:
        """The columns' headings."""
        return windows.header(self._context.zone)

    def rows(self, width: int) -> list[Line]:
        """A line for each slot."""
        return windows.lines(self.items, width, self._context.zone)

    def foot(self, index: int, width: int) -> list[Line]:
        """Home's Moon on the day of one slot, the key, and the month's conditions."""
        slot_s = self.items[index].best_start_s
        strip = (
            windows.month_strip(self._days, width, slot_s)
            if len(self._days) >= _DAYS_FOR_A_STRIP
            else []
        )
        (own_pass,) = month(self._sked, Span(slot_s, slot_s), zone=None).passes
        return [[(moon.rise_and_set(own_pass), "key")], windows.key(self._sked), *strip]

    def choice(self, index: int) -> Choice:
        """Go to a slot. The span is a day long, and must take it in even in a longer window."""
        window = self.items[index]
        return GoToTime(window.best_start_s, max(window.start_s, window.best_start_s - DAY / 2))

    def proposal(self, index: int) -> str:
        """A message that proposes one slot."""
        return windows.proposal(self._signed(self.items[index]), self._context.state.home_first)

    def _signed(self, window: Window) -> Window:
        """Return the window with home's call from WSJT-X, if home was given as a bare locator."""
        home = window.sked.home
        home = replace(home, call=home.call or self._context.state.wsjtx_status.own_call)
        return replace(window, sked=replace(window.sked, home=home))

    def calendar(self, index: int | None) -> tuple[str, bytes]:
        """One slot, or with None all: what to call them, and their calendar file."""
        chosen = self.items if index is None else [self.items[index]]
        home_first = self._context.state.home_first
        data = windows.calendar(chosen, self._sked, home_first, time.time())
        return counted(len(chosen), "slot"), data


class PassList:
    """Home's passes, and what each shares with the continents."""

    def __init__(
        self, context: Context, sked: Sked, span: Span, regions: Sequence[Continent]
    ) -> None:
        self._context = context
        self._sked = sked
        self._month = month(sked, span, context.zone, regions)
        self._best = moon.the_best(self._month, regions)
        self.items = self._month.passes
        self.why_none = "" if self.items else moon.NEVER

    def head(self, width: int) -> list[Line]:
        """What is best, and the columns' headings."""
        return [[(self._best, "good")], moon.header(width, self._context.zone)]

    def rows(self, width: int) -> list[Line]:
        """A line for each pass."""
        return moon.lines(self._month, width, self._context.zone)

    def foot(self, index: int, width: int) -> list[Line]:
        """The times at which one pass shares the Moon with each continent, and the key."""
        texts = moon.shared_in_full(self.items[index])
        shared = flowed([[(text, "key")] for text in texts], width, "   ")
        # The foot keeps its height, so that the rows do not jump as the cursor moves.
        while len(shared) < _SHARED_LINES:
            shared.append([])
        return [*shared, *moon.key(width, self._context.zone)]

    def choice(self, index: int) -> Choice:
        """Open the map in the middle of a pass."""
        moon_pass = self.items[index]
        return Open(WorldPage, whole_minute((moon_pass.rise_s + moon_pass.set_s) / 2))

    def calendar(self, index: int | None) -> tuple[str, bytes]:
        """One pass, or with None all: what to call them, and their calendar file."""
        chosen = self.items if index is None else [self.items[index]]
        what = "1 pass" if len(chosen) == 1 else f"{len(chosen)} passes"
        return what, moon.calendar(chosen, self._sked, time.time())
