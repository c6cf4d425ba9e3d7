"""Numbers, bands, antennas and the other values that an operator types."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real
from typing import NamedTuple, TypeVar, get_args

from emetui.core.antenna import NAMED_KINDS, Antenna, AntennaKind
from emetui.core.budget.beam import dish_gain_dbi
from emetui.core.budget.noise import own_noise_k
from emetui.core.modes import BANDS_MHZ, MODES, Family, Mode, is_in_range
from emetui.core.sked import Model
from emetui.core.station import Mast
from emetui.errors import InputError, quoted

Typed = str | float
"""Text to parse, or a script's number, which is only checked."""
Choice = TypeVar("Choice", bound=str)

# -21, 144,116 or .5e3, but not nan or inf.
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_LOOK_ALIKES = str.maketrans(
    {
        "\udcb0": "°",  # A shell in Latin-1 hands its degree sign over as a stray byte.
        "\N{MASCULINE ORDINAL INDICATOR}": "°",
        "\N{RING ABOVE}": "°",
        "\N{PRIME}": "'",
        "\N{RIGHT SINGLE QUOTATION MARK}": "'",
        "\N{ACUTE ACCENT}": "'",
        "\N{DOUBLE PRIME}": '"',
        "\N{RIGHT DOUBLE QUOTATION MARK}": '"',
    }
)
_DASH = re.compile("[\N{HYPHEN}-\N{HORIZONTAL BAR}\N{MINUS SIGN}]")

_MHZ_PER_UNIT = {"ghz": 1e3, "g": 1e3, "khz": 1e-3, "hz": 1e-6}

_OTHER_SPELLINGS = {
    Antenna(angle_deg=0.0): "h hor horiz horizontal hpol h-pol",
    Antenna(angle_deg=90.0): "v ver vert vertical vpol v-pol",
    Antenna(AntennaKind.SWITCHED): "h/v h+v h&v vh v/h v+h",
    Antenna(AntennaKind.CROSSED): "x-pol",
    Antenna(AntennaKind.ROTATABLE): "rotatable",
    Antenna(AntennaKind.CIRCULAR): "circular cp rhcp lhcp rhcp/lhcp",
}
_ANTENNAS = {
    **{kind.value.lower(): Antenna(kind) for kind in NAMED_KINDS},
    **{word: antenna for antenna, words in _OTHER_SPELLINGS.items() for word in words.split()},
}
ANTENNA_WORDS = ", ".join(kind.value for kind in NAMED_KINDS)
_USUAL_MODES = {"q65": "q65-60", "cw": "cw-2"}

# 1 500 W or 1'500
_GROUPED_WATTS = re.compile(r"\d{1,3}[ ']\d{3} ?w?")
# 1,500 or 1.500, which is 1500 in some countries and 1.5 in the others.
_AMBIGUOUS_WATTS = re.compile(r"[1-9]\d{0,2}[.,]\d{3} ?w?")

_DIPOLE_GAIN_DBI = 2.15
# Assumed: outside these, the formula for a dish's gain says little, or the size is a slip.
_LOWEST_DISH_GAIN_DBI = 10
_HIGHEST_DISH_GAIN_DBI = 80

# 2237, 127.0.0.1:2237 or localhost
_ADDRESS = re.compile(
    r"(?:(?P<host>[\w.-]{1,200}?):)??(?P<port>\d{1,5})|(?P<host_alone>[\w.-]{1,200})", re.ASCII
)
_HIGHEST_PORT = 65535


def plain(text: str) -> str:
    """Return text in lower case, with single spaces, and with typographic marks made ordinary."""
    if not text.isascii():
        text = text.translate(_LOOK_ALIKES)
        text = unicodedata.normalize("NFKC", text)
        text = _DASH.sub("-", text)
    return " ".join(text.lower().split())


def _number_or_none(text: Typed, *units: str) -> float | None:
    """Read a number with a decimal point or comma, which any of these units may follow."""
    if isinstance(text, Real):
        return float(text)
    text = plain(str(text))
    for unit in units:
        text = text.removesuffix(unit).rstrip()
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(",", "."))


def is_number(text: str) -> bool:
    """Tell whether text is a bare number, with no unit."""
    return _number_or_none(text) is not None


def parse_number(text: Typed, what: str, low: float, high: float, unit: str = "") -> float:
    """Return a number from `low` to `high`, which `unit` may follow. An error calls it `what`."""
    value = _number_or_none(text, unit.lower(), "°")
    if value is not None and low <= value <= high:
        return value
    cause = "is not a number" if value is None else "is out of range"
    raise InputError(f"{what} {quoted(text)} {cause}; use {low:g} to {high:g} {unit}".strip())


