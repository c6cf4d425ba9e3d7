import asyncio
import re
import socket

import numpy as np
import pytest
from support import IN_PASS, free_port, stored, utc
from support.pilot import running
from support.rotctld import position, rotctld
from support.synthetic import MAP65_HEADER, as_if_heard, decode, map65_line, packet, status

import emetui
from emetui.shack.link import ShackLink
from emetui.shack.map65 import Map65Link

LIVE = "live JO22xe FN20qi --band 432"


@pytest.fixture(autouse=True)
def impatient_links(monkeypatch):
    for link in (ShackLink, Map65Link):
        monkeypatch.setattr(link, "retry_s", 0.05)


def send(port, *datagrams):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for datagram in datagrams:
            sender.sendto(datagram, ("127.0.0.1", port))


def heard_column(me):
    return re.findall(r"(?m)^.(\d\d:\d\d) .*[a-z] +(-\d+)$", me.text)


def angles(me):
    readings = me.app.monitor.state.view.sked.readings
    return [
        one[:2] for one in readings if one.kind.value == "angle" and one.station.call == "K1ABC"
    ]


def turn(me, width=18):
    return [line[1:width].rstrip() for line in me.text.split("\n")[3:6]]


async def test_turns():
    async with running(f"{LIVE} --ascii", IN_PASS + 12) as me:
        # The figures are drawn as on a seven-segment display.
        assert "21:00:12Z" in me.text and turn(me) == [
            "SEND          _",
            "you 1st  |_| |_|",
            "           | |_|",
        ]
        await me.press("e")
        assert "LISTEN" in me.text and "you 2nd" in me.text
        await me.enter("m", "Q65-120")
        assert turn(me, 22)[2].split() == ["|", "|_|", "|_|"]


async def test_it_follows_the_clock_until_scrolled():
    async with running(LIVE) as me:
        await me.set_clock(IN_PASS + 300)
        assert me.cursor_line.startswith(">21:05")
        await me.press("j")
        await me.set_clock(IN_PASS + 3600)
        assert me.cursor_line.startswith(" 21:06") and "Not following" in me.text
        await me.enter("t", "2027-01-20 20:00")
        assert "22:00:00Z  Moon az 22" in me.text
        await me.press("n")
        assert me.cursor_line.startswith(">22:00")


async def test_midnight_the_next_pass_and_a_clock_that_jumps():
    async with running(
        f"{LIVE} --home-pol xpol --dx-pol rot", utc("1970-01-01T00:05"), (100, 24)
    ) as me:
        for when, row, said in (
            ("2026-12-20T23:59", ">23:59", "until 04:37"),
            ("2026-12-21T00:00", ">00:00", "until 04:37"),
            ("2026-12-21T12:00", " 19:10", "Both have it from 19:10"),
            ("2026-12-21T22:00", ">22:00", "until 06:06"),
            ("2026-12-20T21:00", ">21:00", "until 04:37"),
        ):
            await me.set_clock(utc(when))
            assert me.cursor_line.startswith(row) and said in me.text, me.text


@pytest.mark.parametrize(("option", "rings"), [("--bell", 2), ("", 0)])
async def test_the_bell_rings_when_the_path_closes_and_opens(emetui, option, rings):
    option += " --margin 11.74"
    rows = emetui("table JO22xe FN20qi --band 432 --start 2026-12-20T21:00 --format csv").rows
    closes_s = next(utc(row["utc"]) for row in rows if row["path"] != "two-way")
    async with running(f"{LIVE} {option}", closes_s - 120) as me:
        rung = []
        me.app.bell = lambda: rung.append(me.now_s)
        for minutes in (-1, 0, 1, 90, 91):
            await me.set_clock(closes_s + 60 * minutes)
        assert rung == [closes_s, closes_s + 5400][:rings]


async def test_a_replay_has_its_own_clock_and_saves_no_readings(home):
    async with running("live JO22xe FN20qi --replay 2012-12-16T17:00 --speed 0") as me:
        assert "17:00:00Z" in me.text and "REPLAY x0" in me.text
        await me.enter("r", "30 deg")
        assert "+30" in me.cursor_line.split()
    assert not list(home.glob("data/**/*.csv"))


