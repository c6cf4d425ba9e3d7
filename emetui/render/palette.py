"""The style of each role. Colour is never the only sign of anything.

A *fill* colours an area, such as a chart's band of uncertainty. It is drawn as a texture of
characters with the fill's name as their role. A terminal with enough colours paints those in the
colour of their own background, so that the area is flat; any other shows the texture.
"""

from functools import cache
from typing import NamedTuple

from rich.style import Style

THEMES = ("terminal", "dark", "light")
"""The first is the terminal's own 16 colours, for commands that print."""

# Each role's style in each of THEMES.
# The light theme has blue for yellow, which cannot be read on white in 16 colours.
_STYLES = {
    # Plain black and white grounds keep their contrast when cut down to 16 colours.
    "ground": ("none", "#000000", "#ffffff"),
    "field": ("none", "#262626", "#e4e4e4"),
    "text": ("none", "#d0d0d0", "#101010"),
    "good": ("green", "#5fd700", "#007000"),
    "fair": ("yellow", "#ffd700", "#0030d0"),
    "poor": ("magenta", "#ff6fff", "#a000a0"),
    "dead": ("red", "#ff5f5f", "#c80000"),
    # The same classes, muted, for areas.
    "good?": ("dim green", "#3f9f1f", "#3c9a3c"),
    "fair?": ("dim yellow", "#af8f00", "#4f6fe0"),
    "poor?": ("dim magenta", "#af3faf", "#b84fb8"),
    "dead?": ("dim red", "#cf2828", "#d85050"),
    "frame": ("bright_black", "#6c6c6c", "#909090"),
    "title": ("bold", "bold #d0d0d0", "bold #101010"),
    "bold": ("bold", "bold", "bold"),
    "badge": ("bold reverse", "bold reverse", "bold reverse"),
    "home": ("cyan", "#00d7ff", "#0030d0"),
    "dx": ("bold", "bold #ffffff", "bold #000000"),
    "home?": ("dim cyan", "#0097b7", "#4f6fe0"),
    "dx?": ("none", "#9a9a9a", "#606060"),
    "dim": ("none", "#9a9a9a", "#606060"),
    "shade": ("bright_black", "#6c6c6c", "#909090"),
    "strong": ("bold", "bold #ffffff", "bold #000000"),
    "key": ("bold cyan", "bold #00d7ff", "bold #0030d0"),
    "warn": ("yellow", "#ffd700", "#0030d0"),
    "error": ("bold red", "bold #ff5f5f", "bold #c80000"),
    "cursor": ("reverse", "reverse", "reverse"),
}


class _Fill(NamedTuple):
    """An area's colour on the dark and the light theme, by how many colours there are."""

    exact: tuple[str, str]
    of_256: tuple[str, str]
    """The colours for a terminal of 256: by eye, since the nearest to a dark tint is black."""
    texture: str
    """The role of the texture's characters, for a terminal with fewer than 256 colours."""


# fmt: off
_FILLS = {
    "band":         _Fill(("#0f3640", "#cfe8f5"), ("#00005f", "#d7ffff"), "shade"),
    "deaf":         _Fill(("#33141a", "#fbe0e0"), ("#5f0000", "#ffd7d7"), "dead?"),
    "area":         _Fill(("#181e24", "#eef1f4"), ("#1c1c1c", "#eeeeee"), "shade"),
    "good-strip":   _Fill(("#1c4d1c", "#c3e8bd"), ("#005f00", "#afffaf"), "good?"),
    "fair-strip":   _Fill(("#4f4612", "#d0d9fa"), ("#5f5f00", "#d7d7ff"), "fair?"),
    "poor-strip":   _Fill(("#5a2857", "#efcdef"), ("#5f005f", "#ffd7ff"), "poor?"),
    "dead-strip":   _Fill(("#701e24", "#f5b8b8"), ("#870000", "#ffafaf"), "dead?"),
    "dark-land":    _Fill(("#2c2f33", "#d9d9d9"), ("#303030", "#dadada"), "shade"),
    "sea":          _Fill(("#10283f", "#d6e9f8"), ("#00005f", "#d7ffff"), "home?"),
    "one-way-sea":  _Fill(("#2b2146", "#e9def5"), ("#00005f", "#ffd7ff"), "poor?"),
    "moonlit-land": _Fill(("#7f96a8", "#8aa3b8"), ("#8787af", "#87afd7"), "dim"),
    "good-land":    _Fill(("#4a8455", "#62a86a"), ("#5f875f", "#5faf5f"), "good?"),
    "fair-land":    _Fill(("#867f52", "#cdbf72"), ("#87875f", "#d7af5f"), "fair?"),
    "one-way-land": _Fill(("#80609a", "#b585c7"), ("#875f87", "#af87d7"), "poor?"),
    "dead-land":    _Fill(("#8a4c48", "#d08580"), ("#af5f5f", "#d78787"), "dead?"),
}
# fmt: on


def on(fill: str) -> str:
    """The role that puts a fill behind other text. Empty for no fill."""
    return f"on:{fill}" if fill else ""


def inked(fill: str) -> str:
    """The role that draws a character, such as a half block, in a fill's colour."""
    return f"ink:{fill}"


def colour(role: str, theme: str) -> str:
    """One role's colour and attributes, in the words that Rich parses."""
    return _STYLES[role][THEMES.index(theme)]


@cache
def style(roles: str, theme: str, colour_system: str | None = None) -> Style:
    """The style of a piece of text. `roles` is none, one, or several with spaces between.

    `colour_system` is Rich's name for what the terminal can show.
    """
    if theme == "terminal":
        plain = Style.null()
    else:
        plain = Style.parse(f"{colour('text', theme)} on {colour('ground', theme)}")
    of_roles = [_style_of(role, theme, colour_system) for role in roles.split()]
    return Style.combine([plain, *of_roles])


def _style_of(role: str, theme: str, colour_system: str | None) -> Style:
    use, _, name = role.rpartition(":")
    if name not in _FILLS:
        return Style.parse(colour(role, theme))
    fill = _FILLS[name]
    # Printed output has textures too, since the colour of the terminal's ground is not known.
    if theme == "terminal" or colour_system not in ("truecolor", "256"):
        return Style.null() if use == "on" else Style.parse(colour(fill.texture, theme))
    on_dark, on_light = fill.exact if colour_system == "truecolor" else fill.of_256
    tint = on_dark if theme == "dark" else on_light
    if use == "on":
        return Style(bgcolor=tint)
    if use == "ink":
        return Style(color=tint)
    return Style(color=tint, bgcolor=tint)
