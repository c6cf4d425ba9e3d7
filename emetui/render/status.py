"""How far a forecast can be trusted, in words."""

from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from emetui.core.antenna import Planes
from emetui.core.assessment import LOCKED_SIGMA_DEG
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.field import FIELD_ENDS_S
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.lock.selection import FADED_S
from emetui.core.plan.best_slot import best_slot, slot_rows
from emetui.core.plan.outlook import Outlook
from emetui.core.plan.passes import SEARCH_DAYS
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.errors import counted
from emetui.render import words
from emetui.render.lines import Line

_WHY_SET_ASIDE = {"wild": "for not fitting", "no Moon": "for lack of a common Moon"}
"""Why a reading was set aside, by the lock's verdict on it."""
_HYSTERESIS = 1.3
"""A `Trust` that was shown is kept until the uncertainty is this many times its limit. Chosen."""


class Trust(Enum):
    """How well the angle is known."""

    GUESS = auto()
    ESTIMATE = auto()
    LOCKED = auto()


def trust_at(forecast: Forecast, row: int, held: Trust | None = None) -> Trust:
    """The trust in one row's angle. `held` is the trust that was last shown.

    The uncertainty grows between a DX's periods and shrinks with each. Near a limit the word would
    change every minute, so the better one is held until it is clearly wrong.
    """
    sigma_deg = forecast.faraday_sigma_deg[row]
    has_readings = forecast.rotation.lock is not None
    if forecast.locked[row]:
        return Trust.LOCKED
    if held is Trust.LOCKED and has_readings and sigma_deg <= _HYSTERESIS * LOCKED_SIGMA_DEG:
        return Trust.LOCKED
    if not forecast.unsure[row]:
        return Trust.ESTIMATE
    was_known = held in (Trust.ESTIMATE, Trust.LOCKED)
    if was_known and has_readings and sigma_deg <= _HYSTERESIS * UNSURE_SIGMA_DEG:
        return Trust.ESTIMATE
    return Trust.GUESS


def trust_line(
    forecast: Forecast, row: int, trust: Trust, ahead: Outlook, how_to_lock: str
) -> Line:
    """A line on how far the angles can be trusted, and what would help.

    The weightiest pieces come first, since a narrow screen drops those at the end.
    """
    if not forecast.sked.is_linear or forecast.sked.is_microwave:
        return _trust_in_level(forecast, row, how_to_lock)
    line: Line = []
    if forecast.stormy[row]:
        line.append((" Magnetic storm.", "warn"))
    if trust is Trust.GUESS:
        return line + _trust_in_guess(forecast, row, how_to_lock) + _learned(forecast.sked)
    if trust is Trust.LOCKED:
        return line + _trust_in_lock(forecast, row, ahead)
    return line + _trust_in_estimate(forecast, row)


def _learned(sked: Sked) -> Line:
    if sked.learned is None:
        return []
    return [(f" Learned {sked.learned.strength}.", "dim")]


def _trust_in_level(forecast: Forecast, row: int, how_to_lock: str) -> Line:
    """The trust line for a circular antenna or microwaves, where only the level is uncertain."""
    sked = forecast.sked
    if evidence := rests_on(forecast):
        return [(f" SNR from {evidence}.", "dim")]
    if sked.learned:
        return [(f" SNR from earlier passes: {sked.learned.strength}.", "dim")]
    if forecast.basis(row) is Basis.NONE and not sked.level_basis.is_own:
        return [(" A chance needs both rigs, or decodes.", "dim"), (f" {how_to_lock}", "dim")]
    return []


def _trust_in_guess(forecast: Forecast, row: int, how_to_lock: str) -> Line:
    chance = words.chance(forecast.contacts.chance(row))
    allowance = f"; the {chance} allows for that."
    if evidence := rests_on(forecast):
        # It is split at its first comma, so that a narrow screen can keep the first part.
        first, comma, rest = evidence.partition(",")
        texts = [" Polarity is a guess", f" after {first}", comma + rest, "; more will tell."]
    elif not forecast.is_clear[row] and (forecast.margins_db[:, row] > 0).all():
        # The example has a null in this very row, which would seem to speak against the answer.
        texts = [f" The null below is a guess: it may come at any time{allowance}"]
    elif how_to_lock:
        texts = [f" Polarity below is a guess{allowance}", f" {how_to_lock}"]
    else:
        texts = [f" Polarity below is a guess until you hear the DX{allowance}"]
    return [(text, "dim") for text in texts]


def _trust_in_lock(forecast: Forecast, row: int, ahead: Outlook) -> Line:
    until = ""
    if ahead.sure_until and forecast.locked[row]:
        until = f", until about {words.clock(forecast.t[ahead.sure_until])}"
    return [
        (f" Locked +-{forecast.faraday_sigma_deg[row]:.0f} deg", "good"),
        (f" by {rests_on(forecast)}", "good"),
        (until, "dim"),
    ]


