"""Three hours of a contest in the app, on a clock that is set. Usage: contest.py LOG [PERIODS]

Each period has 70 decodes, of 140 stations, and they come in two bursts. The band's list is open
for the last PERIODS, which is the third hour unless given. Prints the CPU seconds that each of
those took on average, and writes the decodes to LOG as an ALL.TXT.
"""

import asyncio
import math
import sys
import time
from pathlib import Path
from random import Random

from emetui.cli.app import build_app
from emetui.cli.arguments import parse
from emetui.core.modes import MODES
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Listened, Tuning
from emetui.core.span import MINUTE, as_datetime, utc_s
from emetui.shack.clock import Clock

START_S = utc_s(2026, 12, 20, 21)
PERIODS = 180
DECODES = 70
TUNING = Tuning(144.12, MODES["Q65-60"], "K0AA", "FN00", "PA0XYZ")
FIELDS = ("FN", "JO", "JN", "KO", "IO", "EN", "FM")


def call_of(number):
    return f"K{number % 10}A{chr(ord('A') + number // 10)}"


def decodes_of(period, random):
    """Each station has its own level, which its polarity swings. Some work others, or call home."""
    decodes = []
    for number in range(period % 2, 2 * DECODES, 2):
        square = f"{FIELDS[number % 7]}{number // 7 % 10}{number // 70 * 3}"
        to = random.choices(["CQ", "PA0XYZ", call_of(random.randrange(140))], [60, 2, 38])[0]
        snr_db = round(-19 + number % 7 + 4 * math.sin(period / 15 + number) + random.gauss(0, 1))
        text = f"{to} {call_of(number)} {square}"
        t = START_S + period * MINUTE
        decodes.append(Decode(t, snr_db, text, 144.12, 2.6, None, TUNING.mode, 300 + 18 * number))
    return decodes


def log_line(decode):
    stamp = f"{as_datetime(decode.t):%y%m%d_%H%M%S}"
    return f"{stamp}   144.120 Rx Q65-60A {decode.snr_db:3} 2.6 {decode.audio_hz:4} {decode.text}\n"


class Contest:
    def __init__(self):
        self.now_s = START_S
        _, args = parse(["live", "PA0XYZ@JO22xe", "K0AA@FN00", "--band", "144.12"])
        self.app = build_app(args, Clock(lambda: self.now_s), live=True)

    async def settle(self):
        """Let the app finish all that it has begun."""
        await asyncio.sleep(0.02)
        while self.app.jobs.is_running():
            await asyncio.sleep(0.02)
        await asyncio.to_thread(self.app.monitor.writer.wait)

    async def receive(self, facts):
        for fact in facts:
            self.app.monitor.receiver.post(fact)
        while self.app.monitor.state.journal.facts[-1:] != (facts[-1],):
            await asyncio.sleep(0.02)
        self.app.tick()
        await self.settle()

    async def live_through(self, period, decodes):
        """A period second by second, with a pause after each burst for the list to follow."""
        start_s = START_S + period * MINUTE
        bursts = {53: decodes[:35], 56: [*decodes[35:], Listened(start_s, TUNING)]}
        for second in range(60):
            self.now_s = start_s + second
            self.app.tick()
            await asyncio.sleep(0.002)
            if second in bursts:
                await self.receive(bursts[second])
            if second == 0 or second in bursts:
                await asyncio.sleep(1.05)
                await self.settle()

    async def run(self, log, measured):
        random = Random(0)
        async with self.app.run_test(size=(80, 24)) as pilot:
            facts = []
            for period in range(PERIODS):
                decodes = decodes_of(period, random)
                log.writelines(map(log_line, decodes))
                if period == PERIODS - measured:
                    began_s = time.process_time()
                    await pilot.press("H")
                if period >= PERIODS - measured:
                    await self.live_through(period, decodes)
                    continue
                # The first hours only have to be there, and go by five periods at a time.
                facts += [*decodes, Listened(decodes[0].t, TUNING)]
                if (PERIODS - measured - period) % 5 == 1:
                    self.now_s = decodes[0].t + 56
                    await self.receive(facts)
                    facts = []
            assert len(self.app.screen.items) == 2 * DECODES
            return (time.process_time() - began_s) / measured


if __name__ == "__main__":
    with Path(sys.argv[1]).open("w") as log_file:
        periods = int(sys.argv[2]) if len(sys.argv) > 2 else 60
        print(asyncio.run(Contest().run(log_file, periods)))
