"""A past pass, against what had been expected of it."""

import math
from functools import lru_cache

from textual.binding import Binding

from emetui.errors import Progress
from emetui.monitor.state import State
from emetui.query import past_passes
from emetui.query.past import Sources
from emetui.render.lines import Line, wrapped
from emetui.studies import review, review_lines
from emetui.studies.review import Review
from emetui.tui.pages import Context
from emetui.tui.pages.page import Page


class ReviewPage(Page):
    """The last pass in which the DX was heard, or failing that anyone; and the passes before."""

    BINDINGS = [
        Binding("left", "station(-1)", "station", key_display="Left/Right"),
        ("right", "station(1)"),
        Binding("[", "step(-1)", "pass", key_display="[ ]"),
        ("]", "step(1)"),
        ("E", "everyone", "DX or all"),
    ]
    title_text = "Review"
    has_cursor = False

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._of_everyone = not context.state.listening_query.has_dx
        self._reviews: list[Review] = []
        """The reviews stepped back through, the latest pass first. The last is shown."""
        self._charted = 0
        """The index of the charted station in the review that is shown."""
        # Scrolling must not draw it all anew.
        self._report = lru_cache(maxsize=1)(self._drawn)

    def on_mount(self) -> None:
        """Find the last pass, and review it."""
        self._find_the_last(or_everyone=True)

    def _find_the_last(self, or_everyone: bool) -> None:
        state = self.context.state
        # A replay must not know what comes later.
        until_s = state.now_s if state.is_replay else math.inf
        sources = _sources(state, self._of_everyone)

        def done(reviewed: Review | None) -> None:
            if reviewed is None and or_everyone and not self._of_everyone:
                self._of_everyone = True
                self._find_the_last(or_everyone=False)
                return
            self._show([reviewed] if reviewed else [])
            if reviewed is None:
                self.say(review_lines.nothing(sources), "dim")

        self.load(lambda progress: _last_review(sources, until_s, progress), done)

    def _show(self, reviews: list[Review]) -> None:
        self._reviews = reviews
        self._chart(0)

    def _chart(self, index: int) -> None:
        self._charted = index
        self._report.cache_clear()
        self.redraw()

    def _drawn(self, width: int, height: int) -> list[Line]:
        if not self._reviews:
            return []
        shown = self._reviews[-1]
        notes = wrapped(" ".join(shown.notes), width, "dim")
        return review_lines.report(shown, width, height - len(notes), self._charted) + notes

    def rows(self, width: int, height: int) -> list[Line]:
        return self._report(width, height)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Whether a key works, as the page stands."""
        if action == "station":
            return bool(self._reviews) and len(self._reviews[-1].by_station) > 1
        if action == "step":
            return bool(self._reviews)
        if action == "everyone":
            return self.context.state.listening_query.has_dx
        return True

    def action_station(self, step: int) -> None:
        """Chart the next (1) or the previous (-1) station."""
        self._chart((self._charted + step) % len(self._reviews[-1].by_station))

    def action_everyone(self) -> None:
        """Review every station heard, or the DX alone."""
        self._of_everyone = not self._of_everyone
        self._find_the_last(or_everyone=False)

    def action_step(self, direction: int) -> None:
        """Go to the pass before (-1), or back to the one after (1)."""
        reviews = self._reviews
        if direction > 0:
            self.context.jobs.cancel(self)
            self._show(reviews[:-1] or reviews)
            self.say("" if len(reviews) > 1 else "That is the last pass with readings.", "dim")
            return
        sources = _sources(self.context.state, self._of_everyone)
        until_s = reviews[-1].rows[0].t - 1

        def done(reviewed: Review | None) -> None:
            if reviewed:
                self._show([*reviews, reviewed])
            else:
                self.say("No earlier pass has readings.", "dim")

        self.load(lambda progress: _last_review(sources, until_s, progress), done)


def _sources(state: State, of_everyone: bool) -> Sources:
    query = state.listening_query
    if of_everyone:
        query = state.profile.home_alone(query)
    return Sources(state.profile, query, unstored=state.journal.of_this_run)


def _last_review(sources: Sources, until_s: float, progress: Progress) -> Review | None:
    past = past_passes.last_pass(sources, until_s, progress)
    return review.review(past, progress) if past else None
