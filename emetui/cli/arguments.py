"""The commands, and the parsing of their arguments."""

import argparse
import os
import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from emetui.cli import options as o
from emetui.errors import InputError, quoted
from emetui.formats.values.places import parse_station_name
from emetui.version import __version__


class Command(NamedTuple):
    """One command: what runs it, and what its --help says."""

    runs: str
    """The module in this folder and its function, like "forecasts:now"."""
    words: str
    """What follows the command's name, as its usage line has it."""
    summary: str
    example: str
    options: tuple[o.Option, ...]
    groups: tuple[str, ...] = ("antennas", "site", "ionosphere", "link budget")
    """The groups of further options, by their headings in `_GROUPS`."""


_GROUPS = {
    "antennas": o.ANTENNAS,
    "site": o.SITE,
    "ionosphere": o.IONOSPHERE,
    "link budget": o.BUDGET,
    "in the shack": o.SHACK,
}
_PATH = "[HOME] DX"
_MINUTE = (o.BAND, o.START, o.MIN_EL)
_SPAN = (o.BAND, o.START, o.END, o.DURATION, o.MIN_EL, o.TZ)
_APP = (*_SPAN, o.STEP, o.SLOT, o.ROTATOR)
_EVERY_GROUP = tuple(_GROUPS)
_VIEW = o.Option(
    "--view", "VIEW", "mismatch, polarity, rotation, offset, loss, elevation, chance, snr or spread"
)
_ALL = o.Option("--all", "", "rows with no common Moon too")
# fmt: off
COMMANDS = {
    "": Command(
        "app:app", "[HOME] [DX]", "Minute-by-minute polarity for moonbounce, in a full-screen app",
        "JO22xe FN20qi --band 432", _APP, _EVERY_GROUP),
    "live": Command(
        "app:live", "[HOME] [DX]", "The app, opened on the sked monitor",
        "live JO22xe FN20qi --wsjtx 2237", _APP, _EVERY_GROUP),
    "demo": Command(
        "app:demo", "", "A simulated sked in a minute: no radio needed, nothing saved",
        "demo", (), ()),
    "watch": Command(
        "watch:watch", "[HOME] [DX]", "The monitor with no screen: a line a minute",
        "watch JO22xe FN20qi --wsjtx 2237 --format json", (*_SPAN, o.STEP, o.SLOT, o.MACHINE),
        _EVERY_GROUP),
    "now": Command(
        "forecasts:now", _PATH, "This minute on one screen",
        "now JO22xe FN20qi --band 432", (*_MINUTE, o.SLOT, o.TZ, o.MACHINE)),
    "table": Command(
        "forecasts:table", _PATH, "The per-minute table",
        "table JO22xe FN20qi --start 18:00 --duration 3h --format csv",
        (*_SPAN, o.STEP, o.SLOT, _ALL, o.MACHINE, o.WIDTH)),
    "chart": Command(
        "forecasts:chart", _PATH, "The chart of each pass, as text",
        "chart JO22xe FN20qi --view offset", (*_SPAN, o.STEP, _VIEW, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "windows": Command(
        "planning:run_windows", _PATH, "When? The best slot in each stretch of common Moon, ranked",
        "windows JO22xe FN20qi --weekends --slot 1h",
        (*_SPAN, *o.PLANNING, o.formats("csv", "json", "ics"), o.WIDTH)),
    "budget": Command(
        "forecasts:budget", _PATH, "The link budget, line by line",
        "budget JO22xe FN20qi --home-power 1000 --home-gain 21 --home-noise 0.5 "
        "--dx-power 500 --dx-gain 18 --dx-noise 1", (*_MINUTE, o.MACHINE)),
    "moon": Command(
        "planning:run_moon", "[HOME]", "Your passes for a month, and the best weekend or week",
        "moon JO22xe --start 'next month' --format ics",
        (*_SPAN, o.REGIONS, o.formats("csv", "json", "ics"), o.WIDTH), ("site",)),
    "map": Command(
        "planning:run_map", "[HOME] [DX]", "The world: who has the Moon, and who hears whom",
        "map JO22xe --band 432 --start 21:00", (*_MINUTE, o.TZ, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "who": Command(
        "planning:run_who", "[HOME]", "The stations that have the Moon, now or in a span",
        "who JO22xe --start 'next weekend' --duration 48h --new",
        (*_MINUTE, o.END, o.TZ, o.SLOT, *o.WHO, o.MACHINE)),
    "heard": Command(
        "planning:run_heard", "[HOME]", "The stations heard lately, and whom to call",
        "heard JO22xe --readings ALL.TXT", (*_MINUTE, o.MACHINE, o.WIDTH)),
    "review": Command(
        "review:run", "[HOME] [DX]", "A past pass: what was heard, against what was expected",
        "review JO22xe --readings ALL.TXT", (*o.REVIEW, o.MIN_EL, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "bands": Command(
        "planning:run_bands", _PATH, "One pass on 6 m, 2 m, 70 cm and 23 cm",
        "bands JO22xe FN20qi", (*_MINUTE, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "rose": Command(
        "planning:run_rose", "[HOME]", "Dpol through a pass, by direction and distance",
        "rose JO22xe --distances 2000,5000",
        (o.START, o.MIN_EL, o.Option("--distances", "KM,KM", "up to five (default 1000,2500,5000)"),
         o.MACHINE, o.WIDTH, o.HEIGHT), ()),
    "matrix": Command(
        "planning:run_matrix", "", "Who hears whom, by Dpol and Faraday rotation",
        "matrix --dx-pol V --margin 3", (o.MACHINE,), ("antennas",)),
    "stations": Command(
        "stations:stations",
        "add CALL PLACE | list [PREFIX] | remove CALL | home [STATION] | import FILE | worked FILE"
        " | learn FILE | forget CALL",
        "The station book, and what is learned from your logs",
        "stations add K1ABC FN42hn --band 2m --pol V",
        (*o.ENTRY, o.IF, o.MACHINE), ()),
    "update": Command(
        "update:update", "", "Fetch solar flux and TEC maps into the cache",
        "update --duration 3d", (o.START, o.END, o.DURATION), ()),
}
# fmt: on
_LISTED = {
    "commands for a sked (each has its own --help)": "demo live watch heard review",
    "for one path": "now table chart windows budget bands",
    "for one station": "moon map who rose",
    "others": "matrix stations update",
}
_STATION_HELP = (
    "A station is a locator (JO22xe), coordinates (52.2,5.9), a call in the book, or\n"
    "CALL@PLACE. HOME can be left out once it is saved."
)
_BOOK_HELP = """\
  add CALL PLACE  Add a station, or change one; the options describe it
  list [PREFIX]   List the stations, with their learned strengths
  remove CALL     Remove a station
  home [STATION]  Show or set your own station
  import FILE     Import CALL3.TXT, or a CSV file of stations
  worked FILE     Mark contacts as worked: ADIF, ADX, Cabrillo, EDI or wsjtx.log
  learn FILE      Learn places and strengths from a log like ALL.TXT
  forget CALL     Drop what was learned of a station"""
_NEGATIVE_VALUE = re.compile(r"-[\d.]")
_LAT_THEN_LON = re.compile(r"\d[^A-Z]*[NS],? \d[^A-Z]*[EW]")


class _Parser(argparse.ArgumentParser):
    """A parser whose complaints are one line, like all others."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def parse(argv: list[str]) -> tuple[Command, argparse.Namespace]:
    """Return the command that `argv` names, and its parsed arguments. The default is the app."""
    if argv[:1] == ["--ascii"]:
        # The one option that may come before the command's name.
        argv = [arg for arg in argv if arg != "--ascii"] + ["--ascii"]
    name, rest = _name_and_rest(argv)
    command = COMMANDS[name]
    parser = _parser(name)
    # The space keeps argparse from taking -33.9,151.2 or -2h for an option.
    rest = [" " + arg if _NEGATIVE_VALUE.match(arg) else arg for arg in rest]
    args = parser.parse_intermixed_args(rest)
    args.words = _with_coordinates_joined(args.words)
    if hasattr(args, "readings"):
        _refuse_files(args.words)
    most_words = len(command.words.split())
    if len(args.words) > most_words:
        parser.error(f"{quoted(args.words[most_words])} is one word too many")
    return command, args


def _refuse_files(words: list[str]) -> None:
    """Refuse a file's name where a station belongs, unless it is a station's name too."""
    for word in filter(os.path.isfile, words):
        try:
            parse_station_name(word)
        except InputError:
            cause = f"{quoted(word)} is a file, not a station; give it as --readings FILE"
            raise InputError(cause) from None


def _name_and_rest(argv: list[str]) -> tuple[str, list[str]]:
    first = argv[0] if argv else ""
    if first and first in COMMANDS:
        return first, argv[1:]
    if first.isalpha():
        names = ", ".join(name for name in COMMANDS if name)
        raise InputError(
            f"{quoted(first)} is no command or station; try a locator like JO22xe, or {names}"
        )
    return "", argv


def _with_coordinates_joined(words: list[str]) -> list[str]:
    """The words, with 52.2N 5.9E as one station although it had no quotes."""
    joined: list[str] = []
    for word in words:
        if joined and _LAT_THEN_LON.fullmatch(f"{joined[-1]} {word}".upper()):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _parser(name: str) -> _Parser:
    command = COMMANDS[name]
    prog = f"emetui {name}".strip()
    parser = _Parser(
        prog,
        usage=f"{prog} {command.words}".strip() + " [options]",
        description=_description(name),
        epilog=f"example:\n  emetui {command.example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"emetui {__version__}")
    _add_options(parser.add_argument, (*command.options, o.ASCII))
    for heading in command.groups:
        group = parser.add_argument_group(heading)
        _add_options(group.add_argument, _GROUPS[heading])
    return parser


def _description(name: str) -> str:
    """Return the text of --help above the options. For the app, it lists the other commands."""
    command = COMMANDS[name]
    description = command.summary + "."
    if "HOME" in command.words:
        description += "\n\n" + _STATION_HELP
    if name == "stations":
        description += "\n\n" + _BOOK_HELP
    if not name:
        for heading, names in _LISTED.items():
            description += f"\n\n{heading}:"
            for listed in names.split():
                description += f"\n  {listed:10}{COMMANDS[listed].summary}"
    return description


def _add_options(add_argument: Callable[..., object], options: tuple[o.Option, ...]) -> None:
    for option in options:
        if option.value:
            add_argument(option.flag, metavar=option.value, help=option.help, **option.extra)
        else:
            add_argument(option.flag, action="store_true", help=option.help)
