"""Run a whole contact through the real WSJT-X, with emetui following it. It takes 15 minutes.

    python scripts/wsjtx_contact.py

The script plays the DX: it makes each period's audio with q65sim, and answers what WSJT-X sends.
One period fades out, and at the end Stop is pressed while the DX calls on. In a terminal the
monitor shows meanwhile; otherwise `emetui watch` runs. What emetui has saved is then checked.

It needs Linux, and Debian's wsjtx, wsjtx-data, xvfb, xdotool, sox, iproute2, pulseaudio,
pulseaudio-utils and libqt5multimedia5-plugins. All runs in a network namespace that has only
loopback, with a home folder that is thrown away.
"""

import os
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import emetui
from emetui.core.span import as_datetime
from emetui.formats import datagrams
from emetui.store import readings as store

GROUP = "239.255.0.1"
PORT = 2237
PERIOD_S = 60
HOME_CALL = "PA0XYZ"
DX_CALL = "K1XYZ"
PLACES = ["JO22xe", "FN42hn", "DM04uf", "BL11bh", "PM95ur", "QF56od", "MK82tx", "KG33xu", "GG66rk"]
STRONG_DB = -19
FADED_DB = -45
# For the two datagrams that the script sends, in place of an operator's hand.
MAGIC = 0xADBCCBDA
NAME = struct.pack(">I", 6) + b"WSJT-X"
REPLY = 4
CONFIGURE = 15

SETTINGS = """
[Common]
Mode=Q65
ModeTx=Q65
SubMode=0
SubMode_Q65=0
TRPeriod=60
TRPeriod_Q65=60
NDepth=1
RxFreq=1500
TxFreq=1500
Ftol=100
Ftol_Q65=100
AutoSeq=true
DialFreq=144120000

[Configuration]
MyCall={call}
MyGrid={grid}
Rig=None
SoundInName=rx.monitor
SoundOutName=tx
VHFUHF=true
Decode52=true
QuickCall=true
PSKReporter=false
UDPServer={group}
UDPServerPort={port}
AcceptUDPRequests=true
TxWatchdog=0
73TxDisable=true

[WideGraph]
BinsPerPixel=4
"""


def places_with_the_moon():
    """Two of PLACES that share the Moon for the next half hour."""
    for home in PLACES:
        for dx in PLACES:
            forecast = emetui.predict(home, dx, duration="30m", min_el=5)
            if home != dx and forecast.up.all():
                return home, dx
    sys.exit("No two of the places share the Moon just now.")


