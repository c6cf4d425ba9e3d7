"""The UDP datagrams of WSJT-X."""

import io
import struct
from typing import Any

from emetui.errors import InputError

Packet = dict[str, Any]
"""A datagram's values, by the names below."""

HEARTBEAT = 0
STATUS = 1
DECODE = 2
LOGGED = 5
CLOSE = 6
LOGGED_ADIF = 12

NOT_APPLICABLE = 0xFFFFFFFF
_MAGIC = b"\xad\xbc\xcb\xda"
_TIME_WITH_OFFSET = 2
# Each field is name:kind, where the kind is a struct code, s for a string or T for a date and time.
_HEADER = "schema:I type:I id:s"
_DATE_AND_TIME = "julian_day:q ms:I timespec:B"
_FIELDS = {
    HEARTBEAT: "max_schema:I version:s revision:s",
    STATUS: """dial_hz:Q mode:s dx_call:s report:s tx_mode:s tx_enabled:? transmitting:? decoding:?
        rx_df:I tx_df:I de_call:s de_grid:s dx_grid:s tx_watchdog:? submode:s fast_mode:?
        special_op:B freq_tolerance:I tr_period:I config_name:s tx_message:s""",
    DECODE: "new:? time_ms:I snr:i dt:d df:I mode:s message:s low_confidence:? off_air:?",
    LOGGED: """time_off:T dx_call:s dx_grid:s freq_hz:Q mode:s report_sent:s report_rcvd:s
        tx_power:s comments:s name:s time_on:T operator_call:s my_call:s my_grid:s exchange_sent:s
        exchange_rcvd:s prop_mode:s""",
    LOGGED_ADIF: "adif:s",
}


def parse_datagram(data: bytes) -> Packet:
    """Read a datagram.

    Fields that an older WSJT-X does not send are absent; those of a newer one are ignored.
    """
    if not data.startswith(_MAGIC):
        raise InputError("a datagram that is not from WSJT-X")
    body = data.removeprefix(_MAGIC)
    stream = io.BytesIO(body)
    try:
        packet = {name: _read(stream, kind) for name, kind in _layout(_HEADER)}
        for name, kind in _layout(_FIELDS.get(packet["type"], "")):
            if stream.tell() < len(body):
                packet[name] = _read(stream, kind)
    except struct.error:
        raise InputError("a WSJT-X datagram that is cut short") from None
    return packet


def _layout(fields: str) -> list[list[str]]:
    return [field.split(":") for field in fields.split()]


def _read(stream: io.BytesIO, kind: str) -> Any:
    if kind == "s":
        size = _read(stream, "I")
        if size == NOT_APPLICABLE:
            return None
        return _read(stream, f"{size}s").decode(errors="replace")
    if kind == "T":
        when = {name: _read(stream, code) for name, code in _layout(_DATE_AND_TIME)}
        if when["timespec"] == _TIME_WITH_OFFSET:
            when["offset_s"] = _read(stream, "i")
        return when
    big_endian = ">" + kind
    (value,) = struct.unpack(big_endian, stream.read(struct.calcsize(big_endian)))
    return value
