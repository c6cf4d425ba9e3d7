"""Fetching over HTTP, with limits on time and size."""

import http.client
import threading
import time
import urllib.request
from collections.abc import Callable, Iterable
from contextlib import suppress
from http import HTTPStatus
from urllib.error import HTTPError
from urllib.parse import urlsplit

from emetui.errors import EmetuiError, InputError, quoted
from emetui.formats.text import MEGABYTE
from emetui.shack.network_faults import cause_of, underlying
from emetui.version import __version__

# The three times are assumed: long enough for a slow link, and short enough to wait for.
PROBE_S = 4.0
"""How long a server has to show that it is there."""
STALL_S = 10.0
"""How long a download may bring nothing."""
DEADLINE_S = 180.0
"""How long a download may take in all."""
MAX_BYTES = 16 * MEGABYTE
_PIECE_BYTES = 64 * 1024
_REFUSALS = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN, HTTPStatus.TOO_MANY_REQUESTS)
_FAILURES = (OSError, http.client.HTTPException, ValueError)
_PROXY_WANTS_A_LOGIN = "the proxy refused with HTTP 407"


class NotThere(EmetuiError):
    """The server has no such file, which for the newest maps is normal."""


class NoAnswer(EmetuiError):
    """The server is not worth asking again for now."""


class Refusal(EmetuiError):
    """The server will not serve us, and asking again can make that worse."""

    def __init__(self, url: str, status: int) -> None:
        super().__init__(f"{origin(url)} refused with HTTP {status}")
        self.status = status


def is_strict(url: str) -> bool:
    """Tell whether an address is CelesTrak's, or a mirror's of it.

    CelesTrak asks its clients to stop at any answer but 200, and blocks those that go on.
    """
    return "celestrak" in url.lower() or "/SpaceData/" in url


def origin(url: str) -> str:
    """Return the scheme and host of an address, like https://example.org."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname:
            return f"{parts.scheme}://{parts.netloc}"
    raise InputError(f"source {quoted(url)} is not an http or https address")


def _open(url: str, method: str, timeout_s: float) -> http.client.HTTPResponse:
    # Built by hand so that a redirect cannot lead to FTP or a local file.
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler,
        urllib.request.HTTPHandler,
        urllib.request.HTTPSHandler,
        urllib.request.UnknownHandler,
        urllib.request.HTTPDefaultErrorHandler,
        urllib.request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    if method == "GET" and not is_strict(url):
        opener.add_handler(urllib.request.HTTPRedirectHandler())
    headers = {"User-Agent": f"emetui/{__version__}"}
    request = urllib.request.Request(url, headers=headers, method=method)
    return opener.open(request, timeout=timeout_s)  # type: ignore[no-any-return]


def unreachable(origins: Iterable[str]) -> dict[str, str]:
    """Return those servers that do not answer within PROBE_S, each with the cause.

    Each is asked in its own thread, which also bounds the name look-up: that has no timeout.
    """
    servers = sorted(set(origins))
    # Until its probe has ended, a server counts as too slow.
    causes = {server: cause_of(TimeoutError(), server) for server in servers}

    def probe(server: str) -> None:
        causes[server] = _why_unreachable(server)

    threads = [threading.Thread(target=probe, args=[one], daemon=True) for one in servers]
    deadline = time.monotonic() + PROBE_S
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return {server: cause for server, cause in causes.items() if cause}


def _why_unreachable(server: str) -> str:
    """Return the cause, or '' if the server answers. Even an error of its own is an answer."""
    try:
        _open(server + "/", "HEAD", PROBE_S).close()
    except HTTPError as error:
        if error.code == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
            return _PROXY_WANTS_A_LOGIN
    except http.client.InvalidURL as error:
        return cause_of(error, server)
    except http.client.HTTPException:
        pass
    except _FAILURES as error:
        return cause_of(error, server)
    return ""


def fetch(url: str, on_bytes: Callable[[int], None]) -> bytes:
    """Return the whole file at an address. `on_bytes` is told how much has come so far."""
    deadline = time.monotonic() + DEADLINE_S
    try:
        with _open(url, "GET", STALL_S) as response:
            return _read_body(response, deadline, on_bytes)
    except HTTPError as error:
        raise _meaning(error, url) from None
    except http.client.IncompleteRead:
        raise EmetuiError("the download was cut short") from None
    except _FAILURES as error:
        if isinstance(underlying(error), TimeoutError):
            raise NoAnswer("the server stalled") from None
        raise EmetuiError(cause_of(error, url)) from None


def _read_body(
    response: http.client.HTTPResponse, deadline: float, on_bytes: Callable[[int], None]
) -> bytes:
    promised_bytes = response.length or 0
    _check_size(promised_bytes)
    body = bytearray()
    while piece := response.read1(_PIECE_BYTES):
        body += piece
        on_bytes(len(body))
        if time.monotonic() > deadline:
            raise TimeoutError
        _check_size(len(body))
    if len(body) < promised_bytes:
        raise EmetuiError(f"the download was cut short at {len(body)} of {promised_bytes} bytes")
    return bytes(body)


def _check_size(size_bytes: int) -> None:
    if size_bytes > MAX_BYTES:
        raise EmetuiError(f"it is larger than the limit of {MAX_BYTES // MEGABYTE} MB")


def _meaning(error: HTTPError, url: str) -> EmetuiError:
    """Return our own error for an HTTP status."""
    if error.code == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return NoAnswer(_PROXY_WANTS_A_LOGIN)
    if is_strict(url):
        return Refusal(url, error.code)
    # CODE redirects to a bucket that answers 403 for a file that it does not have.
    is_forbidden_after_redirect = error.code == HTTPStatus.FORBIDDEN and error.url != url
    if error.code == HTTPStatus.NOT_FOUND or is_forbidden_after_redirect:
        return NotThere(f"HTTP {error.code}")
    if error.code in _REFUSALS:
        return Refusal(url, error.code)
    return EmetuiError(f"HTTP {error.code}")
