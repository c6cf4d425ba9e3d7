import re
import socket

from support import IN_PASS, free_port
from support.pilot import running
from support.synthetic import decode, status


async def test_with_only_a_home_the_page_follows_the_decodes():
    port = free_port(socket.SOCK_DGRAM)

    def hear(*datagrams):
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            for datagram in datagrams:
                sender.sendto(datagram, ("127.0.0.1", port))

    async with running(f"live JO22xe --wsjtx {port}", IN_PASS + 55) as me:
        await me.press("escape", "H")
        await me.sees("Nobody yet")
        assert "--wsjtx" not in me.text

        hear(status(), decode(IN_PASS, -19, "DL1XYZ W5LOST -15"))
        await me.sees("Call W5LOST after DL1XYZ")
        hear(decode(IN_PASS, -17, "CQ K1ABC FN42"))
        await me.sees("Call K1ABC: 144.120 MHz, 1500 Hz, send 2nd.")
        assert re.search(r"K1ABC +FN42 +21:00 +-17 +144.120 +1500 +1st +CQ +\d\d% +\d\d%", me.text)
        assert me.cursor_line.startswith("W5LOST")

        await me.set_clock(IN_PASS + 175)
        hear(decode(IN_PASS + 120, -23, "PA0XYZ G4XYZ IO91"))
        await me.sees("G4XYZ calls you")
        await me.press("home", "enter")
        assert me.fields[2] == "G4XYZ IO91"
