"""Make docs/screenshot.svg from the real app."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from emetui.cli.app import build_app
from emetui.cli.arguments import parse
from emetui.shack.clock import Clock

TARGET = Path(__file__).parents[1] / "docs/screenshot.svg"
NOW_S = 1797811627.0


async def main():
    _, args = parse(["JO22xe", "FN20qi", "--band", "432"])
    app = build_app(args, Clock(lambda: NOW_S), live=False)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause(1)
        # The picture should fetch no fonts.
        picture = re.sub(r"@font-face \{.*?\}", "", app.export_screenshot(), flags=re.S)
        picture = picture.replace("<text ", '<text xml:space="preserve" ').replace("&#160;", " ")
        TARGET.write_text(picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "CACHE")})
        asyncio.run(main())
