"""What comes later in a pass, in words: the next change, a better slot, and the rhythm."""

from typing import NamedTuple

import numpy as np

from emetui.core.contact.rhythm import AHEAD_S, nulls
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.plan.outlook import Outlook, better_slot, outlook
from emetui.core.polarity import WhoHears
from emetui.core.span import HOUR, MINUTE
from emetui.render import words
from emetui.render.presence import is_in_a_null

_VAGUE_DEG = 25.0
"""With the angle less well known than this, a null is only said to be near a time."""
_LONGEST_RHYTHM_S = 3 * HOUR
"""Nulls that are further apart than this are no rhythm within one pass."""
_ROUND_MIN = 5
_FINE_UNDER_MIN = 10
"""A rhythm's minutes are rounded to `_ROUND_MIN`, unless they are under `_FINE_UNDER_MIN`."""


class LaterRow(NamedTuple):
    """The later row that an answer names: its sentence, and a word and role for the chart."""

    row: int
    sentence: str
    word: str
    role: str


def next_change(forecast: Forecast, row: int) -> LaterRow | None:
    """The first later row that the answer for this row names, if it names one."""
    if not forecast.up[row] or forecast.basis(row) is Basis.NONE:
        return None
    ahead = outlook(forecast, row)
    return _next_opening_or_null(forecast, row, ahead, is_now=False) or _better_slot_row(
        forecast, row, ahead
    )


def later(forecast: Forecast, row: int, ahead: Outlook, is_now: bool) -> list[str]:
    """The sentences on the rest of the pass, the weightiest first."""
    until = [f"Moon until {_clock_at(forecast, ahead.moonset - 1)}."] if ahead.moonset else []
    if forecast.basis(row) is Basis.NONE:
        return until
    if is_in_a_null(forecast, row):
        # The advice has said when it ends.
        return until
    changes = (
        _next_opening_or_null(forecast, row, ahead, is_now),
        _better_slot_row(forecast, row, ahead),
    )
    said = [change.sentence for change in changes if change]
    if not said and forecast.contacts.chance(row) < words.EVEN:
        said.append("No better in this pass.")
    if forecast.unsure[row]:
        return said + _rhythm(forecast, row) + until
    if not said and forecast.sked.is_linear and forecast.is_open[row]:
        said.append("No null likely soon.")
    return said + until


def _next_opening_or_null(
    forecast: Forecast, row: int, ahead: Outlook, is_now: bool
) -> LaterRow | None:
    """The next opening or null. With a guessed angle, its time would be a guess too."""
    if forecast.unsure[row]:
        return None
    closes = ahead.closes if forecast.is_open[row] else None
    if not forecast.is_open[row] and ahead.opens:
        nulls_ahead = np.flatnonzero(forecast.path_codes[row : ahead.opens] != WhoHears.TWO_WAY)
        if 0 in nulls_ahead:
            said = _opening(forecast, ahead.opens, ahead.closes or ahead.moonset)
            word = "better" if forecast.unsure[ahead.opens] else "opens"
            return LaterRow(ahead.opens, said, word, "good")
        # The chance is just under half, but the table has both hearing. The words go by the table.
        closes = row + int(nulls_ahead[0]) if len(nulls_ahead) else None
    if closes:
        said = _closing(forecast, row, closes, ahead.opens, is_now)
        return LaterRow(closes, said, "null" if said.startswith("Null") else "fades", "dead")
    if ahead.guessed_null:
        said = f"Next null perhaps at {_clock_at(forecast, ahead.guessed_null)}."
        return LaterRow(ahead.guessed_null, said, "null?", "warn")
    return None


def _better_slot_row(forecast: Forecast, row: int, ahead: Outlook) -> LaterRow | None:
    best = better_slot(forecast, row, ahead.moonset)
    if best is None:
        return None
    chance = words.chance(forecast.contacts.chance(best))
    return LaterRow(best, f"Best at {_clock_at(forecast, best)}, {chance}.", "best", "good")


def _rhythm(forecast: Forecast, row: int) -> list[str]:
    expected = nulls(forecast, row)
    if expected is None:
        return []
    length_min = _round_minutes(expected.length_s)
    interval_min = _round_minutes(expected.interval_s)
    if expected.length_s > AHEAD_S:
        return ["A null can last for hours."]
    if expected.interval_s > _LONGEST_RHYTHM_S or length_min >= interval_min:
        return [f"A null lasts about {length_min} min."]
    return [f"Nulls: about {length_min} min in every {interval_min}."]


def _round_minutes(seconds: float) -> int:
    exact_min = seconds / MINUTE
    if exact_min < _FINE_UNDER_MIN:
        return max(round(exact_min), 1)
    return _ROUND_MIN * round(exact_min / _ROUND_MIN)


def _closing(forecast: Forecast, row: int, closes: int, reopens: int | None, is_now: bool) -> str:
    is_null = forecast.sked.is_linear and not forecast.unsure[closes]
    said = "Null" if is_null else "Fades"
    # Without a lock, any uncertainty of the angle makes the time vague.
    vague_from_deg = _VAGUE_DEG if forecast.locked[closes] else 0
    is_vague = forecast.faraday_sigma_deg[closes] > vague_from_deg
    said += " near" if is_vague else " at"
    said += f" {_clock_at(forecast, closes)}"
    if is_now:
        said += f" (in {_duration_between(forecast, row, closes)})"
    if reopens and not is_vague:
        said += f", until {_clock_at(forecast, reopens)}"
    return said + "."


def _opening(forecast: Forecast, opens: int, ends: int | None) -> str:
    if forecast.unsure[opens]:
        said = "Better chance"
    elif forecast.sked.is_echo:
        said = "Echoes"
    else:
        said = "Two-way"
    said += f" from {_clock_at(forecast, opens)}"
    # A lock that has faded by then cannot promise how long it lasts.
    if ends and (forecast.unsure[opens] or not forecast.unsure[opens:ends].any()):
        said += f", for {_duration_between(forecast, opens, ends)}"
    return said + "."


def _clock_at(forecast: Forecast, row: int) -> str:
    return words.clock(forecast.t[row])


def _duration_between(forecast: Forecast, first: int, last: int) -> str:
    return words.duration(forecast.t[last] - forecast.t[first])
