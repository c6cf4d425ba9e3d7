"""Logs of contacts, in any of the formats that are known: who was worked on which band."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from emetui.core.modes import BANDS_MHZ, band_name
from emetui.errors import InputError
from emetui.formats.contact_logs.line_formats import (
    LogRecord,
    cabrillo_records,
    edi_records,
    is_wsjtx_line,
    wsjtx_records,
)
from emetui.formats.text import lines_of
from emetui.formats.values.places import parse_call

if TYPE_CHECKING:
    from emetui.core.periods.transverters import Transverters

_SIGN_OF_ADI = re.compile(r"(?i)<(eo[rh]|call:\d+(:\w)?)>")
_SIGN_OF_ADX = re.compile(r"(?i)\s*(<\?xml[^>]*>|<!--|<!doctype|<adx[\s>])")
_SIGN_OF_CABRILLO = re.compile(r"(?im)^[ \t]*(START-OF-LOG|QSO)[ \t]*:")
_SIGN_OF_EDI = re.compile(r'(?im)^[ \t"]*\[(REG1TEST|QSORecords)')

_WAVELENGTH = re.compile(r"[\d.]+[cm]?m")
_BANDS_BY_ADIF_NAME = {"1.25cm": "1.2cm"}
_FREQUENCY = re.compile(r"(?P<number>\d{1,12}(?:\.\d+)?)(?P<gigahertz>g)?", re.ASCII)
# The widest amateur allocation of each band.
_EDGES_MHZ = {
    "6m": (50, 54),
    "4m": (69.9, 71),
    "2m": (144, 148),
    "1.25m": (219, 225),
    "70cm": (420, 450),
    "33cm": (902, 928),
    "23cm": (1240, 1300),
    "13cm": (2300, 2450),
    # These two are narrowed, since 3500 and 10,100 to 10,150 are short waves in kHz.
    "9cm": (3300, 3499),
    "3cm": (10_151, 10_500),
    "6cm": (5650, 5925),
    "1.2cm": (24_000, 24_250),
    "6mm": (47_000, 47_200),
}
# Loggers write MHz, kHz or Hz. No number falls in these bands in two of those units.
_UNITS_PER_MHZ = (1, 1e3, 1e6)
# Names like 1.2G, 1,3 GHz or 10G lie within this share of the band's moonbounce frequency.
_ROUNDING_OF_BAND_NAMES = 0.09

_OTHER_BAND = "on other bands"
_MOST_NAMED = 3


class Contact(NamedTuple):
    """A station that was worked on a band."""

    band: str
    call: str


class ContactLog:
    """What a log holds. A contact that is repeated takes no more memory."""

    def __init__(self) -> None:
        self.count = 0
        """How many records were read as contacts."""
        self.skipped: Counter[str] = Counter()
        """How many records were skipped, by cause."""
        self.first_skipped: dict[str, list[LogRecord]] = defaultdict(list)
        """The first few skipped records, by cause."""
        self._calls_by_band: dict[str, set[str]] = defaultdict(set)

    def add(self, record: LogRecord) -> None:
        """Take a record as a contact, or else note why it is skipped."""
        if not record.is_readable:
            self._skip(record, "unreadable")
            return
        if record.is_only_heard:
            self._skip(record, "only heard")
            return
        if not record.is_complete:
            self._skip(record, "not completed")
            return
        try:
            band, call = contact(record.call, record.band, record.frequency)
        except InputError as error:
            self._skip(record, str(error))
            return
        self.count += 1
        self._calls_by_band[band].add(call)

    def _skip(self, record: LogRecord, cause: str) -> None:
        self.skipped[cause] += 1
        if self.skipped[cause] <= _MOST_NAMED:
            self.first_skipped[cause].append(record)

    def contacts(self) -> Iterator[Contact]:
        """Yield each contact once, in no particular order."""
        for band, calls in self._calls_by_band.items():
            for call in calls:
                yield Contact(band, call)


def parse_log(
    pieces: Iterable[str], name: str, transverters: "Transverters | None" = None
) -> ContactLog:
    """Read a log whose text comes in pieces. The first piece must show its format."""
    log = ContactLog()
    for record in _records(iter(pieces), name):
        log.add(_on_the_air(record, transverters) if transverters else record)
    return log


def _on_the_air(record: LogRecord, transverters: "Transverters") -> LogRecord:
    """Return the record with its RF, if its frequency is a transverter's IF in MHz."""
    frequency = _FREQUENCY.match(_tidied(record.frequency))
    if not frequency or frequency["gigahertz"]:
        return record
    dial_mhz = float(frequency["number"])
    rf_mhz = transverters.rf_mhz(dial_mhz)
    if rf_mhz == dial_mhz:
        return record
    # The band that it names is the IF's too.
    return record._replace(band="", frequency=str(rf_mhz))


def _records(later_pieces: Iterator[str], name: str) -> Iterator[LogRecord]:
    from emetui.formats.contact_logs.adif import adi_records, adx_records

    start = next(later_pieces, "")
    pieces = chain([start], later_pieces)
    if _SIGN_OF_ADX.match(start) and "<adx" in start.lower():
        return adx_records(pieces, name)
    if _SIGN_OF_ADI.search(start):
        return adi_records(pieces)
    if _SIGN_OF_EDI.search(start):
        return edi_records(lines_of(pieces))
    if _SIGN_OF_CABRILLO.search(start):
        return cabrillo_records(lines_of(pieces))
    if any(is_wsjtx_line(line) for line in lines_of([start])):
        return wsjtx_records(lines_of(pieces))
    raise InputError(f"{name} has no contacts; give ADIF, ADX, Cabrillo, EDI or wsjtx.log")


def contact(call: str, band: str, frequency: str) -> Contact:
    """Make a contact from a record's call, and its band or else its frequency.

    The text of an error is the cause for which the record is skipped, like "with no call".
    """
    try:
        call = parse_call(call.strip().strip("<>"))
    except InputError:
        raise InputError("with no call") from None
    band = _tidied(band)
    frequency = _tidied(frequency)
    if _WAVELENGTH.fullmatch(band):
        return Contact(_band_of_wavelength(band), call)
    # A log may have the one in place of the other.
    if _WAVELENGTH.fullmatch(frequency):
        return Contact(_band_of_wavelength(frequency), call)
    return Contact(_band_of_frequency(frequency or band), call)


def _tidied(text: str) -> str:
    return "".join(text.lower().split()).replace(",", ".")


def _band_of_wavelength(text: str) -> str:
    band = _BANDS_BY_ADIF_NAME.get(text, text)
    if band not in BANDS_MHZ:
        raise InputError(_OTHER_BAND)
    return band


def _band_of_frequency(text: str) -> str:
    frequency = _FREQUENCY.match(text)
    if not frequency or float(frequency["number"]) == 0:
        raise InputError("with no band")
    number = float(frequency["number"])
    if frequency["gigahertz"]:
        freq_mhz = number * 1000
        band = band_name(freq_mhz)
        if abs(freq_mhz / BANDS_MHZ[band] - 1) < _ROUNDING_OF_BAND_NAMES:
            return band
        raise InputError(_OTHER_BAND)
    for units_per_mhz in _UNITS_PER_MHZ:
        for band, (low_mhz, high_mhz) in _EDGES_MHZ.items():
            if low_mhz <= number / units_per_mhz <= high_mhz:
                return band
    raise InputError(_OTHER_BAND)