async def test_wsjtx_sets_the_dx_and_shows_its_decodes():
    port = free_port(socket.SOCK_DGRAM)
    async with running(f"live PM95 EM12 --band 432 --wsjtx {port}", utc("2026-12-29T01:02")) as me:
        await me.sees(f"WSJT-X: waiting on port {port}")
        send(port, b"junk")
        await me.sees("ignored a datagram that is not from WSJT-X")
        send(port, packet("first status"), packet("half typed"), packet("Q65-30A"))
        await me.sees("[VK2XYZ QF56od")
        await me.sees("Q65-30")
        assert "144.116" in me.text and "WSJT-X: connected" in me.text
        heard = as_if_heard(packet("Q65 decode")).replace(b" " * 8, b"[b]\x1b[2J ", 1)
        send(port, heard, heard.replace(b"VK2XYZ", b"VK9ZZZ"))
        await me.sees(r"Heard 01:01 -20 dB K1ABC VK2XYZ QF56[b]\x1b[2J")
        send(port, packet("close"))
        await me.sees("closed; waiting")
        send(port, packet("4-character DX grid"))
        await me.sees("[G4XYZ IO91")


async def test_a_decode_stands_beside_its_minute():
    port = free_port(socket.SOCK_DGRAM)
    async with running(f"live JO22xe VK2XYZ@FN20 --wsjtx {port}", utc("2026-12-21T01:02")) as me:
        await me.sees("waiting on port")
        send(port, as_if_heard(packet("Q65 decode")))
        await me.sees("  -20\n")
        assert heard_column(me) == [("01:01", "-20")]


async def test_only_the_instance_on_the_moon_counts():
    port = free_port(socket.SOCK_DGRAM)
    async with running(f"{LIVE} --mode JT65 --wsjtx {port}", IN_PASS + 240) as me:
        await me.sees("waiting on port")
        send(port, status("JA1XYZ", "PM95", 14.074, "FT8", instance="HF"))
        await me.sees("on 14.074 MHz, which is not followed")
        send(port, status("K1ABC", "FN42", period=0xFFFFFFFF, instance="MSHV"))
        await me.sees("[K1ABC FN42")
        await me.sees("Q65-60")
        send(
            port,
            status("W5UN", "EM23", 14.076, "JT65", instance="HF"),
            status("W5UN", "EM23", 144.13, instance="Second"),
            decode(IN_PASS + 60, -3, "CQ K1ABC FN42", "HF", "#"),
            decode(IN_PASS + 60, -4, "CQ K1ABC FN42", "Second"),
            decode(IN_PASS + 60, -5, "CQ K1ABC FN42", "MSHV")[:-1] + b"\1",
            decode(IN_PASS + 60, -6, "CQ K1ABC FN42", "MSHV", new=False),
            decode(IN_PASS + 180, -19, "DL1XYZ RR73; PA0XYZ <K1ABC> -17", "MSHV", "Q65"),
        )
        await me.sees("Heard 21:03 -19 dB")
        await asyncio.sleep(1.5)
        assert "[K1ABC" in me.text and heard_column(me) == [("21:03", "-19")]


async def test_the_mode_key_changes_no_command_and_a_replay_saves_nothing(home, emetui):
    command = "now JO22xe FN20qi --start 2026-12-20T21:00 " + " ".join(
        f"--{end}-power 500 --{end}-gain 17 --{end}-noise 1" for end in ("home", "dx")
    )
    before = emetui(command)
    async with running(f"{LIVE} --replay 2026-12-20T21:00") as me:
        await me.enter("m", "JT65")
        await me.press("!")
        await me.command("Dark or light")
        await me.enter("/", "EM12")
    assert not list(home.glob("*/emetui"))
    async with running(LIVE) as me:
        await me.enter("m", "Q65-120")
    async with running("live") as me:
        assert "Q65-120" in me.text
    assert emetui(command) == before and "144.1 MHz in Q65-60" in before.out
    stored(home, "config/settings.toml", "mode = 'JT65'\nmin_el = 3")
    assert emetui(command, "--format", "csv").err == "From settings.toml: mode JT65, min_el 3.\n"


async def test_a_port_in_use_is_said_and_taken_when_free():
    with socket.socket(type=socket.SOCK_DGRAM) as logger:
        logger.bind(("127.0.0.1", 0))
        async with running(f"{LIVE} --wsjtx {logger.getsockname()[1]}") as me:
            await me.sees("is in use")
            logger.close()
            assert await me.sees("waiting on port")


