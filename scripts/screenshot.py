"""Make the manual's pictures from the real app: docs/demo.gif and docs/screen.png.

It needs Pillow (`pip install pillow`) and the DejaVu fonts.
"""

import asyncio
import os
import tempfile
from collections import Counter
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from emetui.cli.app import build_app
from emetui.cli.arguments import parse
from emetui.shack.clock import Clock
from emetui.tui.demo import DemoApp

DOCS = Path(__file__).parents[1] / "docs"
NOW_S = 1797811580.0
SIZE = (80, 24)
CELL_WIDTH = 10
CELL_HEIGHT = 20
MARGIN = 8
FONTS = {
    bold: ImageFont.truetype(f"DejaVuSansMono{'-Bold' if bold else ''}.ttf", 16)
    for bold in (False, True)
}
# A terminal fills these cells to their edges, which the font's glyphs do not.
BLOCKS = {"▀": (0, 0.5), "▄": (0.5, 1), "█": (0, 1)}
ARMS = {"─": "lr", "│": "ud", "┌": "dr", "┐": "dl", "└": "ur", "┘": "ul"}
COLOURS = 256
SPEED_UP = 1.5
SHORTEST_FRAME_S = 0.4
LAST_FRAME_S = 5


def picture(app):
    """The screen, drawn cell by cell as a terminal would."""
    columns, rows = app.size
    image = Image.new("RGB", (columns * CELL_WIDTH + 2 * MARGIN, rows * CELL_HEIGHT + 2 * MARGIN))
    draw = ImageDraw.Draw(image)
    for row, strip in enumerate(app.screen._compositor.render_strips()):
        cells = [(character, segment.style) for segment in strip for character in segment.text]
        for column, (character, style) in enumerate(cells):
            draw_cell(
                draw, MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT, character, style
            )
    return image


def draw_cell(draw, x, y, character, style):
    ink = tuple(style.color.get_truecolor()) if style.color else "white"
    ground = tuple(style.bgcolor.get_truecolor()) if style.bgcolor else "black"
    if style.reverse:
        ink, ground = ground, ink
    right = x + CELL_WIDTH - 1
    draw.rectangle([x, y, right, y + CELL_HEIGHT - 1], ground)
    if character in ARMS:
        draw_arms(draw, x, y, ARMS[character], ink)
    elif character in BLOCKS:
        top, bottom = (y + round(share * CELL_HEIGHT) for share in BLOCKS[character])
        draw.rectangle([x, top, right, bottom - 1], ink)
    else:
        draw.text((x, y), character, ink, FONTS[bool(style.bold)])


def draw_arms(draw, x, y, arms, ink):
    """A box line, from the middle of its cell to the left, right, up or down."""
    middle_x, middle_y = x + CELL_WIDTH // 2, y + CELL_HEIGHT // 2
    ends = {
        "l": (x, middle_y),
        "r": (x + CELL_WIDTH - 1, middle_y),
        "u": (middle_x, y),
        "d": (middle_x, y + CELL_HEIGHT - 1),
    }
    for arm in arms:
        draw.line([(middle_x, middle_y), ends[arm]], ink)


def in_one_palette(frames):
    """The frames in their commonest colours. A GIF then stores only what changes."""
    pixels = Counter()
    for frame in frames:
        pixels.update({colour: count for count, colour in frame.getcolors(1 << 24)})
    palette = Image.new("P", (1, 1))
    palette.putpalette([part for colour, _ in pixels.most_common(COLOURS) for part in colour])
    return [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]


async def settled(app, pilot):
    await pilot.pause(0.1)
    while app.monitor.state.is_computing or app.jobs.is_running():
        await pilot.pause(0.05)
    await pilot.pause(0.1)


async def film_the_demo():
    app = DemoApp("dark", ascii=False, in_colour=True)
    app.is_playing = False
    frames = []
    seconds = []
    async with app.run_test(size=SIZE) as pilot:
        await settled(app, pilot)
        frames.append(picture(app))
        seconds.append(3)
        while not app.demo.is_over:
            app.play_round()
            await settled(app, pilot)
            wait_s = app.tell() / SPEED_UP
            # Every frame costs bytes, so a short one only lengthens the one before.
            if seconds[-1] + wait_s < SHORTEST_FRAME_S * 2 and wait_s < SHORTEST_FRAME_S:
                seconds[-1] += wait_s / 2
                continue
            seconds.append(wait_s)
            await settled(app, pilot)
            frames.append(picture(app))
    seconds[-1] = LAST_FRAME_S

    first, *rest = in_one_palette(frames)
    durations_ms = [round(1000 * one) for one in seconds]
    first.save(DOCS / "demo.gif", save_all=True, append_images=rest, duration=durations_ms, loop=0)


async def shoot(name, line):
    _, args = parse(line.split())
    app = build_app(args, Clock(lambda: NOW_S), live=False)
    async with app.run_test(size=SIZE) as pilot:
        await settled(app, pilot)
        await pilot.press("escape")
        in_one_palette([picture(app)])[0].save(DOCS / name, optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "CACHE")})
        os.environ.update(TERM="xterm-256color", COLORTERM="truecolor")
        asyncio.run(shoot("screen.png", "JO22xe FN20qi"))
        asyncio.run(film_the_demo())
