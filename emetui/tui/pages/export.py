"""Exporting the table."""

from emetui.render.export import forecast_text
from emetui.store.exports import create, fill, free_name
from emetui.tui.pages.form import Form
from emetui.tui.session import Session


def export_form(session: Session, _row: int) -> Form:
    assert session.view
    forecast = session.view.forecast

    def accept(values: dict[str, str]) -> None:
        file = create(values["file"])
        pieces = map(str.encode, forecast_text([forecast], "csv", every_row=False))
        session.jobs.start(file, lambda _: fill(file, pieces), session.say, session.complain)

    return Form(
        "Export the table as CSV", {"file": (free_name("emetui-table", ".csv"), "")}, accept
    )
