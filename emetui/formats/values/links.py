"""The address of a link to the shack, as an option or a setting gives it."""

from emetui.formats.values.quantities import parse_address

WSJTX_PORT = 2237
ROTCTLD_PORT = 4533
_PORTS = {"wsjtx": WSJTX_PORT, "rotator": ROTCTLD_PORT}


def parse_link(link: str, text: str) -> str:
    """The checked text for 'wsjtx', 'map65' or 'rotator'; empty if it turns the link off."""
    text = text.strip()
    if text.lower() in ("", "off"):
        return ""
    if link in _PORTS:
        parse_address(text, _PORTS[link])
    return text
