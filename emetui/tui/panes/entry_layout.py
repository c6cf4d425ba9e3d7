"""Where the entry pane's fields stand, and the labels and brackets round them."""

from collections.abc import Mapping
from typing import NamedTuple

from emetui.render.lines import RULE, Line, cells


class Slot(NamedTuple):
    label: str
    width: int
    """Enough for the usual values, so that the form seldom has to be laid out anew."""
    hint: str


_ANTENNAS = "H, V, an angle, HV (switched), xpol (crossed yagis), rot (rotatable) or circ"
SLOTS = {
    "home": Slot("Home", 8, "Your locator (JO22xe), coordinates (52.2,5.9) or call, then Enter"),
    "home_pol": Slot("Ant", 3, f"Your antenna: {_ANTENNAS}"),
    "dx": Slot(
        "DX", 13, "The DX: a locator (FN20qi), a call in the book, or CALL LOCATOR; then Enter"
    ),
    "dx_pol": Slot("Ant", 3, f"The DX's antenna: {_ANTENNAS}"),
    "band": Slot(
        "MHz", 8, "The band: MHz like 144.116 or 432, 10.368GHz, or a name from 6m to 3cm"
    ),
    "mode": Slot(
        "Mode", 8, "Q65-15 to Q65-300, with a submode if you like (Q65-60C); JT65; CW-2; CW-2.5"
    ),
    "start": Slot("From", 5, "UTC: now, 18:30, +2h, sat 18:00, next weekend or 2026-12-24 18:30"),
    "duration": Slot("For", 4, "How long: 90m, 8h30m or 30d"),
}
Places = dict[str, tuple[int, int]]
"""Each field's first column and its width."""


def places(values: Mapping[str, str], editing: str, width: int) -> Places:
    """By need: 80 columns cannot hold the longest value of every field at once."""
    needs = {name: cells(values[name]) + (name == editing) for name in SLOTS}
    roomy = {
        name: slot.width + (width > 110) * (2 + 6 * (slot.label in ("Home", "From")))
        for name, slot in SLOTS.items()
    }
    widths = {name: max(needs[name], roomy[name]) for name in SLOTS}
    gap = int(sum(widths.values()) + 3 * len(SLOTS) <= width)

    def can_spare(name: str) -> tuple[bool, bool, int]:
        """Spare room goes first; then the widest, but last of all the one in hand."""
        return (
            widths[name] > max(needs[name], 1),
            name != editing and widths[name] > 2,
            widths[name],
        )

    for _ in range(sum(widths.values()) + (2 + gap) * len(SLOTS) - width):
        widths[max(SLOTS, key=can_spare)] -= 1
    found, at = {}, gap + 1
    for name, own in widths.items():
        found[name], at = (at, max(own, 1)), at + max(own, 1) + 2 + gap
    return found


def backdrop(found: Places, values: Mapping[str, str], editing: str, width: int) -> list[Line]:
    labels: Line = []
    brackets: Line = []
    at = 0
    for name, (x, own) in found.items():
        label, role = SLOTS[name].label[: own + 1], "key" if name == editing else "frame"
        before = RULE * (x - 1 - at)
        labels += [(before + " ", "frame"), (label, "key badge" if name == editing else "title")]
        labels.append(((" " + RULE * own)[: own + 1 - len(label)], "frame"))
        closing = ("~", "warn") if cells(values[name]) > own else ("]", role)
        brackets += [(" " * len(before) + "[" + " " * own, role), closing]
        at = x + own + 1
    return [[*labels, (RULE * (width - at), "frame")], brackets]
