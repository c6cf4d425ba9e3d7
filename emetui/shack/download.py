"""Fetching over HTTP, with limits on time and size."""

import http.client
import threading
import time
import urllib.request
from collections.abc import Callable, Iterable
from contextlib import suppress
from urllib.error import HTTPError
from urllib.parse import urlsplit

from emetui.errors import EmetuiError, InputError, quoted
from emetui.formats.text import MEGABYTE
from emetui.version import __version__

PROBE_S, STALL_S, DEADLINE_S = 4.0, 10.0, 180.0
MAX_BYTES = 16 * MEGABYTE
_FAILURES = (OSError, http.client.HTTPException, ValueError)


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
    """CelesTrak asks its clients to stop at any answer but 200, and blocks those that go on."""
    return "celestrak" in url.lower() or "/SpaceData/" in url


def origin(url: str) -> str:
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


def answering(origins: Iterable[str]) -> set[str]:
    """Ask all the servers at once. Threads also bound a name look-up, which has no timeout."""
    alive: set[str] = set()

    def probe(server: str) -> None:
        try:
            _open(server + "/", "HEAD", PROBE_S).close()
        except (HTTPError, http.client.HTTPException):
            pass
        except _FAILURES:
            return
        alive.add(server)

    threads = [threading.Thread(target=probe, args=[one], daemon=True) for one in set(origins)]
    deadline = time.monotonic() + PROBE_S
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return set(alive)


def fetch(url: str, on_bytes: Callable[[int], None]) -> bytes:
    deadline = time.monotonic() + DEADLINE_S
    body = bytearray()
    try:
        with _open(url, "GET", STALL_S) as response:
            promised = response.length or 0
            while max(promised, len(body)) <= MAX_BYTES and (piece := response.read1(65536)):
                body += piece
                on_bytes(len(body))
                if time.monotonic() > deadline:
                    raise TimeoutError
    except HTTPError as error:
        raise _meaning(error, url) from None
    except http.client.IncompleteRead:
        raise EmetuiError("the download was cut short") from None
    except _FAILURES as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, TimeoutError):
            raise NoAnswer("the server stalled") from None
        raise EmetuiError(getattr(reason, "strerror", None) or str(reason)) from None
    if max(promised, len(body)) > MAX_BYTES:
        raise EmetuiError(f"it is larger than the limit of {MAX_BYTES // MEGABYTE} MB")
    if len(body) < promised:
        raise EmetuiError(f"the download was cut short at {len(body)} of {promised} bytes")
    return bytes(body)


def _meaning(error: HTTPError, url: str) -> EmetuiError:
    # CODE redirects to a bucket that answers 403 for a file that it does not have.
    is_missing = error.code == 404 or (error.code == 403 and error.url != url)
    if is_strict(url) or (error.code in (401, 403, 429) and not is_missing):
        return Refusal(url, error.code)
    return (NotThere if is_missing else EmetuiError)(f"HTTP {error.code}")
