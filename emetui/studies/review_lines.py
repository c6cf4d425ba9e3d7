"""The review in words: how far off the forecast was, and whether its chances held."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, assert_never

import numpy as np

from emetui.core import scores
from emetui.core.arrays import fold
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.scores import Errors, Reliability, Verdict
from emetui.core.span import DAY, MINUTE, stamp
from emetui.errors import counted
from emetui.query.past import Sources
from emetui.render import words
from emetui.render.lines import Line, flowed, indented, wrapped
from emetui.studies import review_chart
from emetui.studies.review import FOLLOWS_WITHIN_S, Review, ReviewRow, column

_BAD_SNR_ERROR_DB = 4.0
"""Assumed: twice what fading alone makes a forecast err by."""
_BAD_ANGLE_ERROR_DEG = 30.0
"""Assumed. A blind guess errs by 45 degrees."""
# Assumed: differences between two errors that are too small to name, and a bias that is not.
_NEGLIGIBLE_DB = 0.2
_NEGLIGIBLE_DEG = 1.0
_NOTABLE_BIAS_DB = 2.0
_CLASSES_OF_CHANCE = (words.EVEN, words.LIKELY)
_LABEL_WIDTH = 8
_FEWEST_CHART_LINES = 8
_USUAL_CHART_LINES = 13
_MOST_CHART_LINES = 19


class _Finding(NamedTuple):
    """A sentence of figures, and the verdict on them with its colour's role."""

    figures: str
    verdict: str = ""
    role: str = "dim"


def title(review: Review) -> str:
    """Whose pass it is, and when."""
    path = review.path
    whom = words.station(path.dx) if review.has_dx else counted(len(review.by_station), "station")
    first_s = review.rows[0].t
    last_s = review.rows[-1].t
    last = words.clock(last_s)
    if last_s - first_s >= DAY:
        last = stamp(last_s)
    return f"{whom} at {words.station(path.home)}, {path.band}, {stamp(first_s)} to {last} UTC"


def nothing(sources: Sources, when: str = "") -> str:
    """Why there is nothing to review. `when` is words for the time that was searched."""
    query = sources.query
    path = sources.profile.path(query)
    whom = f" of {path.dx.name}" if query.has_dx else ""
    band = "" if sources.any_band else f" on {path.band}"
    if query.readings:
        kind = "readings"
        source = " or ".join(query.readings)
        hint = "A decode counts if it is sure, came by the Moon, and its station's place is known."
    else:
        kind = "stored readings"
        source = path.home.name
        hint = "To review a log such as ALL.TXT, add --readings FILE."
    return f"Nothing to review: {source} has no {kind}{whom}{band}{when}. {hint}"


def report(review: Review, width: int, height: int, charted: int = 0) -> list[Line]:
    """The title, a chart of one station, the verdicts on all, and a list of them if several.

    `charted` counts from the station with the most periods. The chart takes the height to spare.
    """
    by_station = review.by_station
    name, rows = list(by_station.items())[charted]
    above = wrapped(title(review), width, "strong")
    heading = [("Of all the stations together:", "dim")] if len(by_station) > 1 else []
    below = [heading, *verdicts(review.rows, width)]
    spare = height - len(above) - len(below)
    stations = []
    if len(by_station) > 1:
        stations = [[], *_stations(by_station, name)]
        spare = max(spare - len(stations), min(spare, _USUAL_CHART_LINES))
    chart_height = min(max(spare, _FEWEST_CHART_LINES), _MOST_CHART_LINES)
    return [*above, *review_chart.chart(name, rows, width, chart_height), *below, *stations]


def _stations(by_station: Mapping[str, list[ReviewRow]], charted: str) -> list[Line]:
    """A line for each station, under a heading."""
    lines: list[Line] = [[("  Station    Decoded  Mean error, dB  By averaging", "strong")]]
    for name, rows in by_station.items():
        decoded = f"{sum(row.is_decoded for row in rows)}/{len(rows)}"
        figures = f"{decoded:>7}"
        if errors := _snr_errors(rows):
            figures += f" {errors.forecast:15.1f} {errors.rule:13.1f}"
        mark = ">" if name == charted else " "
        lines.append([(f"{mark} {name:10} ", "strong"), (figures, "")])
    return lines


def verdicts(rows: Sequence[ReviewRow], width: int) -> list[Line]:
    """A few lines on how the forecast did in these periods."""
    lines = []
    for label, findings in (
        ("SNR", _snr_findings(rows)),
        ("Angle", _angle_findings(rows)),
        ("Chance", _chance_findings(rows)),
    ):
        paragraph = [line for finding in findings for line in _laid_out(finding, width)]
        if paragraph:
            first, *rest = paragraph
            lines += [
                [(label.ljust(_LABEL_WIDTH), "strong"), *first],
                *indented(rest, _LABEL_WIDTH),
            ]
    return lines


def _laid_out(finding: _Finding, width: int) -> list[Line]:
    room = width - _LABEL_WIDTH
    parts = [*wrapped(finding.figures, room), *wrapped(finding.verdict, room, finding.role)]
    return flowed(parts, room, gap=" ")


# The SNR and the angle


def _snr_errors(rows: Sequence[ReviewRow]) -> Errors | None:
    """The errors of the expected SNR, beside those of averaging the last decodes."""
    heard_db = column(rows, "snr_db")
    of_forecast = column(rows, "expected_snr_db") - heard_db
    of_average = column(rows, "recent_snr_db") - heard_db
    return scores.errors(of_forecast, of_average, _NEGLIGIBLE_DB)


