"""Score what `stations learn` makes of simulated earlier passes, on 144 MHz with both ends H.

Usage: memory_trials.py

Prints the table of docs/reference/accuracy.md, and exits with 1 if a target is missed.
The passes are written as an ALL.TXT, and learned as an operator's would be. Their angles are those
of the lock's simulated passes, and their readings are drawn from the real decoder's table.
"""

import csv
import os
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from trials import (
    DEFAULT_FOLDER,
    FADING_DB,
    WAYS_APART_DB,
    Decoder,
    Score,
    cases,
    mean_snr_db,
    percentage,
    station,
)

from emetui.core.forecast import predict
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, Span, as_datetime, utc_s
from emetui.core.station import Station
from emetui.query import gather
from emetui.query.learning import learn_file
from emetui.query.profile import Profile
from emetui.query.query import parse_query
from emetui.store.settings import save_settings

HOME = "JO22xe"
SQUARES = ("FN42", "EM12", "DM79", "KO85", "KP03", "JN61", "PM95", "KG33", "GG66", "NO14")
STATIONS = 900
STRENGTHS_DB = (-29, -7)
FAINT_DB = -24
"""A station under this is heard only near its peaks."""
PASSES = (1, 3, 10)
"""On how many passes a station is on the air. It may go unheard on some."""
PASS_SIGMA_DB = 1.5
LOST_SHARE = 0.1
FIRST_S = utc_s(2026, 3, 1)
DAYS = 60
LATER_DAYS = 21
"""The later day is the first within these that has a long pass."""
CYCLE_S = 2 * MINUTE
STINT_CYCLES = (3, 26)
"""The fewest and the most of a station's periods in one stint. A pass has one or two."""
ANGLE_DRAWS = 60


class Simulated(NamedTuple):
    """A made-up station, with its true strength."""

    station: Station
    strength_db: float
    evenings: int


def decoders():
    """The decoder with the station's call entered, and without."""
    path = DEFAULT_FOLDER / "decoder_q65.csv"
    without_call = Decoder(path)
    measured = defaultdict(list)
    with path.open() as file:
        for row in csv.DictReader(file):
            if row["case"] == "dx_not_set":
                read_db = float(row["reported_db"]) if row["reported_db"] else None
                measured[float(row["true_snr_db"])].append(read_db)
    # Above that table the call makes no difference, and below it nothing decodes.
    for true_db in without_call.outcomes:
        if true_db < min(measured):
            without_call.outcomes[true_db] = [None]
    without_call.outcomes.update(measured)
    return Decoder(path), without_call


class Sky:
    """For each square, the cycles with common Moon and their degradation."""

    def __init__(self):
        self.t = np.arange(FIRST_S, FIRST_S + (DAYS + LATER_DAYS) * DAY, CYCLE_S)
        self.forecasts = {
            square: predict(Sked(station(HOME), station(square)), self.t) for square in SQUARES
        }

    def passes(self, square, first_s, last_s):
        """The rows of each common pass that has room for two stints."""
        rows = np.flatnonzero(self.forecasts[square].up & (first_s <= self.t) & (self.t < last_s))
        runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        return [run for run in runs if len(run) >= 2 * STINT_CYCLES[1]]


def decodes_of(simulated, sky, angles_deg, both_decoders, random):
    """The time, the SNR and the degradation of each decode of a station."""
    square = simulated.station.place
    degradation_db = sky.forecasts[square].degradation_db
    passes = sky.passes(square, FIRST_S, FIRST_S + DAYS * DAY)
    for index in random.choice(len(passes), simulated.evenings, replace=False):
        level_db = random.normal(simulated.strength_db, PASS_SIGMA_DB)
        decoder = both_decoders[random.integers(2)]
        for half in np.array_split(passes[index], 2)[: random.integers(1, 3)]:
            cycles = random.integers(STINT_CYCLES[0], STINT_CYCLES[1] + 1)
            rows = half[random.integers(len(half) - cycles + 1) :][:cycles]
            stint_deg = angles_deg[random.integers(len(angles_deg))]
            for row, pol_deg in zip(rows, stint_deg, strict=False):
                mean_db = mean_snr_db(level_db + degradation_db[row], pol_deg)
                read_db = decoder.read(random.normal(mean_db, FADING_DB), random)
                if read_db is not None and random.random() > LOST_SHARE:
                    yield sky.t[row], read_db, degradation_db[row]


def true_chance(simulated, forecast, decoder, random):
    """The two-way chance on a new pass, with the Faraday rotation as unsure as it is stated."""
    chances = []
    for error_deg in random.normal(0, forecast.faraday_sigma_deg[0], ANGLE_DRAWS):
        level_db = random.normal(simulated.strength_db, PASS_SIGMA_DB)
        level_db += forecast.degradation_db[0]
        dx_level_db = random.normal(level_db, WAYS_APART_DB)
        at_home = decoder.probability(mean_snr_db(level_db, forecast.home_pol_deg[0] + error_deg))
        at_dx = decoder.probability(mean_snr_db(dx_level_db, forecast.dx_pol_deg[0] + error_deg))
        chances.append(at_home * at_dx)
    return np.mean(chances)


