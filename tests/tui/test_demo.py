import pytest
from support import utc
from support.pilot import Operator, running

from emetui.monitor.demo import Scene
from emetui.tui.app import Sequel
from emetui.tui.demo import DemoApp


def demo_app():
    me = Operator(0)
    me.app = DemoApp("", ascii=False, in_colour=True)
    me.app.is_playing = False
    return me


async def test_it_tells_its_story_through_the_real_lock_and_saves_nothing(home, emetui):
    emetui("stations add K1ABC FN42 --pol V")
    files = {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}
    me = demo_app()
    async with me.app.run_test(size=(80, 24)) as me.pilot:
        await me.settle()
        await me.press("/", "S", "s", "r", "u", "x", "e", ":", "tab", "enter")
        screens = {Scene.GUESS: me.text}
        while not me.app.demo.is_over:
            me.app.play_round()
            await me.settle()
            me.app.tell()
            await me.pilot.pause()
            screens.setdefault(me.app.demo.stage, me.text)
        await me.press("enter")
    assert list(screens) == list(Scene)
    assert all("SIMULATED" in text for text in screens.values())
    # What each caption claims, the monitor says too.
    for stage, said in {
        Scene.GUESS: "to complete in 30 min with a usual station",
        Scene.DECODES: "K1ABC is working another.",
        Scene.LOCK: "Locked ±",
        Scene.FORETOLD: "Null at 19:4",
        Scene.NULL: "Wait. A null, as expected; back near",
        Scene.CALLING: "Go ahead.",
        Scene.CONTACT: "Contact complete.",
    }.items():
        assert said in screens[stage], screens[stage]
    assert "The null came at 19:4" in screens[Scene.NULL]
    assert "Enter set up your own station" in screens[Scene.CONTACT]
    assert me.app.return_value is Sequel.SET_UP
    assert files == {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}


async def test_it_plays_by_itself_and_can_be_paused(monkeypatch):
    for name in ("_NEW_CAPTION_S", "_ROUND_S"):
        monkeypatch.setattr(f"emetui.tui.demo.{name}", 0.05)
    me = demo_app()
    me.app.is_playing = True
    async with me.app.run_test(size=(80, 24)) as me.pilot:
        await me.sees("narrows the guess")
        await me.press("space")
        paused_s = me.app.demo.now_s
        await me.pilot.pause(1)
        assert "PAUSED" in me.text and me.app.demo.now_s == paused_s
        await me.press("space")
        await me.sees("Locked")


@pytest.mark.parametrize("line", ["", "JO22xe FN20qi", "live JO22xe FN20qi"])
async def test_the_first_run_and_a_screen_with_no_moon_offer_it(line):
    async with running(line, utc("2026-12-20T12:00")) as me:
        assert "D plays a" in me.text, me.text
        await me.press("escape", "D")
    assert me.app.return_value is Sequel.DEMO
