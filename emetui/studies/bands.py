"""One pass on four bands."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emetui.core.forecast import Forecast, predict
from emetui.core.modes import BANDS_MHZ
from emetui.core.plan.passes import PassSummary, summarise, whole_pass
from emetui.core.polarity import Path
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE, iso
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render import words
from emetui.render.chart import BOTH_WAYS, chart, chart_height
from emetui.render.export import Record
from emetui.render.lines import Line, rule, tiled

_BANDS = ("6m", "2m", "70cm", "23cm")
_HEADER = "Band  Rotation, deg  Peak/h Two-way One-way None  Openings over 6 min  Chance"
_ROTATION = "{faraday_min_deg:z6.0f} {faraday_max_deg:z6.0f} {peak_rate_deg_h:7.0f} "
_SHARES = (
    "{two_way_share:7.0%} {one_way_share:7.0%} {dead_share:4.0%}  "
    "{openings:2}, mean {mean_opening_min:4.0f} min   "
)


class BandStudy(NamedTuple):
    forecast: Forecast
    summary: PassSummary


def compare(profile: Profile, query: Query, sked: Sked, from_s: float) -> list[BandStudy]:
    """Each band with the antennas and rigs that the book gives for it."""
    t, studies = whole_pass(sked, from_s), []
    for band in _BANDS:
        on_band = profile.path(profile.on_band(profile.with_home(query), BANDS_MHZ[band]))
        forecast = predict(replace(on_band, ionosphere=sked.ionosphere, readings=sked.readings), t)
        studies.append(BandStudy(forecast, summarise(forecast, slice(None))))
    return studies


def record(study: BandStudy) -> Record:
    faraday_deg, summary = study.forecast.faraday_deg, study.summary
    return {
        "band": study.forecast.sked.band,
        "freq_mhz": study.forecast.sked.freq_mhz,
        "start_utc": iso(summary.start_s),
        "end_utc": iso(summary.end_s),
        "faraday_min_deg": float(faraday_deg.min()),
        "faraday_max_deg": float(faraday_deg.max()),
        "peak_rate_deg_h": float(abs(np.diff(faraday_deg)).max(initial=0)) * HOUR / MINUTE,
        "two_way_share": summary.shares[Path.TWO_WAY],
        "one_way_share": summary.shares[Path.HOME_ONLY] + summary.shares[Path.DX_ONLY],
        "dead_share": summary.shares[Path.NONE],
        "openings": len(summary.openings_s),
        "mean_opening_min": float(np.mean(summary.openings_s or 0)) / 60,
        "longest_opening_min": max(summary.openings_s, default=0.0) / 60,
        "chance": summary.chance,
    }


def _row(study: BandStudy) -> Line:
    figures = record(study)
    line = [(f"{study.forecast.sked.band:6}", "strong"), (_ROTATION.format(**figures), "")]
    if not study.forecast.has_odds:
        return [*line, ("Circular: a chance needs both rigs, or decodes.", "dim")]
    return [*line, (_SHARES.format(**figures) + words.chance(study.summary.chance).rjust(7), "")]


def lines(studies: list[BandStudy], width: int, height: int) -> list[Line]:
    first = studies[0]
    ends = f"{words.station(first.forecast.sked.home)} to {words.station(first.forecast.sked.dx)}"
    when = f"{words.day_and_clock(first.summary.start_s)} to {words.clock(first.summary.end_s)}"
    has_angles = any(one.forecast.sked.is_linear for one in studies)
    head = [[(f"{ends}, {when}", "strong"), *BOTH_WAYS * has_angles], [(_HEADER, "strong")]]
    head += map(_row, studies)
    across = 4 if width >= 200 else 2
    tall = chart_height((height - len(head)) // (4 // across), 7)
    blocks = []
    for study in studies:
        view = "mismatch" if study.forecast.sked.is_linear else "spread"
        drawn = chart(study.forecast, slice(None), view, width // across - 1, tall).lines
        note = "  the pace is typical, the angles a guess" if study.summary.unsure else ""
        note = note if len(note) < width // across - 8 else "  (angles a guess)"
        note = "  spread, Hz" if view == "spread" else note
        title = rule([(study.forecast.sked.band, "strong"), (note, "dim")], width // across - 1)
        blocks.append([title, *drawn[1:]])
    return head + tiled(blocks, width, across)
