"""The band: the stations heard lately, with the best one to call first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from emetui.core.budget.link import WAYS_APART_DB
from emetui.core.callsigns import station_call
from emetui.core.chance import FADING_DB, odds_with_fading, one_way_chance
from emetui.core.forecast import Forecast, predict
from emetui.core.level import Basis
from emetui.core.modes import Mode, band_name
from emetui.core.reading import Reading
from emetui.core.sked import DX, Sked
from emetui.core.span import HOUR, MINUTE, day_from, iso, whole_minute
from emetui.core.station import Station
from emetui.errors import Progress
from emetui.formats.decodes import Listener
from emetui.formats.messages import split_flags
from emetui.formats.period_readings import LastDecode, last_decodes
from emetui.formats.periods import Period
from emetui.render import words
from emetui.render.export import Fields
from emetui.render.presence import has_stopped
from emetui.store import worked

LATELY_S = HOUR
_STILL_THERE_S = 10 * MINUTE
"""Assumed: for this long after a decode, a station is likely to be doing what it said."""
_AHEAD_MIN = 90
"""How far to look for a change. A lock has faded by then."""
_MOST_STATIONS = 60
_ANGLES_TO_SEND_DEG = {"rot": range(-75, 91, 15), "HV": (0, 90), "xpol": (0, 90)}
"""What is tried for each kind of antenna that can choose."""
_DOUBT_AT_DX_DB = float(np.hypot(FADING_DB, WAYS_APART_DB))
"""The deviation of home's signal there in one period, when the level is known only here."""


class Prospect(IntEnum):
    """How much is to be gained by calling a station, the most first."""

    CALLS_HOME = auto()
    FREE = auto()
    """It calls CQ, or has just ended a contact."""
    PRESENT = auto()
    """It is working another station, or what it sent is not known."""
    GONE_QUIET = auto()
    UNLIKELY = auto()
    WORKED = auto()
    NO_MOON = auto()


class Change(NamedTuple):
    """Something that is about to happen to a path."""

    t: float
    text: str