class Outcome(NamedTuple):
    """What was learned of one station, against the truth."""

    strength_db: float
    evenings: int
    """The number of passes in which the station was heard."""
    error_db: float
    sigma_db: float
    mean_error_db: float
    """The error of the plain mean of the station's decodes, with the degradation taken out."""
    chance: float
    assumed_chance: float
    true_chance: float


def outcomes(folder):
    """Simulate the stations, learn their log, and ask for each on a later day."""
    random = np.random.default_rng(0)
    angles_deg = [case["home_pol_deg"] for case in cases(DEFAULT_FOLDER / "passes.jsonl")]
    both_decoders = decoders()
    sky = Sky()
    lines = []
    mean_db_of = {}
    for number in range(STATIONS):
        square = str(random.choice(SQUARES))
        dx = replace(station(square, call=f"K{number}SIM"), place=square)
        simulated = Simulated(dx, random.uniform(*STRENGTHS_DB), random.choice(PASSES))
        levels_db = []
        for t, read_db, degradation_db in decodes_of(
            simulated, sky, angles_deg, both_decoders, random
        ):
            start = f"{as_datetime(t):%y%m%d_%H%M%S}   144.120 Rx Q65-60A"
            lines.append(f"{start} {read_db:3.0f}  2.6 1500 CQ {dx.call} {square}\n")
            levels_db.append(read_db - degradation_db)
        if levels_db:
            mean_db_of[simulated] = np.mean(levels_db)

    log = folder / "ALL.TXT"
    log.write_text("".join(sorted(lines)))
    save_settings({("home",): HOME})
    profile = Profile.open()
    later_s = FIRST_S + (DAYS + 1) * DAY
    learn_file(str(log), profile, parse_query({}, later_s), later_s, lambda _share: None)

    for simulated, mean_db in mean_db_of.items():
        dx = simulated.station
        t = sky.t[random.choice(sky.passes(dx.place, later_s, np.inf)[0])]
        sked, _notes = gather.sked_of(profile, parse_query({"dx": dx.call}, t), Span(t, t))
        strength = sked.learned.strength
        forecast = predict(sked, np.array([t]))
        yield Outcome(
            strength_db=simulated.strength_db,
            evenings=strength.heard_passes,
            error_db=strength.db - simulated.strength_db,
            sigma_db=strength.sigma_db,
            mean_error_db=mean_db - simulated.strength_db,
            chance=forecast.chance[0],
            assumed_chance=predict(replace(sked, memory=None), np.array([t])).chance[0],
            true_chance=true_chance(simulated, forecast, both_decoders[0], random),
        )


def scores(outcome):
    """The rows of the table. Each field of `outcome` is an array over the stations."""
    is_near = abs(outcome.error_db) <= 2
    z_scores = abs(outcome.error_db) / outcome.sigma_db
    is_faint = outcome.strength_db < FAINT_DB
    yield percentage("Strength within 2 dB, of all stations heard, %", is_near, least=67)
    yield percentage("... by the plain mean of the decodes, %", abs(outcome.mean_error_db) <= 2)
    groups = {
        "All": np.full(len(is_near), True),
        "Heard in one pass": outcome.evenings == 1,
        "Heard in five or more": outcome.evenings >= 5,
        "Heard only near their peaks": is_faint,
    }
    for name, rows in groups.items():
        if name != "All":
            yield percentage(f"{name}: within 2 dB, %", is_near[rows])
        yield Score("... mean error, dB", np.mean(outcome.error_db[rows]))
        yield percentage("... within the ±, %", z_scores[rows] <= 1, least=58, most=82)
        yield percentage("... within twice that, %", z_scores[rows] <= 2, least=90)

    errors = {"assumed": outcome.assumed_chance, "learned": outcome.chance}
    for name, chance in errors.items():
        points = 100 * np.mean(abs(chance - outcome.true_chance))
        most = 10 if name == "learned" else None
        yield Score(
            f"Chance on a later day, {name}: mean size of the error, points", points, most=most
        )
    excess = 100 * np.mean(outcome.chance - outcome.true_chance)
    yield Score("... mean chance less the truth, points", excess, least=-5, most=5)


def main():
    """Print the table, and return the exit status."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update({f"XDG_{kind}_HOME": folder for kind in ("CONFIG", "DATA", "CACHE")})
        outcome = Outcome(*np.transpose(list(outcomes(Path(folder)))))
    print("| Earlier passes | Simulated | Target |")
    print("|---|---|---|")
    table = list(scores(outcome))
    print(*table, sep="\n")
    return 0 if all(score.is_met for score in table) else 1


if __name__ == "__main__":
    sys.exit(main())
