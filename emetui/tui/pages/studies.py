"""The pages that are one picture each: link budget, bands, rose and matrix."""

from functools import partial

from emetui.core.plan import studies
from emetui.render import studies as drawn
from emetui.render import words
from emetui.render.lines import Line
from emetui.render.minute import budget_lines
from emetui.services.studies import study_bands
from emetui.tui.pages.page import Drawing, TextPage
from emetui.tui.session import Session


def budget_page(session: Session, row: int) -> TextPage:
    assert session.view
    forecast = session.view.forecast
    remedy = "Put both stations in the book (s on the main screen), and look them up by call."
    return TextPage(
        session, "Link budget", lambda: lambda width, _: budget_lines(forecast, row, width, remedy)
    )


def bands_page(session: Session, row: int) -> TextPage:
    assert session.view
    view, desk = session.view, session.desk

    def prepare() -> Drawing:
        found = study_bands(desk, view.request, view.sked, float(view.forecast.t[row]))
        return partial(drawn.bands_lines, found)

    return TextPage(session, "Bands", prepare)


def rose_page(session: Session, row: int) -> TextPage:
    assert session.view
    home, t = session.view.sked.home, float(session.view.forecast.t[row])

    def prepare() -> Drawing:
        return partial(drawn.rose_lines, home, *studies.rose(home, t, studies.ROSE_DISTANCES_KM))

    return TextPage(session, "Rose", prepare)


def matrix_page(session: Session, row: int) -> TextPage:
    """The cursor's minute is marked, which is the present one unless it has been moved."""
    assert session.view
    forecast = session.view.forecast

    def draw(_width: int, _height: int) -> list[Line]:
        grid = studies.matrix(forecast.sked.home, forecast.sked.dx, forecast.margins_db[:, row])
        if not forecast.up[row]:
            return drawn.matrix_lines(grid)
        marked = float(forecast.offset_deg[row]), float(forecast.faraday_deg[row])
        note = f"[ ] is nearest to {words.day_and_clock(forecast.t[row])}"
        note += "; its column is certain, its row a guess." if forecast.unsure[row] else "."
        return [*drawn.matrix_lines(grid, marked), [(note, "strong")]]

    return TextPage(session, "Matrix", lambda: draw)
