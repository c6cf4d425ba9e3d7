"""What the simulated trials share: their scores, their passes and the real decoder."""

import csv
import json
from typing import NamedTuple

import numpy as np

from emetui.core.reading import Reading
from emetui.core.station import Station
from emetui.formats.values.places import parse_place
from emetui.formats.values.times import parse_timestamp

FREQ_MHZ = 144.1
STRENGTHS_DB = {"Weak": -6, "Usual": 0, "Strong": 6}
USUAL_LEVELS_DB = (-22, -12)
"""The range of levels of the stations that are heard, before `STRENGTHS_DB` is added."""
WAYS_APART_DB = 3.0
"""The standard deviation of the DX's reception from home's."""
FADING_DB = 2.0
ISOLATION_DB = 20.0


class Score(NamedTuple):
    """A row of the table: a figure, and its target if it has one."""

    what: str
    value: float
    least: float | None = None
    most: float | None = None
    decimals: int = 1

    @property
    def is_met(self):
        """Whether the figure is a number within its target."""
        least = -np.inf if self.least is None else self.least
        most = np.inf if self.most is None else self.most
        return least <= self.value <= most

    def __str__(self):
        limits = []
        if self.least is not None:
            limits.append(f"at least {self.least:g}")
        if self.most is not None:
            limits.append(f"at most {self.most:g}")
        target = ", ".join(limits)
        if not self.is_met:
            target += " MISSED"
        return f"| {self.what} | {self.value:.{self.decimals}f} | {target} |"


def percentage(what, is_so, least=None, most=None):
    """The score of how often something is so."""
    return Score(what, 100 * np.mean(is_so), least, most, decimals=0)


def station(place, call=""):
    """The station at a locator."""
    return Station(*parse_place(place), call=call)


def cases(path):
    """The passes in a trial's file."""
    return [json.loads(line) for line in path.read_text().splitlines()]


def time_s(case, minute):
    """The time of a minute of a pass."""
    return parse_timestamp(case["start"]) + 60.0 * minute


def band_angles(case):
    """The readings of an hour of band.jsonl: the angles of ten stations."""
    home = station(case["home"])
    return tuple(
        Reading(time_s(case, minute), angle_deg, FREQ_MHZ, station(place, call), home)
        for minute, call, place, angle_deg in case["readings"]
    )


class Decoder:
    """WSJT-X's decoder with DX Call set, by the table of what it made of simulated signals."""

    def __init__(self, path):
        self.outcomes = {}
        """By the true SNR: what each signal was read as, or None if it did not decode."""
        with path.open() as file:
            for row in csv.DictReader(file):
                if row["case"] == "calls_set":
                    read_db = float(row["reported_db"]) if row["reported_db"] else None
                    self.outcomes.setdefault(float(row["true_snr_db"]), []).append(read_db)
        self.true_db = np.array(sorted(self.outcomes))
        self.decoded_share = [
            np.mean([read_db is not None for read_db in self.outcomes[true_db]])
            for true_db in self.true_db
        ]
        self.threshold_db = self.true_db[np.argmax(np.array(self.decoded_share) >= 0.5)]
        """The weakest true SNR at which half decode."""

    def read(self, snr_db, random):
        """One outcome at the nearest SNR in the table, moved by the difference."""
        snr_db = min(snr_db, self.true_db[-1])
        nearest_db = self.true_db[abs(self.true_db - snr_db).argmin()]
        outcomes = self.outcomes[nearest_db]
        read_db = outcomes[random.integers(len(outcomes))]
        return None if read_db is None else float(round(read_db + snr_db - nearest_db))

    def probability(self, mean_snr_db):
        """The probability of a decode, over the fading."""
        z_scores = np.linspace(-4, 4, 81)
        shares = np.interp(mean_snr_db + FADING_DB * z_scores, self.true_db, self.decoded_share)
        return np.average(shares, weights=np.exp(-0.5 * z_scores**2))
