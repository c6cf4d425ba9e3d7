"""The monitor with no screen and no sockets, on a clock that the test sets."""

import json
import shlex
from unittest.mock import patch

from emetui.cli.arguments import parse
from emetui.cli.launch import launch_of
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Ring
from emetui.shack.clock import Clock
from emetui.shack.link import ShackLink
from emetui.shack.wsjtx import WsjtxLink
from support import DATA, IN_PASS, utc

EVENING = [
    (utc(line["utc"].removesuffix("Z")), bytes.fromhex(line["hex"]))
    for line in map(json.loads, (DATA / "wsjtx-evening/datagrams.jsonl").read_text().splitlines())
]
"""The datagrams of an evening with the real WSJT-X, each with its time of arrival."""


class Bench:
    def __init__(self, line="JO22xe FN20qi --band 432", now_s=IN_PASS, command="live"):
        self.now_s = now_s
        self.said = []
        self.rang = []
        self._is_woken = False
        clock = Clock(lambda: self.now_s)
        _, args = parse([*filter(None, [command]), *shlex.split(line)])
        self.monitor = Monitor(launch_of(args, clock, live=bool(command)), self)
        transverters = self.state.profile.transverters(self.state.query)
        self.wsjtx = WsjtxLink(("127.0.0.1", 0), clock, self.post, transverters)
        self.wsjtx.settle_s = 0
        with patch.object(ShackLink, "start"):
            self.monitor.start()

    def send(self, event):
        with patch.object(ShackLink, "start"):
            self.monitor.send(event)
        self.settle()

    post = send

    def settle(self):
        """Wait for the saves, and take the news of them."""
        self.monitor.writer.wait()
        if self._is_woken:
            self._is_woken = False
            self.monitor.deliver()

    def wake(self):
        self._is_woken = True

    def work_out(self, answer):
        self.send(answer())

    def show(self, state, news):
        for one in news:
            if isinstance(one, Ring):
                self.rang.append(state.now_s)
            else:
                self.said.append(one.text)

    def set_clock(self, now_s):
        self.now_s = now_s
        self.monitor.tick()
        self.settle()

    def receive(self, datagrams, clock_ahead_s=0):
        """Play (time, datagram) pairs through the WSJT-X link, with a tick before and after each."""
        for t, datagram in datagrams:
            self.set_clock(t + clock_ahead_s)
            with patch("time.monotonic", return_value=t):
                self.wsjtx.receive(datagram)
                self.wsjtx.post_what_has_settled()
            self.set_clock(self.now_s)

    @property
    def state(self):
        return self.monitor.state

    @property
    def sked(self):
        return self.state.view.sked

    def now(self, column):
        present = self.state.view.present
        return getattr(present, column)[present.row_at(self.now_s)]
