import socket
import time
from contextlib import contextmanager

import pytest
from support import JO22XE, eventually, free_port, utc
from support.rotctld import ask, is_still, position, rotctld

from emetui.core.station import Station
from emetui.errors import InputError
from emetui.shack.clock import Clock
from emetui.shack.rotator import RotatorLink, TrackingEnded

# The dummy turns at 6 degrees a second from north, so the Moon is taken where that is near.
FAR_NORTH, LOW_IN_NORTH = Station(75, 15), utc("2026-12-22T09:30")
HIGH = utc("2026-12-20T21:00")


@contextmanager
def linked(port, times, replay=None):
    reports = []
    link = RotatorLink(("127.0.0.1", port), Clock(lambda: times[-1], replay), reports.append)
    link.poll_s, link.retry_s, link.timeout_s = 0.05, 0.05, 1
    link.start()
    try:
        yield link, reports
    finally:
        link.close()


@pytest.fixture
def port():
    with rotctld(port := free_port()):
        yield port


def test_it_only_watches_until_asked(port):
    with linked(port, [HIGH]) as (_, reports):
        assert eventually(lambda: reports)[0].text == "az 0.0 el 0.0"
        ask(port, "P 2 1")
        eventually(lambda: reports[-1].text == "az 2.0 el 1.0")
    assert position(port) == (2, 1)


def test_it_tracks_with_a_dead_band(port, emetui):
    def moon(t):
        row = emetui(f"now 75,15 75,15 --format csv --start 2026-12-22T{t}").rows[0]
        return pytest.approx(
            ((float(row["home_az_deg"]) + 180) % 360 - 180, float(row["home_el_deg"])), abs=0.01
        )

    times, first, later = [LOW_IN_NORTH], moon("09:30"), moon("09:40")
    with linked(port, times) as (link, _):
        link.track(FAR_NORTH)
        eventually(lambda: position(port) == first and is_still(port))
        times.append(LOW_IN_NORTH + 120)
        assert is_still(port) and position(port) == first
        times.append(LOW_IN_NORTH + 600)
        eventually(lambda: position(port) == later)


@pytest.mark.parametrize("why", ["key", "exit", "moonset"])
def test_it_stops(port, why):
    times = [HIGH]
    with linked(port, times) as (link, reports):
        link.track(JO22XE)
        eventually(lambda: position(port)[1] > 0.5)
        {"key": link.stop, "exit": link.close, "moonset": lambda: times.append(HIGH + 43200)}[why]()
        eventually(lambda: is_still(port))
        assert position(port)[1] < 30 and link.tracking is None
        assert (TrackingEnded("the Moon has set") in reports) == (why == "moonset")


def test_it_keeps_inside_the_rotators_limits():
    with (
        rotctld(port := free_port(), "-C", "min_az=0,max_az=90"),
        linked(port, [HIGH]) as (link, reports),
    ):
        link.track(JO22XE)
        eventually(lambda: TrackingEnded("the Moon is outside the rotator's range") in reports)
        assert position(port) == (0, 0)


def test_it_never_moves_in_a_replay_or_to_a_moon_that_is_down(port):
    for times, replay, cause in (([HIGH], 1, "replay"), ([HIGH + 43200], None, "Moon is down")):
        with linked(port, times, replay) as (link, _), pytest.raises(InputError, match=cause):
            link.track(JO22XE)
    time.sleep(0.2)
    assert position(port) == (0, 0)


def test_it_recovers_when_rotctld_restarts():
    port = free_port()
    with linked(port, [HIGH]) as (link, reports):
        assert "refused; trying again" in eventually(lambda: reports)[0].text
        with rotctld(port):
            link.track(JO22XE)
            eventually(lambda: "TRACKING" in reports[-1].text)
        eventually(lambda: not reports[-1].healthy)
        with rotctld(port):
            eventually(lambda: position(port)[1] > 0.5)


@pytest.mark.parametrize(
    ("answer", "said"), [(b"", "no answer"), (b"HTTP/1.1 400\n" * 9, "not from rotctld")]
)
def test_a_silent_or_strange_server(answer, said):
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        linked(server.getsockname()[1], [HIGH]) as (_, reports),
        server.accept()[0] as line,
    ):
        line.sendall(answer)
        assert said in eventually(lambda: reports)[0].text
