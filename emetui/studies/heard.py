"""The list of stations heard lately on the band, with the best one to call first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto

from emetui.core.callsigns import station_call
from emetui.core.modes import Mode, band_name
from emetui.core.periods.decodes import Listener
from emetui.core.periods.inference import LastDecode, last_decodes
from emetui.core.periods.messages import split_flags
from emetui.core.periods.records import Period
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE, iso
from emetui.core.station import Station
from emetui.errors import Progress
from emetui.history.shared_readings import SharedReadings
from emetui.history.stations import Sender, senders
from emetui.render import words
from emetui.render.export import Fields
from emetui.store import worked
from emetui.studies.heard_path import PathSummary, path_of

LATELY_S = HOUR
_STILL_THERE_S = 10 * MINUTE
"""Assumed: for this long after a decode, a station is likely to be doing what it said."""
_SAME_DIAL_MHZ = 0.001
"""A dial that has moved less than this is shown as the same, and the audio frequency moves."""

# These two are numerical. Each path takes a lock, so they bound the list's cost.
MOST_PATHS = 40
"""Only so many stations are given a chance: the most promising."""
PATHS_A_MINUTE = 5
"""A list of over twice as many stations renews only so many paths a minute."""
_NO_PATH = PathSummary(made_s=-math.inf)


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


@dataclass(frozen=True)
class HeardStation:
    """A station in the list. What is not known of it is None."""

    sender: Sender
    sked: Sked
    """Home, the band and the mode, with no readings."""
    now_s: float
    present_dial_mhz: float | None
    path: PathSummary = _NO_PATH

    @property
    def name(self) -> str:
        """Its call, or its place if it has none."""
        return self.sender.name

    @property
    def call(self) -> str:
        """Its call, or an empty text if it has none."""
        return self.sender.call

    @property
    def station(self) -> Station | None:
        """The station, or None if its place is not known. Then it has no path."""
        return self.sender.station

    @property
    def last(self) -> LastDecode | None:
        """Its last decode."""
        return self.sender.last

    @property
    def has_path(self) -> bool:
        """Whether its path has been worked out."""
        return self.path is not _NO_PATH

    # What it sent

    @property
    def is_still_there(self) -> bool:
        """Whether it was heard so lately that it is probably still sending."""
        return self.now_s - self.sender.last_s <= _STILL_THERE_S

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
        """Where home was tuned for its last decode: to the kilohertz, or as the dial is now."""
        then_mhz = self.last.decode.freq_mhz if self.last else None
        if then_mhz is None or self.audio_hz_then is None:
            return then_mhz
        now_mhz = self.present_dial_mhz
        if now_mhz is not None and round(abs(now_mhz - then_mhz), 6) < _SAME_DIAL_MHZ:
            return now_mhz
        return round(then_mhz, 3)

    @property
    def audio_hz_then(self) -> float | None:
        """How far above the dial it was at its last decode."""
        return self.last.decode.audio_hz if self.last else None

    @property
    def audio_hz(self) -> float | None:
        """How far above `dial_mhz` it is."""
        then_mhz = self.last.decode.freq_mhz if self.last else None
        if then_mhz is None or self.dial_mhz is None or self.audio_hz_then is None:
            return self.audio_hz_then
        return self.audio_hz_then + round((then_mhz - self.dial_mhz) * 1e6)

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

    # What is to be gained

    @property
    def has_stopped(self) -> bool:
        """Whether its silences show that it has probably stopped, and it was not heard since."""
        return self.path.has_stopped and self.sender.last_s < self.path.made_s

    @property
    def prospect(self) -> Prospect:
        """What is to be gained by calling it now."""
        chance = self.path.contact_chance
        if self.path.lacks_the_moon:
            return Prospect.NO_MOON
        if self.calls_home and self.is_still_there and not self.has_stopped:
            return Prospect.CALLS_HOME
        if self.sender.is_worked:
            return Prospect.WORKED
        if chance is not None and chance < words.UNLIKELY:
            return Prospect.UNLIKELY
        if not self.is_still_there or self.has_stopped:
            return Prospect.GONE_QUIET
        if self.calls_cq or self.has_signed_off:
            return Prospect.FREE
        return Prospect.PRESENT


def lately(sked: Sked, periods: Sequence[Period], listener: Listener, now_s: float) -> list[Sender]:
    """The stations heard on this band within LATELY_S, the latest first."""
    decodes = last_decodes(_periods_so_far(periods, sked, now_s), listener)
    return senders(sked.readings, decodes, sked.home, sked.band, (now_s - LATELY_S, now_s))


def _periods_so_far(periods: Sequence[Period], sked: Sked, now_s: float) -> list[Period]:
    return [
        period
        for period in periods
        if period.t <= now_s and band_name(period.tuning.dial_mhz or sked.freq_mhz) == sked.band
    ]


def find(
    sked: Sked,
    periods: Sequence[Period],
    listener: Listener,
    now_s: float,
    progress: Progress,
    earlier: Sequence[HeardStation] = (),
    dial_mhz: float | None = None,
) -> list[HeardStation]:
    """The stations of `lately` with their paths, the best to call first.

    If they are many, most keep their paths from the `earlier` list. With no `dial_mhz`, the dial is
    where the last period had it.
    """
    if dial_mhz is None and (so_far := _periods_so_far(periods, sked, now_s)):
        dial_mhz = so_far[-1].tuning.dial_mhz
    logged_calls = worked.calls(sked.band)
    bare = replace(sked, readings=(), memory=None)
    found = []
    for sender in lately(sked, periods, listener, now_s):
        if station_call(sender.call) in logged_calls:
            sender = sender._replace(is_worked=True)
        found.append(HeardStation(sender, bare, now_s, dial_mhz))

    # With no paths yet, this goes by what each was doing, and then by how lately.
    placed = sorted((one for one in found if one.station), key=lambda heard: heard.prospect)
    paths = _paths_kept(earlier, bare, now_s)
    due = _due_for_a_path(placed[:MOST_PATHS], paths, now_s)
    shared = SharedReadings(sked if due else bare)
    for heard in due:
        assert heard.station
        progress(heard.name)
        path = shared.sked_to(heard.station)
        paths[heard.station] = path_of(replace(path, mode=heard.other_mode or path.mode), now_s)
        shared.let_go()
    for index, heard in enumerate(found):
        if heard.station in paths:
            found[index] = replace(heard, path=paths[heard.station])
    return sorted(found, key=_rank)


def _paths_kept(
    earlier: Sequence[HeardStation], sked: Sked, now_s: float
) -> dict[Station, PathSummary]:
    """The paths of an earlier list that are from this home on this band, and not too old."""
    paths = {}
    for heard in earlier:
        is_alike = (heard.sked.home, heard.sked.band) == (sked.home, sked.band)
        if heard.station and is_alike and 0 <= now_s - heard.path.made_s <= _STILL_THERE_S:
            paths[heard.station] = heard.path
    return paths


def _due_for_a_path(
    stations: list[HeardStation], paths: dict[Station, PathSummary], now_s: float
) -> list[HeardStation]:
    """The stations whose paths are to be worked out now.

    If they are many, only `PATHS_A_MINUTE` are: first those that call home, then the stalest.
    """
    if len(stations) <= 2 * PATHS_A_MINUTE or not paths:
        return stations
    made_s = {station: path.made_s for station, path in paths.items()}
    done = sum(t // MINUTE == now_s // MINUTE for t in made_s.values())

    def urgency(heard: HeardStation) -> tuple[bool, float]:
        assert heard.station
        age_s = now_s - made_s.get(heard.station, -math.inf)
        return heard.prospect is Prospect.CALLS_HOME and age_s > 2 * MINUTE, age_s

    return sorted(stations, key=urgency, reverse=True)[: max(PATHS_A_MINUTE - done, 0)]


def _rank(heard: HeardStation) -> tuple[Prospect, bool, int, float]:
    """Among equal prospects the best chance of a contact goes first, and then of being heard.

    A chance that is only assumed goes last.
    """
    path = heard.path
    percent = round(100 * (path.contact_chance or 0))
    return heard.prospect, path.is_chance_assumed, -percent, -(path.hears_home_chance or 0)


def _flag(is_so: bool | None) -> int | None:
    return None if is_so is None else int(is_so)


def _period(heard: HeardStation) -> str | None:
    if heard.sends_first is None:
        return None
    return "first" if heard.sends_first else "second"


FIELDS: Fields[HeardStation] = {
    "call": lambda heard: heard.call,
    "place": lambda heard: heard.station.place if heard.station else None,
    "heard_utc": lambda heard: iso(heard.sender.last_s),
    "snr_db": lambda heard: heard.sender.snr_db,
    "pol_deg": lambda heard: heard.sender.pol_deg,
    "dx_chance": lambda heard: heard.path.columns.get("dx_chance"),
    "tx_pol_deg": lambda heard: heard.path.columns.get("tx_pol_deg"),
    "change_utc": lambda heard: heard.path.change and iso(heard.path.change.t),
    "chance": lambda heard: heard.path.columns.get("chance"),
    "margin_assumed": lambda heard: _flag(heard.path.is_margin_assumed),
    "freq_mhz": lambda heard: heard.dial_mhz,
    "audio_hz": lambda heard: heard.audio_hz,
    "period": _period,
    "calls_cq": lambda heard: _flag(heard.calls_cq),
    "calls_me": lambda heard: _flag(heard.calls_home),
    "worked": lambda heard: int(heard.sender.is_worked),
    "message": lambda heard: heard.message,
    "contact_chance": lambda heard: heard.path.contact_chance,
    "dx_sending": lambda heard: heard.path.columns.get("dx_sending"),
}
