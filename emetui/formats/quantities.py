"""Numbers, bands, antennas and the other values that an operator types."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real
from typing import NamedTuple, TypeVar, get_args

from emetui.core.budget.beam import dish_gain_dbi
from emetui.core.budget.noise import own_noise_k
from emetui.core.modes import BANDS_MHZ, MODES, Mode, is_in_range
from emetui.core.sked import Model
from emetui.core.station import Antenna, Mast
from emetui.errors import InputError, quoted

Typed = str | float
"""Text to parse, or a script's number, which is only checked."""
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
# '10G' names the band, where '10GHz' is a frequency.
_NICKNAMES = {
    f"{mhz // 1000:g}g" if mhz > 10_000 else f"{mhz // 100 / 10:g}g": mhz
    for mhz in BANDS_MHZ.values()
    if mhz > 1000
}
# A shell in Latin-1 hands its degree sign over as a stray byte.
_LOOK_ALIKES = str.maketrans("\udcb0\xba\u02da\u2032\u2019\xb4\u2033\u201d", "\xb0\xb0\xb0'''\"\"")
Choice = TypeVar("Choice", bound=str)
_DBD_TO_DBI = 2.15
_SPELLINGS = {
    Antenna(): "h hor horiz horizontal hpol h-pol",
    Antenna("fixed", 90.0): "v ver vert vertical vpol v-pol",
    Antenna("HV"): "hv h/v h+v h&v vh v/h v+h",
    Antenna("xpol"): "xpol x-pol",
    Antenna("rot"): "rot rotatable",
    Antenna("circ"): "circ circular cp rhcp lhcp rhcp/lhcp",
}
_ANTENNAS = {word: antenna for antenna, words in _SPELLINGS.items() for word in words.split()}


def plain(text: str) -> str:
    """Lower case, with typographic spaces and dashes made ordinary."""
    if not text.isascii():
        text = text.translate(_LOOK_ALIKES)
        text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text))
    return " ".join(text.lower().split())


def _float(text: Typed, *units: str) -> float | None:
    if isinstance(text, Real):
        return float(text)
    text = plain(str(text))
    for unit in units:
        text = text.removesuffix(unit).rstrip()
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def is_number(text: str) -> bool:
    return _float(text) is not None


def parse_number(text: Typed, what: str, low: float, high: float, unit: str = "") -> float:
    value = _float(text, unit.lower(), "\N{DEGREE SIGN}")
    if value is None or not low <= value <= high:
        cause = "is not a number" if value is None else "is out of range"
        raise InputError(f"{what} {quoted(text)} {cause}; use {low:g} to {high:g} {unit}".strip())
    return value


def number_parser(what: str, low: float, high: float, unit: str) -> Callable[[Typed], float]:
    return lambda text: parse_number(text, what, low, high, unit)


parse_snr = number_parser("SNR", -60, 50, "dB")
parse_elevation = number_parser("elevation", -5, 90, "deg")
parse_margin = number_parser("margin", 0.1, 60, "dB")
parse_isolation = number_parser("isolation", 6, 60, "dB")
parse_flux_value = number_parser("flux", 50, 400, "sfu")
parse_tecu = number_parser("TEC", 0, 300, "TECU")
parse_slab = number_parser("slab thickness", 20, 2000, "km")


def parse_choice(text: str, what: str, choices: Iterable[Choice]) -> Choice:
    for choice in choices:
        if plain(text) == choice.lower():
            return choice
    raise InputError(f"{what} {quoted(text)} is not known; use {', '.join(choices)}")


def parse_switch(text: str) -> bool:
    is_yes = plain(text) in ("true", "yes", "y", "on")
    if is_yes or plain(text) in ("false", "no", "n", "off"):
        return is_yes
    raise InputError(f"{quoted(text)} is neither yes nor no; use one of those, or true or false")


def parse_band(text: Typed) -> float:
    """In MHz."""
    squeezed = plain(text).replace(" ", "") if isinstance(text, str) else ""
    if named := (BANDS_MHZ | _NICKNAMES).get(squeezed.replace(",", ".")):
        return named
    value = _float(squeezed or text, "mhz", "ghz", "g", "khz", "hz")
    if value is None:
        raise InputError(f"band {quoted(text)} is not known; try 144.116, 10.368GHz or 70cm")
    to_mhz = {"ghz": 1e3, "g": 1e3, "khz": 1e-3, "hz": 1e-6}.get(squeezed.lstrip("+-.,0123456789"))
    freq_mhz = round(value * to_mhz, 6) if to_mhz else value
    if not is_in_range(freq_mhz):
        raise InputError(
            f"band {quoted(text)} is outside 50 MHz to 47 GHz; try 144.116, 10.368GHz or 2m"
        )
    return freq_mhz


