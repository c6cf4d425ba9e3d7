"""Score the lock on angles that were measured on the air, beside two plain rivals.

Each angle is forecast from what its receiver had logged some minutes before, of any station. Exits
with 1 if the lock's uncertainty is too narrow; that a rival does better is only shown. Where the
lock has by then found the receiver mirrored, its forecast is turned back to the receiver's own
sense.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, fold
from emetui.core.callsigns import base_call
from emetui.core.forecast import predict
from emetui.core.modes import BANDS_MHZ, DEFAULT_MODE
from emetui.core.periods.decodes import Listener
from emetui.core.periods.read_result import ReadResult
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import FIRST_S, LAST_S, MINUTE, iso
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.logs import livecq
from emetui.formats.readings import parse_readings
from emetui.formats.text import decode
from emetui.formats.values.places import parse_place
from emetui.formats.values.quantities import parse_antenna
from emetui.history.as_of import readings_by

SPOTS = "on-air/spots.csv"
LINE_SPAN_S = 20 * MINUTE
"""The straight line goes through the angles of so long, up to the last that is known."""
LEAST_WITHIN = 50
"""The share of all the errors that must lie within one standard deviation, in per cent."""


class Lead(NamedTuple):
    """How far ahead a forecast is made, and how old the station's last angle may then be."""

    minutes: int
    most_minutes: int

    def __str__(self) -> str:
        return f"{self.minutes} to {self.most_minutes} min"


LEADS = (Lead(2, 4), Lead(10, 16), Lead(30, 45))


class Outcome(NamedTuple):
    """One measured angle, and the size of each forecast's error."""

    receiver: str
    call: str
    band: str
    t: float
    lead: Lead
    angles_known: int
    """How many angles of the same station were known when the forecast was made."""
    lock_deg: float
    last_angle_deg: float
    line_deg: float
    sigma_deg: float
    is_locked: bool
    is_mirrored: bool
    """Whether the lock had found the receiver mirrored."""


def along_a_line_deg(angles: list[Reading], t: float) -> float:
    """Where a straight line through the latest angles is at `t`. One angle alone is kept."""
    latest = [angle for angle in angles if angles[-1].t - angle.t <= LINE_SPAN_S]
    if len(latest) == 1:
        return latest[0].value
    unfolded_deg = np.unwrap([angle.value for angle in latest], period=180)
    _slope, at_t_deg = np.polyfit([angle.t - t for angle in latest], unfolded_deg, 1)
    return float(at_t_deg)


def outcome_of(angle: Reading, lead: Lead, found: ReadResult, listener: Listener) -> Outcome | None:
    """Forecast one angle. None if its station had no angle of the right age."""
    known = readings_by(found, listener, angle.t - lead.minutes * MINUTE)
    known = sorted((one for one in known if one.band == angle.band), key=lambda one: one.key)
    earlier = [one for one in known if one.kind.is_angle and one.station == angle.station]
    if not earlier or angle.t - earlier[-1].t > lead.most_minutes * MINUTE:
        return None
    sked = Sked(listener.home, angle.station, angle.freq_mhz, readings=tuple(known))
    forecast = predict(sked, np.array([angle.t]))
    if not forecast.up[0]:
        return None
    lock = forecast.rotation.lock
    is_mirrored = lock is not None and lock.is_mirrored
    as_logged_deg = -forecast.home_pol_deg[0] if is_mirrored else forecast.home_pol_deg[0]
    guesses_deg = [as_logged_deg, earlier[-1].value, along_a_line_deg(earlier, angle.t)]
    lock_deg, last_angle_deg, line_deg = abs(fold(np.array(guesses_deg) - angle.value)).tolist()
    return Outcome(
        receiver=listener.home.call,
        call=angle.station.call,
        band=angle.band,
        t=angle.t,
        lead=lead,
        angles_known=len(earlier),
        lock_deg=lock_deg,
        last_angle_deg=last_angle_deg,
        line_deg=line_deg,
        sigma_deg=float(forecast.faraday_sigma_deg[0]),
        is_locked=bool(forecast.locked[0]),
        is_mirrored=is_mirrored,
    )


def outcomes_of(text: str, spotter: livecq.Spotter, mirror: bool = False) -> Iterator[Outcome]:
    """The forecasts of one receiver's angles, at every lead."""
    lat_deg, lon_deg = parse_place(spotter.locator)
    # Only crossed antennas measure an angle.
    home = Station(lat_deg, lon_deg, call=spotter.call, antenna=parse_antenna("xpol"))
    listener = Listener(home, home, BANDS_MHZ["2m"], DEFAULT_MODE, mirror=mirror, has_dx=False)
    found = parse_readings(text, "the file", listener, (FIRST_S, LAST_S), LAST_S)
    for reading in found.readings:
        if reading.kind.is_angle:
            for lead in LEADS:
                if outcome := outcome_of(reading, lead, found, listener):
                    yield outcome


