"""Every page, by the name that its key gives. The plain ones only show what `studies/` draws."""

from collections.abc import Callable
from functools import partial

from textual.screen import Screen

from emetui.monitor.state import Say, complaint
from emetui.render.export import forecast_text
from emetui.store.exports import create, fill, free_name
from emetui.studies import bands, budget, matrix, rose
from emetui.tui.pages import Choice, Context, book, heard, moon, who, windows, world
from emetui.tui.pages.form import Form
from emetui.tui.pages.help import help_lines
from emetui.tui.pages.page import Drawing, TextPage
from emetui.tui.pages.readings import ReadingsPage, reading_form


def _budget(at: Context) -> Drawing:
    remedy = "Put both stations in the book (s on the main screen), and look them up by call."
    return lambda width, _: budget.lines(at.view.forecast, at.row, width, remedy)


def _bands(at: Context) -> Drawing:
    return partial(bands.lines, bands.compare(at.state.profile, at.view.query, at.view.sked, at.t))


def _rose(at: Context) -> Drawing:
    return partial(rose.lines, rose.rose(at.view.sked.home, at.t))


def _matrix(at: Context) -> Drawing:
    return lambda _width, _height: matrix.lines_at(at.view.forecast, at.row)


def _export(at: Context) -> Form:
    def accept(values: dict[str, str]) -> None:
        file = create(values["file"])
        pieces = map(str.encode, forecast_text([at.view.forecast], "csv", every_row=False))
        at.jobs.start(
            file, lambda _: Say(fill(file, pieces)), at.say, lambda error: at.say(complaint(error))
        )

    return Form(
        "Export the table as CSV", {"file": (free_name("emetui-table", ".csv"), "")}, accept
    )


PAGES: dict[str, Callable[[Context], Screen[Choice]]] = {
    "help": partial(TextPage, "Help", lambda _: help_lines),
    "budget": partial(TextPage, "Link budget", _budget),
    "bands": partial(TextPage, "Bands", _bands),
    "rose": partial(TextPage, "Rose", _rose),
    "matrix": partial(TextPage, "Matrix", _matrix),
    "export": _export,
    "reading": reading_form,
    "readings": ReadingsPage,
    "book": book.BookPage,
    "heard": heard.HeardPage,
    "moon": moon.MoonPage,
    "who": who.WhoPage,
    "windows": windows.WindowsPage,
    "world": world.WorldPage,
}
