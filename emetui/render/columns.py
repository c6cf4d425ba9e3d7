"""The one list of columns. Each is an array of the same name on a Forecast."""

from collections.abc import Callable
from typing import Any, NamedTuple

from emetui.render import words


class Column(NamedTuple):
    """How one of a forecast's arrays is written in a file, and shown in the table."""

    name: str
    digits: int | None
    """The decimals in CSV and JSON; None for a column of words."""
    group: str = ""
    """The heading that it shares with its neighbours. A column with none is only in files."""
    label: str = ""
    """Its own heading, under the group's."""
    width: int = 0
    show: Callable[[Any], str] = str
    """Turns a value into the text of its cell."""
    help: str = ""
    shown_from: str = ""
    """The array that the table shows in its place, if not the one in files."""

    def padded(self, text: str) -> str:
        """The text at the column's width: numbers to the right, words to the left or cut short."""
        if self.digits is not None:
            return text.rjust(self.width)
        if len(text) > self.width:
            return text[: self.width - 1] + "~"
        return text.ljust(self.width)


def _elevation(el_deg: float) -> str:
    """An elevation with one decimal; with none from -10 down, where the Moon is out of reach."""
    return f"{el_deg:z.1f}" if el_deg > -9.95 else f"{el_deg:.0f}"


_WHOLE = "{:z.0f}".format
_TENTHS = "{:z.1f}".format
_SIGNED = words.signed

# The groups. What follows a comma is dropped where room is short. The first two show no name, since
# the table's title stands over them.
MOON = "Moon"
TWIST = "Twist"
HOME = "You hear"
SEND = "Send"
DX = "DX hears"
BOTH = "Both hear"
CONTACT = "Contact"
ECHO = "Doppler, Hz"
PATH = "Path"
UNNAMED = (MOON, TWIST)

# In the order of CSV and JSON. Scripts may count columns, so a new one goes at the end.
# fmt: off
COLUMNS = {column.name: column for column in (
    #      name, digits, group, label, width, show, help
    Column("home_az_deg", 4, MOON, "az", 5, _TENTHS, "The Moon's azimuth at your station"),
    Column("home_el_deg", 4, MOON, "el", 5, _elevation, "Its elevation, without refraction"),
    Column("dx_az_deg", 4, MOON, "DX az", 5, _TENTHS),
    Column("dx_el_deg", 4, MOON, "DX el", 5, _elevation),
    Column("offset_deg", 3, TWIST, "Dpol", 5, _TENTHS,
           "The rotation from your places on the globe, as in WSJT-X. Exact, on any band"),
    Column("mnr_db", 3, PATH, "MNR dB", 6, _TENTHS, "The most that the directions can differ by"),
    Column("home_faraday_deg", 3, TWIST, "here", 6, _WHOLE, "Faraday rotation above you alone"),
    Column("dx_faraday_deg", 3, TWIST, "at DX", 6, _WHOLE),
    Column("faraday_deg", 3, TWIST, "Faraday", 7, _WHOLE,
           "The rotation from both ionospheres; the same in both directions"),
    Column("home_pol_deg", 3, HOME, "pol", 3, _SIGNED, "The arriving polarity, in degrees from H"),
    Column("dx_pol_deg", 3, DX, "pol", 3, _SIGNED),
    Column("tx_pol_deg", 3, SEND, "pol", 6, _SIGNED, "The best that your antenna can send"),
    Column("home_loss_db", 3, HOME, "dB", 5, _TENTHS, "What that polarity costs, and its class"),
    Column("dx_loss_db", 3, DX, "dB", 5, _TENTHS),
    Column("home_class", None, HOME, "lost", 4),
    Column("dx_class", None, DX, "lost", 4),
    Column("path", None),
    Column("faraday_sigma_deg", 2, TWIST, "+-", 4, _WHOLE,
           "How far Faraday may be off: about two times in three it is within this"),
    Column("chance", 4, BOTH, "chance", 7, words.chance, "That both decode in one period",
           shown_from="two_way_chance"),
    Column("tec_source", None, "Ionosphere", "from", 26, words.source, "What Faraday rests on"),
    Column("doppler_hz", 2, ECHO, "DX", 6, _SIGNED, "The shift of the DX's signal"),
    Column("echo_doppler_hz", 2, ECHO, "echo", 6, _SIGNED, "The shift of your own echo"),
    Column("spread_hz", 3, ECHO, "spread", 6, _TENTHS, "Libration spread, limb to limb"),
    Column("delay_s", 7, PATH, "delay s", 7, "{:.3f}".format, "Of your own echo"),
    Column("distance_km", 1, PATH, "km", 6, _WHOLE, "From you to the Moon's centre"),
    Column("declination_deg", 4, MOON, "dec", 5, _TENTHS, "The Moon's declination"),
    Column("sun_sep_deg", 2, MOON, "Sun", 3, _WHOLE, "How far the Sun is from the Moon"),
    Column("path_loss_db", 3, PATH, "loss dB", 7, _TENTHS),
    Column("tsky_k", 1, PATH, "Tsky K", 6, _WHOLE, "The sky's noise behind the Moon"),
    Column("degradation_db", 3, PATH, "Dgrd dB", 7, _TENTHS,
           "Distance and sky noise against the best that there is, as in WSJT-X"),
    Column("home_snr_db", 2, HOME, "SNR", 4, _WHOLE, "To expect, in dB in 2500 Hz"),
    Column("dx_snr_db", 2, DX, "SNR", 4, _WHOLE),
    Column("home_chance", 4),
    Column("dx_chance", 4),
    Column("threshold_db", 2),
    Column("home_noise_k", 1),
    Column("dx_noise_k", 1),
)}
LAST_COLUMNS = (
    Column("contact_chance", 4, CONTACT, "in slot", 7, words.chance,
           "The chance to complete, if both call from this minute on"),
    Column("dx_sending", 4),
    Column("mirrored", 0),
)
"""The columns that follow all others in CSV and JSON, even those that `watch` adds."""
# fmt: on

