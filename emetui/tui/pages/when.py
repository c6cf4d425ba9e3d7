"""When? The best slots with the DX, or with none the passes of home's own Moon."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from textual.binding import Binding

from emetui.core.plan.windows import MAX_DAYS
from emetui.core.span import DAY, Span, stamp, whole_minute
from emetui.errors import Progress
from emetui.formats.values.quantities import parse_switch
from emetui.formats.values.times import named_length_s, parse_step
from emetui.query.query import parse_when
from emetui.render import words
from emetui.render.lines import Line
from emetui.studies import moon, windows
from emetui.tui.pages import Context
from emetui.tui.pages.form import Form, Prompt, calendar_form
from emetui.tui.pages.page import Page
from emetui.tui.pages.when_lists import PassList, SlotList

_USUAL_SEARCH_S = 30 * DAY
# The fields of the form that sets the search, and what each shows while it is empty.
_EXAMPLES = {
    "from": "now, this weekend, sat, or like 1 March",
    "for": "30d, or as long as From says",
    "slot": "30m",
    "hours": "any, or like 18-23",
    "weekends": "no",
    "regions": "like EU NA, for your own passes and their best week",
}
_ONLY_WITH_A_DX = ("slot", "hours", "weekends")
# What was last typed is offered again for as long as the app runs.
_TYPED: WeakKeyDictionary[object, dict[str, str]] = WeakKeyDictionary()


class WhenPage(Page):
    """A slot or a pass to a row. Naming regions sets the DX aside, and lists the passes."""

    BINDINGS = [
        ("enter", "open", "open"),
        ("t", "times", "times"),
        ("P", "propose", "propose"),
        ("o", "order", "order"),
        Binding("x", "export(False)", "calendar", key_display="x/X"),
        ("X", "export(True)"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._query, self._sked = context.path
        self._has_dx = context.state.view is not None
        self._asked: dict[str, str] = {}
        self._found: SlotList | PassList | None = None
        self._is_by_time = False

    def on_mount(self) -> None:
        """Search what was last typed here, or else from the main screen's start."""
        when = self._query.when
        usual = dict.fromkeys(_EXAMPLES, "")
        usual["slot"] = words.typed_duration(self._sked.slot_s)
        if when.start_s:
            usual["from"] = stamp(when.start_s)
            usual["for"] = words.typed_duration(when.duration_s) if when.duration_s else ""
        typed = _TYPED.get(self.app, {})
        if self._has_dx:
            # A DX that has been looked up since is what the operator now wants to know about.
            typed = typed | {"regions": ""}
        self._search(usual | typed)

    def _span(self, asked: dict[str, str]) -> Span:
        now_s = self.context.state.now_s
        when = parse_when({"start": asked["from"], "duration": asked["for"]}, now_s)
        span = when.span(now_s, named_length_s(asked["from"]) or _USUAL_SEARCH_S)
        span.limit_to(MAX_DAYS, "a search")
        if span.start_s < now_s < span.end_s:
            # On a Sunday, this weekend's Saturday is no use.
            return Span(whole_minute(now_s), span.end_s)
        return span

    def _search(self, asked: dict[str, str]) -> None:
        """Start a search for what the form's fields ask. Raises InputError if one is wrong."""
        context = self.context
        span = self._span(asked)
        regions = moon.parse_regions(asked["regions"])
        weekends = parse_switch(asked["weekends"] or "no")
        wishes = windows.parse_wishes(asked["hours"], weekends, context.zone)
        sked = replace(self._sked, slot_s=parse_step(asked["slot"] or "30m"))
        lists_slots = self._has_dx and not regions

        def work(progress: Progress) -> SlotList | PassList:
            if lists_slots:
                return SlotList(context, sked, span, wishes, progress)
            return PassList(context, sked, span, regions)

        def done(found: SlotList | PassList) -> None:
            self._found = found
            self._is_by_time = False
            self.say(found.why_none, "warn")

        self._asked = asked
        self._found = None
        days = f"{words.day(span.start_s)} to {words.day(span.end_s - 1)}"
        whose = (
            f"with {words.station(sked.dx)}" if lists_slots else f"at {words.station(sked.home)}"
        )
        self.title_text = f"When? {days}, {whose}, {words.megahertz(sked.freq_mhz)} MHz"
        self.load(work, done)

    @property
    def _listed(self) -> SlotList | PassList | None:
        """The search's result; None while it runs, or if it is empty."""
        return self._found if self._found and self._found.items else None

    @property
    def _index(self) -> int:
        assert self._listed
        return min(self.body.cursor, len(self._listed.items) - 1)

    def head(self, width: int) -> list[Line]:
        return self._listed.head(width) if self._listed else []

    def rows(self, width: int, height: int) -> list[Line]:
        return self._listed.rows(width) if self._listed else []

    def foot(self, width: int) -> list[Line]:
        return self._listed.foot(self._index, width) if self._listed else []

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Whether a key works, as the list stands."""
        if action in ("propose", "order"):
            return isinstance(self._listed, SlotList)
        return self._listed is not None or action not in ("open", "export")

    def action_open(self) -> None:
        """Close the page, and go to the row under the cursor."""
        assert self._listed
        self.dismiss(self._listed.choice(self._index))

    def action_times(self) -> None:
        """Ask which days and hours suit, and search those."""

        def accept(typed: dict[str, str]) -> None:
            self._search(self._asked | typed)
            _TYPED[self.app] = self._asked

        names = [name for name in _EXAMPLES if self._has_dx or name not in _ONLY_WITH_A_DX]
        prompts = {name: Prompt(self._asked[name], _EXAMPLES[name]) for name in names}
        title = f"Which times suit? (hours in {self.context.zone or 'UTC'})"
        self.app.push_screen(Form(title, prompts, accept))

    def action_order(self) -> None:
        """Change between the order of rank and the order of time."""
        assert isinstance(self._listed, SlotList)
        self._is_by_time = not self._is_by_time
        self._listed.sort(self._is_by_time)
        self.body.cursor = 0
        self.redraw()

    def action_propose(self) -> None:
        """Show a message that proposes the cursor's slot, and copy it if the terminal can."""
        assert isinstance(self._listed, SlotList)
        text = self._listed.proposal(self._index)
        self.app.copy_to_clipboard(text)
        hint = "e changes who is first"
        if not self._sked.home.call and not self.context.state.wsjtx_status.own_call:
            hint += ", and S sets your call"
        self.say(f"{text}\n(On the main screen, {hint}.)")

    def action_export(self, every_row: bool) -> None:
        """Offer to save the cursor's row, or every row, as a calendar file."""
        assert self._listed
        what, data = self._listed.calendar(None if every_row else self._index)
        stem = "emetui-sked" if isinstance(self._listed, SlotList) else "emetui-moon"
        self.app.push_screen(calendar_form(what, stem, data, self.say))
