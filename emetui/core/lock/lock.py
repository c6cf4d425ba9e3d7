"""The lock's entry point: from a sked's readings to a belief for each row of a forecast."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.arrays import Floats, Ints
from emetui.core.geometry import Site, lat_lon_deg
from emetui.core.lock import selection
from emetui.core.lock.belief import Belief
from emetui.core.lock.error_model import Paths, sigma_deg
from emetui.core.lock.observations import ReceiverFaults, evidence_of
from emetui.core.lock.particle_filter import run_filter
from emetui.core.lock.posterior import Posterior
from emetui.core.lock.receiver import receiver_of
from emetui.core.lock.selection import Track
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.station import Station

SURE_FORECAST_DEG = 30.0
"""A reading is called far off only if the plain forecast's uncertainty is under this. Assumed."""
FEWEST_SNRS_TO_LOCK = 3
"""Fewer cannot tell a station's level from its polarity. Assumed."""
FEWEST_ANGLES_TO_LOCK = 3
"""Fewer cannot show a wild angle, nor which way the angle turns. Assumed."""

# A posterior takes a megabyte. A past stage's stays right, but the last is outdated by each new
# reading, so only as many of those are kept as a short list of stations needs.
_run_past_stage = lru_cache(maxsize=32)(run_filter)
_run_last_stage = lru_cache(maxsize=12)(run_filter)


def forget_posteriors() -> None:
    """Free the filter's cached results, when so much is heard that none will be used again."""
    _run_past_stage.cache_clear()
    _run_last_stage.cache_clear()


class Served(NamedTuple):
    """The rows of a forecast that one belief speaks for."""

    rows: Ints
    belief: Belief


class Lock(NamedTuple):
    """What is believed of a forecast's rows, and what became of each reading."""

    served: list[Served]
    """The beliefs, each with its rows. A row is in one of these at most."""
    weight: Floats
    """For each row, how much its belief counts against the plain forecast: from 1 down to 0.

    It is 0 far from any reading.
    """
    verdicts: dict[Reading, str]
    """Each reading's verdict: 'used', 'far off' (but used), 'wild' (an outlier) or 'no Moon'.

    A reading that was not looked at has none.
    """
    is_mirrored: bool = False
    """Whether the angles made at the sked's home were found to run anticlockwise, and are taken so.

    It is the same for any DX. Where the rows span several sessions, one of them is enough.
    """


def lock(sked: Sked, paths: Paths) -> Lock | None:
    """Take the sked's readings through the filter; None if neither end made any near these times.

    `paths` are of one DX at many times, or of many stations that differ only in place.
    """
    ends = sked.home.locator, sked.dx.locator
    readings = [reading for reading in sked.readings if reading.home.locator in ends]
    result = Lock([], np.zeros(len(paths.t)), {})
    is_mirrored = False
    for session in selection.sessions(readings):
        weight = session.weight(paths.t)
        rows = np.flatnonzero(weight)
        if len(rows):
            receiver = receiver_of(sked, session.readings)
            is_mirrored |= receiver.is_mirrored
            outcome = _lock_session(sked, receiver, paths.part(rows), session.readings)
            result.served.extend(Served(rows[part], belief) for part, belief in outcome.served)
            result.weight[rows] = weight[rows]
            result.verdicts.update(outcome.verdicts)
    return result._replace(is_mirrored=is_mirrored) if result.weight.any() else None


class _Outcome(NamedTuple):
    """The beliefs and the verdicts from one session's readings."""

    served: list[Served]
    verdicts: dict[Reading, str]


def _lock_session(
    sked: Sked, receiver: ReceiverFaults, paths: Paths, readings: list[Reading]
) -> _Outcome:
    """Lock from the end that made more readings, so that swapping the stations changes nothing."""
    if sked.home.locator == sked.dx.locator:
        return _lock_from_home(sked, receiver, paths, readings, [])
    made_at_home = [reading for reading in readings if reading.home.locator == sked.home.locator]
    made_at_dx = [reading for reading in readings if reading.home.locator == sked.dx.locator]
    # The locators break a tie, the same way from either end.
    if (len(made_at_home), sked.home.locator) > (len(made_at_dx), sked.dx.locator):
        return _lock_from_home(sked, receiver, paths, made_at_home, made_at_dx)

    swapped = _swapped(sked)
    dx_receiver = receiver_of(swapped, made_at_dx)
    from_dx = _lock_from_home(swapped, dx_receiver, paths.swapped(), made_at_dx, made_at_home)
    served = [Served(rows, belief._replace(is_swapped=True)) for rows, belief in from_dx.served]
    return _Outcome(served, from_dx.verdicts)


def _swapped(sked: Sked) -> Sked:
    known = sked.ionosphere
    ionosphere = replace(known, home_tec=known.dx_tec, dx_tec=known.home_tec)
    return replace(sked, home=sked.dx, dx=sked.home, ionosphere=ionosphere)


