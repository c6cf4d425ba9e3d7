"""Measure where WSJT-X's JT4 decoder decodes half of its simulator's signals, and print CSV rows.

Needs `jt49sim` and `jt9`, from Debian's wsjtx. The rows go to tests/data/budget/thresholds.csv.
"""

import math
import subprocess
import tempfile
from pathlib import Path

MESSAGE = "K1ABC W9XYZ EN37"
SPREADS_HZ = {
    "A": (0, 4),
    "B": (0, 8),
    "C": (0, 8, 30),
    "D": (0, 20, 60),
    "E": (0, 40),
    "F": (0, 20, 80, 200),
    "G": (0, 150, 400),
}
SPACINGS_HZ = dict(zip("ABCDEFG", (4.4, 8.8, 17.5, 39.4, 78.8, 157.5, 315), strict=True))
LOWEST_DB = -26
HIGHEST_DB = -8
FILES = 12


def share_decoded(folder: Path, submode: str, spread_hz: float, snr_db: float) -> float:
    """The share of some simulated periods that decode, each by itself and with no Deep Search."""
    simulate = ["jt49sim", MESSAGE, f"4{submode}", 1500, spread_hz, 0, 0, FILES, snr_db]
    subprocess.run(list(map(str, simulate)), cwd=folder, check=True, capture_output=True)
    # With a wider tolerance, the decoder often takes the wrong tone for the sync.
    tolerance_hz = round(SPACINGS_HZ[submode] / 2)
    decode = ["jt9", "-4", "-b", submode, "-d", 3, "-f", 1500, "-F", tolerance_hz]
    files = sorted(folder.glob("*.wav"))
    decoded = subprocess.check_output(list(map(str, decode + files)), cwd=folder, text=True)
    return decoded.count(MESSAGE) / FILES


def half_decode_db(folder: Path, submode: str, spread_hz: float) -> float:
    """Go up by decibels until half decode, and interpolate. NaN if they never do."""
    before = 0.0
    for snr_db in range(LOWEST_DB, HIGHEST_DB):
        share = share_decoded(folder, submode, spread_hz, snr_db)
        if share >= 0.5:
            return snr_db - (share - 0.5) / (share - before)
        before = share
    return math.nan


if __name__ == "__main__":
    source = f"measured: WSJT-X 2.6.1 Deep; {FILES} files"
    with tempfile.TemporaryDirectory() as name:
        for letter, spreads_hz in SPREADS_HZ.items():
            for hz in spreads_hz:
                found_db = half_decode_db(Path(name), letter, hz)
                print(f"JT4{letter},{hz},none,{found_db:.1f},,{source}", flush=True)
