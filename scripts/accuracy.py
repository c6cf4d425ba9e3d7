"""Print the tables of docs/reference/accuracy.md that need outside files: first the measured ones.

Usage: accuracy.py FOLDER     (which holds on-air/, ionex/ and ionex-more/)

Each of the three scripts that it calls can be run alone. Exits with 1 if a target is missed.
"""

import sys
from pathlib import Path

import map_trials
import meerkat
import on_air
from measured_maps import random_station

__all__ = ["random_station"]  # For build_passes.py.


def main(folder: Path) -> int:
    """Print the tables, and return the exit status."""
    print("Measured: the lock on EME angles\n")
    are_met = [on_air.report(folder / on_air.SPOTS)]
    print("\nMeasured: the climate on MeerKAT's rotation\n")
    are_met.append(meerkat.report(folder))
    print("\nSimulated: the forecast on TEC maps\n")
    are_met.append(map_trials.report(folder))
    return 0 if all(are_met) else 1


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
