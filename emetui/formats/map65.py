"""MAP65's map65_rx.log."""

from collections import deque
from contextlib import suppress
from typing import NamedTuple

from emetui.core.sked import Reading
from emetui.core.span import DAY, HOUR
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.places import base_call, sender_of
from emetui.formats.quantities import parse_band, parse_number
from emetui.formats.times import parse_time, parse_timestamp

_DATE_LABEL = "utc date:"


class Decode(NamedTuple):
    t: float
    freq_mhz: float | None
    pol_deg: float
    snr_db: float
    message: str


class Map65Log:
    """Fed line by line, since a line takes its date from those before it."""

    def __init__(self, keep: int | None = None) -> None:
        self.decodes: deque[Decode] = deque(maxlen=keep)
        self.undated = 0
        self.unreadable = 0
        self.has_angles = False
        """A receiver with one polarisation logs 0 throughout."""
        self._last_s: float | None = None

    def feed(self, line: str, now_s: float | None = None) -> None:
        """Give `now_s` for a line that has just been written."""
        words = line.strip().lower()
        if not words.strip("-") or words.startswith("subprocess"):
            return
        try:
            if words.startswith(_DATE_LABEL):
                self._last_s = None
                self._last_s = parse_timestamp(words.removeprefix(_DATE_LABEL))
            else:
                self._add(line, now_s)
        except InputError:
            self.unreadable += 1

    def _add(self, line: str, now_s: float | None) -> None:
        if line[26:27] == " " and line[27:31].isdigit():
            # In their own columns, numbers may touch.
            fields = [line[:8], "", "", line[18:22], line[22:26], line[27:31], line[33:]]
        else:
            fields = [*line.split(None, 6), *[""] * 7]
        mhz, _, _, pol, snr, hhmm, message = fields[:7]
        pol_deg, snr_db = parse_number(pol, "Pol", 0, 180), parse_number(snr, "dB", -99, 99)
        if len(hhmm) != 4 or not hhmm.isdigit():
            raise InputError("no time")
        if now_s is not None:
            earliest_s = now_s + HOUR - DAY
        elif self._last_s is not None:
            # A period is decoded after it ends, so it can lie a little before its header.
            earliest_s = self._last_s - HOUR
        else:
            self.undated += 1
            return
        self._last_s = float(round(parse_time(hhmm, earliest_s, earliest_s)))
        freq_mhz = None
        with suppress(InputError):
            freq_mhz = parse_band(mhz)
        self.has_angles |= pol_deg != 0
        self.decodes.append(Decode(self._last_s, freq_mhz, pol_deg, snr_db, message.strip()))

    def readings(self, dx: Station, freq_mhz: float, mirror: bool) -> list[Reading]:
        """The angles of this DX's decodes, one to a period."""
        call = base_call(dx.call or self._call_from(dx.locator[:4]))
        sign = -1 if mirror else 1
        by_time = {
            one.t: Reading(one.t, sign * one.pol_deg + 0.0, one.freq_mhz or freq_mhz)
            for one in self.decodes
            if self.has_angles and call and base_call(sender_of(one.message)) == call
        }
        return list(by_time.values())

    def _call_from(self, square: str) -> str:
        """The sender of this square, if there is just one. RR73 is a farewell, not a square."""
        calls = {sender_of(d.message) for d in self.decodes if square in d.message.upper().split()}
        return calls.pop() if len(calls) == 1 and square != "RR73" else ""