_LEFT_TO_RIGHT = (
    "home_az_deg",
    "home_el_deg",
    "dx_az_deg",
    "dx_el_deg",
    "declination_deg",
    "sun_sep_deg",
    "offset_deg",
    "home_faraday_deg",
    "dx_faraday_deg",
    "faraday_deg",
    "faraday_sigma_deg",
    "home_pol_deg",
    "home_loss_db",
    "home_class",
    "home_snr_db",
    "tx_pol_deg",
    "dx_pol_deg",
    "dx_loss_db",
    "dx_class",
    "dx_snr_db",
    "chance",
    "doppler_hz",
    "echo_doppler_hz",
    "spread_hz",
    "mnr_db",
    "degradation_db",
    "tsky_k",
    "delay_s",
    "distance_km",
    "path_loss_db",
    "tec_source",
)
SCREEN_ORDER = [COLUMNS[name] for name in _LEFT_TO_RIGHT]

Need = tuple[str, ...]
"""The names of columns that are shown together or not at all."""

_HOME_HEARS = ("home_loss_db", "home_class")
_DX_HEARS = ("dx_loss_db", "dx_class")
EXTRAS: list[Need] = [
    ("faraday_deg",),
    ("home_az_deg",),
    ("chance",),
    ("faraday_deg", "faraday_sigma_deg"),
    ("doppler_hz",),
    ("doppler_hz", "spread_hz"),
    ("doppler_hz", "echo_doppler_hz"),
    ("degradation_db",),
    ("dx_az_deg",),
    ("mnr_db",),
    ("tsky_k",),
    ("home_az_deg", "sun_sep_deg"),
    ("declination_deg",),
    ("delay_s",),
    ("distance_km",),
    ("tec_source",),
    ("home_faraday_deg", "dx_faraday_deg"),
    ("path_loss_db",),
]
# What each kind of home antenna needs, most important first. The table takes as many as fit.
NEEDS: dict[str, list[Need]] = {
    "fixed": [
        _HOME_HEARS,
        _DX_HEARS,
        ("home_snr_db",),
        ("home_pol_deg", "dx_pol_deg"),
        ("home_el_deg", "dx_el_deg"),
        ("offset_deg",),
        ("dx_snr_db",),
        *EXTRAS,
    ],
    "switched": [
        ("home_pol_deg", *_HOME_HEARS),
        ("tx_pol_deg",),
        _DX_HEARS,
        ("home_snr_db",),
        ("dx_pol_deg",),
        ("home_el_deg", "dx_el_deg"),
        ("offset_deg",),
        ("dx_snr_db",),
        *EXTRAS,
    ],
    "microwave": [
        ("doppler_hz", "spread_hz"),
        _HOME_HEARS,
        _DX_HEARS,
        ("home_snr_db",),
        ("tx_pol_deg",),
        ("dx_snr_db",),
        ("home_az_deg", "home_el_deg"),
        ("home_el_deg",),
        ("offset_deg",),
        ("home_pol_deg",),
        ("dx_el_deg",),
        ("dx_pol_deg",),
        *EXTRAS,
    ],
    "circular": [
        ("home_az_deg", "home_el_deg"),
        ("doppler_hz", "spread_hz"),
        ("home_snr_db",),
        ("dx_snr_db",),
        ("dx_el_deg",),
        ("echo_doppler_hz",),
        ("degradation_db",),
        ("sun_sep_deg",),
        *EXTRAS,
    ],
}
