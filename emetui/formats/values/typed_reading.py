"""A reading as the operator types it."""

import re

from emetui.core.antenna import Planes
from emetui.core.periods.decodes import silences_at
from emetui.core.periods.one_station import USUAL_CALLING_S
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.errors import InputError, quoted
from emetui.formats.values.quantities import parse_angle, parse_snr, plain
from emetui.formats.values.times import parse_recent_time

_KIND_OF_PREFIX = {
    "report": Kind.REPORT,
    "rpt": Kind.REPORT,
    "r": Kind.REPORT,
    "echo": Kind.SNR,
}
"""The words that may stand before a value in dB. With none, such a value is the DX's SNR."""
_PREFIXES = "|".join(sorted(_KIND_OF_PREFIX, key=len, reverse=True))
"""Longest first, or the r of "report" would be taken for the whole prefix."""

# report -17 dB 18:42 v
_TYPED = re.compile(
    rf"(?P<prefix>{_PREFIXES})? ?(?P<value>[-+]?[\d.,]+|\S+?)"
    r" ?(?P<unit>db|deg(?:rees?)?|\xb0)?(?: (?P<rest>.*))?"
)
_LIKE_AN_SNR = re.compile(r"-([0-3]?\d)([.,]\d+)?")
_LIKE_AN_ANGLE = re.compile(r"[-+]?[\d.,]+|h(or\w*)?|v(er\w*)?")
_LOWEST_SNR_DB = -40
_FORMS = "try -21 dB, none, report -17, echo -20 or 45 deg"


def is_none(text: str) -> bool:
    """Whether `text` says that nothing decoded."""
    return plain(text) in ("none", "nil", "miss", "nothing")


def parse_typed_reading(
    text: str, now_s: float, sked: Sked, dx_sent_s: float | None = None
) -> Reading:
    """Parse a value, with an optional time and the polarity sent: `-21 dB`, `45 18:42 V`.

    With no time, it is of `dx_sent_s`, the DX's last period, if that is known; or else of now.
    """
    typed = _TYPED.fullmatch(plain(text))
    if typed is None:
        raise InputError(f"nothing is typed; {_FORMS}")
    rest = (typed["rest"] or "").split()
    sent_deg = None
    if rest and rest[-1] in ("h", "v"):
        sent_deg = parse_angle(rest.pop())

    is_echo = typed["prefix"] == "echo" or sked.is_echo
    t = float(round(now_s))
    if dx_sent_s is not None and not is_echo:
        t = float(round(dx_sent_s))
    if is_none(typed["value"]) and not typed["prefix"]:
        if rest:
            t = _time(" ".join(rest), now_s)
        (silence,) = silences_at([t], sked.dx, sked.home, sked.freq_mhz, sked.mode)
        return silence._replace(sent_deg=sent_deg)
    kind, value = _kind_and_value(typed, sked)
    station = sked.home if typed["prefix"] == "echo" else sked.dx
    reading = Reading(t, value, sked.freq_mhz, station, sked.home, kind, sent_deg)
    if rest:
        return reading._replace(t=_time(" ".join(rest), now_s))
    if not kind.is_at_home:
        # A report is repeated until it is heard, so it may be of any of home's recent periods.
        last_s = t if dx_sent_s is None else t - sked.mode.period_s
        return reading._replace(t=last_s, vague_s=USUAL_CALLING_S)
    return reading


def _time(text: str, now_s: float) -> float:
    t = parse_recent_time(text, now_s)
    if t > now_s + MINUTE:
        raise InputError(f"{quoted(text)} is in the future; leave the time out for now")
    return float(round(t))


def _kind_and_value(typed: re.Match[str], sked: Sked) -> tuple[Kind, float]:
    value = typed["value"]
    prefix = typed["prefix"]
    if _is_in_db(typed, sked):
        if value[0].isdigit() and parse_snr(value) > 0:
            raise InputError(f"is a minus missing? Type -{value} dB, or +{value} dB")
        kind = _KIND_OF_PREFIX[prefix] if prefix else Kind.SNR
        return kind, parse_snr(value)

    # An echo is the one prefix that an angle can have.
    if prefix not in (None, "echo") or not _LIKE_AN_ANGLE.fullmatch(value):
        raise InputError(f"{quoted(typed[0])} is not understood; {_FORMS}")
    angle_deg = parse_angle(value)
    is_bare_number = not typed["unit"] and not value.isalpha()
    # With an antenna that measures no angle, a small number is likelier an SNR without its minus.
    highest_snr_db = -_LOWEST_SNR_DB if sked.home.antenna.receives is Planes.ONE else -1
    if is_bare_number and _LOWEST_SNR_DB <= angle_deg <= highest_snr_db:
        snr = f"-{value}" if value[0].isdigit() and angle_deg else value
        raise InputError(f"is {value} a signal report or an angle? Type {snr} dB, or {value} deg")
    if not sked.is_linear:
        raise InputError("a circular signal has no angle; give its SNR, like -21 dB")
    return Kind.ANGLE, angle_deg


def _is_in_db(typed: re.Match[str], sked: Sked) -> bool:
    if typed["unit"]:
        return typed["unit"] == "db"
    if typed["prefix"]:
        return True
    # An antenna that cannot measure an angle is asked for an SNR, and most are negative.
    gives_angles = sked.is_linear and sked.home.antenna.receives is not Planes.ONE
    return not gives_angles and _LIKE_AN_SNR.fullmatch(typed["value"]) is not None
