"""A file of readings: a CSV file, one of the logs or LiveCQ's export, known by its content."""

import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import BinaryIO

from emetui.core.periods.decodes import Listener, relabelled, silences_at
from emetui.core.periods.inference import readings_of
from emetui.core.periods.read_result import ReadResult
from emetui.core.periods.records import periods_of
from emetui.core.reading import Kind, Reading
from emetui.core.station import Station
from emetui.errors import InputError, counted, quoted
from emetui.formats.logs import livecq, map65, wsjtx_logs
from emetui.formats.logs.excerpt import MOST_LINES, cuts_from_the_end, gathered, stretch
from emetui.formats.logs.part_by_part import is_log
from emetui.formats.tables.headings import BAND, DEGREES, Spelling
from emetui.formats.tables.reader import Row, Table
from emetui.formats.tables.time_columns import SOME_TIME, TIME_COLUMNS, timed_rows
from emetui.formats.text import decode, lines_in, opened, read_rest
from emetui.formats.values.places import parse_call, parse_place, tidy_place
from emetui.formats.values.quantities import parse_angle, parse_band, parse_snr
from emetui.formats.values.typed_reading import is_none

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
_KIND_OF_COLUMN = {"pol_deg": Kind.ANGLE, "snr_db": Kind.SNR, "report_db": Kind.REPORT}
# What stands for "no value": 999 or 9999.9 in any column, and -99 where it cannot be an angle.
_FILL = re.compile(r"-?9{3,}([.,][09]*)?")
_FILL_IN_DB = re.compile(r"-99([.,][09]*)? ?(db)?")
_HEAD_BYTES = 1 << 18
"""A log shows its first date within this much."""
_CUT_NOTE = (
    f"these days fill too much of it, and only their last lines are read: {MOST_LINES:,} at most. "
    "Ask for a shorter span, or split the file."
)
_MOST_READINGS = 100_000
"""The limit for a CSV file, whose readings must all fit in a small computer's memory."""
Times = tuple[float, float]


def read_readings(path: str, listener: Listener, times: Times, now_s: float) -> ReadResult:
    """Return the readings in a file. Of a log, only the part within `times` is read.

    `times` is the first and the last time wanted, in seconds since 1970.
    """
    with opened(path) as file:
        head = file.read(_HEAD_BYTES) if file.seekable() else b""
        if is_log(head.decode("latin-1")):
            return _from_log(file, path, listener, times, now_s)
        text = decode(head + read_rest(file, path), path)
    return parse_readings(text, path, listener, times, now_s)


def cuts_backward(path: str) -> Iterator[float]:
    """Times that cut a long log into parts, the latest first. Any other file has none."""
    with opened(path) as file:
        head = file.read(_HEAD_BYTES).decode("latin-1")
        if map65.dating(head):
            yield from cuts_from_the_end(file, map65.dating)
        elif wsjtx_logs.is_log(head):
            yield from cuts_from_the_end(
                file, lambda text: next(wsjtx_logs.dates(text), None), wsjtx_logs.thinned
            )


def parse_readings(
    text: str, name: str, listener: Listener, times: Times, now_s: float
) -> ReadResult:
    """The readings in the whole text of a file."""
    if map65.is_header(text) or wsjtx_logs.is_log(text[:20_000]):
        # As from a pipe, or in UTF-16. Its days are found, and limited, as in any other log.
        return _from_log(io.BytesIO(text.encode(errors="replace")), name, listener, times, now_s)
    if export := livecq.find_table(text, name):
        return _from_livecq(export, listener, times)
    table = Table.find(text, name, COLUMNS, tuple(_KIND_OF_COLUMN), SOME_TIME)
    if table:
        return _from_table(table, name, listener)
    first_lines = text.split("\n", 100)[:100]
    if any(map(map65.parse_line, first_lines)):
        raise InputError(f"{name} has no 'UTC Date:' line to date its decodes")
    raise InputError(
        f"{name} is neither a CSV file with a header like utc,pol_deg or utc,snr_db, "
        "nor a log of WSJT-X, JTDX, MSHV, QMAP or MAP65, nor an export of LiveCQ"
    )


# Logs


def _from_log(
    file: BinaryIO, name: str, listener: Listener, times: Times, now_s: float
) -> ReadResult:
    file.seek(0)
    head = file.read(_HEAD_BYTES).decode("latin-1")
    if wsjtx_logs.is_log(head) and not map65.dating(head):
        parse = _from_wsjtx
        excerpt = gathered(file, *times, wsjtx_logs.dates, wsjtx_logs.thinned)
    else:
        parse = _from_map65
        excerpt = stretch(file, *times, map65.dating)

    # A power cut can leave a run of zero bytes in a log.
    text = decode(excerpt.data.replace(b"\0", b""), name)
    result = parse(text, listener, times, now_s)
    if excerpt.is_cut:
        # What is missing may be the cause of any other complaint, so none is made.
        result = result._replace(notes=[_CUT_NOTE, *result.notes], unplaced=())
    return _checked(result, name, listener)


def _from_map65(text: str, listener: Listener, times: Times, now_s: float) -> ReadResult:
    sessions, notes = map65.parse_log(text, *times, now_s, listener.transverters)
    decodes, band_notes = relabelled(map65.decodes_of(sessions), listener.freq_mhz)
    notes += band_notes + _note_on_unreadable(text, map65.is_understood)
    if any(session and not map65.is_crossed(session) for session in sessions):
        notes.append("an evening with Pol 0 throughout gives signal reports, but no angles.")
    result = readings_of(periods_of(decodes, listener.mode), listener)
    return result._replace(notes=notes + result.notes)