def number_parser(what: str, low: float, high: float, unit: str) -> Callable[[Typed], float]:
    """Make a parser for one quantity, from the arguments of `parse_number`."""
    return lambda text: parse_number(text, what, low, high, unit)


parse_snr = number_parser("SNR", -60, 50, "dB")
parse_elevation = number_parser("elevation", -5, 90, "deg")
parse_margin = number_parser("margin", 0.1, 60, "dB")
parse_isolation = number_parser("isolation", 6, 60, "dB")
parse_flux_value = number_parser("flux", 50, 400, "sfu")
parse_tecu = number_parser("TEC", 0, 300, "TECU")
parse_slab = number_parser("slab thickness", 20, 2000, "km")


def parse_choice(text: str, what: str, choices: Iterable[Choice]) -> Choice:
    """Return the choice that text names, in any case. An error calls it `what`."""
    for choice in choices:
        if plain(text) == choice.lower():
            return choice
    raise InputError(f"{what} {quoted(text)} is not known; use {', '.join(choices)}")


def parse_switch(text: str) -> bool:
    """Return True for yes, on or true, and False for no, off or false."""
    word = plain(text)
    if word in ("true", "yes", "y", "on"):
        return True
    if word in ("false", "no", "n", "off"):
        return False
    raise InputError(f"{quoted(text)} is neither yes nor no; use one of those, or true or false")


def _bands_by_name() -> dict[str, float]:
    """Return each band's frequency by its wavelength, and a microwave band's also like 5.7g or 10g.

    So 10G names the band, and means its moonbounce frequency, where 10GHz is 10,000 MHz.
    """
    bands_mhz = dict(BANDS_MHZ)
    for freq_mhz in BANDS_MHZ.values():
        if freq_mhz > 10_000:
            bands_mhz[f"{freq_mhz // 1000:g}g"] = freq_mhz
        elif freq_mhz > 1000:
            bands_mhz[f"{freq_mhz // 100 / 10:g}g"] = freq_mhz
    return bands_mhz


_NAMED_BANDS_MHZ = _bands_by_name()


def parse_band(text: Typed) -> float:
    """Return the frequency in MHz for text like 2m, 10G, 144.116 or 10.368GHz."""
    word = plain(text).replace(" ", "") if isinstance(text, str) else ""
    if named_mhz := _NAMED_BANDS_MHZ.get(word.replace(",", ".")):
        return named_mhz
    number = _number_or_none(word or text, "mhz", "ghz", "g", "khz", "hz")
    if number is None:
        raise InputError(f"band {quoted(text)} is not known; try 144.116, 10.368GHz or 70cm")
    unit = word.lstrip("+-.,0123456789")
    freq_mhz = number
    if unit in _MHZ_PER_UNIT:
        # To the hertz, so that the multiplication leaves no stray digits.
        freq_mhz = round(number * _MHZ_PER_UNIT[unit], 6)
    if not is_in_range(freq_mhz):
        raise InputError(
            f"band {quoted(text)} is outside 50 MHz to 47 GHz; try 144.116, 10.368GHz or 2m"
        )
    return freq_mhz


def parse_antenna(text: Typed) -> Antenna:
    """Return the antenna for a word like H or xpol, or a fixed one for an angle in degrees."""
    if isinstance(text, str) and plain(text) in _ANTENNAS:
        return _ANTENNAS[plain(text)]
    angle_deg = _number_or_none(text, "deg", "°")
    if angle_deg is None or not -180 <= angle_deg <= 180:
        raise InputError(
            f"antenna {quoted(text)} is not known; use H, V, {ANTENNA_WORDS} or an angle"
        )
    # A plane of polarisation repeats every 180 degrees. This keeps +90, and turns -90 into it.
    folded_deg = 90 - (90 - angle_deg) % 180
    return Antenna(angle_deg=folded_deg)


def names_a_polarisation(text: str) -> bool:
    """Tell whether text is a word for a polarisation, or an angle with its unit.

    A bare number is not: in a list of antennas, it may as well count the yagis.
    """
    if plain(text) in _ANTENNAS:
        return True
    return not is_number(text) and _number_or_none(text, "deg", "°") is not None


def parse_angle(text: str) -> float:
    """Return a received polarisation in degrees, from a number or from H or V."""
    antenna = _ANTENNAS.get(plain(text))
    if antenna and antenna.is_fixed:
        return antenna.angle_deg
    return parse_number(text, "angle", -180, 180, "deg")


def parse_model(text: str) -> Model:
    """Return the model of Faraday rotation that text names."""
    models: tuple[Model, ...] = get_args(Model)
    return parse_choice(text, "model", models)


