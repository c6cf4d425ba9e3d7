"""A file of readings: a CSV file, or one of the logs, known by its content."""

import re

from emetui.core.reading import Kind, Reading
from emetui.errors import InputError, quoted
from emetui.formats import map65, wsjtx_logs
from emetui.formats.decodes import Found, Listener, readings_of, relabelled
from emetui.formats.headings import BAND, DEGREES, Spelling
from emetui.formats.long_logs import stretch
from emetui.formats.places import parse_call, parse_place, tidy_place
from emetui.formats.quantities import parse_angle, parse_band, parse_snr
from emetui.formats.tabular import Row, Table
from emetui.formats.text import decode, opened, read_rest
from emetui.formats.time_columns import SOME_TIME, TIME_COLUMNS, timed_rows
from emetui.formats.typed_reading import is_none

COLUMNS = {
    **TIME_COLUMNS,
    "pol_deg": Spelling("pol rxpol polarisation polarization angle", f"{DEGREES} hv"),
    "snr_db": Spelling("snr sn db", "db"),
    "report_db": Spelling("report rpt", "db"),
    "call": Spelling("call callsign station"),
    "place": Spelling("place locator grid gridsquare loc"),
    "freq_mhz": BAND._replace(names="freq frequency qrg mhz band"),
    "sent_deg": Spelling("sent", f"{DEGREES} hv"),
    "deleted": Spelling("deleted"),
}
_EVIDENCE = {"pol_deg": Kind.ANGLE, "snr_db": Kind.SNR, "report_db": Kind.REPORT}
_FILL = re.compile(r"-?9{3,}([.,][09]*)?|-99([.,][09]*)? ?(db)?")
Times = tuple[float, float]


def read_readings(path: str, listener: Listener, times: Times, now_s: float) -> Found:
    """Of a log, only the part from and to these times is read."""
    with opened(path) as file:
        head = file.read(1 << 18) if file.seekable() else b""
        for dating in (map65.dating, wsjtx_logs.dating):
            if dating(head.decode("latin-1")):
                text = decode(stretch(file, *times, dating).replace(b"\0", b""), path)
                return _from_log(text, path, listener, times, now_s, dating is map65.dating)
        text = decode(head + read_rest(file, path), path)
    return parse_readings(text, path, listener, times, now_s)


def parse_readings(text: str, name: str, listener: Listener, times: Times, now_s: float) -> Found:
    if (is_map65 := map65.is_header(text)) or wsjtx_logs.dating(text[:20_000]):
        return _from_log(text, name, listener, times, now_s, is_map65)
    table = Table.find(text, name, COLUMNS, tuple(_EVIDENCE), SOME_TIME)
    if table is None:
        raise InputError(
            f"{name} has no 'UTC Date:' line to date its decodes"
            if any(map(map65.parse_line, text.split("\n", 100)[:100]))
            else f"{name} is neither a CSV file with a header like utc,pol_deg or utc,snr_db, "
            "nor a log of WSJT-X, QMAP or MAP65"
        )
    table.require_known_units(*_EVIDENCE)
    readings = []
    for t, row in timed_rows(table):
        with table.at(row):
            readings += [] if row("deleted") else _of_row(table, row, t, listener)
    if not readings:
        cause = "".join(f" ({note})" for note in table.notes[:1])
        raise InputError(f"{name} has no readings under its header{cause}")
    return readings, table.notes


def _of_row(table: Table, row: Row, t: float, listener: Listener) -> list[Reading]:
    call, place = row("call") and parse_call(row("call")), tidy_place(row("place"))
    station = (
        listener.station(call, place) if call or (place and parse_place(place)) else listener.dx
    )
    if not (call or place or listener.has_dx):
        table.leave_out(row, "call", "it names no station, and there is no DX")
        return []
    if station is None:
        table.leave_out(row, "call", f"{quoted(call)} has no place, and is not in the book")
        return []
    freq_mhz = table.optional(row, "freq_mhz", parse_band) or listener.freq_mhz
    sent_deg = table.optional(row, "sent_deg", parse_angle)
    readings = []
    for column, kind in _EVIDENCE.items():
        cell, value = row(column), None
        if _FILL.fullmatch(cell.lower()) and (kind != Kind.ANGLE or "999" in cell):
            table.leave_out(row, column, f"{cell} is a fill value")
        elif cell and kind == Kind.ANGLE:
            value = parse_angle(cell)
        elif kind == Kind.SNR and is_none(cell):
            kind, value = Kind.MISS, listener.mode.threshold_db
        elif cell and not is_none(cell):
            value = table.optional(row, column, parse_snr) if row("pol_deg") else parse_snr(cell)
        if value is not None:
            sent = None if kind == Kind.REPORT else sent_deg
            readings.append(Reading(t, value, freq_mhz, station, listener.home, kind, sent))
    return readings


def _from_log(
    text: str, name: str, listener: Listener, times: Times, now_s: float, is_map65: bool
) -> Found:
    if is_map65:
        evenings, notes = map65.parse_log(text, *times, now_s)
        decodes, doubts = relabelled(map65.decodes_of(evenings), listener.freq_mhz)
        if any(evening and not map65.is_crossed(evening) for evening in evenings):
            doubts.append("an evening with Pol 0 throughout gives signal reports, but no angles.")
        readings, notes = readings_of(decodes, listener, None), notes + doubts
    else:
        decodes, echoes, listening = wsjtx_logs.parse_log(text, *times)
        readings, notes, home = readings_of(decodes, listener, listening), [], listener.home
        readings += [
            Reading(t // 1, db, listener.freq_mhz, home, home, Kind.SNR) for t, db in echoes
        ]
    if decodes and not readings:
        dx = listener.dx
        hint = "" if dx.call else f"; give the DX with its call, like K1ABC@{dx.locator}"
        raise InputError(
            f"{name} has no decodes from {dx.name} around that time, nor from any station "
            f"with a known place{hint}"
        )
    return readings, [f"{name}: {note}" for note in notes]
