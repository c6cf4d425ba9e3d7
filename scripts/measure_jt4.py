"""Measure where WSJT-X's JT4 decoder decodes half of its simulator's signals, and print CSV rows.

Needs `jt49sim` and `jt9`, from Debian's wsjtx. The rows go to tests/data/budget/thresholds.csv.
"""

import subprocess
import tempfile
from statistics import fmean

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
FIRST_STEPS_DB = (4, 4, 2, 2, 1, 1)
STEP_DB = 0.5
TRIALS = 20


def decodes(submode: str, spread_hz: float, snr_db: float) -> bool:
    """Whether one simulated period decodes by itself, with no Deep Search."""
    with tempfile.TemporaryDirectory() as folder:
        simulate = ["jt49sim", MESSAGE, f"4{submode}", "1500", str(spread_hz), "0", "0", "1"]
        subprocess.run([*simulate, str(snr_db)], cwd=folder, check=True, capture_output=True)
        decode = ["jt9", "-4", "-b", submode, "-d", "3", "-f", "1500", "-F", "100"]
        return MESSAGE in subprocess.check_output(
            [*decode, "000000_0001.wav"], cwd=folder, text=True
        )


def half_decode_db(submode: str, spread_hz: float) -> float:
    """By a staircase: down after each decode, and up after each failure."""
    snr_db = -19.0
    tried_db = []
    for step_db in (*FIRST_STEPS_DB, *[STEP_DB] * TRIALS):
        tried_db.append(snr_db)
        snr_db += -step_db if decodes(submode, spread_hz, snr_db) else step_db
    return fmean(tried_db[-TRIALS:])


if __name__ == "__main__":
    for letter, spreads_hz in SPREADS_HZ.items():
        for hz in spreads_hz:
            source = f"measured: WSJT-X 2.6.1 Deep; a staircase of {TRIALS} files"
            print(f"JT4{letter},{hz},none,{half_decode_db(letter, hz):.1f},,{source}", flush=True)
