"""How the app was started."""

from dataclasses import dataclass

from emetui.core.sked import Reading
from emetui.services.request import Request
from emetui.services.view import PathKey


@dataclass(frozen=True)
class Launch:
    request: Request
    held: dict[PathKey, tuple[Reading, ...]]
    notes: list[str]
    live: bool
    ascii: bool
    colour: bool
    bell: bool
    home_first: bool
    wsjtx: tuple[str, int] | None
    map65: str
    rotator: tuple[str, int] | None
