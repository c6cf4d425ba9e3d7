"""The one answer for a minute: will the contact be made, what to do, and what comes next."""

from typing import NamedTuple

import numpy as np

from emetui.core.budget.beam import beamwidth_deg, usual_gain_dbi
from emetui.core.budget.enough import enough
from emetui.core.contact.exchange import MESSAGES
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.plan.outlook import Outlook, outlook
from emetui.core.plan.passes import SEARCH_DAYS
from emetui.core.sked import HOME
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.errors import counted
from emetui.render import advice, presence, status, words
from emetui.render.guesses import is_snr_known
from emetui.render.later import later
from emetui.render.lines import Line, Piece
from emetui.render.status import Trust

_ABOVE_THE_BEAM_WIDTHS = 0.7
"""This far off its axis a beam has lost 6 dB, which is all that the ground can give back."""
_CLOCK_ALONE_WITHIN_S = 0.75 * DAY


class Situation(NamedTuple):
    """What an answer depends on, besides the forecast."""

    is_now: bool = True
    """Only the present gets orders, and times counted from it."""
    how_to_lock: str = ""
    """A sentence on how readings get in."""
    next_moon_s: float | None = None
    """The next common Moon, which is needed only where there is none."""
    moon_at: str = ""
    """The Moon's bearing, for a screen that shows it by the second."""
    home_first: bool | None = None
    """Whether home sends in the first period, if that is known."""
    trust: Trust | None = None
    """The trust that a monitor last showed, which `status.trust_at` holds on to near a limit."""


class Answer(NamedTuple):
    """The answer's parts. Each line is in order of weight: what does not fit goes from its end."""

    headline: str
    role: str
    chance_line: Line
    brief_chance_line: Line
    expected: Line
    """The signal's SNR and spread, where they are known and matter, and the degradation."""
    advice: Line
    later: Line
    trust: Line
    says_to_call: bool = False

    @property
    def badge(self) -> Line:
        """The headline, in its colour."""
        return [(f" {self.headline} ", f"{self.role} badge")]


def answer(forecast: Forecast, row: int, situation: Situation) -> Answer:
    """The answer for one row. Each of its sentences begins with a space."""
    if not forecast.up[row]:
        return _no_moon(forecast, row, situation)
    ahead = outlook(forecast, row)
    trust = status.trust_at(forecast, row, situation.trust)
    headline, role = _verdict(forecast, row)
    chance_line, brief_chance_line = _chance_lines(forecast, row, ahead)
    expected = _expected(forecast, row)
    warnings = _beam_warning(forecast, row) + _sun_warning(forecast, row)
    coming = later(forecast, row, ahead, situation.is_now)
    how_to_lock = situation.how_to_lock if situation.is_now else ""
    trust_line = status.trust_line(forecast, row, trust, ahead, how_to_lock)

    obstacle = presence.obstacle(forecast, row, situation.home_first)
    if is_complete(forecast, row):
        headline, role = "DONE", "good"
        chance_line = brief_chance_line = "Contact complete."
        orders = []
    elif obstacle:
        headline, role = obstacle.headline, obstacle.role
        chance_line = obstacle.why
        brief_chance_line = obstacle.why.partition(",")[0].rstrip(".") + "."
        orders = [obstacle.remedy] if obstacle.remedy and situation.is_now else []
        expected = _sentences(_chance_despite(obstacle, forecast, row), "")
        if obstacle.is_away:
            # Nothing else is worth saying of a path with nobody at its end.
            coming = _chance_despite(obstacle, forecast, row)
            expected = trust_line = []
    else:
        orders = _advice(forecast, row, ahead, situation, is_guess=trust is Trust.GUESS)

    is_held_back = obstacle or advice.WAIT in orders or advice.LISTEN in orders
    return Answer(
        headline,
        role,
        chance_line=_sentences([chance_line], "strong"),
        brief_chance_line=_sentences([brief_chance_line], "strong"),
        expected=expected,
        advice=_sentences(orders, "key"),
        later=_sentences(warnings, "warn") + _sentences(coming, ""),
        trust=trust_line,
        says_to_call=not is_held_back and not is_complete(forecast, row),
    )