def _from_wsjtx(text: str, listener: Listener, times: Times, now_s: float) -> ReadResult:
    log = wsjtx_logs.parse_log(text, *times, now_s, listener.transverters)
    result = readings_of(periods_of(log.facts, listener.mode), listener)
    home = listener.home
    for echo in log.echoes:
        result.readings.append(
            Reading(echo.t, echo.snr_db, listener.freq_mhz, home, home, Kind.SNR)
        )
    notes = log.notes + listener.transverters.notes_on(log.dials, listener.freq_mhz)
    notes += _note_on_unreadable(text, wsjtx_logs.is_understood)
    return result._replace(notes=notes + result.notes)


def _note_on_unreadable(text: str, is_understood: Callable[[str], bool]) -> list[str]:
    """Return a note that counts the lines of a log that cannot be read, if there are any."""
    lines = [line for line in lines_in(text) if line.strip("- \t") and not is_understood(line)]
    if not lines:
        return []
    example = quoted(" ".join(lines[0].split()))
    return [f"{counted(len(lines), 'line')} could not be read, such as {example}."]


def _from_livecq(table: Table, listener: Listener, times: Times) -> ReadResult:
    spots = livecq.spots_of(table, listener)
    first_s, last_s = times
    decodes = [decode for decode in spots.decodes if first_s <= decode.t <= last_s]
    result = readings_of(periods_of(decodes, listener.mode), listener)
    result = _checked(result._replace(notes=spots.notes + result.notes), table.name, listener)
    return result._replace(notes=result.notes + table.notes)


def _checked(result: ReadResult, name: str, listener: Listener) -> ReadResult:
    """Return the result with the file's name before each note.

    If there is a DX, a log is refused whose only decodes are of stations with no known place.
    """
    if result.unplaced and not result.readings and not listener.has_dx:
        result.notes.append("no station that was heard has a known place.")
    elif result.unplaced and not result.readings:
        dx = listener.dx
        hint = "" if dx.call else f"; give the DX with its call, like K1ABC@{dx.locator}"
        raise InputError(
            f"{name} has no decodes from {dx.name} around that time, nor from any station "
            f"with a known place{hint}"
        )
    return result._replace(notes=[f"{name}: {note}" for note in result.notes])


# CSV


def _from_table(table: Table, name: str, listener: Listener) -> ReadResult:
    table.require_known_units(*_KIND_OF_COLUMN)
    readings = []
    for t, row in timed_rows(table):
        if not row("deleted"):
            with table.at(row):
                readings += _of_row(table, row, t, listener)
        if len(readings) > _MOST_READINGS:
            raise InputError(
                f"{name} has more readings than the limit of {_MOST_READINGS:,}; split the file"
            )
    if not readings:
        cause = f" ({table.notes[0]})" if table.notes else ""
        raise InputError(f"{name} has no readings under its header{cause}")
    return ReadResult(_with_thresholds(readings, listener), table.notes)


def _of_row(table: Table, row: Row, t: float, listener: Listener) -> list[Reading]:
    station = _station_of(table, row, listener)
    if station is None:
        return []
    freq_mhz = table.optional(row, "freq_mhz", parse_band) or listener.freq_mhz
    sent_deg = table.optional(row, "sent_deg", parse_angle)
    readings = []
    for column, kind in _KIND_OF_COLUMN.items():
        if column == "snr_db" and is_none(row(column)):
            # Its threshold is filled in afterwards.
            readings.append(Reading(t, 0, freq_mhz, station, listener.home, Kind.MISS, sent_deg))
        elif (value := _value_in(table, row, column, kind)) is not None:
            sent = sent_deg if kind.is_at_home else None
            readings.append(Reading(t, value, freq_mhz, station, listener.home, kind, sent))
    return readings


def _station_of(table: Table, row: Row, listener: Listener) -> Station | None:
    """The station that a row names, else the DX. None if the row has to be left out."""
    call = parse_call(row("call")) if row("call") else ""
    place = tidy_place(row("place"))
    if not call and not place:
        if listener.has_dx:
            return listener.dx
        table.leave_out(row, "call", "it names no station, and there is no DX")
        return None
    if not call:
        parse_place(place)
    station = listener.station(call, place)
    if station is None:
        table.leave_out(row, "call", f"{quoted(call)} has no place, and is not in the book")
    return station


def _value_in(table: Table, row: Row, column: str, kind: Kind) -> float | None:
    cell = row(column)
    if not cell:
        return None
    if _FILL.fullmatch(cell) or (not kind.is_angle and _FILL_IN_DB.fullmatch(cell.lower())):
        table.leave_out(row, column, f"{cell} is a fill value")
        return None
    if kind.is_angle:
        return parse_angle(cell)
    if is_none(cell):
        return None
    if row("pol_deg"):
        # Beside an angle, an SNR that cannot be read costs only itself.
        return table.optional(row, column, parse_snr)
    return parse_snr(cell)


def _with_thresholds(readings: list[Reading], listener: Listener) -> list[Reading]:
    """Set each silence's value to its path's decoding threshold, worked out a path at a time."""
    rows_by_path: dict[tuple[Station, float], list[int]] = defaultdict(list)
    for index, reading in enumerate(readings):
        if not reading.kind.was_heard:
            rows_by_path[reading.station, reading.freq_mhz].append(index)
    for (station, freq_mhz), rows in rows_by_path.items():
        times = [readings[index].t for index in rows]
        silences = silences_at(times, station, listener.home, freq_mhz, listener.mode)
        for index, silence in zip(rows, silences, strict=True):
            readings[index] = readings[index]._replace(value=silence.value)
    return readings
