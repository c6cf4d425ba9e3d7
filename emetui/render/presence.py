"""Is the DX there? What its last message and its silences say, in words."""

import math
from typing import NamedTuple

from emetui.core.contact.signs import STOPPED_UNDER, Signs
from emetui.core.forecast import Forecast
from emetui.core.plan.outlook import Outlook, heard_again
from emetui.core.reading import Doing
from emetui.core.sked import HOME
from emetui.errors import counted
from emetui.render import words

_SILENCES_OF_A_NULL = 2
_SILENCES_TO_WONDER = 3
"""So many silences may be called a null, and so many raise the question of an absence.

Fewer are no news: any period may be lost. Both are chosen.
"""
_AFTERWARDS = "Then {} to complete."
_IF_THERE = "{} to complete, if both call."
_MOVE_ON = "Ask in the chat, or move on."


class Obstacle(NamedTuple):
    """Why calling is no use as things stand, however good the path is."""

    headline: str
    role: str
    why: str
    remedy: str
    """What to do about it, if it is the present."""
    chance_format: str
    """A sentence to put the chance of the contact in, which assumes the obstacle gone."""
    is_away: bool = False


def obstacle(forecast: Forecast, row: int, home_first: bool | None) -> Obstacle | None:
    """What stands in the way, if anything does. `home_first` is None if the turn is not known."""
    signs = forecast.contacts.signs(row)
    name = _name(forecast)
    subject = name[0].upper() + name[1:]
    if home_first is not None and signs.sends_first == home_first:
        why = f"{subject} sends when you do, and cannot hear you."
        remedy = "Send 2nd." if home_first else "Send 1st."
        return Obstacle("WRONG PERIOD", "poor", why, remedy, _AFTERWARDS)
    if has_stopped(forecast, row, signs):
        periods = counted(signs.silences, "period")
        if signs.was_heard:
            why = f"Nothing for {periods}, and polarity does not explain it."
            return Obstacle("PROBABLY STOPPED", "dead", why, _MOVE_ON, _IF_THERE, is_away=True)
        why = f"Nothing in {periods}: {name} is probably not on the air."
        return Obstacle("NO ANSWER", "dead", why, _MOVE_ON, _IF_THERE, is_away=True)
    if signs.doing is Doing.BUSY and signs.silences < _SILENCES_OF_A_NULL:
        why = f"{subject} is working another."
        return Obstacle("BUSY", "fair", why, "Wait for the 73.", _AFTERWARDS)
    return None


def has_stopped(forecast: Forecast, row: int, signs: Signs) -> bool:
    """Whether the DX's silences are many, and it has probably stopped sending."""
    return signs.silences >= _SILENCES_TO_WONDER and bool(forecast.dx_sending[row] < STOPPED_UNDER)


def is_in_a_null(forecast: Forecast, row: int) -> bool:
    """Whether the DX has been silent, and the polarity explains that."""
    signs = forecast.contacts.signs(row)
    if not signs.was_heard or signs.silences < _SILENCES_OF_A_NULL:
        return False
    is_too_weak = any(forecast.angle_counts) and forecast.chances[HOME, row] < words.EVEN
    return bool(is_too_weak and forecast.dx_sending[row] >= words.EVEN)


def may_have_stopped(forecast: Forecast, row: int) -> bool:
    """Whether the DX's silences are enough to wonder about, and no null clearly explains them."""
    if forecast.contacts.signs(row).silences < _SILENCES_TO_WONDER:
        return False
    return not math.isnan(forecast.dx_sending[row]) and not is_in_a_null(forecast, row)


def on_the_silence(forecast: Forecast, row: int, ahead: Outlook) -> str:
    """A sentence on silences that are not yet an obstacle; empty if there are none to speak of."""
    if is_in_a_null(forecast, row):
        # The chart marks the opening, so that is the time to name where there is one.
        back = ahead.opens or heard_again(forecast, row, ahead.moonset)
        if back is None:
            return "A null, as expected."
        return f"A null, as expected; back near {words.clock(forecast.t[back])}."
    if not may_have_stopped(forecast, row):
        return ""
    signs = forecast.contacts.signs(row)
    sending = forecast.dx_sending[row]
    periods = counted(signs.silences, "period")
    where = "still there" if signs.was_heard else "on the air"
    return f"Nothing for {periods}: {words.chance(sending)} that {_name(forecast)} is {where}."


def _name(forecast: Forecast) -> str:
    return forecast.sked.dx.call or "the DX"
