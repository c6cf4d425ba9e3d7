"""Whole screens, as text. UPDATE_SNAPSHOTS=1 rewrites them."""

import os
from pathlib import Path

import pytest
from support.pilot import running

PATH = "JO22xe FN20qi --band 432"
SCREENS = {
    "first-run": ("", ""),
    "main": (PATH, ""),
    "guess": ("JO22xe FN20qi", ""),
    "ascii": (f"{PATH} --ascii", ""),
    "wide": (PATH, ""),
    "full-chart": (PATH, "f"),
    "rotation": (PATH, "c c c +"),
    "live": (f"live {PATH}", ""),
    "help": (PATH, "?"),
    "windows": (PATH, "w"),
    "moon": ("", "J O 2 2 x e enter escape w"),
    "world": (PATH, "W"),
    "studies": (PATH, "v"),
    "published": (PATH, "v 3"),
    "bands": (PATH, "v 3 right"),
    "rose": (PATH, "v 3 right right"),
    "matrix": (PATH, "v 3 left"),
    "budget": (
        f"{PATH} --home-power 400 --home-gain 26 --home-noise 0.4 --dx-power 100 --dx-gain 23 --dx-noise 1",
        "v 2",
    ),
}


@pytest.mark.parametrize("name", SCREENS)
async def test_screen(name):
    line, keys = SCREENS[name]
    async with running(line, size=(140, 45) if name == "wide" else (80, 24)) as me:
        await me.press(*keys.split())
        snapshot = Path(__file__).with_name("snapshots") / f"{name}.txt"
        if os.environ.get("UPDATE_SNAPSHOTS"):
            snapshot.write_text(me.text)
        assert me.text == snapshot.read_text()
