"""The studies, and the menu that offers them. To add one, add it to STUDIES."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.screen import Screen
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from emetui.studies import budget
from emetui.tui.overlay import Dialog
from emetui.tui.pages import Choice, Context, Open
from emetui.tui.pages.figures import FiguresPage
from emetui.tui.pages.page import Drawing, TextPage
from emetui.tui.pages.review import ReviewPage
from emetui.tui.pages.who import WhoPage


class Study(NamedTuple):
    """An entry of the menu and of the command palette."""

    title: str
    summary: str
    page: Callable[[Context], Screen[Choice]]
    needs_dx: bool = True


def _budget(context: Context) -> Drawing:
    remedy = "On the main screen, S takes your rig, and A the DX's: like 20dBi 500W."
    return lambda width, _height: budget.lines(context.view.forecast, context.row, width, remedy)


STUDIES = [
    Study("Who can I work?", "The known stations that share your Moon", WhoPage, needs_dx=False),
    Study(
        "Link budget",
        "Every gain and loss between the two rigs",
        partial(TextPage, "Link budget", _budget),
    ),
    Study("Figures", "The papers' pass, four bands, Dpol, the matrix", FiguresPage, needs_dx=False),
    Study("Review", "A past pass, against what was expected", ReviewPage, needs_dx=False),
]


class StudiesMenu(Dialog[Choice]):
    """The list of studies. The one chosen opens in its place."""

    BINDINGS = [
        Binding("enter", "open_highlighted", "open", priority=True),
        Binding("1", "open(0)", "by number", key_display=f"1-{len(STUDIES)}"),
        *((str(index + 1), f"open({index})") for index in range(1, len(STUDIES))),
        ("j", "move(1)"),
        ("k", "move(-1)"),
        ("q", "dismiss"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__("Studies")
        self._context_of_pages = context
        self._list = OptionList(*map(self._option, range(len(STUDIES))), compact=True)

    def _can_open(self, study: Study) -> bool:
        return self._context_of_pages.state.view is not None or not study.needs_dx

    def _option(self, index: int) -> Option:
        study = STUDIES[index]
        title_width = max(len(study.title) for study in STUDIES)
        summary = study.summary if self._can_open(study) else "Needs a DX"
        name = f" {index + 1}  {study.title:{title_width}}  "
        return Option(Content.assemble((name, "bold"), summary), disabled=not self._can_open(study))

    def body(self) -> ComposeResult:
        yield self._list

    def action_move(self, step: int) -> None:
        """Go to the next study (1) or the one before (-1)."""
        if step > 0:
            self._list.action_cursor_down()
        else:
            self._list.action_cursor_up()

    def action_open_highlighted(self) -> None:
        """Open the study under the cursor."""
        self.action_open(self._list.highlighted or 0)

    def action_open(self, index: int) -> None:
        """Open a study, if it has the stations that it needs."""
        study = STUDIES[index]
        if self._can_open(study):
            self.dismiss(Open(study.page))
