"""The keys of the main screen: one list makes the bindings, the help and the command palette."""

from functools import lru_cache
from typing import NamedTuple

from emetui.render.lines import Line, width_of


class Key(NamedTuple):
    keys: str
    action: str
    title: str


# Only keys that PuTTY and tmux pass on unchanged.
GROUPS = {
    "The path": [
        Key("/", "edit('dx')", "Look up a DX: a locator, a call, or CALL LOCATOR"),
        Key("h", "edit('home')", "Change the home station"),
        Key("a", "edit('home_pol')", "Change your antenna"),
        Key("A", "edit('dx_pol')", "Change the DX's antenna"),
        Key("b", "edit('band')", "Change the band"),
        Key("t", "edit('start')", "Change the start time"),
        Key("d", "edit('duration')", "Change the duration"),
        Key("x", "switch('swapped')", "Swap the stations"),
    ],
    "Time": [
        Key("n", "now", "Go to now, and follow the clock"),
        Key("]", "step_pass(1)", "Next pass"),
        Key("[", "step_pass(-1)", "Previous pass"),
        Key(".", "step_day(1)", "Next day"),
        Key(",", "step_day(-1)", "Previous day"),
    ],
    "The chart": [
        Key("c", "next_view", "Next chart: angle, Dpol, loss, elevation, chance, SNR, spread"),
        Key("f", "full_chart", "Fill the screen with the chart, or go back"),
        Key("+", "zoom(2)", "Zoom the chart in"),
        Key("-", "zoom(0.5)", "Zoom the chart out"),
    ],
    "A better forecast": [
        Key("r", "page('reading')", "Lock: enter the SNR or angle just heard"),
        Key("R", "page('readings')", "List and delete readings"),
        Key("u", "app.update", "Update solar flux and TEC maps (uses the network)"),
    ],
    "Planning": [
        Key("w", "page('windows')", "Windows: the best times for a sked"),
        Key("p", "page('moon')", "Your passes for a month, and the best weekend"),
        Key("W", "page('world')", "World map: who has the Moon, and the chance with each"),
        Key("o", "page('who')", "Who can I work, at the cursor's time or in a span?"),
        Key("s", "page('book')", "Station book"),
        Key("L", "page('budget')", "Link budget"),
        Key("B", "page('bands')", "Bands side by side"),
        Key("O", "page('rose')", "Rose: the offset by direction and distance"),
        Key("M", "page('matrix')", "Matrix: who hears whom by offset and Faraday"),
        Key("E", "page('export')", "Export the table as CSV"),
    ],
    "On the air": [
        Key("l", "switch('live')", "Live monitor on or off"),
        Key("H", "page('heard')", "The stations heard, and what to send each"),
        Key("m", "next_mode", "Next mode and period"),
        Key("e", "switch('home_first')", "Send first (even) or second (odd)"),
        Key("!", "switch('bell')", "Bell on or off"),
        Key("T", "track", "Track the Moon with the rotator (Space or Ctrl-T stops)"),
    ],
    "The app": [
        Key("D", "app.other_theme", "Dark or light"),
        Key(":", "app.command_palette", "Command palette (also Ctrl-P)"),
        Key("?", "page('help')", "Help"),
        Key("q", "app.quit", "Quit"),
    ],
}
KEYS = [key for group in GROUPS.values() for key in group]

MAIN_BAR = "/ DX|b band|w best times|l live|r report|? help|q quit"
LIVE_BAR = "/ DX|r report|H heard|e 1st/2nd|l leave|? help|q quit"
MORE_BAR = "t time|c chart|n now|] next pass|s book"
ENTRY_BAR = "Enter apply|Tab next field|Esc back|Ctrl-Q quit"


@lru_cache(maxsize=16)
def key_bar(bar: str, width: int, more: str = "") -> Line:
    """`bar` is like 'q quit|? help'. Items of `more` are added while there is room."""

    def line(items: list[str], gap: str) -> Line:
        pieces: Line = []
        for key, _, label in (item.partition(" ") for item in items):
            pieces += [(gap if pieces else " ", ""), (key, "key"), (" " + label, "dim")]
        return pieces

    items = bar.split("|")
    for item in filter(None, more.split("|")):
        if width_of(line([*items, item], "  ")) <= width:
            items.insert(-2, item)
    while width_of(line(items, " ")) > width and len(items) > 3:
        del items[-3]
    return line(items, "  " if width_of(line(items, "  ")) <= width else " ")