@dataclass(frozen=True)
class Heard:
    """A station that home has heard. What is not known of it is None."""

    call: str
    station: Station | None
    """None if it has not been placed. Then it has no forecast."""
    last_s: float
    snr_db: float | None
    pol_deg: float | None
    last: LastDecode | None
    """Only a log or a link tells this: stored readings keep no messages."""
    is_worked: bool
    sked: Sked
    now_s: float

    @property
    def name(self) -> str:
        """Its call, or its place if it has none."""
        return self.station.name if self.station else self.call

    # What it sent

    @property
    def is_still_there(self) -> bool:
        """Whether it was heard so lately that it is probably still sending."""
        return self.now_s - self.last_s <= _STILL_THERE_S

    @property
    def calls_home(self) -> bool | None:
        """Whether its last message waits for home's answer."""
        return self.last.calls_home if self.last else None

    @property
    def calls_cq(self) -> bool | None:
        """Whether its last message was a CQ."""
        return self.last.decode.message.is_cq if self.last else None

    @property
    def has_signed_off(self) -> bool | None:
        """Whether its last message ended a contact, with anyone."""
        return self.last.decode.message.signs_off if self.last else None

    @property
    def message(self) -> str | None:
        """Its last message, without the decoder's flags."""
        if self.last is None:
            return None
        message, _ = split_flags(self.last.decode.text)
        return message

    @property
    def dial_mhz(self) -> float | None:
        """Where home was tuned for its last decode."""
        return self.last.decode.freq_mhz if self.last else None

    @property
    def audio_hz(self) -> float | None:
        """How far above the dial it was."""
        return self.last.decode.audio_hz if self.last else None

    @property
    def sends_first(self) -> bool | None:
        """Whether it sends in the first (even) period."""
        return self.last.period.is_first if self.last else None

    @property
    def other_mode(self) -> Mode | None:
        """The mode that it was last heard in, if that is known and is not home's."""
        mode = self.last.period.tuning.mode if self.last else None
        if mode is None:
            return None
        mode = replace(mode.on(self.sked.freq_mhz), a_priori=self.sked.mode.a_priori)
        return None if mode.label == self.sked.submode.label else mode

    # Its path

    @cached_property
    def forecast(self) -> Forecast | None:
        """The path to this station from now on, in the mode that it was heard in."""
        if self.station is None:
            return None
        t = day_from(whole_minute(self.now_s))[:_AHEAD_MIN]
        sked = self.sked.to(self.station)
        if self.other_mode:
            sked = replace(sked, mode=self.other_mode)
        return predict(sked, t)

    @property
    def lacks_the_moon(self) -> bool:
        """Whether it is known that there is no common Moon now."""
        return self.forecast is not None and not self.forecast.up[0]

    def column_now(self, name: str) -> float | None:
        """The present value of one of the forecast's columns."""
        if self.forecast is None:
            return None
        return float(getattr(self.forecast, name)[0])

    @property
    def contact_chance(self) -> float | None:
        """The chance to complete a contact in the slot from now on, where there is one."""
        if self.forecast is None or self.lacks_the_moon or self.forecast.basis(0) is Basis.NONE:
            return None
        return self.forecast.contacts.chance(0)

    @property
    def hears_home_chance(self) -> float | None:
        """The chance that it decodes home in this period, where there is one."""
        if self.forecast is None or self.contact_chance is None:
            return None
        return float(self.forecast.chances[DX, 0])

    @property
    def is_chance_assumed(self) -> bool:
        """Whether the chance rests on an assumed strength, for want of a rig or an SNR."""
        if self.forecast is None or self.contact_chance is None:
            return False
        return not self.forecast.basis(0).is_own and self.sked.margin_db is None

    @property
    def has_stopped(self) -> bool:
        """Whether its silences show that it has probably stopped sending."""
        if self.forecast is None or self.lacks_the_moon:
            return False
        return has_stopped(self.forecast, 0, self.forecast.contacts.signs(0))

    @property
    def sure_forecast(self) -> Forecast | None:
        """The forecast, if there is a path now with an angle that is no guess."""
        if self.forecast is None or self.lacks_the_moon or self.forecast.unsure[0]:
            return None
        return self.forecast

    @cached_property
    def change(self) -> Change | None:
        """The next change, as far as the lock can see."""
        forecast = self.sure_forecast
        if forecast is None:
            return None
        _, to_dx = forecast.ways
        hears_home_now = forecast.chances[DX, 0] > words.EVEN
        sends_v = abs(to_dx.tx_deg) > 45
        can_switch = forecast.sked.home.antenna.kind in ("HV", "xpol")
        for row in range(1, len(forecast)):
            t = forecast.t[row]
            if not forecast.up[row]:
                return Change(t, "Moon sets")
            if forecast.unsure[row]:
                break
            # A drift across even odds is no news, so the change itself must be likely.
            if hears_home_now and forecast.chances[DX, row] < words.UNLIKELY:
                return Change(t, "loses you")
            if not hears_home_now and forecast.chances[DX, row] >= words.LIKELY:
                return Change(t, "hears you")
            if can_switch and sends_v[row] != sends_v[0]:
                return Change(t, "send V" if sends_v[row] else "send H")
        return None

    @cached_property
    def hears_by_angle(self) -> dict[int, float]:
        """The chance that it would hear each polarisation that home can choose, if it has one."""
        forecast = self.forecast
        if forecast is None or self.contact_chance is None:
            return {}
        to_home, to_dx = forecast.directions(slice(1))
        sigma_deg = forecast.faraday_sigma_deg[:1]
        doubt_db = _DOUBT_AT_DX_DB
        if forecast.basis(0) is Basis.USUAL:
            doubt_db = forecast.plain.margin_doubt_db
        chances = {}
        for angle_deg in _ANGLES_TO_SEND_DEG.get(self.sked.home.antenna.kind, ()):
            sent = replace(to_dx, sent_deg=np.array([angle_deg]))
            if forecast.basis(0) is Basis.MARGIN:
                (chance,) = one_way_chance(sent, sigma_deg)
            else:
                (chance,) = odds_with_fading(to_home, sent, sigma_deg, doubt_db).one_way[DX]
            chances[angle_deg] = float(chance)
        return chances

    @property
    def prospect(self) -> Prospect:
        """What is to be gained by calling it now."""
        if self.lacks_the_moon:
            return Prospect.NO_MOON
        if self.calls_home and self.is_still_there and not self.has_stopped:
            return Prospect.CALLS_HOME
        if self.is_worked:
            return Prospect.WORKED
        if self.contact_chance is not None and self.contact_chance < words.UNLIKELY:
            return Prospect.UNLIKELY
        if not self.is_still_there or self.has_stopped:
            return Prospect.GONE_QUIET
        if self.calls_cq or self.has_signed_off:
            return Prospect.FREE
        return Prospect.PRESENT


