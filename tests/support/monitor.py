"""The monitor with no screen, on a clock that the test sets."""

import shlex

from emetui.cli.arguments import parse
from emetui.cli.launch import launch_of
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Ring
from emetui.shack.clock import Clock
from support import IN_PASS


class Bench:
    def __init__(self, line="JO22xe FN20qi --band 432", now_s=IN_PASS):
        self.now_s, self.said, self.rang = now_s, [], []
        _, args = parse(["live", *shlex.split(line)])
        self.monitor = Monitor(launch_of(args, Clock(lambda: self.now_s), live=True), self)
        self.send = self.post = self.monitor.send
        self.monitor.start()

    def work_out(self, answer):
        self.send(answer())

    def show(self, state, news):
        for one in news:
            self.rang.append(state.now_s) if isinstance(one, Ring) else self.said.append(one.text)

    def set_clock(self, now_s):
        self.now_s = now_s
        self.monitor.tick()

    @property
    def state(self):
        return self.monitor.state

    @property
    def sked(self):
        return self.state.view.sked

    def now(self, column):
        present = self.state.view.present
        return getattr(present, column)[present.row_at(self.now_s)]