def all_outcomes(path: Path, only: list[str], mirrored: list[str]) -> list[Outcome]:
    """The forecasts for the receivers in an export: those of `only`, or else all."""
    text = decode(path.read_bytes(), path.name)
    table = livecq.find_table(text, path.name)
    if table is None:
        raise InputError(f"{path} is no export of LiveCQ")
    # A receiver may stand under two spellings of its call or place, and must count once.
    by_call: dict[str, livecq.Spotter] = {}
    with_angles = {row("spotter").upper() for row in table.rows() if row("rpol")}
    for spotter in livecq.spotters(table):
        if spotter.locator and spotter.call in with_angles:
            by_call.setdefault(base_call(spotter.call), spotter)
    for call in [*only, *mirrored]:
        if call not in by_call:
            raise InputError(f"{path} has no angles from {call}")
    outcomes: list[Outcome] = []
    for call in only or sorted(by_call):
        outcomes += outcomes_of(text, by_call[call], mirror=call in mirrored)
    return outcomes


def column(outcomes: list[Outcome], name: str) -> Floats:
    """One of the numbers of each outcome."""
    return np.array([getattr(outcome, name) for outcome in outcomes], float)


def within_percent(outcomes: list[Outcome]) -> float:
    """The share of the lock's errors that lie within its own standard deviation."""
    return float(100 * np.mean(column(outcomes, "lock_deg") <= column(outcomes, "sigma_deg")))


def row_of(name: str, outcomes: list[Outcome]) -> str:
    """The table's row for some outcomes of one lead."""
    paths = {(outcome.receiver, outcome.call, outcome.band) for outcome in outcomes}
    cells = [name, str(outcomes[0].lead), f"{len(outcomes)}, {len(paths)}"]
    for rival in ("lock_deg", "last_angle_deg", "line_deg"):
        errors_deg = column(outcomes, rival)
        cells.append(f"{errors_deg.mean():.1f}° ({np.median(errors_deg):.0f}°)")
    cells.append(f"{within_percent(outcomes):.0f} %")
    for state in ("is_locked", "is_mirrored"):
        cells.append(f"{100 * column(outcomes, state).mean():.0f} %")
    return f"| {' | '.join(cells)} |"


def excess_deg(outcomes: list[Outcome]) -> tuple[float, float]:
    """The lock's mean error less the last angle's, and the standard error of that.

    A path's angles err together, so each path counts as one sample. One alone gives NaN.
    """
    excesses_deg = column(outcomes, "lock_deg") - column(outcomes, "last_angle_deg")
    mean_deg = float(excesses_deg.mean())
    paths = [f"{outcome.receiver} {outcome.call} {outcome.band}" for outcome in outcomes]
    _, path_of = np.unique(paths, return_inverse=True)
    sums_deg = np.bincount(path_of, excesses_deg - mean_deg)
    if len(sums_deg) == 1:
        return mean_deg, np.nan
    return mean_deg, float(np.sqrt(len(sums_deg)) * sums_deg.std(ddof=1) / len(outcomes))


def print_excesses(outcomes: list[Outcome]) -> None:
    """Print by how much the lock errs more than the last angle, where two paths can tell."""
    print()
    for lead in LEADS:
        if of_lead := [outcome for outcome in outcomes if outcome.lead == lead]:
            mean_deg, sigma_deg = excess_deg(of_lead)
            if not np.isnan(sigma_deg):
                print(f"Lock less last angle, {lead}: {mean_deg:+.1f}° ± {sigma_deg:.1f}°")


def print_table(outcomes: list[Outcome]) -> bool:
    """Print the mean and median errors, of all and by receiver. Tell whether the target is met."""
    if not outcomes:
        print("No station has two angles near enough in time to score.")
        return False
    print(
        "| Receiver | Ahead | Angles, paths | Lock | Last angle | Straight line "
        '| Within the ± | "Locked" | Mirrored |'
    )
    print("|---" * 9 + "|")
    groups = {"All": outcomes}
    for outcome in outcomes:
        groups.setdefault(outcome.receiver, []).append(outcome)
    for name, group in groups.items():
        for lead in LEADS:
            if of_lead := [outcome for outcome in group if outcome.lead == lead]:
                print(row_of(name, of_lead))
    print_excesses(outcomes)
    is_met = within_percent(outcomes) >= LEAST_WITHIN
    if not is_met:
        print(f"MISSED: under {LEAST_WITHIN} % of the errors are within the ±")
    return is_met


def print_rows(outcomes: list[Outcome]) -> None:
    """Print every outcome as CSV."""
    writer = csv.writer(sys.stdout)
    writer.writerow(Outcome._fields)
    for outcome in outcomes:
        cells = outcome._asdict() | {"t": iso(outcome.t), "lead": outcome.lead.minutes}
        writer.writerow(round(c, 1) if isinstance(c, float) else c for c in cells.values())


def report(path: Path) -> bool:
    """Print the table for every receiver in an export, and tell whether the target is met."""
    return print_table(all_outcomes(path, only=[], mirrored=[]))


def main() -> int:
    """Do what the command line asks, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help=f"an export of LiveCQ, or a folder with {SPOTS}")
    calls = {"action": "append", "default": [], "type": str.upper, "metavar": "CALL"}
    parser.add_argument("--receiver", **calls, help="score only this one; repeatable")
    parser.add_argument("--mirror", **calls, help="its angles run anticlockwise; repeatable")
    parser.add_argument("--rows", action="store_true", help="print every forecast, as CSV")
    args = parser.parse_args()
    path = args.path / SPOTS if args.path.is_dir() else args.path
    try:
        outcomes = all_outcomes(path, args.receiver, args.mirror)
    except (InputError, OSError) as error:
        parser.error(str(error))
    if args.rows:
        print_rows(outcomes)
        return 0
    return 0 if print_table(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
