"""The monitor's immutable state, and the effects that an event can ask to have carried out."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from emetui.core.callsigns import station_call
from emetui.core.forecast import Forecast
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Period, sends_first
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.core.station import Station
from emetui.errors import EmetuiError
from emetui.formats.values.station_options import StationOptions
from emetui.history.changes import Change, SaveSettings
from emetui.history.journal import Journal
from emetui.monitor.my_station import ChosenLinks, MyStation
from emetui.monitor.view import Question, View, view_span
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render.answer import Situation
from emetui.render.status import Trust
from emetui.shack.clock_check import DECODER_STARTS_AFTER
from emetui.shack.link import LinkState
from emetui.shack.wsjtx_instances import WsjtxStatus
from emetui.store.settings import Settings
from emetui.store.toml_file import KeyPath

_TURN_SHOWS_FOR_S = 45 * MINUTE
"""Assumed: an older period says nothing of who sends first now."""
_NOTES_KEPT = 200


class Say(NamedTuple):
    """A passing message, its colour's role, and how long it shows."""

    text: str
    role: str = "strong"
    seconds: float = 6.0


class Ring(NamedTuple):
    """Ring the terminal's bell."""


Effect = Say | Ring | Question | Change


class Opening(NamedTuple):
    """How a path stood at the last look, so that the bell can ring for a change."""

    path: tuple[Station, Station, int]
    has_moon: bool
    is_open: bool


def complaint(error: EmetuiError) -> Say:
    """The message for an error."""
    return Say(str(error), "error", seconds=12)


