"""The pages that close with a choice."""

from collections.abc import Callable

from emetui.tui.pages import Context, Moment, book, heard, moon, who, windows, world
from emetui.tui.pages.page import Page

OF_A_DX: dict[str, Callable[[Context], Page[str]]]
OF_A_DX = {"book": book.BookPage, "heard": heard.HeardPage, "who": who.WhoPage}
OF_A_TIME: dict[str, Callable[[Context], Page[Moment]]]
OF_A_TIME = {"moon": moon.MoonPage, "windows": windows.WindowsPage, "world": world.WorldPage}
