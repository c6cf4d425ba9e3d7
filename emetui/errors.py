"""The errors that reach the operator, each as one line, and help with their wording."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""A callback that long work calls with a line on its progress. It may raise, to cancel the work."""

_LONGEST_QUOTE = 40


class EmetuiError(Exception):
    """Something failed that is not the operator's doing: a full disk, no network."""

    exit_status = 1


class InputError(EmetuiError, ValueError):
    """A value or a file cannot be used. The message names it, the cause and a form that works."""

    exit_status = 2


def quoted(value: object) -> str:
    """The operator's text, short enough for a one-line message."""
    text = str(value).strip()
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return f"'{text}'"


def counted(number: int, thing: str) -> str:
    """A number with its noun, as in "1 row" and "1,200 rows"."""
    if number == 1:
        return f"1 {thing}"
    return f"{number:,} {thing}s"
