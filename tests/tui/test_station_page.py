import socket

from support import free_port, stored
from support.pilot import running
from support.synthetic import status

from emetui.store.book import load_book
from emetui.store.settings import load_settings


async def fill(me, *texts):
    for text in texts:
        await me.enter("", text)


async def test_it_is_set_up_once_and_plain_live_is_the_whole_command_tomorrow():
    port = free_port(socket.SOCK_DGRAM)
    async with running("") as me:
        await me.press("escape", "S")
        await fill(me, "jo22xe", "pa0xyz", "70cm", "xpol", "800", "21", "", "", str(port))
        await me.sees(f"waiting on port {port}")
        await me.sees("Settings, Reporting, UDP Server")
    async with running("live") as me:
        await me.sees(f"WSJT-X: waiting on port {port}")
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.sendto(status("K1ABC", "FN42", 432.065), ("127.0.0.1", port))
        await me.sees("to complete")
        home = me.app.monitor.state.view.sked.home
        assert (home.call, str(home.antenna), home.rig.power_w) == ("PA0XYZ", "xpol", 800)
        # The DX came from WSJT-X, so the keys are no longer taken for typing one.
        await me.enter("b", "2m")
        await me.sees("The radio stays at PA0XYZ JO22xe on 70cm. Esc returns")
        await me.press("escape")
        assert "432.065" in me.text and "radio stays" not in me.text

        await me.press("S", "up", "up", "up", "up")
        await me.enter("", "off")
        await me.press("escape")
        assert "WSJT-X" not in me.text
    assert load_settings().text("links", "wsjtx") == ""


async def test_a_mistake_is_named_and_half_a_word_is_not_applied():
    async with running() as me:
        await me.press("S")
        await fill(me, "", "", "", "", "lots")
        assert "power 'lots' is not a number" in me.text
        await me.press("escape", "down", "down", "down", "down", *"2237", "escape", "escape")
        assert "WSJT-X" not in me.text and not me.app.monitor.state.links
    assert load_settings().text("home") == "JO22xe" and not load_settings().text(
        "home_power", "70cm"
    )


async def test_a_detail_that_the_book_has_is_changed_there(emetui, home):
    emetui("stations add PA0XYZ JO22xe --power 100 --gain 18")
    stored(home, "config/settings.toml", "home = 'PA0XYZ'")
    async with running("FN20qi") as me:
        await me.press("S", "down", "down", "down", "down")
        assert "100" in me.text
        await fill(me, "750")
    assert load_book().find("PA0XYZ").get("power", "2m") == "750"
    async with running("") as me:
        assert me.app.monitor.state.view.sked.home.rig.power_w == 750
