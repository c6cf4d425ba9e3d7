"""The keys of the main screen: one list makes the bindings, the help and the command palette.

A key means one thing everywhere. A page may use one of these keys only for the same purpose, so
that a key pressed after one Esc too many does no harm. No page may use `e`.
"""

from typing import NamedTuple


class Shortcut(NamedTuple):
    """A key of the main screen, the Textual action that it runs, and its line in the help."""

    keys: str
    """Empty for a command that only the palette has."""
    action: str
    title: str


# Only keys that PuTTY and tmux pass on unchanged.
GROUPS = {
    "The path": [
        Shortcut("/", "edit('dx')", "Look up a DX: a locator, a call, or CALL LOCATOR"),
        Shortcut("h", "edit('home')", "Look from another place than my station"),
        Shortcut("a", "edit('home_pol')", "Change your antenna"),
        Shortcut("A", "edit('dx_pol')", "Change the DX's antenna, or give its rig"),
        Shortcut("b", "edit('band')", "Change the band"),
        Shortcut("m", "edit('mode')", "Change the mode"),
    ],
    "Time": [
        Shortcut("t", "edit('start')", "Change the start; Tab then goes to the duration"),
        Shortcut("n", "now", "Go to now, and follow the clock"),
        Shortcut("]", "step_pass(1)", "Next pass"),
        Shortcut("[", "step_pass(-1)", "Previous pass"),
    ],
    "The chart": [
        Shortcut("c", "next_view", "Next chart"),
        Shortcut("f", "full_chart", "Fill the screen with the chart, or go back"),
        Shortcut("+", "zoom(2)", "Zoom the chart in"),
        Shortcut("-", "zoom(0.5)", "Zoom the chart out"),
    ],
    "A better forecast": [
        Shortcut("r", "page('reading')", "Lock: enter the SNR or angle just heard"),
        Shortcut("R", "page('readings')", "List and delete readings"),
        Shortcut("u", "app.update", "Update solar flux and TEC maps (uses the network)"),
    ],
    "Planning": [
        Shortcut("w", "page('when')", "When? The best slots with the DX, or your own passes"),
        Shortcut("W", "page('world')", "World map: who has the Moon, and who hears whom"),
        Shortcut("s", "page('book')", "Station book"),
        Shortcut(
            "v",
            "page('studies')",
            "Studies: who can I work, the link budget, and more",
        ),
        Shortcut("x", "page('export')", "Export the table as CSV"),
    ],
    "On the air": [
        Shortcut("S", "page('station')", "My station: call, antenna, rig, WSJT-X and rotator"),
        Shortcut("l", "switch('live')", "Live monitor on or off"),
        Shortcut("H", "page('heard')", "The stations heard, and whom to call"),
        Shortcut("e", "switch('home_first')", "Send first (even) or second (odd)"),
        Shortcut("!", "switch('bell')", "Bell on or off"),
        Shortcut("T", "track", "Track the Moon with the rotator (Space or Ctrl-T stops)"),
    ],
    "The app": [
        Shortcut(":", "app.command_palette", "Commands by name; also dark or light, and swap"),
        Shortcut("D", "app.demo", "Demo: a simulated sked in a minute"),
        Shortcut("?", "page('help')", "Help"),
        Shortcut("q", "app.quit", "Quit"),
    ],
}
KEYS = [shortcut for group in GROUPS.values() for shortcut in group]
WITHOUT_A_KEY = [
    Shortcut("", "switch('swapped')", "Swap the stations"),
    Shortcut("", "app.other_theme", "Dark or light"),
]

# What the main screen's footer offers, by Textual's names for the keys. The most wanted come
# first, since a narrow footer drops the last.
_HELP_AND_QUIT = {"question_mark": "help", "q": "quit"}
PLANNING_FOOTER = {
    "slash": "DX",
    "b": "band",
    "w": "when",
    "l": "live",
    "r": "reading",
    "S": "my station",
    "v": "studies",
    "t": "time",
    "c": "chart",
    "W": "map",
    "s": "book",
    "H": "heard",
    **_HELP_AND_QUIT,
}
LIVE_FOOTER = {
    "slash": "DX",
    "r": "reading",
    "H": "heard",
    "e": "1st/2nd",
    "S": "my station",
    "l": "leave",
    "c": "chart",
    "v": "studies",
    "R": "readings",
    "W": "map",
    "exclamation_mark": "bell",
    **_HELP_AND_QUIT,
}
NO_DX_FOOTER = {
    "slash": "DX",
    "S": "my station",
    "w": "when",
    "W": "map",
    "H": "heard",
    "s": "book",
    "v": "studies",
    **_HELP_AND_QUIT,
}
BAND_FOOTER = {
    "H": "pick a station",
    "slash": "DX",
    "e": "1st/2nd",
    "w": "when",
    "W": "map",
    "S": "my station",
    **_HELP_AND_QUIT,
}
NO_HOME_FOOTER = {"h": "locator", "D": "demo", "S": "my station", "s": "book", **_HELP_AND_QUIT}
ENTRY_FOOTER = {"enter": "apply", "tab": "next field", "escape": "back", "ctrl+q": "quit"}
ROTATOR_FOOTER = {"T": "track", "space": "stop"}
