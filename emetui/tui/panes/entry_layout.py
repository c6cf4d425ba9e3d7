"""Where the entry pane's fields stand, and the labels and brackets round them."""

from collections.abc import Mapping
from typing import NamedTuple

from emetui.core.antenna import NAMED_KINDS
from emetui.formats.values.quantities import mode_names
from emetui.render.lines import RULE, Line, cells


class FieldLayout(NamedTuple):
    """How one field of the entry pane is shown."""

    label: str
    width: int
    """Columns enough for the usual values, so that the form seldom has to be laid out anew."""
    wide_width: int
    """The usual width in a wide terminal."""
    hint: str


class Extent(NamedTuple):
    """The columns that a field's text takes, inside its brackets."""

    x: int
    width: int


ANTENNAS = "H, V, an angle, " + ", ".join(f"{one.value} ({one.description})" for one in NAMED_KINDS)
_RIG = "Its rig may follow, like 1.8m 100W or 20dBi 1kW."
_ONLY_LOOKED_FROM = "Seen from"
SLOTS = {
    "home": FieldLayout(
        "My station", 9, 16, "Your locator (JO22xe), coordinates (52.2,5.9) or call, then Enter"
    ),
    "home_pol": FieldLayout("Ant", 3, 5, f"Your antenna: {ANTENNAS}"),
    "dx": FieldLayout(
        "DX", 13, 15, "The DX: a locator (FN20qi), a call in the book, or CALL LOCATOR; then Enter"
    ),
    "dx_pol": FieldLayout(
        "Ant",
        3,
        5,
        f"The DX's antenna: {ANTENNAS}. {_RIG}",
    ),
    "band": FieldLayout(
        "MHz", 8, 10, "The band: MHz like 144.116 or 432, 10.368GHz, or a name from 6m to 3cm"
    ),
    "mode": FieldLayout("Mode", 8, 10, f"{mode_names()}; or with a submode, like Q65-60C"),
    "start": FieldLayout(
        "From", 5, 13, "UTC: now, 18:30, +2h, sat 18:00, next weekend or 2026-12-24 18:30"
    ),
    "duration": FieldLayout("For", 4, 6, "How long: 90m, 8h30m or 30d"),
}
_WIDE_ABOVE_COLUMNS = 110
_BRACKETS = 2
# A field is squeezed below this only when the one being edited has given way too.
_NARROW = 2


def lay_out(values: Mapping[str, str], editing: str, width: int) -> dict[str, Extent]:
    """Share a line among the fields, by need: 80 columns cannot hold every longest value."""
    needs = {name: cells(values[name]) for name in SLOTS}
    if editing:
        # The cursor stands after the text.
        needs[editing] += 1
    widths = {}
    for name, layout in SLOTS.items():
        usual = layout.wide_width if width > _WIDE_ABOVE_COLUMNS else layout.width
        widths[name] = max(needs[name], usual)

    def can_spare(name: str) -> tuple[bool, bool, int]:
        """Ranks a field: spare room goes first; then the widest; last the one being edited."""
        has_spare_room = widths[name] > max(needs[name], 1)
        may_be_cut = name != editing and widths[name] > _NARROW
        return has_spare_room, may_be_cut, widths[name]

    excess = sum(widths.values()) + _BRACKETS * len(SLOTS) - width
    has_room_for_gaps = excess + len(SLOTS) <= 0
    gap = 1 if has_room_for_gaps else 0
    for _ in range(excess):
        widths[max(SLOTS, key=can_spare)] -= 1

    extents = {}
    x = gap + 1
    for name in SLOTS:
        extents[name] = Extent(x, max(widths[name], 1))
        x += extents[name].width + _BRACKETS + gap
    return extents


def backdrop(
    extents: Mapping[str, Extent],
    values: Mapping[str, str],
    editing: str,
    width: int,
    is_boxed: bool,
    is_my_station: bool,
) -> list[Line]:
    """The two lines behind the fields: their labels, and their brackets.

    The labels stand in a rule, unless the pane is in a box that has a rule of its own.
    """
    fill = " " if is_boxed else RULE
    labels: Line = []
    brackets: Line = []
    drawn_to = 0
    for name, extent in extents.items():
        gap = extent.x - 1 - drawn_to
        # A label may stand over the closing bracket too.
        label_room = extent.width + 1
        label = SLOTS[name].label
        if name == "home" and not is_my_station:
            label = _ONLY_LOOKED_FROM
        label = label[:label_room]
        after_label = (" " + fill * extent.width)[: label_room - len(label)]
        label_role = "key badge" if name == editing else "title"
        labels += [(fill * gap + " ", "frame"), (label, label_role), (after_label, "frame")]

        role = "key" if name == editing else "frame"
        is_cut = cells(values[name]) > extent.width
        brackets.append((" " * gap + "[" + " " * extent.width, role))
        brackets.append(("~", "warn") if is_cut else ("]", role))
        drawn_to = extent.x + extent.width + 1
    labels.append((fill * (width - drawn_to), "frame"))
    return [labels, brackets]
