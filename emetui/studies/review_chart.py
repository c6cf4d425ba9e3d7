"""One station's pass as a chart: what was heard, over what had been expected."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from emetui.core import uncertainty
from emetui.core.arrays import Floats, fold
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.lock.selection import FADED_S
from emetui.core.span import MINUTE
from emetui.render import words
from emetui.render.charts.plot import BAND_KEY, DEAF_KEY, DECODE, SILENCE, Plot, StripCell, key
from emetui.render.charts.scales import Scale, round_scale, threshold_scale
from emetui.render.lines import Line
from emetui.studies.review import FOLLOWS_WITHIN_S, ReviewRow, column

FRAME_LINES = 3
"""The title, the strip of chances and the time axis."""
_SHORTEST_S = 20 * MINUTE
_HEADROOM_DB = 2
_EXPECTED_ROLE = "home bold"
_LIKELY = StripCell("80%+", "good", ("=", "good-strip"))
_EVEN = StripCell("50%+", "fair", ("-", "fair-strip"))
_UNLIKELY = StripCell("<50%", "poor", (".", "poor-strip"))
_NO_CHANCE = StripCell("", "dim", (" ", ""))


class _Timeline:
    """A time axis with every minute of some rows, onto which to spread a figure of each row."""

    def __init__(self, rows: Sequence[ReviewRow]) -> None:
        self.rows = rows
        self._row_s = column(rows, "t")
        last_s = max(rows[-1].t, rows[0].t + _SHORTEST_S)
        self.t: Floats = np.union1d(np.arange(rows[0].t, last_s + 1, MINUTE), self._row_s)
        self._is_covered = np.isin(self.t, self._row_s)
        for before, after in pairwise(rows):
            if after.t - before.t <= FOLLOWS_WITHIN_S:
                self._is_covered |= (before.t < self.t) & (self.t < after.t)

    def of(self, values: Floats) -> Floats:
        """Interpolate a value for each row onto `t`. It is NaN across a long gap between rows."""
        return np.where(self._is_covered, np.interp(self.t, self._row_s, values), np.nan)

    def held(self, values: Floats) -> Floats:
        """Like `of`, but each value stands until the next, and is not interpolated."""
        latest = np.searchsorted(self._row_s, self.t, "right") - 1
        return np.where(self._is_covered, values[latest], np.nan)


def chart(name: str, rows: Sequence[ReviewRow], width: int, height: int) -> list[Line]:
    """The last pass in a station's rows. It shows the angle if most periods have one, else SNRs."""
    timeline = _Timeline(_last_pass(rows))
    has_angle = ~np.isnan(column(timeline.rows, "pol_deg"))
    draw = _angles if has_angle.mean() > 0.5 else _snrs
    plot, title = draw(name, timeline, width, height - FRAME_LINES)
    return [title, *plot.lines(), _chances(timeline, plot), plot.time_axis()]


def _last_pass(rows: Sequence[ReviewRow]) -> Sequence[ReviewRow]:
    gaps = np.flatnonzero(np.diff(column(rows, "t")) > FADED_S)
    return rows[gaps[-1] + 1 :] if len(gaps) else rows


def _snrs(name: str, timeline: _Timeline, width: int, height: int) -> tuple[Plot, Line]:
    rows = timeline.rows
    plot = Plot(timeline.t, width, height, _snr_scale(rows, height))
    if (threshold_db := _threshold_db(rows)) is not None:
        plot.threshold(threshold_db)
    plot.band(timeline.of(column(rows, "low_snr_db")), timeline.of(column(rows, "high_snr_db")))
    expected_db = timeline.of(column(rows, "expected_snr_db"))
    plot.curve(expected_db, _EXPECTED_ROLE)

    keys = []
    if any(row.is_decoded for row in rows):
        keys.append(key(DECODE, "decoded"))
    if not all(row.is_decoded for row in rows):
        keys.append(key(SILENCE, "silent"))
    for row in rows:
        if not row.is_decoded:
            plot.mark(row.t, None, SILENCE)
        elif not np.isnan(row.snr_db):
            plot.mark(row.t, row.snr_db, DECODE)
    keys += _keys_of_the_forecast(plot, expected_db)
    if plot.has_threshold:
        keys.append(DEAF_KEY)
    return plot, plot.title(f"{name}, dB", keys)


def _threshold_db(rows: Sequence[ReviewRow]) -> float | None:
    """The rows' last known threshold, since it is a contact's only once the station is heard."""
    thresholds_db = _known(column(rows, "threshold_db"))
    return float(thresholds_db[-1]) if len(thresholds_db) else None


def _snr_scale(rows: Sequence[ReviewRow], height: int) -> Scale:
    """A scale that holds the decodes, the threshold and all above it, but not a null's depth."""
    heard_db = _known(column(rows, "snr_db")).tolist()
    expected_db = _known(column(rows, "expected_snr_db")).tolist()
    threshold_db = _threshold_db(rows)
    if threshold_db is None:
        # The Moon was outside the limits throughout, so nothing was expected.
        return round_scale(min(heard_db, default=-30), max(heard_db, default=0), height)
    low_db = min([threshold_db - _HEADROOM_DB, *heard_db])
    high_db = max([threshold_db, *heard_db, *expected_db]) + _HEADROOM_DB
    return threshold_scale(low_db, high_db, threshold_db, height)


def _angles(name: str, timeline: _Timeline, width: int, height: int) -> tuple[Plot, Line]:
    rows = timeline.rows
    plot = Plot(timeline.t, width, height, Scale(-90, 90))
    plot.period = 180
    sigma_deg = column(rows, "pol_sigma_deg")
    # A guess was no forecast, and is not drawn as one.
    row_deg = np.where(sigma_deg > UNSURE_SIGMA_DEG, np.nan, column(rows, "expected_pol_deg"))
    is_known = ~np.isnan(row_deg)
    row_deg[is_known] = np.unwrap(row_deg[is_known], period=180)
    expected_deg = fold(timeline.of(row_deg))
    reach_deg = uncertainty.SIGMAS * timeline.of(sigma_deg)
    plot.band(expected_deg - reach_deg, expected_deg + reach_deg)
    plot.curve(expected_deg, _EXPECTED_ROLE)
    for row in rows:
        if not row.is_decoded:
            plot.mark(row.t, None, SILENCE)
        elif not np.isnan(row.pol_deg):
            plot.mark(row.t, row.pol_deg, DECODE)
    keys = [key(DECODE, "heard"), *_keys_of_the_forecast(plot, expected_deg)]
    return plot, plot.title(f"{name}, degrees", keys)


def _keys_of_the_forecast(plot: Plot, expected: Floats) -> list[Line]:
    keys = []
    if not np.isnan(expected).all():
        keys.append(key(("--", _EXPECTED_ROLE), "expected 10 min before"))
    if plot.has_band:
        keys.append(BAND_KEY)
    return keys


def _chances(timeline: _Timeline, plot: Plot) -> Line:
    """The strip of what chance had been given."""
    rows = timeline.rows
    chances = np.where(column(rows, "has_chance"), column(rows, "home_chance"), np.nan)
    stretches = []
    for chance in timeline.held(chances)[plot.centres]:
        if np.isnan(chance):
            stretches.append(_NO_CHANCE)
        elif chance >= words.LIKELY:
            stretches.append(_LIKELY)
        elif chance >= words.EVEN:
            stretches.append(_EVEN)
        else:
            stretches.append(_UNLIKELY)
    return plot.strip("said", stretches)


def _known(values: Floats) -> Floats:
    return np.asarray(values[~np.isnan(values)])
