"""The definition of every command-line option. Values stay text here; `parse_query` parses them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from emetui.formats.values.quantities import mode_names
from emetui.formats.values.station_options import OPTIONS


class Option(NamedTuple):
    """An option of the command line."""

    flag: str
    value: str
    """What stands for its value in `--help`; empty for a switch."""
    help: str
    extra: dict[str, Any] = {}
    """More arguments for argparse."""


def formats(*names: str) -> Option:
    """The --format option, for text and these other formats."""
    choices = ("text", *names)
    extra = {"choices": choices, "default": "text", "type": str.lower}
    return Option("--format", "KIND", ", ".join(choices), extra)


BAND = Option("--band", "BAND", "MHz, 10.368GHz, or a name like 70cm (default 144.1)")
START = Option("--start", "TIME", "UTC: '2026-12-20 18:30', 18:30, +2h, sat, 'next month'")
END = Option("--end", "TIME", "the last time, in place of --duration")
DURATION = Option("--duration", "LENGTH", "90m, 8h30m, 30d (default 24h; windows and moon 30d)")
STEP = Option("--step", "LENGTH", "the time between rows (default 1m)")
SLOT = Option("--slot", "LENGTH", "how long both call, for the chance of a contact (default 30m)")
MIN_EL = Option("--min-el", "DEG", "the lowest elevation at both stations (default 0)")
TZ = Option("--tz", "ZONE", "show this zone's time beside UTC, like Europe/Amsterdam")
ASCII = Option("--ascii", "", "7-bit output only")
WIDTH = Option("--width", "N", "columns of text (default: the terminal's)")
HEIGHT = Option("--height", "N", "lines of chart")
SECOND = Option(
    "--second", "", "home sends in the second (odd) period, unless the radio shows otherwise"
)
ROTATOR = Option("--rotator", "HOST:PORT", "Hamlib's rotctld, or off; nothing moves before T")
REGIONS = Option("--regions", "LIST", "find the best week for these: EU, NA, SA, AF, AS, OC")
IF = Option(
    "--if",
    "IF=RF",
    "a transverter whose IF is logged, in MHz: 28=144 or 144=10368; repeatable; or off",
    {"action": "append"},
)
MACHINE = formats("csv", "json")


def _both_ends(group: str) -> Iterator[Option]:
    for name, option in OPTIONS.items():
        if option.group == group:
            yield Option(f"--home-{name}", option.value, option.help)
            yield Option(f"--dx-{name}", option.value, "the same, for the DX")


ANTENNAS = (
    *_both_ends("antennas"),
    Option("--margin", "DB", "the loss that still decodes (default: by the signal's level)"),
    Option("--isolation", "DB", "the antennas' cross-polar isolation (default 20)"),
)
SITE = tuple(_both_ends("site"))
IONOSPHERE = (
    Option("--model", "NAME", "layers (default), shell or slab"),
    Option("--home-tec", "TEC", "TECU, or a CSV file of utc,vtec_tecu[,slab_km]"),
    Option("--dx-tec", "TEC", "the same, for the DX"),
    Option("--tec-site", "PLACE", "where the TEC file was measured, if elsewhere"),
    Option("--flux", "SFU", "drive the climate table with this F10.7"),
    Option("--ionex", "FILE", "an IONEX or GloTEC map; repeatable", {"action": "append"}),
    Option(
        "--readings",
        "FILE",
        "what was heard: CSV, LiveCQ, or a log of WSJT-X, JTDX, MSHV, QMAP or MAP65; repeatable",
        {"action": "append"},
    ),
    IF,
    Option("--map65-mirror", "", "MAP65's angles run anticlockwise at this station"),
)
BUDGET = (
    Option("--mode", "MODE", f"{mode_names()}; or with a submode, like Q65-60C (default Q65-60)"),
    Option("--a-priori", "", "count on the decoder knowing both calls: some 3 dB more in Q65"),
    *_both_ends("link budget"),
)
SHACK = (
    Option(
        "--wsjtx",
        "[HOST:]PORT",
        "follow WSJT-X and lock to its decodes; HOST may be a multicast group; or off",
    ),
    Option("--map65", "FILE", "lock to the decodes in a growing map65_rx.log; or off"),
    Option("--replay", "TIME", "run the clock from this time"),
    Option("--speed", "N", "how many times faster the replay runs (default 1)"),
    Option("--bell", "", "ring when the path opens or closes"),
    SECOND,
)
ENTRY = (
    Option(
        "--band",
        "BAND",
        "the band of the antenna and rig (default: all), or of a log that names none",
    ),
    *(Option(f"--{name}".replace("_", "-"), one.value, one.help) for name, one in OPTIONS.items()),
    Option("--notes", "TEXT", "any remark"),
)
PLANNING = (
    SLOT,
    Option("--hours", "RANGE", "hours that suit, like 18-23, in UTC or by --tz"),
    Option("--weekends", "", "Saturdays and Sundays only, in UTC or by --tz"),
    Option("--sort", "ORDER", "rank (default) or time", {"choices": ("rank", "time")}),
    Option("--top", "N", "only the best N"),
    Option("--proposal", "", "print the best slot as a message to paste into a chat"),
    SECOND,
)
WHO = (
    DURATION._replace(help="like 48h, for each station's best slot (default: one minute)"),
    Option("--new", "", "leave out those worked on this band; see 'stations worked'"),
    Option("--top", "N", "only the best N (default 100)"),
)
REVIEW = (
    BAND._replace(help="MHz, or a name like 70cm (default: the band last heard on)"),
    START._replace(help="UTC, like yesterday or '2026-12-20 18:30' (default: the last pass heard)"),
    END._replace(help="the last time (default: the end of the pass)"),
    DURATION._replace(help="like 3h or 7d: from --start, or else back from now"),
)
