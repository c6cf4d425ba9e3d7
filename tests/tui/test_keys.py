"""A key means one thing on every screen, and the footer offers those that work."""

from collections import defaultdict

import pytest
from support.pilot import running
from textual.binding import Binding

from emetui.tui.frame import FramedScreen
from emetui.tui.keys import KEYS
from emetui.tui.main_screen import MainScreen
from emetui.tui.pages import by_name, studies  # noqa: F401  (defines every page)

# The keys that more than one screen binds, each with its one meaning and the actions that have it.
SHARED = {
    "slash": ("find a station", {"edit('dx')", "find"}),
    "h": ("set home", {"edit('home')", "home"}),
    "t": ("set the time", {"edit('start')", "time", "times"}),
    "n": ("now", {"now"}),
    "right_square_bracket": ("later", {"step_pass(1)", "step"}),
    "left_square_bracket": ("earlier", {"step_pass(-1)", "step"}),
    "x": ("export", {"page('export')", "export"}),
    "d": ("delete", {"delete"}),
    "question_mark": ("help", {"page('help')", "help"}),
    "q": ("leave", {"app.quit", "dismiss"}),
}
NOT_TYPED = {"enter", "escape", "up", "down", "left", "right", "delete", "tab", "shift+tab"}


def screens(base=FramedScreen):
    for screen in base.__subclasses__():
        yield screen
        yield from screens(screen)


def test_a_key_has_one_meaning_on_every_screen():
    actions = defaultdict(list)
    for screen in set(screens()):
        for binding in Binding.make_bindings(vars(screen).get("BINDINGS", [])):
            action = binding.action if screen is MainScreen else binding.action.partition("(")[0]
            actions[binding.key].append(action)
    assert actions["e"] == ["switch('home_first')"]
    shared = {key: set(found) for key, found in actions.items() if len(found) > 1}
    for key in shared.keys() - NOT_TYPED:
        _meaning, allowed = SHARED[key]
        assert shared[key] <= allowed, key


async def test_a_pages_key_after_one_esc_too_many_leaves_the_sked_alone():
    page_keys = {
        binding.key
        for screen in set(screens()) - {MainScreen}
        for binding in Binding.make_bindings(vars(screen).get("BINDINGS", []))
    }
    assert {"P", "d", "x"} <= page_keys
    async with running("live JO22xe FN20qi --band 432") as me:
        for key in sorted(page_keys - {"q", "escape"}):
            await me.press(key, "escape")
            state = me.app.monitor.state
            assert state.live and state.home_first, key
            assert me.fields[:6] == ["JO22xe", "H", "FN20qi", "H", "432", "Q65-60B"], key


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
async def test_every_page_has_the_same_frame_and_footer(size):
    ways_in = [[key.keys] for key in KEYS if key.keys in "wpWsSHR?"]
    ways_in += [["v", str(number + 1)] for number in range(len(studies.STUDIES))]
    async with running(size=size) as me:
        for keys in ways_in:
            await me.press(*keys)
            top, *_, footer = me.text.splitlines()
            assert top.startswith("╭─ " if size[0] > 80 else "─ "), keys
            assert footer.split()[-3:] == ["Esc", "back", "21:00Z"], keys
            await me.press("escape")


async def test_a_narrow_footer_drops_whole_keys_and_keeps_the_way_out():
    async with running(size=(40, 24)) as me:
        assert me.text.splitlines()[-1] == " / DX  b band  ? help  q quit    21:00Z"


async def test_with_no_dx_the_studies_that_need_one_say_so_and_stay_shut():
    async with running("") as me:
        await me.enter("", "JO22xe")
        await me.press("escape", "v", "2")
        assert "Link budget      Needs a DX" in me.text
        await me.press("3", "right")
        assert "Figure 2 of 2" in me.text and "Dpol from JO22xe" in me.text


async def test_help_opens_over_a_page_and_gives_it_back():
    async with running() as me:
        await me.press("p")
        page = me.text
        await me.press("?", "?")
        assert "What do you want to do?" in me.text
        await me.press("escape")
        assert me.text == page
