"""The band, rose, matrix and who-can-I-work studies, as text and as records."""

from collections.abc import Iterator

import numpy as np

from emetui.core.arrays import Floats, fold
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.plan.studies import DIRECTIONS, BandStudy, Matrix, Petal
from emetui.core.plan.workable import Workable
from emetui.core.polarity import Path
from emetui.core.span import iso
from emetui.core.station import Station
from emetui.render import words
from emetui.render.chart import chart, chart_height
from emetui.render.export import Record
from emetui.render.lines import Line, rule, side_by_side
from emetui.render.plot import Plot, round_range

_PETAL_MARKS = (("1", "home"), ("2", "fair"), ("3", "poor"), ("4", "good"), ("5", "dx"))
WHO_FIELDS = (
    "call",
    "place",
    "pol",
    "chance",
    "margin_db",
    "dx_el_deg",
    "offset_deg",
    "faraday_sigma_deg",
)
WHO_HEADER: Line = [
    ("Call          Place        Pol  Chance  Spare  dxEl  Offset  Faraday doubt", "strong")
]


def _tiled(blocks: list[list[Line]], width: int, across: int) -> list[Line]:
    rows = (blocks[at : at + across] for at in range(0, len(blocks), across))
    return [line for row in rows for line in side_by_side(row, width // across)]


def band_record(study: BandStudy) -> Record:
    faraday_deg, summary = study.forecast.faraday_deg, study.summary
    return {
        "band": study.band,
        "freq_mhz": study.forecast.sked.freq_mhz,
        "start_utc": iso(summary.start_s),
        "end_utc": iso(summary.end_s),
        "faraday_min_deg": float(faraday_deg.min()),
        "faraday_max_deg": float(faraday_deg.max()),
        "peak_rate_deg_h": study.peak_rate_deg_h,
        "two_way_share": summary.shares[Path.TWO_WAY],
        "one_way_share": summary.shares[Path.HOME_ONLY] + summary.shares[Path.DX_ONLY],
        "dead_share": summary.shares[Path.NONE],
        "openings": len(summary.openings_s),
        "mean_opening_min": float(np.mean(summary.openings_s or 0)) / 60,
        "longest_opening_min": max(summary.openings_s, default=0.0) / 60,
        "chance": summary.chance,
    }


def bands_lines(studies: list[BandStudy], width: int, height: int) -> list[Line]:
    first = studies[0]
    ends = f"{words.station(first.forecast.sked.home)} to {words.station(first.forecast.sked.dx)}"
    when = f"{words.day_and_clock(first.summary.start_s)} to {words.clock(first.summary.end_s)}"
    lines: list[Line] = [
        [(f"{ends}, {when}", "strong"), ("  * I hear", "home"), ("  o DX hears", "dx")],
        [
            (
                "Band  Rotation, deg  Peak/h Two-way One-way Dead  Openings over 6 min  Chance",
                "strong",
            )
        ],
    ]
    for study in studies:
        figures = "{faraday_min_deg:z6.0f} {faraday_max_deg:z6.0f} {peak_rate_deg_h:7.0f} "
        figures += "{two_way_share:7.0%} {one_way_share:7.0%} {dead_share:4.0%}  {openings:2}"
        figures += ", mean {mean_opening_min:4.0f} min   {chance:7.0%}"
        text = figures.format(**band_record(study))
        lines.append([(f"{study.band:6}", "strong"), (text, "")])
    across = 4 if width >= 200 else 2
    tall = chart_height((height - len(lines)) // (4 // across), 8)
    blocks = []
    for study in studies:
        drawn = chart(study.forecast, slice(None), "polarity", width // across - 1, tall).lines
        note = "  the pace is typical, the angles a guess" if study.summary.unsure else ""
        note = note if len(note) < width // across - 8 else "  (angles a guess)"
        title = rule([(study.band, "strong"), (note, "dim")], width // across - 1)
        blocks.append([title, *drawn[1:]])
    return lines + _tiled(blocks, width, across)


def rose_records(t: Floats, petals: list[Petal]) -> Iterator[Record]:
    for petal in petals:
        for row in np.flatnonzero(~np.isnan(petal.offset_deg)):
            yield {
                "direction": petal.direction,
                "distance_km": petal.distance_km,
                "dx": petal.dx.locator,
                "utc": iso(t[row]),
                "offset_deg": float(fold(petal.offset_deg[row])),
            }


def rose_lines(
    home: Station, t: Floats, petals: list[Petal], width: int, height: int
) -> list[Line]:
    distances = list(dict.fromkeys(petal.distance_km for petal in petals))
    marks = dict(zip(distances, _PETAL_MARKS, strict=False))
    key: Line = [(f"{mark} = {km:,.0f} km   ", role) for km, (mark, role) in marks.items()]
    title = (
        f"Offset from {words.station(home)}, {words.day_and_clock(t[0])} to {words.clock(t[-1])}"
    )
    tall = max((height - 2) // 2 - 2, 5)
    tall -= 1 - tall % 2
    blocks = []
    for direction in DIRECTIONS:
        own = [petal for petal in petals if petal.direction == direction]
        reach = float(np.nan_to_num(abs(np.array([petal.offset_deg for petal in own]))).max())
        top = round_range(0, max(reach, 1), tall // 2 + 1)[1]
        plot = Plot(t, width // 2 - 1, tall, -top, top)
        plot.zero_line()
        for petal in own:
            plot.trace(petal.offset_deg, *marks[petal.distance_km])
        name = f"DX to the {direction}"
        blocks.append([rule([(name, "strong")], width // 2 - 1), *plot.lines(), plot.time_axis()])
    return [[(title + ", degrees", "strong")], key, *_tiled(blocks, width, 2)]


def matrix_records(matrix: Matrix) -> Iterator[Record]:
    losses = (way.loss_db().tolist() for way in matrix.ways)
    cells = matrix.offset_deg.tolist(), matrix.faraday_deg.tolist(), *losses, matrix.codes.tolist()
    for offset, faraday, home_db, dx_db, code in zip(*cells, strict=True):
        yield {
            "offset_deg": offset,
            "faraday_deg": faraday,
            "home_loss_db": home_db,
            "dx_loss_db": dx_db,
            "path": Path(code).label,
        }


def matrix_lines(matrix: Matrix, marked: tuple[float, float] | None = None) -> list[Line]:
    """`marked` is an offset and a Faraday rotation."""
    angles, (to_home, to_dx) = matrix.angles_deg, matrix.ways
    cell = None
    if marked:
        offset, faraday = fold(np.array(marked))
        cell = int(np.hypot(matrix.offset_deg - offset, matrix.faraday_deg - faraday).argmin())
    margins = " / ".join(dict.fromkeys(f"{way.margin_db[0]:.4g}" for way in matrix.ways))
    title = f"Who hears whom: home {to_home.receiver}, DX {to_dx.receiver}, margin {margins} dB"
    lines: list[Line] = [
        [(title, "strong")],
        [("Faraday".ljust(8) + "Offset, deg".center(5 * len(angles)), "dim")],
        [(" " * 7 + "".join(f"{words.signed(angle):>5}" for angle in angles), "dim")],
    ]
    for row, faraday in enumerate(angles[::-1]):
        line: Line = [(f"{words.signed(faraday):>7} ", "dim")]
        for index in range(row * len(angles), (row + 1) * len(angles)):
            path = Path(matrix.codes[index])
            marks, role = words.PATH_MARKS[path] * 3, words.PATH_ROLES[path]
            line.append((f"[{marks}]", role + " cursor") if index == cell else (f" {marks} ", role))
        lines.append(line)
    key = [
        (f"{words.PATH_MARKS[p] * 3} {words.PATH_WORDS[p]}   ", words.PATH_ROLES[p])
        for p in list(Path)[3::-1]
    ]
    return [*lines, [], key]


def who_record(one: Workable) -> Record:
    who = one.station.call, one.station.place, str(one.station.antenna)
    figures = one.chance, one.spare_db, one.dx_el_deg, one.offset_deg, one.sigma_deg
    return dict(zip(WHO_FIELDS, (*who, *figures), strict=True))


def who_line(one: Workable) -> Line:
    station = one.station
    guess = " (a guess)" * (one.sigma_deg > UNSURE_SIGMA_DEG)
    return [
        (f"{station.call:13} ", "strong"),
        (
            f"{station.place[:12]:12} {station.antenna!s:4} {one.chance:6.0%}",
            "",
        ),
        (f" {one.spare_db:+z6.1f} {one.dx_el_deg:z5.1f} {one.offset_deg:z7.1f}", ""),
        (f"  +-{one.sigma_deg:.0f}{guess}", "dim"),
    ]