@dataclass(frozen=True, eq=False)
class State:
    """One moment of the monitor. Each method that returns a state leaves this one as it is."""

    profile: Profile
    query: Query
    """What the screen looks at."""
    now_s: float
    mine: MyStation = field(default_factory=MyStation)
    is_replay: bool = False
    is_demo: bool = False
    """A replay of a sked that is simulated."""
    live: bool = False
    bell: bool = False
    in_app: bool = True
    """`watch` has no keys, and does not remember the path."""

    typed_for_dx: Mapping[tuple[str, str], StationOptions] = field(default_factory=dict)
    """The antenna and rig that were typed for each DX, by its name and the band."""

    # The forecast
    asked: Question | None = None
    view: View | None = None
    """The last good answer."""
    retry_s: float = 0.0
    """After a failed forecast, the time before which the clock does not ask for a new one."""
    opening: Opening | None = None
    trust: Trust | None = None
    """What the monitor says of the present angle."""

    # The links, and what has come from them
    chosen_links: ChosenLinks = field(default_factory=ChosenLinks)
    links: Mapping[str, LinkState] = field(default_factory=dict)
    wsjtx_status: WsjtxStatus = field(default_factory=WsjtxStatus)
    unplaced_dx: str = ""
    """WSJT-X's DX, for as long as nobody knows where it is. The screen then has no DX."""
    journal: Journal = field(default_factory=Journal)
    has_unfed_news: bool = False

    # Who sends first
    first_by_default: bool = True
    first_by_key: bool | None = None

    notes_given: frozenset[str] = frozenset()
    has_set_mirror: bool = False
    """The operator has changed Mirror in this run, so no note on mirrored angles is given.

    Files that were read before the change still have their old sense.
    """
    effects: tuple[Effect, ...] = ()
    """What the last event asks to have done. `step` clears them before the next event."""

    @property
    def is_computing(self) -> bool:
        """Whether the answer to the last question is still to come."""
        answered = self.view.question if self.view else None
        return self.asked is not answered

    @property
    def present(self) -> tuple[Forecast, int] | None:
        """The monitor's forecast, and its row for now."""
        if self.view is None or self.view.present is None:
            return None
        row = self.view.present.row_at(self.now_s)
        return None if row is None else (self.view.present, row)

    # The screen and the radio

    @property
    def has_feed(self) -> bool:
        """Whether decodes arrive by themselves, so that the dial is not the screen's to change."""
        return self.chosen_links.has_feed or self.is_demo

    @property
    def looks_from_my_station(self) -> bool:
        """Whether the screen's home is the operator's own."""
        return self.profile.is_same(self.query.home, self.mine.home)

    @property
    def is_swapped(self) -> bool:
        """Whether the operator's own station stands as the DX."""
        if self.looks_from_my_station:
            return False
        return self.profile.is_same(self.query.dx, self.mine.home)

    @property
    def looks_elsewhere(self) -> bool:
        """Whether the screen shows another home or band than the radio's."""
        if self.mine.home.name is None:
            return False
        return not self.looks_from_my_station or self.query.band != self.mine.band

    @property
    def my_query(self) -> Query:
        """From the operator's own station, on its dial, to the other station on the screen."""
        query = self.query.swapped() if self.is_swapped else self.query
        query = self.profile.on_band(query, self.mine.dial_mhz)
        return query.with_ends(home=self.mine.home)

    @property
    def listening_query(self) -> Query:
        """The path from the station that hears, or with no DX that station alone.

        That is the operator's own; but a file of readings belongs to the home it was given with.
        """
        query = self.query if self.query.readings else self.my_query
        return query if query.is_whole else self.profile.home_alone(query)

    @property
    def my_sked(self) -> Sked:
        """The path that a typed reading is filed under: from the operator's station and band."""
        if self.view and not self.looks_elsewhere:
            return self.view.sked
        return self.profile.path(self.my_query)

    @property
    def _dx_call(self) -> str:
        if self.view is None:
            return station_call(self.unplaced_dx)
        other = self.view.sked.home if self.is_swapped else self.view.sked.dx
        return station_call(other.call)

    @property
    def recent_periods(self) -> list[Period]:
        """The records of the last three quarters of an hour on the radio's band, oldest first."""
        return self.periods_since(self.now_s - _TURN_SHOWS_FOR_S)

    def periods_since(self, first_s: float) -> list[Period]:
        """The records after a time, until now, on the radio's band, oldest first."""
        return self.journal.periods_on(self.mine.dial_mhz, first_s, self.now_s)

    @cached_property
    def decodes_of_dx(self) -> list[Decode]:
        """The links' recent decodes of the screen's DX, oldest first. Some may be no evidence."""
        if not self.journal.periods or self.looks_elsewhere:
            return []
        call = self._dx_call
        decodes = [decode for period in self.recent_periods for decode in period.decodes]
        return [decode for decode in decodes if call and decode.sender == call]

    @cached_property
    def first_by_radio(self) -> bool | None:
        """Whether home's transmissions, or else the DX's, show that home sends first."""
        recent = self.recent_periods
        return sends_first(recent, self._dx_call) if recent else None

    @property
    def home_first(self) -> bool:
        """Whether the operator sends in the first (even) period."""
        for first in (self.first_by_key, self.first_by_radio):
            if first is not None:
                return first
        return self.first_by_default

    @property
    def situation(self) -> Situation:
        """What the answer for the present minute depends on, besides the forecast."""
        is_turn_known = self.first_by_key is not None or self.first_by_radio is not None
        home_first = self.home_first if is_turn_known and not self.looks_elsewhere else None
        return Situation(home_first=home_first, trust=self.trust)

    @property
    def dx_sent_s(self) -> float | None:
        """The start of the DX's last period that can have been decoded, if the turns are known."""
        if self.view is None or self.first_by_radio is None:
            return None
        mode = self.view.sked.mode
        start_s = (self.now_s / mode.period_s - DECODER_STARTS_AFTER) // 1 * mode.period_s
        is_homes, _ = mode.turn(start_s, self.home_first)
        return start_s - mode.period_s if is_homes else start_s

    # Changes

    def then(self, *effects: Effect) -> "State":
        """Return the state with these effects added."""
        return replace(self, effects=(*self.effects, *effects))

    def asking(self, query: Query) -> "State":
        """Return the state with another query on the screen. Raises InputError if it is wrong."""
        view_span(query, self.now_s)
        self.profile.path(query.with_stand_ins())
        mine = self.mine
        # With no feed, the screen's band is all that is known of the dial.
        if not self.has_feed:
            mine = mine.tuned(query.freq_mhz, self.profile, self.now_s)
        return replace(self, query=query, mine=mine).refreshed()

    def refreshed(self) -> "State":
        """Return the state with a new forecast requested, if both stations are given."""
        if not self.query.is_whole:
            return self
        asked = self.question(self.query)
        return replace(self, asked=asked).then(asked)

    def question(self, query: Query) -> Question:
        """Return a `Question` for a query, with the present profile, time and journal."""
        return Question(self.profile, query, self.now_s, self.live, self.journal, self.is_replay)

    def remembering(self, changes: Mapping[KeyPath, Any]) -> "State":
        """Return the state with these settings in effect, and, except in a replay, to be saved."""
        values = self.profile.settings.values
        changes = {keys: value for keys, value in changes.items() if values.get(keys, "") != value}
        if not changes:
            return self
        profile = replace(self.profile, settings=Settings({**values, **changes}))
        state = replace(self, profile=profile)
        return state if self.is_replay else state.then(SaveSettings(changes))

    def noting(self, notes: list[str]) -> "State":
        """Return the state with a message of the notes that have not been shown before."""
        # A count that has grown does not make it another note.
        by_gist = {re.sub(r"^[\d,]+ \w+", "", note): note for note in notes}
        fresh = [gist for gist in by_gist if gist not in self.notes_given]
        if not fresh:
            return self
        given = frozenset([*list(self.notes_given)[:_NOTES_KEPT], *fresh])
        text = " ".join(by_gist[gist] for gist in fresh)
        return replace(self, notes_given=given).then(Say(text, "warn"))