def _lock_from_home(
    sked: Sked,
    receiver: ReceiverFaults,
    paths: Paths,
    made_at_home: list[Reading],
    made_at_dx: list[Reading],
) -> _Outcome:
    """The lock from home's readings, and those of the DX's that can be turned round."""
    original_of = _as_if_made_at_home(made_at_dx, sked.home)
    result = _Outcome([], {})
    _lock_all_rows(result, sked, receiver, paths, [*made_at_home, *original_of])
    for turned, original in original_of.items():
        if turned in result.verdicts:
            result.verdicts[original] = result.verdicts.pop(turned)
    return result


def _as_if_made_at_home(made_at_dx: list[Reading], home: Station) -> dict[Reading, Reading]:
    """Map each of the DX's readings of home, as home would have made it, to its original.

    A reading whose kind has no counterpart at the other end is left out.
    """
    original_of = {}
    for reading in made_at_dx:
        kind = reading.kind.at_other_end
        if kind is not None and reading.station.is_same(home):
            # `doing` told what home was doing, so it says nothing of the DX.
            turned = reading._replace(
                station=reading.home, home=reading.station, kind=kind, doing=None
            )
            original_of[turned] = reading
    return original_of


def _lock_all_rows(
    result: _Outcome, sked: Sked, receiver: ReceiverFaults, paths: Paths, readings: list[Reading]
) -> None:
    """Add to `result` the beliefs for all rows, grouped by anchor, and the readings' verdicts."""
    usable = []
    for reading, has_moon in zip(readings, selection.has_moon(sked, readings), strict=True):
        if not has_moon:
            result.verdicts[reading] = "no Moon"
        elif not selection.is_angle_of_circular(reading):
            usable.append(reading)
    tracks = selection.tracks_of(usable)
    if not tracks:
        return

    anchor_of_row = _anchor_of_each_row(sked, paths, tracks)
    for index, anchor in enumerate(tracks):
        rows = np.flatnonzero(anchor_of_row == index)
        if len(rows):
            _lock_rows(result, sked, receiver, paths, rows, tracks, anchor)


def _is_own(track: Track, sked: Sked) -> bool:
    """Whether the track is of the sked's own DX and band."""
    return track.station.is_same(sked.dx) and track.band == sked.band


def _anchor_of_each_row(sked: Sked, paths: Paths, tracks: list[Track]) -> Ints:
    """For each row, the index of its anchor: the sked's own track, or else the most telling."""
    for index, track in enumerate(tracks):
        if _is_own(track, sked):
            return np.full(len(paths.t), index)
    _, far_up = paths.up
    places = Site(*lat_lon_deg(far_up))
    return np.broadcast_to(selection.anchors(tracks, places, sked.band), paths.t.shape)


def _lock_rows(
    result: _Outcome,
    sked: Sked,
    receiver: ReceiverFaults,
    paths: Paths,
    rows: Ints,
    tracks: list[Track],
    anchor: Track,
) -> None:
    """Add to `result` a belief for each stage that serves any of `rows`, which share an anchor."""
    rows_left = rows
    for stage in selection.stages(tracks, anchor):
        is_served = paths.t[rows_left] <= stage.until_s
        served = rows_left[is_served]
        rows_left = rows_left[~is_served]
        if not len(served):
            continue

        evidence = evidence_of(sked, stage.tracks, receiver)
        is_last = stage.until_s == np.inf
        posterior = _run_last_stage(evidence) if is_last else _run_past_stage(evidence)
        own = evidence.tracks[-1].observations if _is_own(anchor, sked) else ()
        is_earned = any(map(_earns_a_lock, stage.tracks))
        belief = Belief(sked, is_swapped=False, posterior=posterior, own=own, is_earned=is_earned)
        result.served.append(Served(served, belief))
        readings = [reading for track in stage.tracks for reading in track.readings]
        result.verdicts.update(zip(readings, verdicts(posterior, anchor), strict=True))


def _earns_a_lock(track: Track) -> bool:
    kinds = [reading.kind for reading in track.readings]
    snr_count = sum(kind.sets_level and not kind.is_matched for kind in kinds)
    angle_count = sum(kind.is_angle for kind in kinds)
    return snr_count >= FEWEST_SNRS_TO_LOCK or angle_count >= FEWEST_ANGLES_TO_LOCK


def verdicts(posterior: Posterior, anchor: Track) -> list[str]:
    """For each observation: 'wild', 'far off' or 'used'.

    It is wild if it is more likely an outlier than not. It is far off if it is the anchor's, and
    agrees with a sure forecast only through a bias or a fixed antenna turned by 90 degrees.
    """
    is_wild = posterior.outlier_probability > 0.5
    wrong_antenna_probability = np.full(len(is_wild), posterior.bias_probability)
    if anchor.station.antenna.sends is Planes.ONE:
        wrong_antenna_probability += posterior.is_switched.mean(axis=0)
    is_forecast_sure = sigma_deg(posterior.paths) < SURE_FORECAST_DEG
    can_be_far_off = (posterior.is_of_last_track & is_forecast_sure)[posterior.last_rows]
    is_far_off = (wrong_antenna_probability > 0.5) & can_be_far_off
    return list(np.select([is_wild, is_far_off], ["wild", "far off"], "used").tolist())
