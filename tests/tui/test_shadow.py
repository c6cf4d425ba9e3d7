"""A terminal that is sent only the changes ends up as one that is sent everything."""

import random

import pyte

from emetui.tui.terminal.shadow import Shadow


def test_the_changes_give_the_same_screen_in_fewer_bytes():
    noise, shadow, sizes = random.Random(0), Shadow(), [0, 0]
    screens = [pyte.Screen(40, 8) for _ in range(2)]
    streams = [pyte.Stream(screen) for screen in screens]
    for _ in range(400):
        frame = ""
        for y in sorted(noise.sample(range(1 + (noise.random() > 0.05), 7), 2)):
            frame += f"\x1b[{y};{noise.choice([1, 1, 1, 5])}H"
            for style in ("1;31", noise.choice(["32", "32", "7;44"]), ""):
                text = "".join(noise.choices("a█b界", (300, 5, 5, 1), k=9))
                frame += f"\x1b[{style}m{text}\x1b[0m" if style else text
            frame += "\n"
        frame += "\x1b[2;3H"
        for index, text in enumerate([frame, shadow.changes(frame)]):
            streams[index].feed(text)
            sizes[index] += len(text)
        whole, thrifty = (
            [[one.buffer[y][x] for x in range(40)] for y in range(8)] + [one.cursor.x, one.cursor.y]
            for one in screens
        )
        assert whole == thrifty
    assert sizes[1] < sizes[0]