def parse_antenna(text: Typed) -> Antenna:
    if isinstance(text, str) and (antenna := _ANTENNAS.get(plain(text))):
        return antenna
    angle = _float(text, "deg", "\N{DEGREE SIGN}")
    if angle is None or not abs(angle) <= 180:
        raise InputError(
            f"antenna {quoted(text)} is not known; use H, V, HV, xpol, rot, circ or an angle"
        )
    return Antenna("fixed", 90 - (90 - angle) % 180)


def names_a_polarisation(text: str) -> bool:
    """A bare number does not: it may as well count the yagis."""
    is_angle = not is_number(text) and _float(text, "deg", "\N{DEGREE SIGN}") is not None
    return is_angle or plain(text) in _ANTENNAS


def parse_angle(text: str) -> float:
    """A received polarisation."""
    if (antenna := _ANTENNAS.get(plain(text))) and antenna.kind == "fixed":
        return antenna.angle_deg
    return parse_number(text, "angle", -180, 180, "deg")


def parse_model(text: str) -> Model:
    models: tuple[Model, ...] = get_args(Model)
    return parse_choice(text, "model", models)


def parse_mode(text: str) -> Mode:
    """With a submode, as in Q65-60C, or without."""
    word = plain(text).replace(",", ".").replace(" ", "")
    name, letter = (word[:-1], word[-1].upper()) if re.search(r"\d[a-z]$", word) else (word, "")
    mode = MODES[parse_choice({"q65": "q65-60", "cw": "cw-2"}.get(name, name), "mode", MODES)]
    if letter not in mode.submodes:
        known = f"use {', '.join(mode.submodes)}, or none" if mode.submodes else "leave it out"
        raise InputError(f"{mode.name} has no submode {letter}; {known}")
    return replace(mode, submode=letter)


def parse_mast(text: Typed) -> Mast:
    height, _, ground = re.sub(r"[ ,]*(sea|land)$", r"|\1", plain(str(text))).partition("|")
    return Mast(parse_number(height, "mast height", 0.5, 300, "m"), over_sea=ground == "sea")


def parse_power(text: Typed) -> float:
    """In watts."""
    word = plain(text) if isinstance(text, str) else ""
    if word.endswith(("kw", "k")) and (kilowatts := _float(word, "kw", "k")) is not None:
        text = f"{kilowatts * 1000:g}"
    elif re.fullmatch(r"\d{1,3}[ ']\d{3} ?w?", word):
        text = re.sub("[ ']", "", word)
    elif re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3} ?w?", word):
        raise InputError(f"power {quoted(text)} is ambiguous; write it like 1500 or 1.5kW")
    return parse_number(text, "power", 0.1, 1_000_000, "W")


class Gain(NamedTuple):
    dbi: float = 0.0
    dish_m: float = 0.0

    def on(self, freq_mhz: float) -> float:
        """In dBi."""
        if not self.dish_m:
            return self.dbi
        gain_dbi = dish_gain_dbi(self.dish_m, freq_mhz)
        if not 10 <= gain_dbi <= 80:
            fault = "small" if gain_dbi < 10 else "large"
            raise InputError(
                f"a {self.dish_m:g} m dish is too {fault} for {freq_mhz:g} MHz; give the gain "
                "in dBi"
            )
        return gain_dbi


def parse_gain(text: Typed) -> Gain:
    word = plain(str(text)).removesuffix("dish").rstrip()
    if word.endswith("cm"):
        return Gain(dish_m=parse_number(word, "dish", 10, 50_000, "cm") / 100)
    if word.endswith("m"):
        return Gain(dish_m=parse_number(word, "dish", 0.1, 500, "m"))
    if word.endswith("dbd"):
        return Gain(parse_number(text, "gain", -2, 78, "dBd") + _DBD_TO_DBI)
    return Gain(parse_number(text, "gain", 0, 80, "dBi"))


def parse_noise(text: Typed) -> float:
    """In kelvin, from a noise figure in dB or a temperature marked K."""
    if isinstance(text, str) and plain(text).endswith("k"):
        return parse_number(text, "noise temperature", 1, 100_000, "K")
    try:
        return own_noise_k(parse_number(text, "noise figure", 0, 15, "dB"))
    except InputError as error:
        raise InputError(f"{error}, or a temperature like 75K") from None


def parse_address(text: str, default_port: int) -> tuple[str, int]:
    """[HOST:]PORT or HOST; the host defaults to loopback."""
    match = re.fullmatch(r"(?:([\w.-]{1,200}?):)??(\d{1,5})|([\w.-]{1,200})", plain(text), re.ASCII)
    port = int(match[2] or default_port) if match else 0
    if not match or not 0 < port < 65536:
        raise InputError(f"address {quoted(text)} is not HOST:PORT; try 127.0.0.1:{default_port}")
    return match[1] or match[3] or "127.0.0.1", port
