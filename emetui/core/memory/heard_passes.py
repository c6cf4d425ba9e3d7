"""Turning the readings of one Moon pass into a `HeardPass` for each station."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from emetui.core.antenna import CROSSED
from emetui.core.arrays import Floats
from emetui.core.budget.decoding import threshold_db
from emetui.core.budget.link import LinkBudget
from emetui.core.geometry import Site
from emetui.core.memory.pass_level import Decoder, DecodeSample, pass_level
from emetui.core.memory.strength import HeardPass
from emetui.core.modes import BANDS_MHZ, DEFAULT_MODE, Mode
from emetui.core.polarity import CIRCULAR_TO_LINEAR_DB
from emetui.core.reading import Reading
from emetui.core.sked import HOME, Sked
from emetui.core.station import Station

MATCHED_FROM_MHZ = 1000
"""From here up a contact is taken to have matched polarity: circular, or a turned feed. Assumed."""
DEEPEST_GROUND_NULL_DB = -6.0
"""The lowest ground gain that is allowed for. Assumed.

A decode in a deeper null shows that the ground is not as given, not that the station is huge.
"""
_THRESHOLD_STEP_DB = 0.5
"""Thresholds are rounded to this, so that many decodes share one table. Numerical."""


def is_of_a_station(reading: Reading) -> bool:
    """Whether a reading shows that home heard another station, whose call is known."""
    is_heard_here = reading.kind.was_heard and reading.kind.is_at_home
    is_echo = reading.station.is_same(reading.home)
    return is_heard_here and bool(reading.station.call) and not is_echo


def passes_in(readings: Sequence[Reading], home: Station) -> list[HeardPass]:
    """A `HeardPass` for each call, from readings of other stations on one band in one pass.

    `home` is as it is equipped on that band.
    """
    by_call: dict[str, list[Reading]] = defaultdict(list)
    ordered = sorted(readings, key=lambda reading: reading.t)
    conditions = dict(zip(ordered, _conditions(ordered, home).tolist(), strict=True))
    for reading in ordered:
        by_call[reading.station.call].append(reading)

    heard_passes = []
    for call, track in by_call.items():
        last = track[-1]
        # Two programs may have decoded one period. It counts once, with matched polarity if it can.
        by_time = {}
        for reading in sorted(track, key=lambda reading: (reading.t, reading.kind.is_matched)):
            if reading.kind.is_snr:
                by_time[reading.t] = _decode_sample(reading, home, *conditions[reading])
        decodes = list(by_time.values())
        heard_pass = HeardPass(
            call=call,
            band=last.band,
            home=home.locator[:4],
            first_s=track[0].t,
            last_s=last.t,
            place=last.station.locator[: 4 if len(last.station.place) == 4 else 6],
            decodes=len(decodes),
            level=pass_level(decodes, BANDS_MHZ[last.band]) if decodes else None,
        )
        heard_passes.append(heard_pass)
    return heard_passes


def _conditions(readings: Sequence[Reading], home: Station) -> Floats:
    """[reading, 2]: the dB that distance, sky and ground added, and the smear in Hz."""
    # Only a mast at the far end changes them, so the stations with none share one budget.
    rows_by_far_end: dict[Station, list[int]] = defaultdict(list)
    without_mast = replace(home, mast=None)
    for row, reading in enumerate(readings):
        rows_by_far_end[reading.station if reading.station.mast else without_mast].append(row)

    conditions = np.zeros((len(readings), 2))
    for far_end, rows in rows_by_far_end.items():
        t = np.array([readings[row].t for row in rows])
        places = Site.of_all([readings[row].station for row in rows])
        budget = LinkBudget.of(Sked(home, far_end, BANDS_MHZ[readings[0].band]), t, places)
        ground_db = np.maximum(budget.ground_db, DEEPEST_GROUND_NULL_DB)
        conditions[rows, 0] = budget.above_strength_db[HOME] + ground_db
        conditions[rows, 1] = budget.smear_hz
    return conditions


@lru_cache(maxsize=256)
def _decoder(mode: Mode, freq_mhz: float, smear_hz: float) -> Decoder:
    mode = mode.on(freq_mhz)

    def threshold(a_priori: bool) -> float:
        exact_db = float(threshold_db(replace(mode, a_priori=a_priori), np.array(smear_hz)))
        return round(exact_db / _THRESHOLD_STEP_DB) * _THRESHOLD_STEP_DB

    return Decoder(mode, (threshold(a_priori=True), threshold(a_priori=False)))


def _decode_sample(
    reading: Reading, home: Station, conditions_db: float, smear_hz: float
) -> DecodeSample:
    # To two figures, so that it is worked out once for many decodes.
    smear_hz = float(f"{smear_hz:.2g}")
    decoder = _decoder(reading.mode or DEFAULT_MODE, BANDS_MHZ[reading.band], smear_hz)
    circular_ends = home.antenna.is_circular + reading.station.antenna.is_circular
    if reading.freq_mhz >= MATCHED_FROM_MHZ:
        return DecodeSample(reading.t, reading.value, conditions_db, CROSSED, decoder)
    if circular_ends == 1:
        conditions_db -= CIRCULAR_TO_LINEAR_DB
    if circular_ends or reading.kind.is_matched:
        return DecodeSample(reading.t, reading.value, conditions_db, CROSSED, decoder)
    return DecodeSample(reading.t, reading.value, conditions_db, home.antenna, decoder)
