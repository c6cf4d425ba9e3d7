"""A progress bar for a command that may take a while."""

from collections.abc import Iterator
from contextlib import contextmanager

from emetui.cli.terminal import Terminal
from emetui.formats.text import OnShare

_BAR_CELLS = 20


@contextmanager
def progress_bar(label: str, out: Terminal) -> Iterator[OnShare]:
    """Return a function that takes the share done, from 0 to 1, and draws it as a bar.

    The bar shows on a terminal only, is redrawn at most once for each percent, and is cleared at
    the end.
    """
    shown_percent = None
    with out.progress() as show:

        def draw(share: float) -> None:
            nonlocal shown_percent
            percent = int(100 * share)
            if percent == shown_percent:
                return
            shown_percent = percent
            filled = "#" * int(_BAR_CELLS * share)
            show(f"[{filled:.<{_BAR_CELLS}}] {percent:3}% {label}")

        yield draw
