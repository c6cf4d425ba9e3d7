"""The one answer for a minute: whether the contact is on, what to do, and what comes next."""

import math
import re
from typing import NamedTuple

import numpy as np

from emetui.core.budget.enough import enough
from emetui.core.forecast import Forecast
from emetui.core.plan.outlook import Outlook, outlook
from emetui.core.plan.passes import SEARCH_DAYS
from emetui.core.span import DAY
from emetui.render import status, words
from emetui.render.lines import Line

_SURE, _UNLIKELY = 0.8, 0.2
_VAGUE_DEG = 25.0


class Answer(NamedTuple):
    """Each list is in order of weight: what does not fit is dropped from its end."""

    headline: str
    role: str
    now: Line
    """The chance, and what to do."""
    brief: Line
    """The same in fewer words."""
    later: Line
    trust: Line

    @property
    def badge(self) -> Line:
        return [(f" {self.headline} ", f"{self.role} badge")]


def answer(
    forecast: Forecast, row: int, next_moon_s: float | None, how_to_lock: str, moon_at: str = ""
) -> Answer:
    """`next_moon_s` is the next common Moon, which is needed only where there is none.

    `moon_at` is the Moon's bearing, for a screen that shows it by the second.
    """
    if not forecast.up[row]:
        return _no_moon(forecast, row, next_moon_s)
    ahead, (headline, role) = outlook(forecast, row), _headline(forecast, row)
    moon_at = moon_at or words.bearing(forecast.home_az_deg[row], forecast.home_el_deg[row])
    advice = [(f" {text}", "key") for text in _advice(forecast, row, moon_at, is_on=role == "good")]
    now, brief = ([(f" {odds}", "strong"), *advice] for odds in _odds(forecast, row))
    later = _warnings(forecast, row) + _later(forecast, row, ahead)
    return Answer(
        headline, role, now, brief, later, status.trust(forecast, row, ahead, how_to_lock)
    )


def _odds(forecast: Forecast, row: int) -> tuple[str, str]:
    """In full, and in brief. Where no chance can be given, what it would take."""
    sked = forecast.sked
    if forecast.has_odds:
        chance = words.chance(forecast.chance[row])
        if sked.is_echo:
            return f"{chance} chance that you hear it.", f"{chance} chance."
        return f"{chance} chance that both hear.", f"{chance} two-way."
    if sked.has_budget:
        return "The angle does not matter.", "Any angle does."
    least = enough(forecast.whole.part(np.array([row])), forecast.home_loss_db[row])
    if least is None:
        return "It would take very large antennas.", "It takes huge antennas."
    size = f"{least.dish_m:g} m dish" if least.dish_m else f"{least.rig.gain_dbi:g} dBi"
    rig = f"{size} and {least.rig.power_w:g} W"
    where = " at the DX" if sked.home.rig else " here" if sked.dx.rig or sked.is_echo else " each"
    return (
        f"{'A ' * bool(least.dish_m)}{rig}{where} should do.",
        f"{size}, {least.rig.power_w:g} W{where} should do.",
    )


def _headline(forecast: Forecast, row: int) -> tuple[str, str]:
    both, home, dx = forecast.chance[row], forecast.home_chance[row], forecast.dx_chance[row]
    is_echo = forecast.sked.is_echo
    if forecast.sun_matters[row] and forecast.is_margin_assumed:
        return "SUN IN THE BEAM", "poor"
    if not forecast.has_odds:
        return "PATH OPEN", "good"
    if both >= _SURE and forecast.is_open[row] and (both > 0.9 or not forecast.unsure[row]):
        return "ECHO HEARD" if is_echo else "BOTH HEAR", "good"
    if both >= 0.5:
        return "WORTH A TRY", "fair"
    if is_echo and both < _UNLIKELY:
        return "NO ECHO", "dead"
    if max(home, dx) >= _SURE and min(home, dx) <= 2 * _UNLIKELY:
        return "ONLY YOU HEAR" if home > dx else "ONLY DX HEARS", "poor"
    if max(home, dx) < _UNLIKELY:
        return "NEITHER HEARS", "dead"
    return "UNLIKELY", "poor" if both >= _UNLIKELY else "dead"


