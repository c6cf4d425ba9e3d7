"""The commands that print a forecast for one path: `table`, `chart`, `now` and `budget`."""

import time
from argparse import Namespace
from collections.abc import Iterator

from emetui.cli.job import Job, prepare
from emetui.core.arrays import runs
from emetui.core.callsigns import station_call
from emetui.core.forecast import Forecast, predict
from emetui.core.plan.passes import next_common_moon
from emetui.core.span import MINUTE, day_from
from emetui.formats.values.quantities import parse_choice
from emetui.render import minute, status, words
from emetui.render.answer import Situation
from emetui.render.export import forecast_text
from emetui.render.guesses import guess_label
from emetui.render.lines import with_symbols
from emetui.render.table import table_lines

_AMID_READINGS_S = 10 * MINUTE
_MAX_CHART_DAYS = 62
_MOST_CHART_LINES = 16
_LINES_AROUND_A_CHART = 4
_PIPED_TABLE_WIDTH = 150
"""Piped output is wide enough for the columns of uncertainty, Doppler, spread and delay."""


def table(args: Namespace) -> None:
    """Print a row for each minute."""
    _write_rows(
        prepare(args, piped_width=_PIPED_TABLE_WIDTH),
        every_row=args.all,
        with_contact=bool(args.slot),
    )


def _write_rows(job: Job, every_row: bool, with_contact: bool) -> None:
    forecasts = _forecasts_with_notes(job)
    if job.out.format == "text":
        width = job.out.width
        job.out.show(
            table_lines(forecasts, job.span.step_s, width, job.zone, every_row, with_contact)
        )
    else:
        job.out.write(forecast_text(forecasts, job.out.format, every_row, with_contact))
    job.out.notes(job.notes)


def _caveats(job: Job, forecast: Forecast) -> list[str]:
    return status.caveats(forecast) + status.note_on_mirror(forecast, job.query.map65_mirror)


def _forecasts_with_notes(job: Job) -> Iterator[Forecast]:
    """Yield the forecast in chunks of the span, and add its caveats to the job's notes."""
    has_moon = False
    for t in job.span.chunks():
        forecast = predict(job.sked, t)
        if forecast.up.any():
            has_moon = True
        job.notes.extend(_caveats(job, forecast))
        yield forecast
    if not has_moon:
        job.notes.append(_no_moon(job))


def _no_moon(job: Job) -> str:
    return status.no_moon(next_common_moon(job.sked, job.span.start_s), job.span.start_s)


def chart(args: Namespace) -> None:
    """Print a chart of each pass."""
    # Imported late, as the budget is below, since `now` should start quickly.
    from emetui.render.charts import chart as charts
    from emetui.render.charts.views import VIEWS

    job = prepare(args)
    out = job.out
    view = args.view and parse_choice(args.view, "view", VIEWS)
    if out.format != "text":
        _write_rows(job, every_row=False, with_contact=False)
        return
    job.span.limit_to(_MAX_CHART_DAYS, "a chart")
    forecast = predict(job.sked, job.span.times())
    height = out.height
    if not args.height:
        height = min(height - _LINES_AROUND_A_CHART, _MOST_CHART_LINES)

    out.show([[(words.path_title(job.sked), "strong")]])
    for rows in runs(forecast.up):
        t = forecast.t[rows]
        when = [(f"{words.day_and_clock(t[0])} to {words.day_and_clock(t[-1])}", "")]
        if label := guess_label(forecast, rows.start):
            when.append((f": {label}", "warn"))
        out.show([[], when])
        if best := status.best_of_the_pass(forecast, rows):
            out.show([best])
        shown_view = view or charts.suitable_views(forecast, rows)[0]
        drawn = charts.chart(forecast, rows, shown_view, out.width, height, out.ascii)
        out.show(drawn.lines(now_s=time.time()))
        if job.zone:
            out.show([drawn.plot.time_axis(job.zone)])
    if not forecast.up.any():
        out.show([[(_no_moon(job), "dim")]])
    out.notes(job.notes + _caveats(job, forecast))


def _prepare_a_minute(args: Namespace) -> Job:
    job = prepare(args, duration_s=0)
    job.notes.extend(status.hindsight(job.sked.readings, job.span.end_s))
    return job


def now(args: Namespace) -> None:
    """Print the answer and the figures for one minute."""
    job = _prepare_a_minute(args)
    if job.out.format != "text":
        _write_rows(job, every_row=True, with_contact=True)
        return
    t = job.span.start_s
    forecast = predict(job.sked, day_from(t))
    situation = Situation(
        is_now=_is_the_present(job),
        how_to_lock="--readings locks it.",
        next_moon_s=None if forecast.up[0] else next_common_moon(job.sked, t),
        home_first=_home_first(job),
    )
    lines = minute.now_lines(forecast, situation, job.out.width, job.zone)
    job.out.show(with_symbols(lines) if job.out.has_symbols else lines)
    job.out.notes(job.notes + _caveats(job, forecast))


def _is_the_present(job: Job) -> bool:
    """Whether to word the answer as for the present: the minute is now, or close to a reading."""
    t = job.span.start_s
    if job.query.when.start_s is None or 0 <= time.time() - t < MINUTE:
        return True
    return any(-MINUTE < t - reading.t <= _AMID_READINGS_S for reading in job.sked.readings)


def _home_first(job: Job) -> bool | None:
    """Whether the logs show home sending in the first period at that minute; None if unknown."""
    if not job.periods:
        return None
    # Imported late, since `now` should start quickly.
    from emetui.core.periods.records import sends_first

    t = job.span.start_s
    recent = [period for period in job.periods if -MINUTE < t - period.t <= _AMID_READINGS_S]
    return sends_first(recent, station_call(job.sked.dx.call))


def budget(args: Namespace) -> None:
    """Print the link budget for one minute."""
    from emetui.studies import budget as budget_study

    job = _prepare_a_minute(args)
    if job.out.format != "text":
        _write_rows(job, every_row=True, with_contact=True)
        return
    forecast = predict(job.sked, job.span.times())
    remedy = "Put them in the book, or give --home-power, --dx-power and so on; see --help."
    job.out.show(budget_study.lines(forecast, 0, job.out.width, remedy))
    job.out.notes(job.notes)