def _chance_despite(obstacle: presence.Obstacle, forecast: Forecast, row: int) -> list[str]:
    if forecast.basis(row) is Basis.NONE:
        return []
    return [obstacle.chance_format.format(words.chance(forecast.contacts.chance(row)))]


def _sentences(texts: list[str], role: str) -> Line:
    return [(f" {text}", role) for text in texts]


def is_complete(forecast: Forecast, row: int) -> bool:
    """Whether a contact with the DX has just been completed, so that there is no need to call."""
    return forecast.sked.is_just_worked(float(forecast.t[row]))


def _verdict(forecast: Forecast, row: int) -> Piece:
    """The headline for the path, such as GOOD or POOR, and its colour's role."""
    basis = forecast.basis(row)
    if forecast.sun_matters[row] and basis in (Basis.MARGIN, Basis.NONE):
        # With no level, the chance leaves out the Sun's noise, so the headline must name it.
        return "SUN IN THE BEAM", "poor"
    if basis is Basis.NONE:
        return "PATH OPEN", "good"
    return words.contact_verdict(forecast.contacts.chance(row))


def _chance_lines(forecast: Forecast, row: int, ahead: Outlook) -> tuple[str, str]:
    """The chance of the contact as a full and a brief sentence; with no level, the rig needed."""
    sked = forecast.sked
    basis = forecast.basis(row)
    if basis is Basis.NONE and sked.level_basis.is_own:
        return "Polarity does not matter.", "Any polarity does."
    if basis is Basis.NONE:
        return _station_needed(forecast, row)

    chance = words.chance(forecast.contacts.chance(row))
    what = "to hear an echo" if sked.is_echo else "to complete"
    within = f"in {words.minutes(sked.slot_s)}"
    if ahead.moonset and forecast.t[ahead.moonset] - forecast.t[row] < sked.slot_s:
        within = "by moonset"
    if presence.may_have_stopped(forecast, row):
        return f"{chance} {what} {within}, if both call.", f"{chance} if both call."
    messages_left = forecast.contacts.signs(row).messages_left
    if messages_left < MESSAGES:
        to_go = f"{counted(messages_left, 'message')} to go"
        return f"{chance} {what} {within}; {to_go}.", f"{chance} {what}; {to_go}."
    assumed = words.assumption(basis, sked)
    return f"{chance} {what} {within}{assumed}.", f"{chance} {within}{assumed}."


def _station_needed(forecast: Forecast, row: int) -> tuple[str, str]:
    sked = forecast.sked
    least = enough(forecast.whole.part(np.array([row])), forecast.home_loss_db[row])
    if least is None:
        return "It would take very large antennas.", "It takes huge antennas."
    if sked.home.rig:
        where = "at the DX"
    elif sked.dx.rig or sked.is_echo:
        where = "here"
    else:
        where = "each"
    power = f"{least.rig.power_w:g} W {where} should do."
    if least.dish_m:
        return f"A {least.dish_m:g} m dish and {power}", f"{least.dish_m:g} m dish, {power}"
    return f"{least.rig.gain_dbi:g} dBi and {power}", f"{least.rig.gain_dbi:g} dBi, {power}"


def _advice(
    forecast: Forecast, row: int, ahead: Outlook, situation: Situation, is_guess: bool
) -> list[str]:
    """What to do, where nothing but the path stands in the way."""
    moon_at = situation.moon_at or words.bearing(
        forecast.home_az_deg[row], forecast.home_el_deg[row]
    )
    said = advice.for_the_antenna(forecast, row, moon_at, is_guess)
    if forecast.basis(row) is Basis.NONE:
        return said
    order = advice.this_minute(forecast, row, ahead.opens)
    if silence := presence.on_the_silence(forecast, row, ahead):
        must_wait = order == advice.WAIT and situation.is_now and not is_guess
        return [order, silence] if must_wait else [silence, *said]
    if order and situation.is_now and not is_guess and not said:
        return [order]
    if round(forecast.contacts.chance(row), 2) < words.UNLIKELY:
        return said or ([advice.LISTEN] if situation.is_now else [])
    if not is_guess and forecast.two_way_chance[row] >= words.LIKELY and said:
        return said
    return [*said, advice.how_long(forecast, row)]