def _snr_findings(rows: Sequence[ReviewRow]) -> list[_Finding]:
    if np.isnan(column(rows, "snr_db")).all():
        return []
    errors = _snr_errors(rows)
    if errors is None:
        return [_Finding("No decode came ten minutes or more after another.", "Nothing to judge.")]
    figures = (
        f"Over {counted(errors.periods, 'decode')} the forecast's mean error was "
        f"{errors.forecast:.1f} dB. Simply averaging the last three decodes erred by "
        f"{errors.rule:.1f} dB."
    )
    finding = _against_the_rule(figures, errors, "averaging", _BAD_SNR_ERROR_DB)
    if errors.verdict is not Verdict.TOO_FEW and abs(errors.bias) >= _NOTABLE_BIAS_DB:
        way = "weaker" if errors.bias > 0 else "stronger"
        lean = f"Decodes were {abs(errors.bias):.0f} dB {way} than expected."
        finding = finding._replace(verdict=f"{finding.verdict} {lean}")
    return [finding]


def _angle_findings(rows: Sequence[ReviewRow]) -> list[_Finding]:
    heard_deg = column(rows, "pol_deg")
    if np.isnan(heard_deg).all():
        return []
    of_forecast = fold(column(rows, "expected_pol_deg") - heard_deg)
    of_last_angle = fold(column(rows, "recent_pol_deg") - heard_deg)
    # An angle that the screen called a guess was no forecast.
    of_forecast[column(rows, "pol_sigma_deg") > UNSURE_SIGMA_DEG] = np.nan
    errors = scores.errors(of_forecast, of_last_angle, _NEGLIGIBLE_DEG)
    if errors is None:
        return [_Finding("No angle was foretold from earlier ones.", "Nothing to judge.")]
    figures = (
        f"Over {counted(errors.periods, 'reading')} the forecast's mean error was "
        f"{errors.forecast:.0f} deg. Simply keeping the last angle erred by "
        f"{errors.rule:.0f} deg."
    )
    return [_against_the_rule(figures, errors, "the last angle", _BAD_ANGLE_ERROR_DEG)]


def _against_the_rule(figures: str, errors: Errors, rule: str, bad_error: float) -> _Finding:
    is_bad = errors.forecast >= bad_error
    match errors.verdict:
        case Verdict.TOO_FEW:
            return _Finding(figures, "Too few to judge.")
        case Verdict.HIGHER:
            return _Finding(figures, f"The forecast did worse than {rule}.", "warn")
        case Verdict.LOWER if is_bad:
            return _Finding(figures, f"The forecast did badly, though better than {rule}.", "warn")
        case Verdict.LOWER:
            return _Finding(figures, f"The forecast did better than {rule}.", "good")
        case Verdict.LEVEL | Verdict.UNCLEAR:
            if is_bad:
                return _Finding(figures, f"The forecast did badly, as did {rule}.", "warn")
            return _Finding(figures, "Neither was clearly better.")
        case _:
            assert_never(errors.verdict)


# The chances


def _chance_findings(rows: Sequence[ReviewRow]) -> list[_Finding]:
    """Findings on whether the chances held, from periods that follow another of their station.

    The first decode of a station is on record because it decoded; the silences before it are not.
    """
    rows_of: dict[str, list[ReviewRow]] = {}
    for row in rows:
        rows_of.setdefault(row.station.name, []).append(row)
    scored = []
    has_gaps = False
    for own_rows in rows_of.values():
        for before, row in pairwise(own_rows):
            if row.t - before.t > 2 * row.period_s + MINUTE:
                has_gaps = True
            if row.has_chance and row.t - before.t <= FOLLOWS_WITHIN_S:
                scored.append(row)

    if has_gaps and all(row.is_decoded for row in rows):
        return [
            _Finding("Decodes are on record, but no silences.", "The chances cannot be judged.")
        ]
    if not scored:
        return [_Finding("No period with a chance followed another.", "Nothing to judge.")]
    decoded = np.array([row.is_decoded for row in scored])
    classes = scores.by_chance(column(scored, "home_chance"), decoded, _CLASSES_OF_CHANCE)
    findings = [_class_finding(reliability, has_gaps) for reliability in classes]
    return [*findings, _not_judged(rows, scored)]


def _not_judged(rows: Sequence[ReviewRow], scored: list[ReviewRow]) -> _Finding:
    """Why the counts fall short of the periods on the chart. The first period is never judged."""
    why = "a station's first, or after a pause"
    if not all(row.has_chance for row in rows):
        why = "a station's first, after a pause, or with no chance"
    count = counted(len(rows) - len(scored), "period")
    return _Finding("", f"{count} not judged: {why}.")


def _class_finding(found: Reliability, has_gaps: bool) -> _Finding:
    share = found.hits / found.periods
    figures = (
        f"It said {words.chance(found.said)}, and {found.hits} of {found.periods} "
        f"decoded ({share:.0%})."
    )
    match found.verdict:
        case Verdict.TOO_FEW:
            return _Finding(figures, "Too few to judge.")
        case Verdict.LEVEL:
            return _Finding(figures, "That held, within ten points.", "good")
        case Verdict.UNCLEAR:
            return _Finding(figures, "Off, but that may be luck.")
        case Verdict.HIGHER:
            return _Finding(figures, "Clearly too hopeful.", "warn")
        case Verdict.LOWER if has_gaps:
            return _Finding(figures, "Too gloomy, unless silences went unrecorded.", "warn")
        case Verdict.LOWER:
            return _Finding(figures, "Clearly too gloomy.", "warn")
        case _:
            assert_never(found.verdict)
