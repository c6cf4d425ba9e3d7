"""The commands, and the parsing of their arguments."""

import argparse
import re
from typing import NamedTuple, NoReturn

from emetui.cli import options as o
from emetui.errors import InputError, quoted
from emetui.version import __version__


class Command(NamedTuple):
    runs: str
    words: str
    summary: str
    example: str
    options: tuple[o.Option, ...]
    groups: tuple[str, ...] = ("antennas", "site", "ionosphere", "link budget")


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
_APP = (*_SPAN, o.STEP, o.ROTATOR), tuple(_GROUPS)
_VIEW = o.Option(
    "--view", "VIEW", "mismatch, polarity, rotation, offset, loss, elevation, chance, snr or spread"
)
_ALL = o.Option("--all", "", "rows with no common Moon too")
# fmt: off
COMMANDS = {
    "": Command(
        "app:app", "[HOME] [DX]", "Minute-by-minute polarity for moonbounce, in a full-screen app",
        "JO22xe FN20qi --band 432", *_APP),
    "live": Command(
        "app:live", "[HOME] [DX]", "The app, opened on the sked monitor",
        "live JO22xe FN20qi --wsjtx 2237", *_APP),
    "watch": Command(
        "watch:watch", "[HOME] [DX]", "The monitor with no screen: a line a minute",
        "watch JO22xe FN20qi --wsjtx 2237 --format json", (*_SPAN, o.STEP, o.MACHINE),
        tuple(_GROUPS)),
    "now": Command(
        "forecasts:now", _PATH, "This minute on one screen",
        "now JO22xe FN20qi --band 432", (*_MINUTE, o.TZ, o.MACHINE)),
    "table": Command(
        "forecasts:table", _PATH, "The per-minute table",
        "table JO22xe FN20qi --start 18:00 --duration 3h --format csv",
        (*_SPAN, o.STEP, _ALL, o.MACHINE, o.WIDTH)),
    "chart": Command(
        "forecasts:chart", _PATH, "The chart of each pass, as text",
        "chart JO22xe FN20qi --view offset", (*_SPAN, o.STEP, _VIEW, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "windows": Command(
        "planning:run_windows", _PATH, "Common Moon windows, ranked, with the best slot in each",
        "windows JO22xe FN20qi --weekends --slot 1h",
        (*_SPAN, *o.PLANNING, o.formats("csv", "json", "ics"), o.WIDTH)),
    "budget": Command(
        "forecasts:budget", _PATH, "The link budget, line by line",
        "budget JO22xe FN20qi --home-power 1000 --home-gain 21 --home-noise 0.5 "
        "--dx-power 500 --dx-gain 18 --dx-noise 1", (*_MINUTE, o.MACHINE)),
    "moon": Command(
        "planning:run_moon", "[HOME]", "Your passes for a month, and the best weekend",
        "moon JO22xe --start 'next month' --format ics",
        (*_SPAN, o.formats("csv", "json", "ics"), o.WIDTH), ("site",)),
    "map": Command(
        "planning:run_map", "[HOME] [DX]", "The world: who has the Moon, and the chance with each",
        "map JO22xe --band 432 --start 21:00", (*_MINUTE, o.TZ, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "who": Command(
        "planning:run_who", "[HOME]", "The stations that have the Moon, now or in a span",
        "who JO22xe --start 'next weekend' --duration 48h --new",
        (*_MINUTE, o.END, o.TZ, *o.WHO, o.MACHINE)),
    "heard": Command(
        "planning:run_heard", "[HOME]", "The stations heard lately, and what to send each",
        "heard JO22xe --readings ALL.TXT", (*_MINUTE, o.MACHINE)),
    "bands": Command(
        "planning:run_bands", _PATH, "One pass on 6 m, 2 m, 70 cm and 23 cm",
        "bands JO22xe FN20qi", (*_MINUTE, o.MACHINE, o.WIDTH, o.HEIGHT)),
    "rose": Command(
        "planning:run_rose", "[HOME]", "The offset through a pass, by direction and distance",
        "rose JO22xe --distances 2000,5000",
        (o.START, o.MIN_EL, o.Option("--distances", "KM,KM", "up to five (default 1000,2500,5000)"),
         o.MACHINE, o.WIDTH, o.HEIGHT), ()),
    "matrix": Command(
        "planning:run_matrix", "", "Who hears whom, by offset and Faraday rotation",
        "matrix --dx-pol V --margin 3", (o.MACHINE,), ("antennas",)),
    "stations": Command(
        "stations:stations",
        "add CALL PLACE | list [PREFIX] | remove CALL | home [STATION] | import FILE | worked FILE",
        "The station book", "stations add K1ABC FN42hn --band 2m --pol V",
        (*o.ENTRY, o.MACHINE), ()),
    "update": Command(
        "update:update", "", "Fetch solar flux and TEC maps into the cache",
        "update --duration 3d", (o.START, o.END, o.DURATION), ()),
}
# fmt: on
_LISTED = {
    "commands for a sked (each has its own --help)": "live watch heard",
    "for one path": "now table chart windows budget bands",
    "for one station": "moon map who rose",
    "and": "matrix stations update",
}
_STATION_HELP = (
    "A station is a locator (JO22xe), coordinates (52.2,5.9), a call in the book, or\n"
    "CALL@PLACE. HOME can be left out once it is saved."
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def parse(argv: list[str]) -> tuple[Command, argparse.Namespace]:
    argv = sorted(argv, key=lambda arg: arg == "--ascii") if argv[:1] == ["--ascii"] else argv
    name = argv[0] if argv and argv[0] in COMMANDS else ""
    if argv and not name and argv[0].isalpha():
        raise InputError(
            f"{quoted(argv[0])} is no command or station; try a locator like JO22xe, "
            f"or {', '.join(filter(None, COMMANDS))}"
        )
    # The space keeps argparse from taking -33.9,151.2 or -2h for an option.
    rest = [" " + arg if re.match(r"-[\d.]", arg) else arg for arg in argv[bool(name) :]]
    parser, command = _parser(name), COMMANDS[name]
    args = parser.parse_intermixed_args(rest)
    args.words = _paired(args.words)
    most = len(command.words.split())
    if len(args.words) > most:
        parser.error(f"{quoted(args.words[most])} is one word too many")
    return command, args


def _paired(words: list[str]) -> list[str]:
    """52.2N 5.9E is one station, also without quotes."""
    paired: list[str] = []
    for word in words:
        if paired and re.fullmatch(
            r"\d[^A-Z]*[NS],? \d[^A-Z]*[EW]", f"{paired[-1]} {word}".upper()
        ):
            word = f"{paired.pop()} {word}"
        paired.append(word)
    return paired


def _parser(name: str) -> _Parser:
    command = COMMANDS[name]
    description = command.summary + "."
    if "HOME" in command.words:
        description += "\n\n" + _STATION_HELP
    if not name:
        for heading, keys in _LISTED.items():
            description += f"\n\n{heading}:"
            description += "".join(f"\n  {key:10}{COMMANDS[key].summary}" for key in keys.split())
    prog = f"emetui {name}".strip()
    parser = _Parser(
        prog,
        usage=" ".join(filter(None, [prog, command.words, "[options]"])),
        description=description,
        epilog=f"example:\n  emetui {command.example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"emetui {__version__}")
    _add(parser, (*command.options, o.ASCII))
    for group in command.groups:
        _add(parser.add_argument_group(group), _GROUPS[group])
    return parser


def _add(group: argparse._ActionsContainer, options: tuple[o.Option, ...]) -> None:
    for option in options:
        if option.value:
            group.add_argument(option.flag, metavar=option.value, help=option.help, **option.extra)
        else:
            group.add_argument(option.flag, action="store_true", help=option.help)
