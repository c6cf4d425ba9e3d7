"""A `Query`: what was asked, as parsed values. The options' text is parsed here and only here."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeVar

from emetui.core.modes import Mode, band_name
from emetui.core.sked import DEFAULT_MHZ, Model
from emetui.core.span import DAY, MINUTE, Span, whole_minute
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.values import quantities, times
from emetui.formats.values.places import StationName, parse_station_name
from emetui.formats.values.station_options import StationOptions

if TYPE_CHECKING:
    from emetui.core.periods.transverters import Transverters

Value = TypeVar("Value")
Name = StationName | Station | None
"""A station as it was typed, or as a program gave it; None if it was not given."""
_TEC_NUMBER = re.compile(r"\s*[-+]?[\d.,]+\s*(tecu)?\s*", re.I)


@dataclass(frozen=True)
class End:
    """One end of the path."""

    name: Name = None
    options: StationOptions = field(default_factory=StationOptions)
    tec: float | str | None = None
    """TECU, or the path of a file."""

    @property
    def text(self) -> str:
        """The name as it was typed, or nothing if it was not."""
        return self.name.text if isinstance(self.name, StationName) else ""


@dataclass(frozen=True)
class When:
    """The times that are asked about."""

    start_s: float | None = None
    """None is now, and moves on with the clock."""
    duration_s: float | None = None
    step_s: float = MINUTE

    def span(self, now_s: float, default_s: float = DAY) -> Span:
        """The times as of `now_s`, lasting `default_s` unless a duration was given."""
        start_s = whole_minute(now_s) if self.start_s is None else self.start_s
        duration_s = default_s if self.duration_s is None else self.duration_s
        return Span(start_s, start_s + duration_s, self.step_s)


@dataclass(frozen=True)
class Query:
    """All that is asked. A None is left to the settings, and then to the default."""

    home: End = End()
    dx: End = End()
    freq_mhz: float = DEFAULT_MHZ
    when: When = When()
    min_el: float | None = None
    margin: float | None = None
    isolation: float | None = None
    model: Model | None = None
    mode: Mode | None = None
    slot_s: float | None = None
    tec_site: StationName | None = None
    flux: float | None = None
    ionex: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()
    map65_mirror: bool = False
    transverters: "Transverters | None" = None
    a_priori: bool = False
    zone: tzinfo | None = None
    dishes_are_circular: bool = False
    """Whether an antenna that is not given is circular on the bands where most are, and not H."""
    has_dx: bool = True
    """False where the question is of home alone, which then stands in for the DX."""

    @property
    def band(self) -> str:
        """The name of the band that holds the frequency."""
        return band_name(self.freq_mhz)

    @property
    def is_whole(self) -> bool:
        """Whether both stations are given."""
        return self.home.name is not None and self.dx.name is not None

    def at(self, **when: Any) -> "Query":
        """The same question, with these fields of `When` changed."""
        return replace(self, when=replace(self.when, **when))

    def named(self, home: Name = None, dx: Name = None) -> "Query":
        """The same question of other stations. Each end keeps its options."""
        here = replace(self.home, name=home or self.home.name)
        there = replace(self.dx, name=dx or self.dx.name)
        return replace(self, home=here, dx=there)

    def swapped(self) -> "Query":
        """The same question, as the DX would ask it."""
        return replace(self, home=self.dx, dx=self.home)

    def with_ends(self, home: End | None = None, dx: End | None = None) -> "Query":
        """The same question with whole ends replaced. `tec_site` goes if neither has a TEC."""
        home = home or self.home
        dx = dx or self.dx
        has_tec = home.tec is not None or dx.tec is not None
        return replace(self, home=home, dx=dx, tec_site=self.tec_site if has_tec else None)

    def with_stand_ins(self) -> "Query":
        """The question with any place for a missing station, so that the rest can be checked."""
        return self.named(self.home.name or Station(0, 0), self.dx.name or Station(0, 0))


def parse_query(values: Mapping[str, Any], now_s: float) -> Query:
    """The question in these values, which are keyed by the options' names.

    A value may be text, or already a number, time or station.
    """

    def given(name: str, parse: Callable[[Any], Value]) -> Value | None:
        value = values.get(name)
        return None if value in (None, "") else parse(value)

    def end(side: str) -> End:
        options = StationOptions.parse(values, f"{side}_")
        return End(name=given(side, _station), options=options, tec=given(f"{side}_tec", _tec))

    return Query(
        home=end("home"),
        dx=end("dx"),
        freq_mhz=given("band", quantities.parse_band) or DEFAULT_MHZ,
        when=parse_when(values, now_s),
        min_el=given("min_el", quantities.parse_elevation),
        margin=given("margin", quantities.parse_margin),
        isolation=given("isolation", quantities.parse_isolation),
        model=given("model", quantities.parse_model),
        mode=given("mode", quantities.parse_mode),
        slot_s=given("slot", _slot),
        tec_site=given("tec_site", _site),
        flux=given("flux", quantities.parse_flux_value),
        ionex=given("ionex", _paths) or (),
        readings=given("readings", _paths) or (),
        map65_mirror=bool(values.get("map65_mirror")),
        transverters=given("if", _transverters),
        a_priori=bool(values.get("a_priori")),
        zone=given("tz", times.parse_zone),
    )


def parse_when(values: Mapping[str, Any], now_s: float) -> When:
    """The times in the values of "start", "end", "duration" and "step"."""
    start = values.get("start")
    end = values.get("end")
    duration = values.get("duration")
    step = values.get("step")

    is_now = str(start or "now").strip().lower() == "now"
    start_s = whole_minute(now_s) if is_now else _time(start, now_s)
    Span(start_s, start_s)  # This refuses a time that is out of range.

    duration_s = None if duration in (None, "") else _duration(duration)
    if end and duration_s is not None:
        raise InputError("--end and --duration both set the end; give one of them")
    if end:
        duration_s = _time(end, now_s, earliest_s=start_s) - start_s

    step_s = MINUTE if step in (None, "") else _duration(step)
    if step_s < 1:
        raise InputError(f"a step of {step} is no time at all; try 1m or 30m")
    follows_the_clock = is_now and not end
    return When(None if follows_the_clock else start_s, duration_s, step_s)


def _time(value: Any, now_s: float, earliest_s: float | None = None) -> float:
    if isinstance(value, datetime):
        return value.replace(tzinfo=value.tzinfo or UTC).timestamp() // 1
    return times.parse_time(str(value), now_s, earliest_s)


def _duration(value: Any) -> float:
    if isinstance(value, timedelta):
        return round(value.total_seconds())
    return times.parse_duration(str(value))


def _slot(value: Any) -> float:
    if isinstance(value, timedelta):
        value = f"{value.total_seconds():.0f}s"
    return times.parse_step(str(value))


def _station(value: Any) -> StationName | Station:
    return value if isinstance(value, Station) else parse_station_name(str(value))


def _site(value: Any) -> StationName:
    return parse_station_name(value.locator if isinstance(value, Station) else value)


def _tec(value: Any) -> float | str:
    """A number of TECU, or else the path of a file."""
    is_text = isinstance(value, str | PathLike)
    if is_text and not _TEC_NUMBER.fullmatch(str(value)):
        return str(value)
    return quantities.parse_tecu(value)


def _transverters(value: Any) -> "Transverters":
    # Imported late, since few commands are given one.
    from emetui.formats.values.transverters import parse_transverters

    return parse_transverters(value)


def _paths(value: Any) -> tuple[str, ...]:
    """One path, or several."""
    if isinstance(value, str | PathLike):
        return (str(value),)
    return tuple(map(str, value))
