"""What a minute or a pass comes to, in words."""

import math
from collections import Counter

from emetui.core.field import FIELD_ENDS_S
from emetui.core.forecast import Forecast
from emetui.core.plan.outlook import Outlook
from emetui.core.plan.passes import SEARCH_DAYS, PassSummary
from emetui.core.polarity import Path
from emetui.core.reading import Kind
from emetui.core.sked import Sked
from emetui.render import words
from emetui.render.lines import Line, first_that_fits

_KINDS = {Kind.ANGLE: "angle", Kind.SNR: "decode", Kind.MISS: "silence", Kind.REPORT: "report"}


def verdict(forecast: Forecast, row: int, terse: bool = False) -> Line:
    """Who hears whom; or, where the angle is a guess, only the chance."""
    path, chance = Path(forecast.path_codes[row]), forecast.chance[row]
    if forecast.unsure[row] and 0.005 < chance < 0.995:
        what = "I hear my echo" if forecast.sked.is_echo else "both hear"
        return [(f"{words.percent(chance)} chance that {what}.", "strong")]
    doubtful = (chance if path == Path.TWO_WAY else 1 - chance) < 0.8
    name, odds = words.PATH_WORDS[path], "Two-way" if terse else "Two-way chance"
    if forecast.sked.is_echo and path in (Path.TWO_WAY, Path.NONE):
        name = "I hear my echo" if path == Path.TWO_WAY else "No echo"
    said = (
        name + (", maybe." if doubtful else "."),
        "strong " + words.PATH_ROLES[path],
    )
    return [said, (f" {odds} {words.percent(chance)}.", ""), (_advice(forecast, row), "")]


def _advice(forecast: Forecast, row: int) -> str:
    best_deg, sked = forecast.tx_pol_deg[row], forecast.sked
    if math.isnan(best_deg) or forecast.unsure[row]:
        return ""
    if sked.dx.antenna.kind != "fixed":
        return " Send any angle."
    nearer, best = "V" if abs(best_deg) > 45 else "H", words.signed(best_deg)
    if sked.home.antenna.kind == "fixed":
        return f" Best TX {best} ({nearer})."
    return (
        f" Send {best} deg."
        if sked.home.antenna.kind == "rot"
        else f" Send {nearer} (best {best})."
    )


def trust(
    forecast: Forecast, row: int, ahead: Outlook, how_to_lock: str, is_now: bool = True
) -> Line:
    """How far the angles can be trusted, and what would help."""
    source = forecast.tec_source[row].removesuffix(" + lock")
    source += ", storm" * bool(forecast.stormy[row])
    doubt = f"+-{forecast.faraday_sigma_deg[row]:.0f} deg"
    if not forecast.sked.is_linear:
        return [("With a circular antenna the twist costs nothing more.", "dim")]
    if forecast.unsure[row]:
        return [
            (f"The angles are a guess: {how_to_lock}", "warn"),
            (f" ({doubt}, {source})", "dim"),
        ]
    if not forecast.locked[row]:
        return [
            (f"Faraday {doubt}, from {source}.", "dim"),
            (_turns(forecast, row, ahead, is_now), ""),
        ]
    if ahead.lock_ends is None:
        holds = "to moonset" if ahead.moonset else "on"
    else:
        holds = words.duration(forecast.t[ahead.lock_ends] - forecast.t[row])
    return [
        (f"Locked {doubt} by {rests_on(forecast)}.", "good"),
        (_turns(forecast, row, ahead, is_now), ""),
        (f" (holds {holds}; {source})", "dim"),
    ]


def rests_on(forecast: Forecast) -> str:
    """The readings that the lock has used: the DX's by kind, and how many other stations'."""
    sked, own, others = forecast.sked, Counter[str](), set()
    for one, said in forecast.verdicts.items():
        if said in ("used", "far off") and one.station and one.home and one.kind != Kind.PEAK:
            if sked.dx.is_same(one.station) or sked.dx.is_same(one.home):
                own[_KINDS[one.kind]] += 1
            elif one.station.is_same(one.home):
                own["echo reading"] += 1
            else:
                others.add(one.station.name)
    own["other station"] = len(others)
    return ", ".join(words.counted(count, what) for what, count in own.items() if count)


def _turns(forecast: Forecast, row: int, ahead: Outlook, is_now: bool) -> str:
    """The next null and opening; marked where they lie beyond what is known."""
    opens = "Two-way again" if forecast.path_codes[row] == Path.TWO_WAY else "Two-way"
    events = [(at, name) for at, name in ((ahead.null, "Null"), (ahead.opening, opens)) if at]
    said = ""
    for at, name in sorted(events):
        t = forecast.t[at]
        when = f"in {words.duration(t - forecast.t[row])}" if is_now else f"at {words.clock(t)}"
        said += f" {name} {when}" + ("?" if forecast.unsure[at] else ".")
    return said


def summary_line(summary: PassSummary, sked: Sked, width: int) -> Line:
    what = "Part of a pass" if summary.is_part else "Pass chance"
    line: Line = [(f"{what} {words.percent(summary.chance)}{words.basis(sked)}", "strong")]
    line += [(", guess:" if summary.unsure else ":", "dim")]
    for path, name in (
        (Path.TWO_WAY, "both"),
        (Path.HOME_ONLY, "only me"),
        (Path.DX_ONLY, "only DX"),
        (Path.NONE, "dead"),
    ):
        line += [
            (f" {name} ", "dim"),
            (words.percent(summary.shares[path]), words.PATH_ROLES[path]),
        ]
    began: Line = []
    if summary.longest:
        first_s, length_s = summary.longest
        line += [(" longest ", "dim"), (words.duration(length_s), "")]
        began = [(f" from {words.clock(first_s)}", "dim")]
    doubt = [(f" (+-{summary.sigma_deg:.0f} deg)", "dim")]
    edges = [(f"{words.day_and_clock(summary.start_s)} to {words.clock(summary.end_s)}  ", "")]
    whole = line + began + doubt
    return first_that_fits(width, edges + whole, whole, line + doubt, line, line[:10])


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
        notes.append(
            f"Magnetic storm on {words.day(forecast.t[stormy][0])}: Faraday is less certain "
            "than usual."
        )
    verdicts = list(forecast.verdicts.values())
    for kind, why in (("wild", "for not fitting"), ("no Moon", "for lack of a common Moon")):
        if kind in verdicts:
            notes.append(f"{words.counted(verdicts.count(kind), 'reading')} set aside {why}.")
    if "far off" in verdicts:
        notes.append(
            "The readings are far from the forecast: check the DX's antenna and the mirror."
        )
    return notes
