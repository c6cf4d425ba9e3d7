"""What a minute or a pass comes to, in words."""

from collections import Counter
from functools import lru_cache

from emetui.core.field import FIELD_ENDS_S
from emetui.core.forecast import Forecast
from emetui.core.plan.outlook import Outlook
from emetui.core.plan.passes import SEARCH_DAYS, PassSummary
from emetui.core.reading import Kind
from emetui.core.sked import Sked
from emetui.errors import counted
from emetui.render import words
from emetui.render.lines import Line

_KINDS = {Kind.ANGLE: "angle", Kind.SNR: "decode", Kind.MISS: "silence", Kind.REPORT: "report"}


def trust(forecast: Forecast, row: int, ahead: Outlook, how_to_lock: str) -> Line:
    """How far the angles can be trusted, and what would help; the weightiest first."""
    is_stormy = forecast.stormy[row] and forecast.sked.is_linear
    storm: Line = [("Magnetic storm. ", "warn")] if is_stormy else []
    within, basis = f"+-{forecast.faraday_sigma_deg[row]:.0f} deg", rests_on(forecast)
    if not forecast.sked.is_linear:
        if basis or forecast.sked.has_budget:
            return [(f"Level from {basis}." if basis else "", "dim")]
        return [(f"For your own chance: {how_to_lock}", "dim")]
    if forecast.unsure[row]:
        first, comma, rest = how_to_lock.partition(",")
        said = ["Angle is a guess", f": {first}", comma + rest]
        if basis:
            first, comma, rest = basis.partition(",")
            said = ["Angle is a guess", f" after {first}", comma + rest, "; more will tell."]
        return [*storm, *((text, "warn") for text in said)]
    if not forecast.locked[row]:
        source, margin_db = words.source(forecast.sources_at(row)), forecast.sked.fixed_margin_db
        assumed = f" Assumes {margin_db:.3g} dB margin." if forecast.is_margin_assumed else ""
        return [*storm, (f"Angle {within}.", "dim"), (assumed, "dim"), (f" From {source}.", "dim")]
    until = f", until about {words.clock(forecast.t[ahead.sure_until])}" if ahead.sure_until else ""
    return [*storm, (f"Locked {within}", "good"), (f" by {basis}", "good"), (until, "dim")]


@lru_cache(maxsize=2)
def rests_on(forecast: Forecast) -> str:
    """The readings that the lock has used: the DX's by kind, and how many other stations'."""
    sked, own, others = forecast.sked, Counter[str](), set()
    for one, said in forecast.verdicts.items():
        if said in ("used", "far off") and one.kind != Kind.PEAK:
            if one.station.is_same(one.home) and not sked.is_echo:
                own["echo reading"] += 1
            elif sked.dx.is_same(one.station) or sked.dx.is_same(one.home):
                own[_KINDS[one.kind]] += 1
            else:
                others.add(one.station.name)
    own["other station"] = len(others)
    return ", ".join(counted(count, what) for what, count in own.items() if count)


def summary_line(summary: PassSummary, sked: Sked) -> Line:
    what = "this part of a pass" if summary.is_part else "the pass"
    mean = f"Mean two-way chance over {what}{words.basis(sked)}: {words.chance(summary.chance)}."
    line = [(mean, "strong")]
    if summary.longest and not summary.unsure:
        first_s, length_s = summary.longest
        line.append((f" Longest {words.duration(length_s)}, from {words.clock(first_s)}.", ""))
    return line


def no_moon(next_s: float | None, from_s: float) -> str:
    if next_s is None:
        return f"No common Moon, now or in the next {SEARCH_DAYS} days."
    wait = words.duration(next_s - from_s)
    return f"No common Moon until {words.day_and_clock(next_s)} UTC (in {wait})."


def caveats(forecast: Forecast) -> list[str]:
    notes = []
    if forecast.t[-1] > FIELD_ENDS_S:
        notes.append("Past 2030 the Earth's magnetic field is held as it will be then.")
    if (stormy := forecast.stormy & forecast.up).any():
        day = words.day(forecast.t[stormy][0])
        notes.append(f"Magnetic storm on {day}: Faraday is less certain than usual.")
    verdicts = list(forecast.verdicts.values())
    for kind, why in (("wild", "for not fitting"), ("no Moon", "for lack of a common Moon")):
        if kind in verdicts:
            notes.append(f"{counted(verdicts.count(kind), 'reading')} set aside {why}.")
    if "far off" in verdicts:
        notes.append(
            "The readings are far from the forecast: check the DX's antenna and the mirror."
        )
    return notes
