"""Make the manual's two pictures from the real app. The decodes in them are simulated."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

import numpy as np

import emetui
from emetui.cli.app import build_app
from emetui.cli.arguments import parse
from emetui.shack.clock import Clock

DOCS = Path(__file__).parents[1] / "docs"
NOW_S = 1797811580.0
HEARD = {"K1ABC": ("FN20qi", -14), "VE3ABC": ("FN03", -18), "W5UN": ("EM23", -12)}


def write_decodes(path):
    """From a sky with a more active Sun than the forecast knows of."""
    random, lines = np.random.default_rng(0), ["utc,snr_db,call,place"]
    for call, (place, level_db) in HEARD.items():
        span = {"start": "2026-12-20 22:01", "end": "2026-12-21 00:05", "step": "2m"}
        sky = emetui.predict("JO22xe", place, flux=150, **span)
        snrs = level_db - sky.home_loss_db + random.normal(0, 1, len(sky))
        for utc, snr_db in zip(sky.utc, snrs, strict=True):
            lines.append(f"{utc}Z,{round(snr_db) if snr_db > -27 else 'none'},{call},{place}")
    path.write_text("\n".join(lines))


async def shoot(name, line, size):
    command, args = parse(line.split())
    app = build_app(args, Clock(lambda: NOW_S), command.runs.endswith("live"))
    async with app.run_test(size=size) as pilot:
        await pilot.pause(2)
        await pilot.press("escape")
        # The picture should fetch no fonts.
        picture = re.sub(r"@font-face \{.*?\}", "", app.export_screenshot(), flags=re.S)
        picture = picture.replace("<text ", '<text xml:space="preserve" ').replace("&#160;", " ")
        (DOCS / name).write_text(picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "CACHE")})
        asyncio.run(shoot("screen-80.svg", "JO22xe FN20qi --band 432", (80, 24)))
        write_decodes(log := Path(home, "heard.csv"))
        line = f"live PA0XYZ@JO22xe K1ABC@FN20qi --band 144.1 --readings {log}"
        asyncio.run(shoot("screenshot.svg", line, (132, 40)))
