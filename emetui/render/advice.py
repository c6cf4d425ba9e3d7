"""What to do in one minute: where to point, what to send, and for how long to call."""

import math

from emetui.core.antenna import Antenna, Planes
from emetui.core.contact.rhythm import worth_calling_s
from emetui.core.forecast import Forecast
from emetui.core.sked import DX
from emetui.core.span import MINUTE
from emetui.render import words

WAIT = "Wait."
LISTEN = "Listen."
_LOSS_WORTH_NAMING_DB = 3.0
"""A polarity loss is named from this up, which is half of the signal."""
_SURE = 0.9
"""Chosen: with this chance, of the period or of the contact, there is no more to say."""
_CALLING_STEP_S = 10 * MINUTE
"""The time to call for is rounded up to this, since it is known no better."""


def for_the_antenna(forecast: Forecast, row: int, moon_at: str, is_guess: bool) -> list[str]:
    """Sentences on how to point or set the antennas, naming only what they are able to do.

    `moon_at` is the Moon's bearing in words. `is_guess` is whether the angle is a guess.
    """
    sked = forecast.sked
    if not sked.is_linear:
        return [f"Point to {moon_at}."]
    if said := _which_polarisation(forecast, row, is_guess):
        return said
    if sked.is_microwave:
        return [_on_microwaves(forecast, row, moon_at)]
    if sked.dx.antenna.sends is not Planes.ONE and not is_guess:
        to_home, _ = forecast.directions(slice(row, row + 1))
        off_deg = abs(to_home.best_tx_deg[0] - to_home.tx_deg[0]) % 180
        if 45 <= off_deg < 135:
            return ["Ask the DX to change polarisation."]
    return []


def _on_microwaves(forecast: Forecast, row: int, moon_at: str) -> str:
    """The advice for a fixed linear feed on microwaves, where the loss is known exactly."""
    loss_db = forecast.loss_db[:, row].max()
    if loss_db >= _LOSS_WORTH_NAMING_DB:
        return f"Polarity costs {loss_db:.0f} dB."
    return f"Point to {moon_at}."


def _which_polarisation(forecast: Forecast, row: int, is_guess: bool) -> list[str]:
    """Sentences on what to send and listen on, for an antenna that can be switched or turned."""
    antenna = forecast.sked.home.antenna
    if antenna.is_fixed:
        return []
    can_choose_to_send = antenna.sends is not Planes.ONE
    if can_choose_to_send and forecast.sked.dx.antenna.receives is not Planes.ONE:
        return ["Send any polarisation."]
    if is_guess:
        return _what_to_try(antenna)
    to_home, to_dx = forecast.directions(slice(row, row + 1))
    arrival_deg = to_home.arrival_deg[0]
    send_deg = to_dx.tx_deg[0]
    if antenna.sends is Planes.ANY:
        return [f"Receive at {words.signed(arrival_deg)}, send at {words.signed(send_deg)} deg."]
    said = []
    if antenna.sends is Planes.H_OR_V:
        said.append(f"Send {words.polarisation(send_deg)}.")
    if antenna.receives is Planes.H_OR_V:
        said.append("Listen on V." if abs(arrival_deg) > 45 else "Listen on H.")
    return said


def _what_to_try(antenna: Antenna) -> list[str]:
    """Sentences on what to try with this antenna while the angle is not known."""
    if antenna.sends is Planes.ANY:
        return ["Turn for the best signal."]
    if antenna.sends is Planes.H_OR_V:
        return ["Send H and V in turn."]
    if antenna.receives is Planes.H_OR_V:
        return ["Listen on H and V in turn."]
    return []


def this_minute(forecast: Forecast, row: int, opens: int | None) -> str:
    """Return "Go ahead.", "Wait." or nothing, for a minute whose angle is not a guess.

    `opens` is the row of the next opening, if one is in view.
    """
    is_sure = max(forecast.two_way_chance[row], forecast.contacts.chance(row)) >= _SURE
    if forecast.is_open[row] and is_sure:
        return "Go ahead."
    opens_soon = opens and forecast.t[opens] - forecast.t[row] < forecast.sked.slot_s
    if opens_soon and forecast.loss_db[DX, row] >= forecast.margins_db[DX, row]:
        return WAIT
    return ""


def how_long(forecast: Forecast, row: int) -> str:
    """How long it is worth calling from this row on."""
    exact_s = worth_calling_s(forecast.contacts, row, forecast.sked.mode.period_s)
    length = words.minutes(math.ceil(exact_s / _CALLING_STEP_S) * _CALLING_STEP_S)
    return f"Worth {'trying' if forecast.sked.is_echo else 'calling'} for {length}."
