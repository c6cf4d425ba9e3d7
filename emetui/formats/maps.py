"""A TEC map in any of the forms that it comes in."""

from emetui.core.tec.maps import TecMap
from emetui.errors import InputError
from emetui.formats.compression import unpack
from emetui.formats.glotec import parse_glotec
from emetui.formats.ionex import parse_ionex
from emetui.formats.text import decode


def parse_map(data: bytes, name: str, growing: bool = False) -> TecMap:
    text = decode(unpack(data, name), name)
    start = text[:1000].lstrip()
    if "IONEX VERSION" in start.upper():
        return parse_ionex(text, name, growing)
    if start.startswith("{"):
        return parse_glotec(text, name)
    what = "a web page" if start.startswith("<") else "something else" if start else "empty"
    raise InputError(f"{name} is {what}, not an IONEX or GloTEC map")
