"""A line of any program's ALL.TXT, and what such lines tell of each period."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from string import ascii_uppercase
from typing import NamedTuple

from emetui.core.modes import DEFAULT_MODE, MODES, MOON_MODES, Mode, is_in_range
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Fact, Listened, Sent, Tuning
from emetui.core.periods.transverters import Transverters
from emetui.core.span import MINUTE

NUMBER = r"[-+]?\d{1,6}(?:\.\d+)?"
NO_SNR_DB = 90
"""An SNR beyond this, either way, is a fill value."""
_LONGEST_PAUSE_S = 5 * MINUTE
"""Assumed: if the log goes on this soon after a transmission, its answer was listened for."""


class LogLine(NamedTuple):
    """A message that was received or sent."""

    t: float
    dial_mhz: float | None
    """None where the log names no band."""
    mode_name: str
    text: str
    """Empty where the decoder found a sync and no message."""
    is_sent: bool = False
    snr_db: float = 0.0
    delay_s: float = 0.0
    audio_hz: float = 0.0

    @classmethod
    def received(
        cls, t: float, dial_mhz: float | None, mode_name: str, match: re.Match[str]
    ) -> "LogLine":
        """Make a line from a match that has the groups snr, dt, audio and text."""
        return cls(
            t,
            dial_mhz,
            mode_name,
            text=(match["text"] or "").strip(),
            snr_db=float(match["snr"]),
            delay_s=float(match["dt"]),
            audio_hz=float(match["audio"]),
        )

    def on_the_air(self, transverters: Transverters) -> "LogLine":
        """Return the line with the RF as its dial. A dial of 0 (no rig control) becomes None."""
        rf_mhz = transverters.rf_mhz(self.dial_mhz) if self.dial_mhz else None
        return self if rf_mhz == self.dial_mhz else self._replace(dial_mhz=rf_mhz)

    @property
    def tuning(self) -> Tuning:
        """The dial and the mode."""
        return Tuning(self.dial_mhz, mode_named(self.mode_name))

    @property
    def is_in_moon_mode(self) -> bool:
        """Whether its mode is used for moonbounce."""
        return self.mode_name.upper().startswith(MOON_MODES)

    @property
    def is_moon(self) -> bool:
        """Whether its band and mode are used for moonbounce."""
        is_on_a_band = self.dial_mhz is None or is_in_range(self.dial_mhz)
        return is_on_a_band and self.is_in_moon_mode


def mode_named(name: str) -> Mode | None:
    """The mode of a name like Q65-60A or JT65. None for another, and for Q65 with no period."""
    name = name.upper()
    mode = MODES.get(name.rstrip(ascii_uppercase))
    if mode and name[-1] in mode.submodes:
        return replace(mode, submode=name[-1])
    return mode


def facts_of(lines: Sequence[LogLine]) -> Iterator[Fact]:
    """Yield the facts in the lines. Lines of other bands and modes only show that home was away."""
    # A late decode is logged after the transmission that follows it.
    lines = sorted(lines, key=lambda line: line.t)
    tuned_s = {_period_start_s(line) for line in lines if line.is_sent and line.text == "TUNE"}
    for fact in chain(_logged(lines), _listened_between(lines)):
        if not (isinstance(fact, Listened) and fact.t in tuned_s):
            yield fact


def _logged(lines: Sequence[LogLine]) -> Iterator[Fact]:
    for line in lines:
        if not line.is_moon:
            continue
        if not line.is_sent:
            yield from _received(line)
        elif line.text != "TUNE":
            yield Sent(line.t, line.tuning, line.text)


def _listened_between(lines: Sequence[LogLine]) -> Iterator[Listened]:
    """Yield a `Listened` for each period with no line that lies next to one of home's own.

    A period with no decode leaves no line, but the program listens next to its transmissions. That
    holds only if the line on the other side of the period has the same tuning.
    """
    for line, next_line in pairwise(lines):
        mode = line.tuning.mode
        if not mode or not line.is_moon or line.tuning != next_line.tuning:
            continue
        start_s = _period_start_s(line)
        gap_s = _period_start_s(next_line) - start_s
        is_one_period = gap_s == 2 * mode.period_s
        is_a_pause = 2 * mode.period_s < gap_s <= _LONGEST_PAUSE_S
        is_between = is_one_period and (line.is_sent or next_line.is_sent)
        if is_between or (is_a_pause and line.is_sent):
            yield Listened(start_s + mode.period_s, line.tuning)


def _period_start_s(line: LogLine) -> float:
    period_s = (line.tuning.mode or DEFAULT_MODE).period_s
    return line.t // period_s * period_s


def _received(line: LogLine) -> Iterator[Fact]:
    """Yield a `Listened` for any received line, and a `Decode` too unless it is only a sync."""
    tuning = line.tuning
    yield Listened(line.t, tuning)
    if line.text and abs(line.snr_db) < NO_SNR_DB:
        yield Decode(
            line.t,
            line.snr_db,
            line.text,
            freq_mhz=line.dial_mhz,
            delay_s=line.delay_s,
            mode=tuning.mode,
            audio_hz=line.audio_hz,
        )
