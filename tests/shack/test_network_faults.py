"""`update` names why a server cannot be reached. Every server and proxy here is on loopback."""

import errno
import os
import socket
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import ThreadingHTTPServer

import pytest
from support import free_port, stored, utc
from support.server import Handler, point_sources, serving
from support.synthetic import ionex

from emetui.shack import download

UPDATE = "update --start 2026-01-10 --duration 1h"
AUTHORITY = """
[ca]
default_ca = own
[own]
database = index.txt
serial = serial.txt
new_certs_dir = .
default_md = sha256
policy = anyone
x509_extensions = loopback
[anyone]
commonName = supplied
[loopback]
subjectAltName = IP:127.0.0.1
"""


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)


def make_certificate(home, first_year, last_year):
    """Write cert.pem and key.pem for 127.0.0.1. Only `openssl ca` takes any dates."""
    (home / "ca.cnf").write_text(AUTHORITY)
    (home / "index.txt").touch()
    (home / "serial.txt").write_text("01\n")
    for line in (
        "req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key.pem -out request.pem",
        "ca -batch -config ca.cnf -selfsign -keyfile key.pem -in request.pem -out cert.pem "
        f"-startdate {first_year}0101000000Z -enddate {last_year}0101000000Z",
    ):
        subprocess.run(["openssl", *line.split()], cwd=home, check=True, capture_output=True)


@contextmanager
def running(server):
    with server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def tls_server(home, monkeypatch):
    """A server with a trusted certificate for these years, to which every source points."""

    def start(first_year, last_year):
        make_certificate(home, first_year, last_year)
        monkeypatch.setenv("SSL_CERT_FILE", str(home / "cert.pem"))
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(home / "cert.pem", home / "key.pem")
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.socket = context.wrap_socket(server.socket, server_side=True)
        server.files = {"/final/2026010": ionex("2026-01-10")}
        server.asked = []
        server.base = f"https://127.0.0.1:{server.server_port}"
        point_sources(home, server.base)
        return running(server)

    return start


def one_line(result):
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1), result
    return result.err


def test_a_sound_certificate_is_accepted(tls_server, emetui):
    with tls_server(2001, 2199):
        assert "2026-01-10: final map\n" in emetui(UPDATE).out


@pytest.mark.parametrize(
    ("years", "fault"), [((2198, 2199), "is not yet valid"), ((2001, 2002), "has expired")]
)
def test_a_certificate_out_of_its_dates_points_at_the_clock(
    tls_server, emetui, monkeypatch, years, fault
):
    monkeypatch.setattr(time, "time", lambda: utc("2026-12-20T21:00"))
    with tls_server(*years) as server:
        line = one_line(emetui(UPDATE))
    assert f"the certificate {fault} by this machine's clock, which says 2026-12-20" in line
    assert "sudo date" in line and "no network" not in line
    assert server.asked == []


def test_an_unknown_certificate_is_not_blamed_on_the_clock(tls_server, emetui, monkeypatch):
    with tls_server(2001, 2199):
        monkeypatch.delenv("SSL_CERT_FILE")
        line = one_line(emetui(UPDATE))
    assert "the certificate is not trusted (self" in line and "clock" not in line


def test_a_certificate_for_another_name(tls_server, emetui, home):
    with tls_server(2001, 2199) as server:
        point_sources(home, server.base.replace("127.0.0.1", "localhost"))
        assert "not trusted (Hostname mismatch" in one_line(emetui(UPDATE))


@pytest.mark.parametrize("reached_by", ["its address", "a redirect"])
def test_one_bad_server_is_named_and_the_next_is_used(tls_server, emetui, home, reached_by):
    with tls_server(2001, 2002) as bad, serving(home) as good:
        bad_url = f"{bad.base}/final/2026010"
        if reached_by == "a redirect":
            good.files["/final/2026010"] = lambda h: h.reply(b"", 302, Location=bad_url)
        else:
            settings = stored(home, "config/settings.toml")
            settings.write_text(settings.read_text().replace(f"{good.base}/final/%Y%j", bad_url))
        good.files["/mirror/2026010"] = ionex("2026-01-10")
        out = emetui(UPDATE).out
    assert "2026-01-10: final map (" in out and "the certificate has expired" in out


def test_a_server_that_speaks_no_tls(home, emetui):
    with serving(home) as server:
        point_sources(home, server.base.replace("http:", "https:"))
        assert "the secure connection failed" in one_line(emetui(UPDATE))


def test_a_refused_connection(home, emetui):
    point_sources(home, f"http://127.0.0.1:{free_port()}")
    assert one_line(emetui(UPDATE)) == (
        "emetui: no data server answered: the connection was refused. Forecasts go on with what is here\n"
    )


def test_a_server_that_never_answers(home, emetui, monkeypatch):
    monkeypatch.setattr(download, "PROBE_S", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        point_sources(home, f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert "the connection timed out" in one_line(emetui(UPDATE))


@pytest.mark.parametrize(
    ("error", "cause"),
    [(socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution"), "no network, or no DNS"),
     (OSError(errno.ENETUNREACH, "Network is unreachable"), "no route (no network)")],
)  # fmt: skip
def test_no_network(home, emetui, monkeypatch, error, cause):
    def fail(*_):
        raise error

    monkeypatch.setattr(socket, "getaddrinfo", fail)
    point_sources(home, f"http://localhost:{free_port()}")
    assert cause in one_line(emetui(UPDATE))


class ProxyThatWantsALogin(Handler):
    def do_HEAD(self):
        self.send_error(407)

    do_CONNECT = do_GET = do_HEAD


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_refuses(home, emetui, monkeypatch, scheme):
    point_sources(home, f"{scheme}://127.0.0.1:{free_port()}")
    with running(ThreadingHTTPServer(("127.0.0.1", 0), ProxyThatWantsALogin)) as proxy:
        monkeypatch.setenv(f"{scheme}_proxy", f"http://127.0.0.1:{proxy.server_port}")
        line = one_line(emetui(UPDATE))
    assert "the proxy" in line and "refused with HTTP 407" in line


@pytest.mark.parametrize(
    ("address", "cause"),
    [("http://me:secret@127.0.0.1:{port}", "through the proxy (https_proxy), the connection was refused"),
     ("http://me:secret@127.0.0.1:port", "the proxy (https_proxy) has an address that cannot be used"),
     ("http:/me:secret@127.0.0.1", "the proxy (https_proxy) has an address that cannot be used")],
)  # fmt: skip
def test_a_proxy_is_named_and_its_password_is_not(home, emetui, monkeypatch, address, cause):
    point_sources(home, f"https://127.0.0.1:{free_port()}")
    monkeypatch.setenv("https_proxy", address.format(port=free_port()))
    line = one_line(emetui(UPDATE))
    assert cause in line and "secret" not in line


def test_a_proxy_that_is_bypassed_is_not_blamed(home, emetui, monkeypatch):
    point_sources(home, f"https://127.0.0.1:{free_port()}")
    monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    assert "proxy" not in one_line(emetui(UPDATE))
