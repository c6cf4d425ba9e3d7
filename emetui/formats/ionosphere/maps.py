"""A TEC map in any of the forms that it comes in."""

from emetui.core.tec.maps import TecMap
from emetui.errors import InputError
from emetui.formats.compression import unpack
from emetui.formats.ionosphere.glotec import parse_glotec
from emetui.formats.ionosphere.ionex import parse_ionex
from emetui.formats.text import decode


def parse_map(data: bytes, name: str, growing: bool = False) -> TecMap:
    """Return the maps in an IONEX or GloTEC file, packed or not, told by its content.

    A `growing` file, as real-time ones are, may hold fewer maps than its header promises.
    """
    text = decode(unpack(data, name), name)
    start = text[:1000].lstrip()
    if "IONEX VERSION" in start.upper():
        return parse_ionex(text, name, growing)
    if start.startswith("{"):
        return parse_glotec(text, name)
    if not start:
        what = "empty"
    elif start.startswith("<"):
        what = "a web page"
    else:
        what = "something else"
    raise InputError(f"{name} is {what}, not an IONEX or GloTEC map")