def find(
    sked: Sked, periods: Sequence[Period], listener: Listener, now_s: float, progress: Progress
) -> list[Heard]:
    """The stations heard on this band within LATELY_S, the best to call first.

    Each path is worked out here, so that the screen's thread need not.
    """
    so_far = []
    for period in periods:
        if period.t <= now_s and band_name(period.tuning.dial_mhz or sked.freq_mhz) == sked.band:
            so_far.append(period)
    decodes = last_decodes(so_far, listener)
    logged_calls = worked.calls(sked.band)

    found = []
    for heard in lately(sked, now_s, decodes):
        progress(heard.name)
        if station_call(heard.call) in logged_calls:
            heard = replace(heard, is_worked=True)
        _ = heard.hears_home_chance, heard.change, heard.hears_by_angle
        found.append(heard)
    return sorted(found, key=_rank)


def _rank(heard: Heard) -> tuple[Prospect, bool, int, float]:
    """Among equal prospects the best chance of a contact goes first, and then of being heard.

    A chance that is only assumed goes last.
    """
    percent = round(100 * (heard.contact_chance or 0))
    return heard.prospect, heard.is_chance_assumed, -percent, -(heard.hears_home_chance or 0)


def lately(sked: Sked, now_s: float, decodes: Mapping[str, LastDecode]) -> list[Heard]:
    """The stations of the readings and of these decodes within LATELY_S, the latest first."""
    readings_of: dict[str, list[Reading]] = {}
    for reading in sked.readings:
        is_here = reading.home == sked.home and reading.band == sked.band
        is_echo = reading.station == sked.home
        if is_here and not is_echo and reading.t < now_s + MINUTE:
            who = reading.station.key
            readings_of.setdefault(who, []).append(reading)

    found = []
    for who in dict.fromkeys([*readings_of, *decodes]):
        readings = readings_of.get(who, [])
        recent = [one for one in readings if one.kind.was_heard and now_s - one.t <= LATELY_S]
        is_worked = any(reading.is_worked for reading in readings)
        last = decodes.get(who)
        if last and last.is_worked:
            is_worked = True
        if last and now_s - last.period.t > LATELY_S:
            last = None
        if recent or last:
            found.append(_heard(recent, last, is_worked, sked, now_s))
    found.sort(key=lambda heard: -heard.last_s)
    return found[:_MOST_STATIONS]


def _heard(
    readings: list[Reading], last: LastDecode | None, is_worked: bool, sked: Sked, now_s: float
) -> Heard:
    """From one station's readings, in order of time, and its last decode. It has one or both."""
    call = ""
    station = None
    times_s = []
    snr_db = None
    pol_deg = None
    if last:
        call = last.decode.message.sender
        station = last.station
        times_s.append(last.period.t)
        snr_db = last.decode.snr_db
    for reading in readings:
        station = reading.station
        call = station.call
        times_s.append(reading.t)
        if reading.kind.is_at_home and reading.kind.is_snr:
            snr_db = reading.value
        if reading.kind.is_at_home and reading.kind.is_angle:
            pol_deg = reading.value
    return Heard(call, station, max(times_s), snr_db, pol_deg, last, is_worked, sked, now_s)


def _flag(is_so: bool | None) -> int | None:
    return None if is_so is None else int(is_so)


def _margin_assumed(heard: Heard) -> int | None:
    return None if heard.forecast is None else int(not heard.forecast.basis().is_own)


def _period(heard: Heard) -> str | None:
    if heard.sends_first is None:
        return None
    return "first" if heard.sends_first else "second"


FIELDS: Fields[Heard] = {
    "call": lambda heard: heard.call,
    "place": lambda heard: heard.station.place if heard.station else None,
    "heard_utc": lambda heard: iso(heard.last_s),
    "snr_db": lambda heard: heard.snr_db,
    "pol_deg": lambda heard: heard.pol_deg,
    "dx_chance": lambda heard: heard.column_now("dx_chance"),
    "tx_pol_deg": lambda heard: heard.column_now("tx_pol_deg"),
    "change_utc": lambda heard: heard.change and iso(heard.change.t),
    "chance": lambda heard: heard.column_now("chance"),
    "margin_assumed": _margin_assumed,
    "freq_mhz": lambda heard: heard.dial_mhz,
    "audio_hz": lambda heard: heard.audio_hz,
    "period": _period,
    "calls_cq": lambda heard: _flag(heard.calls_cq),
    "calls_me": lambda heard: _flag(heard.calls_home),
    "worked": lambda heard: int(heard.is_worked),
    "message": lambda heard: heard.message,
    "contact_chance": lambda heard: heard.contact_chance,
    "dx_sending": lambda heard: heard.column_now("dx_sending"),
}
