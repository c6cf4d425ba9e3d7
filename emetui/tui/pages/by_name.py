"""Every page, by the name that its key gives."""

from collections.abc import Callable

from textual.screen import Screen

from emetui.monitor.state import Say, complaint
from emetui.render.export import forecast_text
from emetui.store.exports import Export, free_name
from emetui.tui.pages import Choice, Context, book, heard, when, world
from emetui.tui.pages.form import Form, Prompt
from emetui.tui.pages.help import HelpPage
from emetui.tui.pages.readings import ReadingsPage, reading_form
from emetui.tui.pages.station import StationPage
from emetui.tui.pages.studies import StudiesMenu


def _export(context: Context) -> Form:
    def accept(values: dict[str, str]) -> None:
        text = forecast_text([context.view.forecast], "csv", every_row=False, with_contact=False)
        # The file is opened at once, so that a bad name is told in the form. It is filled later.
        export = Export(values["file"])

        def tell(message: Say) -> None:
            context.exports.remove(export)
            context.say(message)

        context.exports.append(export)
        context.say(Say(f"Saving {export.path.name}..."))
        context.jobs.start(
            export,
            work=lambda _progress: export.write(map(str.encode, text)),
            done=lambda report: tell(Say(report)),
            failed=lambda error: tell(complaint(error)),
        )

    prompts = {"file": Prompt(value=free_name("emetui-table", ".csv"))}
    return Form("Export the table as CSV", prompts, accept)


PAGES: dict[str, Callable[[Context], Screen[Choice]]] = {
    "help": HelpPage,
    "studies": StudiesMenu,
    "export": _export,
    "reading": reading_form,
    "readings": ReadingsPage,
    "station": StationPage,
    "book": book.BookPage,
    "heard": heard.HeardPage,
    "when": when.WhenPage,
    "world": world.WorldPage,
}
