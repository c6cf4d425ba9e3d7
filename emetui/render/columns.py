"""The one list of columns. Each is an array of the same name on a Forecast."""

from collections.abc import Callable
from typing import Any, NamedTuple

from emetui.render import words


class Column(NamedTuple):
    name: str
    digits: int | None
    """In CSV and JSON; None for words."""
    heading: str
    width: int
    show: Callable[[Any], str]
    help: str


def _decimals(count: int) -> Callable[[float], str]:
    return lambda value: f"{value:z.{count}f}"


def _elevation(value: float) -> str:
    return f"{value:z.1f}" if value > -9.95 else f"{value:.0f}"


_WHOLE, _TENTHS = _decimals(0), _decimals(1)
# fmt: off
COLUMNS = {column.name: column for column in (
    Column("home_az_deg", 4, "Az", 5, _TENTHS, "The Moon's azimuth at home, degrees"),
    Column("home_el_deg", 4, "El", 4, _elevation, "Its elevation at home, without refraction"),
    Column("dx_az_deg", 4, "dxAz", 5, _TENTHS, "The Moon's azimuth at the DX"),
    Column("dx_el_deg", 4, "dxEl", 4, _elevation, "Its elevation at the DX"),
    Column("offset_deg", 3, "Offset", 6, _TENTHS,
           "The twist from your places on the globe: WSJT-X's Dpol. Exact, on any band"),
    Column("mnr_db", 3, "MNR", 4, _TENTHS, "The most that the two directions can differ by, dB"),
    Column("home_faraday_deg", 3, "myFar", 6, _WHOLE, "Faraday rotation above home, degrees"),
    Column("dx_faraday_deg", 3, "dxFar", 6, _WHOLE, "Faraday rotation above the DX"),
    Column("faraday_deg", 3, "Faraday", 7, _WHOLE,
           "The twist from both ionospheres, degrees; the same in both directions"),
    Column("home_pol_deg", 3, "I hear", 4, words.signed,
           "The angle at which the DX's signal reaches you, then its loss in dB and its class"),
    Column("dx_pol_deg", 3, "DX hears", 4, words.signed, "The same for your signal at the DX"),
    Column("tx_pol_deg", 3, "Send", 4, words.signed, "The best angle for you to transmit"),
    Column("home_loss_db", 3, "", 4, _TENTHS, ""),
    Column("dx_loss_db", 3, "", 4, _TENTHS, ""),
    Column("home_class", None, "", 5, str, ""),
    Column("dx_class", None, "", 5, str, ""),
    Column("path", None, "Path", 9, str,
           "Who decodes: two-way, home-only (only you hear), dx-only (only the DX hears) or none"),
    Column("faraday_sigma_deg", 2, "+-", 4, _WHOLE,
           "How far Faraday may be off: about two times in three it is within this"),
    Column("chance", 4, "Chance", 6, words.percent,
           "The odds of a two-way path, with that doubt counted in"),
    Column("tec_source", None, "TEC source", 26, str, "What the ionosphere is taken from"),
    Column("doppler_hz", 2, "Doppler", 7, words.signed, "The shift of the DX's signal, Hz"),
    Column("echo_doppler_hz", 2, "Echo", 7, words.signed, "The shift of your own echo, Hz"),
    Column("spread_hz", 3, "Spread", 6, _TENTHS, "Libration spread, limb to limb, Hz"),
    Column("delay_s", 7, "Delay", 5, _decimals(3), "The delay of your own echo, seconds"),
    Column("distance_km", 1, "km", 6, _WHOLE, "From home to the Moon's centre"),
    Column("declination_deg", 4, "Dec", 5, _TENTHS, "The Moon's declination"),
    Column("sun_sep_deg", 2, "Sun", 3, _WHOLE, "Degrees between the Sun and the Moon"),
    Column("path_loss_db", 3, "Loss", 5, _TENTHS, "Path loss, dB"),
    Column("tsky_k", 1, "Tsky", 5, _WHOLE, "Sky temperature behind the Moon, K"),
    Column("degradation_db", 3, "Dgrd", 5, _TENTHS,
           "Distance and sky noise against the best that there is, dB"),
    Column("home_snr_db", 2, "mySNR", 5, _TENTHS, "The DX's signal at home in 2500 Hz, dB"),
    Column("dx_snr_db", 2, "dxSNR", 5, _TENTHS, "Your signal at the DX"),
    Column("home_chance", 4, "", 4, words.percent, ""),
    Column("dx_chance", 4, "", 4, words.percent, ""),
    Column("threshold_db", 2, "", 5, _TENTHS, ""),
    Column("home_noise_k", 1, "", 5, _WHOLE, ""),
    Column("dx_noise_k", 1, "", 5, _WHOLE, ""),
)}
# fmt: on

# The screen's columns from left to right, each with its turn: a wider screen takes more turns.
_SCREEN = """home_az_deg:3 home_el_deg:1 dx_az_deg:9 dx_el_deg:1 offset_deg:1 mnr_db:8
    home_faraday_deg:16 dx_faraday_deg:16 faraday_deg:2 faraday_sigma_deg:4
    home_pol_deg:0 home_loss_db:0 home_class:0 dx_pol_deg:0 dx_loss_db:0 dx_class:0 path:0 chance:0
    tx_pol_deg:5 home_snr_db:3 dx_snr_db:3 doppler_hz:6 echo_doppler_hz:11 spread_hz:7 delay_s:10
    degradation_db:12 tsky_k:14 declination_deg:15 sun_sep_deg:17 distance_km:18 path_loss_db:19
    tec_source:13"""
_TURNS = {name: int(turn) for name, turn in (pair.split(":") for pair in _SCREEN.split())}
SCREEN_ORDER = [COLUMNS[name] for name in _TURNS]


def columns_for(width: int, with_snr: bool) -> list[Column]:
    offered = [c for c in SCREEN_ORDER if with_snr or not c.name.endswith("snr_db")]
    for turn in range(max(_TURNS.values()), -1, -1):
        chosen = [column for column in offered if _TURNS[column.name] <= turn]
        if sum(column.width + 1 for column in chosen) <= width:
            break
    return chosen
