"""LiveCQ's export: a table of the general calls that many receivers, its spotters, decoded."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from emetui.core.callsigns import base_call
from emetui.core.modes import MOON_MODES, Mode, band_name
from emetui.core.periods.decodes import Decode, Listener
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.errors import InputError, counted, quoted
from emetui.formats.logs import map65
from emetui.formats.logs.excerpt import MOST_LINES
from emetui.formats.tables.headings import DEGREES, Spelling
from emetui.formats.tables.reader import Row, Table
from emetui.formats.values.places import is_locator, parse_call, tidy_place
from emetui.formats.values.quantities import (
    number_parser,
    parse_angle,
    parse_band,
    parse_mode,
    parse_snr,
)
from emetui.formats.values.timestamps import has_clock, parse_timestamp

COLUMNS = {
    "spotter": Spelling("spotter"),
    "spottergrid": Spelling("spottergrid"),
    "callsign": Spelling("callsign call"),
    "grid": Spelling("grid"),
    "utcdatetime": Spelling("utcdatetime utc", "utc"),
    "uploadtime": Spelling("uploadtime", "utc"),
    "band": Spelling("band", "mhz"),
    "skedfreq": Spelling("skedfreq", "mhz"),
    "rxfreq": Spelling("rxfreq", "hz"),
    "mode": Spelling("mode"),
    "rpol": Spelling("rpol", DEGREES),
    "dB": Spelling("db snr", "db"),
    "dt": Spelling("dt", "s"),
    # These tell nothing more. They are listed so that no note calls them unused.
    "msgtype": Spelling("msgtype"),
    "txpol": Spelling("txpol"),
    "apptype": Spelling("apptype program"),
}
_REQUIRED = ("callsign", "utcdatetime", "dB")
_NO_TIME = re.compile(r"[-0:./ TZ]*")
"""Some programs send no time, which the export has as 0000-00-00 00:00:00."""
_MOST_SPOTTERS_NAMED = 6
_parse_delay = number_parser("DT", -30, 30, "s")
_parse_offset = number_parser("frequency offset", -100_000, 100_000, "Hz")


class Spotter(NamedTuple):
    """A receiver, as the export names it. Its locator may be empty."""

    call: str
    locator: str

    def __str__(self) -> str:
        return f"{self.call}@{self.locator}" if self.locator else self.call


class Spots(NamedTuple):
    """What one receiver decoded, and notes of what had to be assumed or left out."""

    decodes: list[Decode]
    notes: list[str]


def find_table(text: str, name: str) -> Table | None:
    """The table in `text`, if it is an export of LiveCQ."""
    table = Table.find(text, name, COLUMNS, ("spotter",), ("rpol", "skedfreq"))
    if table is None:
        return None
    for column in _REQUIRED:
        if table.heading(column) is None:
            raise InputError(f"{name} is like an export of LiveCQ, but has no column {column}")
    table.require_known_units(*COLUMNS)
    return table


def spotters(table: Table) -> list[Spotter]:
    """The receivers in an export, the one with the most rows first."""
    counts = Counter(_spotter_of(row) for row in table.rows() if row("spotter"))
    return [spotter for spotter, _ in counts.most_common()]


def spots_of(table: Table, listener: Listener) -> Spots:
    """What home decoded, in order of time. Other receivers' rows are not read."""
    own = _spotters_at_home(table, listener)
    by_day_and_band: dict[tuple[float, str], list[Decode]] = defaultdict(list)
    untimed = 0
    of_other_modes = 0
    own_rows = (row for row in table.rows() if _spotter_of(row) in own)
    for count, row in enumerate(own_rows, 1):
        if count > MOST_LINES:
            raise InputError(
                f"{table.name} has more spots by {own[0].call} than the limit of {MOST_LINES:,}; "
                "split the file"
            )
        if row("mode") and not row("mode").upper().startswith(MOON_MODES):
            of_other_modes += 1
            continue
        with table.at(row):
            decode = _decode_of(table, row, listener.mode)
        if decode is None:
            continue
        untimed += not _is_time(row("utcdatetime"))
        band = band_name(decode.freq_mhz) if decode.freq_mhz else ""
        by_day_and_band[decode.t // DAY, band].append(decode)

    notes = []
    if untimed:
        notes.append(f"{counted(untimed, 'spot')} with no time: that of the upload stands for it.")
    if of_other_modes:
        notes.append(f"{counted(of_other_modes, 'spot')} left out: not in a mode of EME.")
    if not by_day_and_band:
        cause = [*notes, *table.notes][0].removesuffix(".")
        raise InputError(f"{table.name} has no spot by {own[0].call} that can be used ({cause})")
    # As in MAP65's own log, a receiver with one polarisation may give 0 throughout.
    decodes = map65.decodes_of(list(by_day_and_band.values()))
    return Spots(sorted(decodes, key=lambda decode: decode.t), notes)


# Which rows are home's


class HeardByTheDx(InputError):
    """The export has no spots by home, but it has some by the station that is taken for the DX."""


def _spotter_of(row: Row) -> Spotter:
    locator = row("spottergrid")
    return Spotter(row("spotter").upper(), tidy_place(locator) if is_locator(locator) else "")


def _spotters_at_home(table: Table, listener: Listener) -> list[Spotter]:
    """Return the spotters in the export that are home. Refuses none, or more than one call."""
    home = listener.home
    everyone = spotters(table)
    if not everyone:
        raise InputError(f"{table.name} has no spots under its header")
    own = [spotter for spotter in everyone if _is_at(spotter, home)]
    if not own and listener.has_dx and any(_is_at(one, listener.dx) for one in everyone):
        raise HeardByTheDx(
            f"{table.name} has no spots by {_named(home)}, and {listener.dx.name} is taken for "
            "the DX; to make it HOME, name a station that it heard after it"
        )
    if not own:
        raise InputError(
            f"{table.name} has no spots by {_named(home)}; "
            f"give one of its spotters as HOME: {_listed(everyone)}"
        )
    if len({base_call(spotter.call) for spotter in own}) > 1:
        raise InputError(
            f"{table.name} has more than one spotter at {home.name}; "
            f"give one as HOME: {_listed(own)}"
        )
    return own


def _is_at(spotter: Spotter, station: Station) -> bool:
    if station.call:
        # From another square the same operator sees another ionosphere, at another offset.
        is_here = not spotter.locator or spotter.locator[:4] == station.locator[:4]
        return is_here and base_call(spotter.call) == base_call(station.call)
    if not spotter.locator:
        return False
    is_rough = 4 in (len(spotter.locator), len(station.place))
    length = 4 if is_rough else 6
    return spotter.locator[:length] == station.locator[:length]


def _named(home: Station) -> str:
    return f"{home.call}@{home.locator}" if home.call else home.name


def _listed(spotters: list[Spotter]) -> str:
    names = ", ".join(quoted(spotter) for spotter in spotters[:_MOST_SPOTTERS_NAMED])
    more = len(spotters) - _MOST_SPOTTERS_NAMED
    return f"{names} and {more:,} more" if more > 0 else names


# One row


def _decode_of(table: Table, row: Row, usual_mode: Mode) -> Decode | None:
    """Return the decode in a row, or None if it has no callsign or no SNR."""
    for column in ("callsign", "dB"):
        if not row(column):
            table.leave_out(row, column, f"{column} is empty")
            return None
    call = table.optional(row, "callsign", parse_call)
    if call is None:
        return None
    mode = table.optional(row, "mode", parse_mode) or usual_mode
    square = table.optional(row, "grid", _parse_square) or ""
    return Decode(
        t=_time_s(row) // mode.period_s * mode.period_s,
        snr_db=parse_snr(row("dB")),
        text=f"CQ {call} {square}".strip(),
        freq_mhz=_freq_mhz(table, row),
        delay_s=_parse_delay(row("dt")) if row("dt") else None,
        pol_deg=parse_angle(row("rpol")) if row("rpol") else None,
        mode=mode,
        audio_hz=table.optional(row, "rxfreq", _parse_offset),
    )


def _is_time(cell: str) -> bool:
    return not _NO_TIME.fullmatch(cell)


def _time_s(row: Row) -> float:
    """Return a row's time, or else that of its upload, which is near the end of the same period."""
    for column in ("utcdatetime", "uploadtime"):
        cell = row(column)
        if _is_time(cell):
            t = parse_timestamp(cell)
            if not has_clock(cell):
                raise InputError(f"{column} {quoted(cell)} has no time of day")
            return t
    raise InputError("neither utcdatetime nor uploadtime has a time")


def _freq_mhz(table: Table, row: Row) -> float | None:
    """The dial, if it is on the row's band. Fed from a sound card, MAP65 says 144 on any band."""
    dial_mhz = table.optional(row, "skedfreq", parse_band)
    if not row("band"):
        return dial_mhz
    band_mhz = parse_band(row("band"))
    if dial_mhz and band_name(dial_mhz) == band_name(band_mhz):
        return dial_mhz
    return band_mhz


def _parse_square(text: str) -> str:
    if not is_locator(text):
        raise InputError(f"{quoted(text)} is not a locator")
    return text[:4].upper()