def _trust_in_estimate(forecast: Forecast, row: int) -> Line:
    """The trust line for a usable angle that is not locked, with or without readings."""
    uncertainty = f" Polarity +-{forecast.faraday_sigma_deg[row]:.0f} deg"
    if forecast.is_corrected[row] or forecast.unsure[row]:
        texts = [uncertainty, f" after {rests_on(forecast)}", "; more will tell."]
        return [(text, "dim") for text in texts]
    source = f", from {words.source(forecast.sources_at(row))}."
    return [(uncertainty, "dim"), (source, "dim"), *_learned(forecast.sked)]


@lru_cache(maxsize=2)
def rests_on(forecast: Forecast) -> str:
    """The readings that the lock has used, like "3 angles, 1 decode, 2 other stations".

    The DX's are counted by kind. Empty if it has used none.
    """
    sked = forecast.sked
    counts: Counter[str] = Counter()
    other_stations = set()
    for reading, verdict in forecast.verdicts.items():
        if verdict not in ("used", "far off") or reading.kind.is_matched:
            continue
        if reading.station.is_same(reading.home) and not sked.is_echo:
            counts["echo reading"] += 1
        elif sked.dx.is_same(reading.station) or sked.dx.is_same(reading.home):
            counts[reading.kind.noun] += 1
        else:
            other_stations.add(reading.station.name)
    if other_stations:
        counts["other station"] = len(other_stations)
    return ", ".join(counted(count, noun) for noun, count in counts.items())


def best_of_the_pass(forecast: Forecast, rows: slice) -> Line:
    """A pass in one line: its best slot, and the chance of a contact then. Empty with no level."""
    slot = best_slot(forecast, rows)
    if slot is None or forecast.basis(slot.start) is Basis.NONE:
        return []
    sked = forecast.sked
    chance = words.chance(forecast.contacts.chance(slot.start))
    assumed = words.assumption(forecast.basis(slot.start), sked)
    what = "to hear an echo" if sked.is_echo else "to complete"
    best = f"Best at {words.clock(forecast.t[slot.start])}"
    within = f"in {words.minutes(sked.slot_s)}"
    if slot.stop - slot.start < slot_rows(forecast):
        within = "by moonset"
    return [(f"{best}: {chance} {what} {within}{assumed}.", "strong")]


def no_moon(next_s: float | None, from_s: float) -> str:
    """A sentence on how long it is from `from_s` to the next common Moon, if one was found."""
    if next_s is None:
        return f"No common Moon, now or in the next {SEARCH_DAYS} days."
    wait = words.duration(next_s - from_s)
    return f"No common Moon until {words.day_and_clock(next_s)} UTC (in {wait})."


def hindsight(readings: Iterable[Reading], t: float) -> list[str]:
    """A note that a result for the minute at `t` rests on readings made later, if it does."""
    if any(t + MINUTE <= reading.t < t + FADED_S for reading in readings):
        return [f"With hindsight: readings made after {words.clock(t)} count too."]
    return []


def caveats(forecast: Forecast) -> list[str]:
    """Notes on what makes this forecast less sure than usual, and on readings that went unused."""
    notes = []
    if forecast.t[-1] > FIELD_ENDS_S:
        notes.append("Past 2030 the Earth's magnetic field is held as it will be then.")
    stormy_s = forecast.t[forecast.stormy & forecast.up]
    if len(stormy_s):
        day = words.day(stormy_s[0])
        notes.append(f"Magnetic storm on {day}: Faraday is less certain than usual.")
    counts = Counter(forecast.verdicts.values())
    for verdict, why in _WHY_SET_ASIDE.items():
        if counts[verdict]:
            notes.append(f"{counted(counts[verdict], 'reading')} set aside {why}.")
    if any(map(_contradicts_the_antenna, forecast.verdicts)):
        notes.append("What the DX is said to have sent is not used, since its antenna is fixed.")
    if counts["far off"]:
        notes.append(
            "The readings are far from the forecast: check the DX's antenna and the mirror."
        )
    return notes


def _contradicts_the_antenna(reading: Reading) -> bool:
    """Whether a reading says that a station sent with an angle that its antenna does not have."""
    antenna = reading.station.antenna
    if reading.sent_deg is None or antenna.sends is not Planes.ONE or not reading.kind.is_at_home:
        return False
    return (reading.sent_deg - antenna.angle_deg) % 180 != 0


def note_on_mirror(forecast: Forecast, is_set: bool, in_app: bool = False) -> list[str]:
    """A note that the angles were found to be mirrored, and how to save that; else no note.

    `is_set` is whether the mirror setting is already on. `in_app` names the monitor's key instead
    of the setting.
    """
    if not forecast.is_mirrored:
        return []
    found = "Your receiver is mirrored: its angles run anticlockwise, and are now taken so."
    if is_set:
        found = "Your receiver is not mirrored, though set so. Its angles are now taken rightly."
    how = f"set map65_mirror = {'false' if is_set else 'true'}"
    if in_app:
        how = f"press S and set Mirror to {'no' if is_set else 'yes'}"
    return [f"{found} To save that for MAP65, {how}."]
