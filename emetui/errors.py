"""The errors that reach the operator, each as one line, and help with their wording."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Is told how long work is getting on, and may raise to cancel it."""


class EmetuiError(Exception):
    """Something failed that is not the operator's doing: a full disk, no network."""

    exit_status = 1


class InputError(EmetuiError, ValueError):
    """A value or a file cannot be used. The message names it, the cause and a form that works."""

    exit_status = 2


def quoted(value: object) -> str:
    """The operator's text, short enough for a one-line message."""
    text = str(value).strip()
    return f"'{text if len(text) <= 40 else text[:37] + '...'}'"


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)
