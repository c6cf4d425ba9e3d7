"""A simulated 2 m sked for the real monitor to follow, and a line on what is happening in it.

Only the sky and the radios are made up. The monitor gets the facts that WSJT-X would give it, and
the story is told from what it makes of them.
"""

from dataclasses import replace
from enum import IntEnum

import numpy as np

from emetui.core.forecast import predict
from emetui.core.modes import DEFAULT_MODE
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Fact, Listened, Sent, Tuning
from emetui.core.plan.outlook import outlook
from emetui.core.span import HOUR, Span, utc_s
from emetui.formats.values.places import parse_station_name
from emetui.monitor.my_station import MyStation
from emetui.monitor.state import State
from emetui.query import gather
from emetui.query.profile import Profile
from emetui.query.query import End, Query
from emetui.render import words
from emetui.render.answer import is_complete

# The pass is fixed, so that the demo is the same on any date. It was chosen for its story: the
# twist turns fast, and the Sun is more active than the forecast knows, so the forecast is wrong.
_START_S = utc_s(2027, 2, 14, 18, 38)
_TRUE_FLUX = 175.0
_SEED = 0
_LEVEL_DB = -18.0
"""The SNR each way with matched polarity."""
_FADING_DB = 1.0
_THRESHOLD_DB = -28.0
_LONGEST_S = 3 * HOUR

_HOME = End(parse_station_name("PA0XYZ JO22xe"))
_DX = End(parse_station_name("K1ABC FN20qi"))
_TUNING = Tuning(144.12, DEFAULT_MODE, dx_call="K1ABC", own_call="PA0XYZ")
_PERIOD_S = DEFAULT_MODE.period_s
_OTHER_CALLERS = ("DL1XYZ", "G4XYZ", "SM2XYZ", "I2XYZ", "OK1XYZ")
_PERIODS_FOR_EACH_CALLER = 4
_SILENCES_IN_A_NULL = 2
_CHANCE_TO_CALL = 0.6


class Scene(IntEnum):
    """How far the story has come."""

    GUESS = 0
    DECODES = 1
    LOCK = 2
    FORETOLD = 3
    NULL = 4
    CALLING = 5
    CONTACT = 6