def mode_names() -> str:
    """Return the modes for a line of help, like "Q65-15 to Q65-300, JT65"."""
    by_family = []
    for family in Family:
        names = [mode.name for mode in MODES.values() if mode.family is family]
        by_family.append(f"{names[0]} to {names[-1]}" if len(names) > 2 else ", ".join(names))
    return ", ".join(by_family)


def parse_mode(text: str) -> Mode:
    """Return the mode that text names, with a submode, as in Q65-60C, or without."""
    name = plain(text).replace(",", ".").replace(" ", "")
    submode = ""
    if re.search(r"\d[a-z]$", name):
        submode = name[-1].upper()
        name = name[:-1]
    name = _USUAL_MODES.get(name, name)
    mode = MODES[parse_choice(name, "mode", MODES)]
    if submode not in mode.submodes:
        remedy = f"use {', '.join(mode.submodes)}, or none" if mode.submodes else "leave it out"
        raise InputError(f"{mode.name} has no submode {submode}; {remedy}")
    return replace(mode, submode=submode)


def parse_mast(text: Typed) -> Mast:
    """Return the mast for a height in metres, which `sea` or `land` may follow."""
    parted = re.sub(r"[ ,]*(sea|land)$", r"|\1", plain(str(text)))
    height, _, ground = parted.partition("|")
    height_m = parse_number(height, "mast height", 0.5, 300, "m")
    return Mast(height_m, over_sea=ground == "sea")


def parse_power(text: Typed) -> float:
    """Return the power in watts for text like 500, 1 500 W or 1.5kW."""
    word = plain(text) if isinstance(text, str) else ""
    kilowatts = _number_or_none(word, "kw", "k") if word.endswith(("kw", "k")) else None
    if kilowatts is not None:
        text = f"{kilowatts * 1000:g}"
    elif _GROUPED_WATTS.fullmatch(word):
        text = re.sub("[ ']", "", word)
    elif _AMBIGUOUS_WATTS.fullmatch(word):
        raise InputError(f"power {quoted(text)} is ambiguous; write it like 1500 or 1.5kW")
    return parse_number(text, "power", 0.1, 1_000_000, "W")


class Gain(NamedTuple):
    """An antenna's gain: a figure, or else a dish's diameter, whose gain depends on the band."""

    dbi: float = 0.0
    dish_m: float = 0.0

    def on(self, freq_mhz: float) -> float:
        """Return the gain in dBi at a frequency."""
        if not self.dish_m:
            return self.dbi
        gain_dbi = dish_gain_dbi(self.dish_m, freq_mhz)
        if _LOWEST_DISH_GAIN_DBI <= gain_dbi <= _HIGHEST_DISH_GAIN_DBI:
            return gain_dbi
        fault = "small" if gain_dbi < _LOWEST_DISH_GAIN_DBI else "large"
        raise InputError(
            f"a {self.dish_m:g} m dish is too {fault} for {freq_mhz:g} MHz; give the gain in dBi"
        )


def parse_gain(text: Typed) -> Gain:
    """Return the gain for text like 21, 19dBd, 2.4m or `90 cm dish`. A bare number is in dBi."""
    word = plain(str(text)).removesuffix("dish").rstrip()
    if word.endswith("cm"):
        return Gain(dish_m=parse_number(word, "dish", 10, 50_000, "cm") / 100)
    if word.endswith("m"):
        return Gain(dish_m=parse_number(word, "dish", 0.1, 500, "m"))
    if word.endswith("dbd"):
        return Gain(dbi=parse_number(text, "gain", -2, 78, "dBd") + _DIPOLE_GAIN_DBI)
    return Gain(dbi=parse_number(text, "gain", 0, 80, "dBi"))


def parse_noise(text: Typed) -> float:
    """Return a noise temperature in kelvin, from a noise figure in dB or a temperature marked K."""
    if isinstance(text, str) and plain(text).endswith("k"):
        return parse_number(text, "noise temperature", 1, 100_000, "K")
    try:
        figure_db = parse_number(text, "noise figure", 0, 15, "dB")
    except InputError as error:
        raise InputError(f"{error}, or a temperature like 75K") from None
    return own_noise_k(figure_db)


def parse_address(text: str, default_port: int) -> tuple[str, int]:
    """Return the host and port for HOST:PORT, PORT or HOST. The host defaults to loopback."""
    if match := _ADDRESS.fullmatch(plain(text)):
        host = match["host"] or match["host_alone"] or "127.0.0.1"
        port = int(match["port"] or default_port)
        if 0 < port <= _HIGHEST_PORT:
            return host, port
    raise InputError(f"address {quoted(text)} is not HOST:PORT; try 127.0.0.1:{default_port}")
