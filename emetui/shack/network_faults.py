"""Why a server could not be reached, in words that say what to mend."""

import errno
import http.client
import re
import socket
import ssl
import time
import urllib.request
from urllib.error import URLError
from urllib.parse import urlsplit

from emetui.core.span import as_datetime
from emetui.system import how_to_set_the_clock

# OpenSSL's numbers for the ways in which a certificate fails.
_NOT_YET_VALID = 9
_EXPIRED = 10
_NO_ROUTE = (errno.ENETDOWN, errno.ENETUNREACH, errno.EHOSTUNREACH)
# Python tells of a proxy's refusal only in these words.
_TUNNEL_REFUSED = re.compile(r"Tunnel connection failed: (?P<status>\d+)")


def underlying(error: BaseException) -> BaseException:
    """Return the error that urllib has wrapped in its own, or else the error itself."""
    if isinstance(error, URLError) and isinstance(error.reason, BaseException):
        return error.reason
    return error


def cause_of(error: BaseException, url: str) -> str:
    """Return why a request for this address failed, without the server's name."""
    reason = underlying(error)
    if isinstance(reason, ssl.SSLCertVerificationError):
        return _certificate_fault(reason)
    if isinstance(reason, ssl.SSLError):
        detail = (reason.reason or "no reason given").lower().replace("_", " ")
        return f"the secure connection failed ({detail})"
    if setting := _proxy_setting(url):
        return _proxy_fault(reason, setting)
    return _connection_fault(reason)


def _certificate_fault(error: ssl.SSLCertVerificationError) -> str:
    if error.verify_code not in (_NOT_YET_VALID, _EXPIRED):
        return f"the certificate is not trusted ({error.verify_message.rstrip('.')})"
    fault = "has expired" if error.verify_code == _EXPIRED else "is not yet valid"
    # A Pi has no battery clock, so the date is more often wrong than the certificate.
    today = as_datetime(time.time()).date().isoformat()
    return (
        f"the certificate {fault} by this machine's clock, which says {today}. "
        f"Is that wrong? {how_to_set_the_clock()}"
    )


def _proxy_setting(url: str) -> str | None:
    """Return the name of the setting that sends this address through a proxy, if one does."""
    parts = urlsplit(url)
    if parts.scheme not in urllib.request.getproxies():
        return None
    if urllib.request.proxy_bypass(parts.netloc):
        return None
    return f"{parts.scheme}_proxy"


def _proxy_fault(reason: BaseException, setting: str) -> str:
    # The proxy's address is never shown, since it may hold a password.
    proxy = f"the proxy ({setting})"
    if refusal := _TUNNEL_REFUSED.match(str(reason)):
        return f"{proxy} refused with HTTP {refusal['status']}"
    if isinstance(reason, ValueError | URLError | http.client.InvalidURL):
        return f"{proxy} has an address that cannot be used"
    return f"through {proxy}, {_connection_fault(reason)}"


def _connection_fault(reason: BaseException) -> str:
    if isinstance(reason, socket.gaierror):
        return "the name was not found (no network, or no DNS)"
    if isinstance(reason, ConnectionRefusedError):
        return "the connection was refused"
    if isinstance(reason, ConnectionError):
        return "the connection was cut off"
    if isinstance(reason, TimeoutError):
        return "the connection timed out"
    if isinstance(reason, OSError) and reason.errno in _NO_ROUTE:
        return "there is no route (no network)"
    if isinstance(reason, URLError):
        return str(reason.reason)
    return getattr(reason, "strerror", None) or str(reason)
