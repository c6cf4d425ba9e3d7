"""Driving the app with Textual's Pilot, on a clock that the test sets."""

import asyncio
import re
import shlex
from contextlib import asynccontextmanager

from emetui.cli.app import build_app
from emetui.cli.arguments import parse
from emetui.shack.clock import Clock
from support import IN_PASS


class Operator:
    def __init__(self, now_s):
        self.now_s = now_s

    async def settle(self):
        await self.pilot.pause()
        while self.app.jobs.is_running() or self.app.type_ahead.is_busy:
            await self.pilot.pause(0.01)
        self.app.monitor.writer.wait()
        # The footer is rebuilt a frame after its keys change.
        await self.pilot.pause()
        await self.pilot.pause()

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    async def enter(self, key, text):
        """A key that opens a field, the text, and Enter."""
        await self.press(*filter(None, [key]))
        await self.pilot.press(*text)
        await self.press("enter")

    async def command(self, title):
        """Run what the command palette lists under this title."""
        commands = self.app.get_system_commands(self.app.screen)
        await next(one for one in commands if one.title.startswith(title)).callback()
        await self.settle()

    async def set_clock(self, now_s):
        self.now_s = now_s
        for _ in range(2):
            self.app.tick()
            await self.settle()

    async def sees(self, text):
        for _ in range(1000):
            if text in self.text:
                return True
            await asyncio.sleep(0.02)
        raise AssertionError(f"{text!r} never showed:\n{self.text}")

    @property
    def strips(self):
        return self.app.screen._compositor.render_strips()

    @property
    def text(self):
        return "\n".join(strip.text.rstrip() for strip in self.strips) + "\n"

    @property
    def fields(self):
        """What stands in the entry pane's brackets."""
        line = next(line for line in self.text.split("\n") if line.count("[") >= 8)
        return [text.strip() for text in re.findall(r"\[(.*?)[]~]", line)]

    @property
    def cursor_line(self):
        """The row in reverse video."""
        return next(s.text for s in self.strips if all(seg.style.reverse for seg in s))


@asynccontextmanager
async def running(line="JO22xe FN20qi --band 432", now_s=IN_PASS, size=(80, 24)):
    operator = Operator(now_s)
    command, args = parse(shlex.split(line))
    operator.app = build_app(args, Clock(lambda: operator.now_s), command.runs.endswith("live"))
    async with operator.app.run_test(size=size) as operator.pilot:
        await operator.settle()
        yield operator
