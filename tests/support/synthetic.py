"""Synthetic files, written from the formats' descriptions."""

import json
import struct
from datetime import date

from support import DATA

PACKETS = json.loads((DATA / "wsjtx-packets.json").read_text())["packets"]


def packet(note):
    return next(bytes.fromhex(one["hex"]) for one in PACKETS if note in one["note"])


def ionex(day="2026-12-20", tecu=lambda hour, lat, lon: 20, hours=range(0, 25, 6), height=450):
    """A coarse global map. `tecu` may give None for a missing cell."""

    def labelled(values, label):
        return f"{values:60}{label}"

    on = date.fromisoformat(day)
    lines = [
        labelled("     1.0            IONOSPHERE MAPS     GPS", "IONEX VERSION / TYPE"),
        labelled(f"{len(hours):6}", "# OF MAPS IN FILE"),
        labelled("  6371.0", "BASE RADIUS"),
        labelled(f"  {height:6.1f}{height:6.1f}   0.0", "HGT1 / HGT2 / DHGT"),
        labelled("    80.0 -80.0 -20.0", "LAT1 / LAT2 / DLAT"),
        labelled("  -180.0 180.0  30.0", "LON1 / LON2 / DLON"),
        labelled("    -1", "EXPONENT"),
        labelled("", "END OF HEADER"),
    ]
    for number, hour in enumerate(hours, 1):
        epoch = f"{on.year:6}{on.month:6}{on.day:6}{hour:6}     0     0"
        lines += [
            labelled(f"{number:6}", "START OF TEC MAP"),
            labelled(epoch, "EPOCH OF CURRENT MAP"),
        ]
        for lat in range(80, -81, -20):
            lines.append(labelled(f"  {lat:6.1f}-180.0 180.0  30.0 450.0", "LAT/LON1/LON2/DLON/H"))
            values = (tecu(hour, lat, lon) for lon in range(-180, 181, 30))
            lines.append("".join(f"{9999 if v is None else round(10 * v):5}" for v in values))
        lines.append(labelled(f"{number:6}", "END OF TEC MAP"))
    return "\n".join([*lines, labelled("", "END OF FILE"), ""]).encode()


def glotec(time_tag, tecu=lambda lat, lon: 20):
    places = [
        (-88.75 + 2.5 * row, -177.5 + 5 * column) for row in range(72) for column in range(72)
    ]
    features = [
        {"geometry": {"coordinates": [lon, lat]}, "properties": {"tec": tecu(lat, lon)}}
        for lat, lon in places
    ]
    return json.dumps({"time_tag": time_tag, "features": features}).encode()


MAP65_HEADER = "\nUTC Date: 2026-Dec-20 20:50\n" + "-" * 40 + "\n"


def map65_line(hhmm, pol, message="PA0XYZ K1ABC FN20", mhz=144.116):
    return f"{mhz:8.3f}{-120:5}{2.5:5.1f}{pol:4}{-21:4} {hhmm}  {message:22}  # H\n"


def _datagram(kind, instance, layout, *values):
    def packed(code, value):
        if code == "s":
            return struct.pack(">I", len(value)) + value.encode()
        return struct.pack(">" + code, value)

    return b"".join(map(packed, "IIIs" + layout, (0xADBCCBDA, 3, kind, instance, *values)))


def status(
    dx="",
    grid="",
    mhz=144.12,
    mode="Q65",
    period=60,
    instance="WSJT-X",
    sending=False,
    call="PA0XYZ",
    home="JO22xe",
):
    return _datagram(
        1, instance, "Qssss???IIsss?s?BII", round(mhz * 1e6), mode, dx, "-15", mode, sending, sending, False,
        1500, 1500, call, home, grid, False, "A", False, 0, 100, period,
    )  # fmt: skip


def decode(t, snr, message, instance="WSJT-X", mark=":", new=True):
    return _datagram(
        2,
        instance,
        "?IidIss??",
        new,
        int(t % 86400 * 1000),
        snr,
        2.6,
        1500,
        mark,
        message,
        False,
        False,
    )


def as_if_heard(captured):
    """The captured decodes were of played-back files, as their last byte says."""
    return captured[:-1] + b"\0"
