"""What comes next, seen from one minute of a forecast."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, fold
from emetui.core.forecast import Forecast
from emetui.core.plan.best_slot import best_slot
from emetui.core.sked import HOME
from emetui.core.span import MINUTE

_CLEARLY_BETTER = 0.08
"""Assumed: a slot whose chance is higher than now by less than this is not worth waiting for."""
_LIKELY = 0.6
"""Assumed: an opening or a fade is named only if its probability rises to this."""

# Assumed: a change begins where its probability gains this much within this time. Where the chance
# only drifts, the minute in which it passes one half could as well be hours away.
_LEAST_GAIN = 0.03
_GAIN_WITHIN_S = 15 * MINUTE

# Assumed: a null is likely to be met at some time if the likeliest angle goes this far into it,
# in degrees and in standard deviations.
_INTO_NULL_DEG = 10.0
_INTO_NULL_SIGMAS = 0.5


class Outlook(NamedTuple):
    """Later rows of the forecast. Each is None if this pass has no such thing in view."""

    moonset: int | None
    closes: int | None
    """The row where a two-way path is next likely to close; after `opens`, if it is closed now."""
    opens: int | None
    """The row where it is next likely to open; after `closes`, if it is open now."""
    guessed_null: int | None
    """Where a null is likely to be met, even if no one minute is likely to lie in it."""
    sure_until: int | None
    """Where the lock ends."""


def outlook(forecast: Forecast, row: int) -> Outlook:
    """What lies ahead of a row that has the Moon, up to moonset."""
    moonset = _first(~forecast.up, range(row, len(forecast)))
    ahead = range(row, moonset or len(forecast))
    guessed_null = _guessed_null(forecast, ahead)

    if forecast.is_open[row]:
        closes, opens = _likely_change(
            forecast.t, ~forecast.is_open, 1 - forecast.two_way_chance, ahead
        )
        if guessed_null and closes and forecast.is_clear[guessed_null:closes].any():
            # That null comes and goes before this one, and so is the one to name.
            closes = opens = None
    else:
        opens, closes = _likely_change(forecast.t, forecast.is_open, forecast.two_way_chance, ahead)

    return Outlook(
        moonset=moonset,
        closes=closes,
        opens=opens,
        guessed_null=guessed_null,
        sure_until=_first(~forecast.locked, ahead[1:]),
    )


def better_slot(forecast: Forecast, row: int, moonset: int | None) -> int | None:
    """Where the best slot in the rest of the pass begins, if it is clearly better than now."""
    slot = best_slot(forecast, slice(row, moonset or len(forecast)))
    assert slot
    gain = forecast.contacts.chance(slot.start) - forecast.contacts.chance(row)
    return slot.start if gain > _CLEARLY_BETTER else None


def heard_again(forecast: Forecast, row: int, moonset: int | None) -> int | None:
    """The next row before `moonset` in which home is at least as likely as not to hear the DX."""
    return _first(forecast.chances[HOME] >= 0.5, range(row, moonset or len(forecast)))


def _first(happens: Bools, rows: range) -> int | None:
    found = np.flatnonzero(happens[rows.start : rows.stop])
    return rows.start + int(found[0]) if len(found) else None


def _runs(holds: Bools, rows: range) -> Iterator[range]:
    """Each run of these rows in which something holds."""
    edges = np.flatnonzero(np.diff(holds[rows.start : rows.stop], prepend=False, append=False))
    for start, stop in rows.start + edges.reshape(-1, 2):
        yield range(start, stop)


def _likely_change(
    t: Floats, has_changed: Bools, probability: Floats, ahead: range
) -> tuple[int | None, int | None]:
    """Where the first change that becomes likely begins, and where it ends if that is in view."""
    for run in _runs(has_changed, ahead):
        likely_from = _first(probability >= _LIKELY, run)
        if likely_from is None:
            continue
        ends = run.stop if run.stop < ahead.stop else None
        if likely_from == run.start:
            return run.start, ends
        for row in run:
            soon = max(np.searchsorted(t, t[row] + _GAIN_WITHIN_S, "right"), row + 2)
            highest = probability[row : min(soon, run.stop)].max()
            if highest - probability[row] >= _LEAST_GAIN:
                return row, ends
    return None, None


def _guessed_null(forecast: Forecast, ahead: range) -> int | None:
    """Where the likeliest angle enters a null, if it goes well into it while it is still known."""
    if not forecast.is_clear[ahead.start] or not any(forecast.angle_counts):
        return None
    twists_deg = np.array([way.twist_deg for way in forecast.ways])
    for run in _runs(~forecast.is_clear, ahead):
        rows = slice(run.start, run.stop)
        turned_deg = abs(fold(twists_deg[:, rows] - twists_deg[:, [run.start - 1]])).max(axis=0)
        sigma_deg = _INTO_NULL_SIGMAS * forecast.faraday_sigma_deg[rows]
        is_well_into = turned_deg >= np.maximum(sigma_deg, _INTO_NULL_DEG)
        if (is_well_into & ~forecast.unsure[rows]).any():
            return run.start
    return None