class Shack:
    """WSJT-X on a virtual screen and virtual sound cards, and what it has last reported."""

    def __init__(self, folder, home, cleanup):
        self.folder = folder
        self.cleanup = cleanup
        self.status = {}
        self.last_decode = b""
        self.address = None
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.bind(("", PORT))
        membership = socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1")
        self.socket.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        threading.Thread(target=self.listen, daemon=True).start()

        settings = SETTINGS.format(call=HOME_CALL, grid=home, group=GROUP, port=PORT)
        (folder / "config" / "WSJT-X.ini").write_text(settings)
        modules = ["module-native-protocol-unix"]
        modules += [
            f"module-null-sink sink_name={name} rate=48000 channels=1" for name in ("rx", "tx")
        ]
        self.start("pulseaudio", "-n", "--exit-idle-time=-1", *(f"--load={one}" for one in modules))
        self.start("Xvfb", os.environ["DISPLAY"], "-screen", "0", "1280x900x24")
        time.sleep(4)
        self.start("wsjtx")

    def start(self, *command):
        quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        process = subprocess.Popen(command, cwd=self.folder, start_new_session=True, **quiet)
        self.cleanup.callback(process.wait)
        # The whole group, or WSJT-X would leave its decoder behind.
        self.cleanup.callback(os.killpg, process.pid, signal.SIGTERM)

    def run(self, *command):
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)

    def listen(self):
        while True:
            datagram, self.address = self.socket.recvfrom(65536)
            packet = datagrams.parse_datagram(datagram)
            if packet["type"] == datagrams.STATUS:
                self.status = packet
            if packet["type"] == datagrams.DECODE and packet["message"]:
                self.last_decode = datagram

    def play(self, message, snr_db):
        """Play a message in the next even period, and return that period's start."""
        self.run("q65sim", message, "A", "1500", "0.5", "2.5", "0", "1", "60", "1", str(snr_db))
        (simulated,) = self.folder.glob("000000_*.wav")
        self.run("sox", simulated, "-r", "48000", "period.wav", "trim", "0", "57")
        start_s = (time.time() // (2 * PERIOD_S) + 1) * 2 * PERIOD_S
        time.sleep(start_s - time.time())
        self.run("paplay", "--device=rx", "--latency-msec=50", "period.wav")
        return start_s

    def request(self, kind, fields):
        self.socket.sendto(struct.pack(">III", MAGIC, 2, kind) + NAME + fields, self.address)

    def set_the_period(self):
        """WSJT-X starts with 30 s, whatever its file says. Empty fields are left as they are."""
        keep = datagrams.NOT_APPLICABLE
        self.request(CONFIGURE, struct.pack(">III?IIII?", 0, keep, 0, 0, PERIOD_S, keep, 0, 0, 0))

    def double_click_the_last_decode(self):
        """A Reply has the fields of the Decode, less its first and last, and then a key."""
        _header, _, fields = self.last_decode.partition(NAME)
        self.request(REPLY, fields[1:-1] + b"\0")

    def press_stop(self):
        """With no window manager, the button is always in the same place."""
        self.run("xdotool", "mousemove", "139", "415", "click", "1")

    def sent(self):
        """What WSJT-X sends in the period that is beginning."""
        time.sleep(PERIOD_S / 2)
        return self.status["tx_message"].strip() if self.status["transmitting"] else ""


def work_the_contact(shack, dx):
    """Play the DX. Return the result expected of each of its periods, by the period's start."""
    calls = f"{HOME_CALL} {DX_CALL}"
    cq = f"CQ {DX_CALL} {dx[:4]}"
    expected = {shack.play(cq, STRONG_DB): "snr"}
    time.sleep(5)
    if not shack.last_decode:
        sys.exit("WSJT-X did not decode the CQ.")
    shack.double_click_the_last_decode()
    exchange = [
        (f"{DX_CALL} {HOME_CALL}", f"{calls} -21", STRONG_DB),
        (f"{DX_CALL} {HOME_CALL} R-", f"{calls} RRR", FADED_DB),
        (f"{DX_CALL} {HOME_CALL} R-", f"{calls} RRR", STRONG_DB),
        (f"{DX_CALL} {HOME_CALL} 73", "TNX JAN 73 GL", STRONG_DB),
    ]
    for awaited, answer, snr_db in exchange:
        sent = shack.sent()
        if not sent.startswith(awaited):
            sys.exit(f"WSJT-X sent '{sent}', and not '{awaited}'.")
        expected[shack.play(answer, snr_db)] = "snr" if snr_db == STRONG_DB else "miss"
    expected[shack.play(cq, STRONG_DB)] = "snr"
    time.sleep(10)
    shack.press_stop()
    shack.play(cq, STRONG_DB)
    time.sleep(20)
    return expected


def check(home, expected):
    readings = store.load(home, min(expected) - 3600, time.time()).readings.values()
    for one in sorted(readings, key=lambda one: one.t):
        worked = "contact complete" if one.is_worked else ""
        print(
            f"{as_datetime(one.t):%H:%M} {one.station.call} {one.kind.value:6} {one.value} {worked}"
        )
    found = {one.t: one.kind.value for one in readings if one.kind.is_at_home}
    reports = [one.value for one in readings if not one.kind.is_at_home]
    if found != expected or reports != [-21]:
        sys.exit(f"That is wrong; expected one report of -21, and {list(expected.values())}.")
    print("Every period came to what was played.")


def main():
    if "--inside" not in sys.argv:
        os.execvp(
            "unshare", ["unshare", "--map-root-user", "--net", sys.executable, __file__, "--inside"]
        )
    subprocess.run(["ip", "link", "set", "lo", "up", "multicast", "on"], check=True)
    subprocess.run(["ip", "route", "add", "224.0.0.0/4", "dev", "lo"], check=True)
    home, dx = places_with_the_moon()
    with ExitStack() as cleanup:
        folder = Path(
            cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        )
        os.environ.update(HOME=str(folder), TMPDIR=str(folder), XDG_RUNTIME_DIR=str(folder))
        os.environ["DISPLAY"] = ":73"
        for kind in ("config", "data", "cache"):
            (folder / kind).mkdir()
            os.environ[f"XDG_{kind.upper()}_HOME"] = str(folder / kind)

        # No station is given: both must come from WSJT-X.
        command = "live" if sys.stdout.isatty() else "watch"
        monitor = subprocess.Popen(
            [sys.executable, "-m", "emetui", command, "--wsjtx", f"{GROUP}:{PORT}"]
        )
        try:
            shack = Shack(folder, home, cleanup)
            time.sleep(20)
            shack.set_the_period()
            expected = work_the_contact(shack, dx)
        finally:
            monitor.terminate()
            monitor.wait()
        check(home, expected)


if __name__ == "__main__":
    main()
