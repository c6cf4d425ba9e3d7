"""Transverters: from the dial that a program logs to the frequency on the air."""

import math
from collections import Counter
from dataclasses import dataclass

from emetui.core.modes import band_name, is_in_range

_WIDEST_IF_MHZ = 4
"""Assumed: a transverter is tuned within this much of its IF, as from 144 to 148 MHz."""
_USUAL_HF_IFS_MHZ = (28, 29)
_USUAL_IF_BANDS = ("2m", "70cm", "23cm")
_LOWEST_MICROWAVE_MHZ = 900


@dataclass(frozen=True)
class Transverters:
    """A station's transverters. With none, every dial is what it says."""

    pairs_mhz: tuple[tuple[float, float], ...] = ()
    """The IF and the RF of each."""

    def __bool__(self) -> bool:
        return bool(self.pairs_mhz)

    def __str__(self) -> str:
        return " and ".join(f"{if_mhz:.12g}={rf_mhz:.12g}" for if_mhz, rf_mhz in self.pairs_mhz)

    def rf_mhz(self, dial_mhz: float) -> float:
        """Return the frequency on the air. A dial on no transverter's IF stays as it is."""
        for if_mhz, rf_mhz in sorted(self.pairs_mhz, reverse=True):
            if 0 <= dial_mhz - math.floor(if_mhz) < _WIDEST_IF_MHZ:
                # To the hertz, so that the sum leaves no stray digits.
                return round(dial_mhz - if_mhz + rf_mhz, 6)
        return dial_mhz

    def notes_on(self, dials: Counter[int], freq_mhz: float) -> list[str]:
        """Return a note that names --if, where a log seems to hold a transverter's IF.

        `dials` counts the log's lines in the Moon's modes by their whole MHz, after `rf_mhz`.
        `freq_mhz` is on the band that was asked for.
        """
        commonest_first = [mhz for mhz, _count in dials.most_common()]
        bands = {band_name(mhz) for mhz in dials if is_in_range(mhz)}
        for mhz in commonest_first:
            # Beside lines on the Moon's bands, JT65 on 20 m is just what it seems.
            if not is_in_range(mhz) and (mhz in _USUAL_HF_IFS_MHZ or not bands):
                return [f"lines on {mhz} MHz are left out. {advice(mhz, freq_mhz)}"]
        if self or band_name(freq_mhz) in bands:
            return []
        for mhz in commonest_first:
            if may_be_if_of(mhz, freq_mhz):
                taken = f"lines on {mhz} MHz are taken for {band_name(mhz)}"
                return [f"{taken}, not {band_name(freq_mhz)}. {advice(mhz, freq_mhz)}"]
        return []


NO_TRANSVERTERS = Transverters()


def may_be_if_of(dial_mhz: float, freq_mhz: float) -> bool:
    """Return whether a dial is on a band that often serves as the IF for a microwave band."""
    if freq_mhz < _LOWEST_MICROWAVE_MHZ:
        return False
    band = band_name(dial_mhz)
    return band in _USUAL_IF_BANDS and band != band_name(freq_mhz) and dial_mhz < freq_mhz


def advice(dial_mhz: float, freq_mhz: float) -> str:
    """Return a sentence on how to have a dial read as the IF for a frequency."""
    return f"If that is a transverter's IF, give --if {int(dial_mhz)}={int(freq_mhz)}."
