"""Received angles: typed, in a CSV file, or in a MAP65 log."""

from emetui.core.sked import Reading
from emetui.core.span import DAY, MINUTE
from emetui.core.station import Station
from emetui.errors import InputError, quoted
from emetui.formats.map65 import Map65Log
from emetui.formats.quantities import parse_angle, parse_band
from emetui.formats.tabular import TIME_COLUMNS, Row, at_row, has_header, limit_rows, rows
from emetui.formats.times import parse_time

COLUMNS = {
    **TIME_COLUMNS,
    "pol_deg": ("pol", "angle", "angledeg"),
    "freq_mhz": ("freq", "mhz", "band"),
    "sent_deg": ("sent",),
    "deleted": (),
}
REQUIRED = ("utc", "pol_deg")


def reading_of(row: Row, freq_mhz: float) -> Reading:
    return Reading(
        row.time(),
        parse_angle(row("pol_deg")),
        parse_band(row("freq_mhz")) if row("freq_mhz") else freq_mhz,
        parse_angle(row("sent_deg") or "0"),
    )


def parse_readings(
    text: str, name: str, dx: Station, freq_mhz: float, mirror: bool
) -> list[Reading]:
    if not has_header(text, COLUMNS, REQUIRED):
        return _from_log(text, name, dx, freq_mhz, mirror)
    readings = []
    for row in rows(text, name, COLUMNS, REQUIRED):
        with at_row(name, row):
            if not row.lacks("pol_deg") and not row("deleted"):
                readings.append(reading_of(row, freq_mhz))
    if not readings:
        raise InputError(f"{name} has no readings under its header")
    return readings


def _from_log(text: str, name: str, dx: Station, freq_mhz: float, mirror: bool) -> list[Reading]:
    limit_rows(text, name)
    log = Map65Log()
    for line in text.split("\n"):
        log.feed(line)
    if not log.decodes:
        raise InputError(
            f"{name} has no 'UTC Date:' line to date its decodes"
            if log.undated
            else f"{name} is neither a CSV file with the header utc,pol_deg nor a MAP65 log"
        )
    if not log.has_angles:
        raise InputError(f"{name} has Pol 0 throughout: one polarisation gives no readings")
    if readings := log.readings(dx, freq_mhz, mirror):
        return readings
    hint = "" if dx.call else f"; give the DX with its call, like K1ABC@{dx.locator}"
    raise InputError(f"{name} has no decodes from {dx.name}{hint}")


def parse_typed_reading(text: str, now_s: float, freq_mhz: float) -> Reading:
    """ANGLE, then at will the time heard and what the DX sent: `45`, `-30 18:42`, `V 18:42 V`."""
    angle, *rest = text.split() or [""]
    sent_deg = parse_angle(rest.pop()) if rest and rest[-1].lower() in ("h", "v") else 0.0
    pol_deg = parse_angle(angle)
    t = parse_time(" ".join(rest), now_s, now_s - DAY / 2) if rest else now_s
    if t > now_s + MINUTE:
        raise InputError(f"{quoted(' '.join(rest))} is in the future; leave the time out for now")
    return Reading(float(round(t)), pol_deg, freq_mhz, sent_deg)