class Demo:
    """Simulates the sky, the DX and the operator. A round is one period of each station's."""

    def __init__(self) -> None:
        self.now_s = _START_S + _PERIOD_S
        """Always the start of home's period."""
        self.stage = Scene.GUESS
        self._query = Query(_HOME, _DX, freq_mhz=144.12)
        span = Span(_START_S, _START_S + _LONGEST_S)
        true_sked, _notes = gather.sked_of(Profile(), replace(self._query, flux=_TRUE_FLUX), span)
        self._sky = predict(true_sked, span.times())
        self._random = np.random.default_rng(_SEED)
        self._rounds = 0
        self._silences = 0
        self._foretold_s = 0.0
        self._foretold_at_s = 0.0
        self._null_s = 0.0
        self._our_message = "K1ABC PA0XYZ JO22"
        self._their_message = ""

    def first_state(self) -> State:
        """The monitor's state at the start. It knows nothing stored, and saves nothing."""
        return State(
            Profile(),
            self._query,
            self.now_s,
            mine=MyStation(_HOME, self._query.freq_mhz, dx=_DX),
            is_replay=True,
            is_demo=True,
            live=True,
            first_by_default=False,
        )

    @property
    def is_over(self) -> bool:
        """Whether the contact is complete, or the simulated sky has run out."""
        return self.stage is Scene.CONTACT or self.now_s + 2 * _PERIOD_S > _START_S + _LONGEST_S

    # The radios

    def next_round(self) -> list[Fact]:
        """Move the clock on by two periods, and return what WSJT-X would have reported."""
        ours_s = self.now_s
        theirs_s = ours_s + _PERIOD_S
        self.now_s = theirs_s + _PERIOD_S
        self._rounds += 1
        facts: list[Fact] = [Listened(theirs_s, _TUNING)]
        if self.stage is Scene.CALLING:
            facts.append(Sent(ours_s, _TUNING, self._our_message))
            self._dx_listens(ours_s)

        snr_db = self._snr_db(self._sky.home_loss_db[self._row(theirs_s)])
        if snr_db is None:
            self._silences += 1
            return facts
        self._silences = 0
        text = self._their_message or self._message_to_others()
        if self._their_message:
            self._our_message = f"K1ABC PA0XYZ R{snr_db:+03d}"
        return [*facts, Decode(theirs_s, snr_db, text, _TUNING.dial_mhz, mode=_TUNING.mode)]

    def _dx_listens(self, t: float) -> None:
        snr_db = self._snr_db(self._sky.dx_loss_db[self._row(t)])
        if snr_db is None:
            return
        if self._our_message.endswith("JO22"):
            self._their_message = f"PA0XYZ K1ABC {snr_db:+03d}"
        else:
            self._their_message = "PA0XYZ K1ABC RR73"

    def _message_to_others(self) -> str:
        if self.stage >= Scene.NULL:
            return "CQ K1ABC FN20"
        caller = self._rounds // _PERIODS_FOR_EACH_CALLER % len(_OTHER_CALLERS)
        return f"{_OTHER_CALLERS[caller]} K1ABC -20"

    def _row(self, t: float) -> int:
        row = self._sky.row_at(t)
        assert row is not None
        return row

    def _snr_db(self, loss_db: float) -> int | None:
        """Return the SNR in dB of a signal with this polarity loss; None if it does not decode."""
        snr_db = _LEVEL_DB - loss_db + self._random.normal(0, _FADING_DB)
        return round(snr_db) if snr_db > _THRESHOLD_DB else None

    # The story

    def follow(self, state: State) -> bool:
        """Go on to the next scene if the monitor has reached it, and return whether it has."""
        if not state.present or self.stage is Scene.CONTACT:
            return False
        before = self.stage
        forecast, row = state.present
        if self.stage < Scene.NULL and self._silences >= _SILENCES_IN_A_NULL:
            self._null_s = self.now_s - (2 * _SILENCES_IN_A_NULL - 1) * _PERIOD_S
            self.stage = Scene.NULL
        elif self.stage is Scene.GUESS and forecast.sked.readings:
            self.stage = Scene.DECODES
        elif self.stage is Scene.DECODES and forecast.locked[row]:
            self.stage = Scene.LOCK
        elif self.stage is Scene.LOCK:
            closes = outlook(forecast, row).closes
            if closes and forecast.is_open[row]:
                self.stage = Scene.FORETOLD
                self._foretold_s = float(forecast.t[closes])
                self._foretold_at_s = self.now_s
        elif self.stage is Scene.NULL:
            if not self._silences and forecast.two_way_chance[row] >= _CHANCE_TO_CALL:
                self.stage = Scene.CALLING
        elif self.stage is Scene.CALLING and is_complete(forecast, row):
            self.stage = Scene.CONTACT
        return self.stage is not before

    @property
    def caption(self) -> str:
        """What is happening, in one line of an 80-column screen."""
        foretold = words.clock(self._foretold_s)
        when = words.clock(self._foretold_at_s)
        came = words.clock(self._null_s)
        return {
            Scene.GUESS: "Horizontal yagis on 2 m, nothing heard yet: polarity is only a guess.",
            Scene.DECODES: "K1ABC is working others. Each decode's SNR narrows the guess.",
            Scene.LOCK: "Locked: the rise and fall of the SNRs has given the polarity away.",
            Scene.FORETOLD: "The SNRs begin to fall, and emetui foretells a null, and its end.",
            Scene.NULL: f"The null came at {came}. At {when} emetui said {foretold}. You wait.",
            Scene.CALLING: "K1ABC is back, and the way there is open too. You call.",
            Scene.CONTACT: "Contact! Linked to WSJT-X, emetui follows a real sked in the same way.",
        }[self.stage]