def _advice(forecast: Forecast, row: int, moon_at: str, *, is_on: bool) -> list[str]:
    """Only what this station's antenna can do."""
    sked, is_guess = forecast.sked, forecast.unsure[row]
    to_home, to_dx = forecast.directions(slice(row, row + 1))
    kind, said = sked.home.antenna.kind, []
    dx_is_crosswise = 45 <= abs(to_home.best_tx_deg[0] - to_home.tx_deg[0]) % 180 < 135
    if not sked.is_linear:
        said.append(f"Point to {moon_at}.")
    elif kind != "fixed" and sked.dx.antenna.kind != "fixed":
        said.append("Send any polarisation.")
    elif kind != "fixed" and is_guess:
        said.append("Turn for the best signal." if kind == "rot" else "Send H and V in turn.")
    elif kind == "rot":
        receive, send = (words.signed(angle[0]) for angle in (to_home.arrival_deg, to_dx.tx_deg))
        said.append(f"Receive at {receive}, send at {send} deg.")
    elif kind != "fixed":
        said.append(f"Send {words.polarisation(to_dx.tx_deg[0])}.")
        if kind == "HV":
            said.append(f"Listen on {'V' if abs(to_home.arrival_deg[0]) > 45 else 'H'}.")
    elif sked.dx.antenna.kind != "fixed" and not is_guess and dx_is_crosswise:
        said.append("Ask the DX to change polarisation.")
    elif forecast.chance[row] >= 0.5:
        hopeful = "Keep trying." if sked.is_echo else "Keep calling."
        said.append("Go ahead." if is_on else hopeful)
    else:
        said.append("Wait." if not is_guess else "Listen.")
    snr_db = forecast.home_snr_db[row]
    if not math.isnan(snr_db) and (not is_guess or forecast.sked.readings):
        said.append(f"Expect {snr_db:z.0f} dB.")
    if not sked.is_linear:
        said.append(f"Spread {forecast.spread_hz[row]:.0f} Hz.")
    return said


def _warnings(forecast: Forecast, row: int) -> Line:
    if not forecast.sun_matters[row]:
        return []
    usual = "" if forecast.sked.has_budget else " in a usual beam"
    cost = f"{forecast.sun_loss_db[row]:.0f} dB{usual}"
    return [(f"The Sun is {forecast.sun_sep_deg[row]:.0f} deg away, and costs {cost}. ", "warn")]


def _later(forecast: Forecast, row: int, ahead: Outlook) -> Line:
    def at(index: int) -> str:
        return words.clock(forecast.t[index])

    def lasting(first: int, last: int) -> str:
        return words.duration(forecast.t[last] - forecast.t[first])

    what = "Echoes" if forecast.sked.is_echo else "Two-way"
    sets = f"Moon until {at(ahead.moonset - 1)}." if ahead.moonset else ""
    if forecast.is_open[row] and (closes := ahead.closes):
        kind = "Null" if forecast.sked.is_linear and not forecast.unsure[closes] else "Fades"
        is_vague = forecast.faraday_sigma_deg[closes] > _VAGUE_DEG * forecast.locked[closes]
        back = f", until {at(ahead.opens)}" if ahead.opens and not is_vague else ""
        said = (
            f"{kind} {'near' if is_vague else 'at'} {at(closes)} (in {lasting(row, closes)}){back}."
        )
    elif not forecast.is_open[row] and (opens := ahead.opens):
        end = ahead.closes or ahead.moonset
        # A lock that has faded by then cannot promise how long it lasts.
        is_known = end and (forecast.unsure[opens] or not forecast.unsure[opens:end].any())
        length = f", for {lasting(opens, end)}" if end and is_known else ""
        said = f"{'Better odds' if forecast.unsure[opens] else what} from {at(opens)}{length}."
    elif ahead.guessed_null and not forecast.unsure[row]:
        said = f"Next null perhaps at {at(ahead.guessed_null)}."
    elif ahead.best:
        said = f"Best at {at(ahead.best)}, with {words.chance(forecast.chance[ahead.best])}."
    elif not forecast.is_open[row]:
        said = "No better in this pass."
    elif forecast.sked.is_linear and not forecast.unsure[row]:
        said = f"No null in sight. {sets}"
    else:
        said = sets
    return [(part + " ", "") for part in re.split(r"(?<=\.) ", said.strip()) if part]


def _no_moon(forecast: Forecast, row: int, next_s: float | None) -> Answer:
    t, sked = float(forecast.t[row]), forecast.sked
    if next_s is None:
        now = f" None for both in the next {SEARCH_DAYS} days."
    else:
        when = words.clock(next_s) if next_s - t < DAY * 0.75 else words.day_and_clock(next_s)
        who = "You have" if sked.is_echo else "Both have"
        now = f" {who} it from {when}, in {words.duration(next_s - t)}."
    later: Line = []
    ends = [("Here", sked.home, forecast.home), ("DX", sked.dx, forecast.dx)]
    for name, station, look in ends[:1] if sked.is_echo else ends:
        usable = np.flatnonzero(look.within_limits(station)[row:])[:1]
        rises = f", rises {words.clock(forecast.t[row + usable[0]])}" if usable.any() else ""
        later.append((f"{name} az {look.az_deg[row]:.0f} el {look.el_deg[row]:z.0f}{rises}. ", ""))
    return Answer("NO MOON", "dim", [(now, "strong")], [(now, "strong")], later, [])
