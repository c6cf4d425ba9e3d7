"""Received angles: typed, in a CSV file, or in a MAP65 log."""

import re
from typing import NamedTuple

from emetui.core.modes import band_name
from emetui.core.sked import Reading
from emetui.core.span import DAY, MINUTE
from emetui.core.station import Station
from emetui.errors import InputError, quoted
from emetui.formats import map65
from emetui.formats.headings import Spelling, plain_units
from emetui.formats.long_logs import stretch
from emetui.formats.messages import parse_message
from emetui.formats.places import base_call
from emetui.formats.quantities import parse_angle, parse_band
from emetui.formats.tabular import Table
from emetui.formats.text import decode, opened, read_rest
from emetui.formats.time_columns import SOME_TIME, TIME_COLUMNS, timed_rows
from emetui.formats.times import parse_time

_DEGREES = plain_units("deg", "degrees", "hv")
COLUMNS = {
    **TIME_COLUMNS,
    "pol_deg": Spelling("pol rxpol polarisation polarization angle", _DEGREES),
    "freq_mhz": Spelling("freq frequency qrg mhz band", {"mhz": "", "khz": "kHz", "ghz": "GHz"}),
    "sent_deg": Spelling("sent", _DEGREES),
    "deleted": Spelling("deleted"),
}
_FILL = re.compile(r"-?9{3,}([.,][09]*)?")


class Wanted(NamedTuple):
    """Whose readings, on what band, and from when to when."""

    dx: Station
    freq_mhz: float
    mirror: bool
    first_s: float
    last_s: float


def read_readings(path: str, wanted: Wanted, now_s: float) -> tuple[list[Reading], list[str]]:
    """With notes."""
    with opened(path) as file:
        if file.seekable() and map65.dating(file.read(1 << 20)):
            part = stretch(file, wanted.first_s, wanted.last_s, map65.dating)
            return _from_log(decode(part.replace(b"\0", b""), path), path, wanted, now_s)
        if file.seekable():
            file.seek(0)
        text = decode(read_rest(file, path), path)
    return parse_readings(text, path, wanted, now_s)


def parse_readings(
    text: str, name: str, wanted: Wanted, now_s: float
) -> tuple[list[Reading], list[str]]:
    if map65.is_header(text):
        return _from_log(text, name, wanted, now_s)
    table = Table.find(text, name, COLUMNS, ("pol_deg",), SOME_TIME)
    if table is None:
        raise InputError(
            f"{name} has no 'UTC Date:' line to date its decodes"
            if any(map(map65.parse_line, text.split("\n", 100)[:100]))
            else f"{name} is neither a CSV file with the header utc,pol_deg nor a MAP65 log"
        )
    table.require_known_units("pol_deg")
    readings = []
    for t, row in timed_rows(table):
        with table.at(row):
            if _FILL.fullmatch(row("pol_deg")):
                table.leave_out(row, "pol_deg", f"{row('pol_deg')} is no angle")
            elif row("pol_deg") and not row("deleted"):
                freq_mhz = table.optional(row, "freq_mhz", parse_band) or wanted.freq_mhz
                sent_deg = table.optional(row, "sent_deg", parse_angle) or 0.0
                readings.append(Reading(t, parse_angle(row("pol_deg")), freq_mhz, sent_deg))
    if not readings:
        raise InputError(f"{name} has no readings under its header")
    return readings, table.notes


def _from_log(
    text: str, name: str, wanted: Wanted, now_s: float
) -> tuple[list[Reading], list[str]]:
    log = map65.parse_log(text, wanted.first_s, wanted.last_s, now_s)
    readings, notes = log_readings(log.evenings, wanted)
    lines, dx = [line for evening in log.evenings for line in evening], wanted.dx
    if lines and not readings:
        if _lines_of(lines, dx):
            raise InputError(f"{name} has Pol 0 throughout: one polarisation gives no readings")
        hint = "" if dx.call else f"; give the DX with its call, like K1ABC@{dx.locator}"
        raise InputError(f"{name} has no decodes from {dx.name} around that time{hint}")
    return readings, [f"{name}: {note}" for note in log.notes + notes]


def log_readings(
    evenings: list[list[map65.Line]], wanted: Wanted
) -> tuple[list[Reading], list[str]]:
    """The angles of this DX's decodes, one to a period; and notes."""
    # A receiver with one polarisation logs 0 all evening.
    crossed = [evening for evening in evenings if any(line.pol_deg for line in evening)]
    lines = _lines_of([line for evening in crossed for line in evening], wanted.dx)
    bands = {_band(line) for line in lines}
    # Fed from a sound card, MAP65 logs 144 MHz on any band.
    mislabelled = "2m" in bands and band_name(wanted.freq_mhz) not in bands
    by_time = {}
    for line in lines:
        is_true = _band(line) and not (mislabelled and _band(line) == "2m")
        pol_deg = -line.pol_deg if wanted.mirror else line.pol_deg
        freq_mhz = line.freq_mhz if is_true else wanted.freq_mhz
        by_time[line.t] = Reading(line.t, float(pol_deg), freq_mhz)
    note = (
        "144 MHz is logged, as on any band with sound-card input, "
        f"and is taken for {wanted.freq_mhz:g} MHz."
    )
    return list(by_time.values()), [note] * mislabelled


def _band(line: map65.Line) -> str:
    return band_name(line.freq_mhz) if 50 <= line.freq_mhz < 50_000 else ""


def _lines_of(lines: list[map65.Line], dx: Station) -> list[map65.Line]:
    """A DX with no call is the sender of its square, if there is just one."""
    said = {text: parse_message(text) for text in {line.message for line in lines}}
    calls = (
        {dx.call} if dx.call else {m.sender for m in said.values() if m.square == dx.locator[:4]}
    )
    calls = set(map(base_call, calls))
    if len(calls) != 1:
        return []
    return [line for line in lines if base_call(said[line.message].sender) in calls]


def parse_typed_reading(text: str, now_s: float, freq_mhz: float) -> Reading:
    """ANGLE, then at will the time heard and what the DX sent: `45`, `-30 18:42`, `V 18:42 V`."""
    angle, *rest = text.split() or [""]
    sent_deg = parse_angle(rest.pop()) if rest and rest[-1].lower() in ("h", "v") else 0.0
    pol_deg = parse_angle(angle)
    t = parse_time(" ".join(rest), now_s, now_s - DAY / 2) if rest else now_s
    if t > now_s + MINUTE:
        raise InputError(f"{quoted(' '.join(rest))} is in the future; leave the time out for now")
    return Reading(float(round(t)), pol_deg, freq_mhz, sent_deg)