async def test_a_growing_map65_log_feeds_the_lock(home):
    log = home / "rx.log"
    async with running("live JO22xe K1ABC@FN20qi --map65 rx.log --map65-mirror") as me:

        async def has(count):
            while len(angles(me)) != count:
                await asyncio.sleep(0.02)

        await me.sees("rx.log: No such file")
        line = map65_line("2058", 30)
        log.write_text(MAP65_HEADER + map65_line("2056", 80, "CQ W5UN") + line[:20])
        await me.sees("waiting for a line's end")
        assert "1 angle" not in me.text
        with log.open("a") as file:
            file.write(line[20:])
        await me.sees("after 1 angle")
        log.rename(home / "old.log")
        log.write_text(map65_line("2100", 32) * 9)
        await me.sees("following a new log")
        await asyncio.wait_for(has(2), 20)
    async with running("") as me:
        assert angles(me) == [
            (IN_PASS - 120, -30),
            (IN_PASS, -32),
        ]


async def test_the_rotator_follows_the_clock_not_the_cursor():
    with rotctld(port := free_port()):
        async with running(f"{LIVE} --rotator 127.0.0.1:{port}") as me:
            await me.sees("Rotator: az 0.0 el 0.0")
            # The Moon is in the east then. Now it is at 198 and 57 high.
            await me.press("home", "T")
            await me.sees("TRACKING")
            while position(port)[0] <= 0:
                await asyncio.sleep(0.02)
            await me.press("space")
            await asyncio.sleep(0.5)
            stopped = position(port)
            await asyncio.sleep(0.5)
            assert position(port) == stopped and "TRACKING" not in me.text
            await me.command("Swap")
            await me.press("T")
            assert "Tracking the Moon from JO22xe" in me.text


async def test_decodes_alone_end_in_a_lock_and_a_forecast_of_the_next_null():
    """The sky has a much more active Sun than the forecast knows of."""
    sky = emetui.predict("JO22xe", "FN20qi", start="2026-12-20 22:01", duration="6h", flux=150)
    snrs = -13 - sky.home_loss_db + np.random.default_rng(0).normal(0, 1, len(sky))
    port, last = free_port(socket.SOCK_DGRAM), 150
    async with running(f"live JO22xe K1ABC@FN20qi --wsjtx {port}", sky.t[last] + 55) as me:
        await me.sees("waiting on port")
        heard = [
            decode(sky.t[m], round(snrs[m]), "CQ K1ABC FN20")
            for m in range(0, last + 1, 2)
            if snrs[m] > -27
        ]
        send(port, status("K1ABC", "FN20"), *heard)
        await me.sees("Locked")
        assert "decodes" in me.text and re.search("[Nn]ull", me.text), me.text
        await me.press("H")
        await me.sees("Call K1ABC: 144.120 MHz, 1500 Hz")
    async with running("live", sky.t[last] + 55) as me:
        assert "Locked" in me.text


@pytest.mark.parametrize("name", ["QSO logged", "logged ADIF"])
async def test_a_contact_logged_in_wsjtx_is_marked_as_worked(home, name):
    port = free_port(socket.SOCK_DGRAM)
    async with running(f"{LIVE} --wsjtx {port}") as me:
        await me.sees("waiting on port")
        send(port, packet(name))
        await me.sees("VK2XYZ is marked as worked on 2m")
    assert stored(home, "data/worked.tsv").read_text().endswith("\n2m\tVK2XYZ\n")


async def test_with_no_dx_it_shows_the_period_and_who_is_heard_with_callers_first():
    port = free_port(socket.SOCK_DGRAM)
    async with running("", IN_PASS + 115) as me:
        await me.enter("", "PA0XYZ JO22xe")
    async with running(f"live --wsjtx {port}", IN_PASS + 115) as me:
        await me.sees("Nobody yet")
        assert "you 1st" in me.text and "1. Type" not in me.text
        send(
            port,
            status(),
            decode(IN_PASS + 60, -12, "CQ W1BIG FN42"),
            decode(IN_PASS + 60, -25, "PA0XYZ UA3XYZ KO85"),
        )
        await me.sees("UA3XYZ calls you")
        await me.sees("W1BIG")
        assert re.findall(r"(?m)^ (UA3XYZ|W1BIG) ", me.text) == ["UA3XYZ", "W1BIG"]
        await me.press("H", "enter")
        assert me.fields[2] == "UA3XYZ KO85" and "3 messages to go" in me.text
        assert "Heard in the last hour" not in me.text