def _expected(forecast: Forecast, row: int) -> Line:
    sked = forecast.sked
    said = []
    if is_snr_known(forecast, row, HOME) and (sked.readings or not forecast.unsure[row]):
        said.append(f"Expect {forecast.home_snr_db[row]:z.0f} dB.")
    if not sked.is_linear or sked.is_microwave:
        said.append(f"Spread {forecast.spread_hz[row]:.0f} Hz.")
    degradation = f"Dgrd {forecast.degradation_db[row]:z.1f} dB."
    return _sentences(said, "key") + _sentences([degradation], "")


def _beam_warning(forecast: Forecast, row: int) -> list[str]:
    sked = forecast.sked
    ends = (
        ("your", sked.home, forecast.home_el_deg[row]),
        ("the DX's", sked.dx, forecast.dx_el_deg[row]),
    )
    for whose, station, el_deg in ends:
        if _is_above_the_beam(station, el_deg, sked.freq_mhz):
            moon = f"Moon is {el_deg:.0f} deg up, above {whose} beam"
            if forecast.basis(row) is Basis.MARGIN:
                return [f"The chance ignores that the {moon}."]
            return [f"The {moon}, which does not elevate."]
    return []


def _is_above_the_beam(station: Station, el_deg: float, freq_mhz: float) -> bool:
    if station.mast is None:
        return False
    gain_dbi = station.known_gain_dbi
    if gain_dbi is None:
        gain_dbi = usual_gain_dbi(freq_mhz)
    return el_deg > _ABOVE_THE_BEAM_WIDTHS * beamwidth_deg(gain_dbi)


def _sun_warning(forecast: Forecast, row: int) -> list[str]:
    if not forecast.sun_matters[row]:
        return []
    cost = f"{forecast.sun_loss_db[row]:.0f} dB"
    if forecast.sked.level_basis is not Basis.BUDGET:
        cost += " in a usual beam"
    return [f"The Sun is {forecast.sun_sep_deg[row]:.0f} deg away, and costs {cost}."]


def _no_moon(forecast: Forecast, row: int, situation: Situation) -> Answer:
    sked = forecast.sked
    next_s = situation.next_moon_s
    if next_s is None:
        text = f"None for both in the next {SEARCH_DAYS} days."
    else:
        wait_s = next_s - float(forecast.t[row])
        is_soon = wait_s < _CLOCK_ALONE_WITHIN_S
        when = words.clock(next_s) if is_soon else words.day_and_clock(next_s)
        who = "You have" if sked.is_echo else "Both have"
        wait = (
            f"in {words.duration(wait_s)}"
            if situation.is_now
            else f"{words.duration(wait_s)} later"
        )
        text = f"{who} it from {when}, {wait}."

    ends = [("Here", sked.home, forecast.home)]
    if not sked.is_echo:
        ends.append(("DX", sked.dx, forecast.dx))
    bearings = []
    for name, station, look in ends:
        el_deg = look.el_deg[row]
        if el_deg < 0:
            # Rounded to 0, a Moon that is just under the horizon would look as if it were up.
            el_deg = min(el_deg, -1)
        said = f"{name} az {look.az_deg[row]:.0f} el {el_deg:.0f}"
        rows_until_usable = np.flatnonzero(look.within_limits(station)[row:])
        if len(rows_until_usable) and rows_until_usable[0] > 0:
            said += f", rises {words.clock(forecast.t[row + rows_until_usable[0]])}"
        bearings.append(f"{said}.")
    chance_line = _sentences([text], "strong")
    return Answer(
        "NO MOON", "dim", chance_line, chance_line, [], [], later=_sentences(bearings, ""), trust=[]
    )
