"""Comparing one Moon pass on four bands."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emetui.core.contact.rhythm import PassShares, pass_shares
from emetui.core.forecast import Forecast, predict
from emetui.core.level import Basis
from emetui.core.modes import BANDS_MHZ
from emetui.core.plan.passes import whole_pass
from emetui.core.polarity import WhoHears
from emetui.core.sked import HOME, Sked
from emetui.core.span import HOUR, MINUTE, iso
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render import words
from emetui.render.charts.angle_views import lane
from emetui.render.charts.canvas import Canvas
from emetui.render.charts.chart import who_hears
from emetui.render.charts.plot import labelled
from emetui.render.charts.scales import Scale
from emetui.render.export import Record
from emetui.render.lines import Line, rule

_BANDS = ("6m", "2m", "70cm", "23cm")
_HEADER = "Band  Faraday from     to  Max deg/h  Two-way One-way None  Openings to expect"
_ROTATION = "{faraday_min_deg:z12.0f} {faraday_max_deg:z6.0f} {peak_rate_deg_h:10.0f}  "
_SHARES = (
    "{two_way_share:7.0%} {one_way_share:7.0%} {dead_share:4.0%}  "
    "{openings:2} of {mean_opening_min:.0f} min each"
)
_LEAST_LANE_ROWS = 2
_KEY = "Degrees off your antenna, and who hears; on 6 m and 2 m as on a typical day"


class BandStudy(NamedTuple):
    """The pass on one band."""

    forecast: Forecast
    expected: PassShares


def compare(profile: Profile, query: Query, sked: Sked, from_s: float) -> list[BandStudy]:
    """The pass at or after `from_s` on each band, with the book's antennas and rigs for it."""
    t = whole_pass(sked, from_s)
    studies = []
    for band in _BANDS:
        on_band = profile.path(profile.on_band(profile.with_home(query), BANDS_MHZ[band]))
        informed = replace(
            on_band, ionosphere=sked.ionosphere, readings=sked.readings, memory=sked.memory
        )
        # With no level of its own a band has the papers' fixed margin, so that bands compare.
        forecast = predict(replace(informed, saved_margin_db=informed.fixed_margin_db), t)
        studies.append(BandStudy(forecast, pass_shares(forecast.one_period)))
    return studies


def record(study: BandStudy) -> Record:
    """One band's figures."""
    sked = study.forecast.sked
    faraday_deg = study.forecast.faraday_deg
    # The lock's likeliest angle can jump from one half turn to another, which is no rotation.
    steps_deg = np.diff(faraday_deg - study.forecast.correction_deg)
    t = study.forecast.t
    expected = study.expected
    return {
        "band": sked.band,
        "freq_mhz": sked.freq_mhz,
        "start_utc": iso(t[0]),
        "end_utc": iso(t[-1]),
        "faraday_min_deg": float(faraday_deg.min()),
        "faraday_max_deg": float(faraday_deg.max()),
        "peak_rate_deg_h": float(abs(steps_deg).max(initial=0)) * HOUR / MINUTE,
        "two_way_share": expected.shares[WhoHears.TWO_WAY],
        "one_way_share": expected.shares[WhoHears.HOME_ONLY] + expected.shares[WhoHears.DX_ONLY],
        "dead_share": expected.shares[WhoHears.NONE],
        "openings": round(expected.openings),
        "mean_opening_min": expected.mean_opening_s / MINUTE,
        "longest_opening_min": expected.longest_opening_s / MINUTE,
        "chance": float(study.forecast.chance.mean()),
    }


def _row(study: BandStudy) -> Line:
    """One band's line. Its shares and openings are expected values, which hold even for a guess."""
    forecast = study.forecast
    figures = record(study)
    line = [(f"{forecast.sked.band:6}", "strong"), (_ROTATION.format(**figures), "")]
    if forecast.basis() is Basis.NONE:
        return [*line, ("Who hears needs both rigs, or decodes.", "dim")]
    return [*line, (_SHARES.format(**figures), "")]


def lines(studies: list[BandStudy], width: int, height: int, in_ascii: bool) -> list[Line]:
    """The figures of each band, and then their plots, one over another on one time axis."""
    first = studies[0]
    ends = " to ".join(map(words.station, first.forecast.sked.ends))
    when = f"{words.day_and_clock(first.forecast.t[0])} to {words.clock(first.forecast.t[-1])}"
    shown: list[Line] = [[(f"{ends}, {when}", "strong")], [(_HEADER, "strong")]]
    shown += map(_row, studies)

    shown.append(rule([(_KEY, "title")], width))

    # Each band has its strip, and all share the axis.
    linear_count = sum(study.forecast.sked.is_linear for study in studies)
    room = height - len(shown) - len(studies) - 1
    lane_rows = max(room // max(linear_count, 1), _LEAST_LANE_ROWS)
    for study in studies:
        forecast = study.forecast
        canvas = Canvas(forecast, slice(None), width, lane_rows, in_ascii)
        plot = canvas.plot(Scale(bottom=90, top=0))
        if not forecast.sked.is_linear:
            shown.append(
                labelled(forecast.sked.band, [(" Circular: polarity does not matter.", "dim")])
            )
            continue
        lane(canvas, plot, HOME, lane_rows, forecast.sked.band)
        shown += plot.lines()
        shown.append(plot.strip("", who_hears(forecast, slice(None), plot)))
    return [*shown, plot.time_axis()]
