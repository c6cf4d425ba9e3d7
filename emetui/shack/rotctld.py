"""The text protocol of Hamlib's rotctld, and of the trackers that imitate it.

Its replies do not say what they answer. So a connection is kept only while each reply is exactly
what was expected; after a line too many, too few or too late, the next question gets a new one.
"""

import math
import re
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from emetui.core.plan.tracking import Bearing

_LIMITS = ("min_az", "max_az", "min_el", "max_el")
_NUMBER = re.compile(r"[-+]?\d{1,4}([.,]\d*)?", re.ASCII)
_CAUSES = {
    1: "the bearing is out of range",
    2: "rotctld is set up wrongly",
    3: "rotctld is out of memory",
    4: "this rotator cannot do that",
    5: "the controller does not answer rotctld",
    6: "rotctld cannot reach the controller",
    7: "rotctld has an internal fault",
    8: "the controller's answer is garbled",
    9: "the controller rejects the command",
    10: "the controller's answer is cut short",
    11: "this rotator cannot do that",
    21: "the bearing is out of range",
}
"""The cause of a refusal, by Hamlib's error number."""
_OUT_OF_RANGE = (1, 21)
_UNABLE = (4, 11)
_PASSING = (5, 6, 8, 10)

_QUIET_S = 0.03
"""A line that comes this soon after a reply belongs to it."""
_NEXT_LINE_S = 1.0
_RECONNECT_AFTER_S = 0.1
"""rotctld can reset a connection that opens just as another closes."""
_MOST_BYTES = 4096
_MOST_STATE_LINES = 20


class Refused(OSError):
    """rotctld answered, and the answer was no."""

    def __init__(self, code: int) -> None:
        super().__init__(_CAUSES.get(code, f"rotctld reports a fault (Hamlib's number {code})"))
        self.is_out_of_range = code in _OUT_OF_RANGE
        self.is_unable = code in _UNABLE
        self.may_pass = code in _PASSING


class Rotctld:
    """A connection, made when it is needed. Azimuths are the controller's, as its limits are."""

    def __init__(self, address: tuple[str, int], timeout_s: float) -> None:
        self._address = address
        self._timeout_s = timeout_s
        self._socket: socket.socket | None = None
        self._unread = b""
        self._closed_at_s = -math.inf
        self._deadline_s = 0.0
        self._is_strange = False
        """Whether this exchange has had a line that rotctld would not send."""
        self.is_south_zero = False
        """Whether the controller's azimuth 0 is south. It is known once `limits` has been asked."""

    def close(self) -> None:
        """Drop the connection, and whatever has not been read of it."""
        if self._socket:
            self._socket.close()
            self._socket = None
            self._unread = b""
            self._closed_at_s = time.monotonic()

    def limits(self) -> dict[str, float]:
        """The limits by the names of `Mount`; empty where the server does not tell."""
        lines: list[str] = []
        # A server that ignores the first question answers the second, which saves a long wait.
        with self._exchange("\\dump_state\np"), suppress(OSError):
            lines.append(self._line(self._timeout_s))
            while lines[-1] != "done" and len(lines) < _MOST_STATE_LINES:
                lines.append(self._line(min(_NEXT_LINE_S, self._timeout_s)))
        # Its length differs from release to release, so its end cannot be known.
        self.close()
        named = dict(line.split("=", 1) for line in lines if "=" in line)
        if not named:
            # Hamlib before 4.5.1 gives its version and model, and then bare values.
            named = dict(zip([*_LIMITS, "south_zero"], lines[2:], strict=False))
        values = [named.get(name, "") for name in _LIMITS]
        if not all(map(_NUMBER.fullmatch, values)):
            return {}
        self.is_south_zero = named.get("south_zero") == "1"
        limits = dict(zip(_LIMITS, map(_number, values), strict=True))
        if named.get("rot_type") == "Az":
            limits["max_el"] = limits["min_el"]
        return limits if limits["min_az"] < limits["max_az"] else {}

    def position(self) -> Bearing | None:
        """Where the rotator points; None if it cannot tell."""
        for _attempt in range(2):
            with self._exchange("p"):
                numbers: list[float] = []
                try:
                    while len(numbers) < 2:
                        numbers += _numbers_in(self._reply())
                except Refused as refusal:
                    if refusal.is_unable:
                        return None
                    raise
                # With a third number, there is no telling which two are meant.
                if not any(map(_numbers_in, self._rest())):
                    az_deg, el_deg = numbers
                    return Bearing(az_deg - 180 if self.is_south_zero else az_deg, el_deg)
            self.close()
        raise OSError("the position is not two numbers")

    def point(self, target: Bearing) -> None:
        """Send the rotator on its way."""
        # rotctld would take 'nan' for a bearing.
        if not math.isfinite(sum(target)):
            raise Refused(1)
        az_deg = target.az_deg
        if self.is_south_zero:
            # Hamlib adds 180 to an azimuth under 180, and takes it from any other. This undoes
            # that, and stays clear of 180 itself, which its offset may move.
            az_deg += -180 if az_deg < 180 else 180
        self._command(f"P {az_deg:z.2f} {target.el_deg:z.2f}")

    def stop(self) -> None:
        """Stop the rotator where it is."""
        self._command("S")

    def _command(self, command: str) -> None:
        with self._exchange(command):
            while not self._reply().startswith("RPRT"):
                pass
            # If this answer was a late one, the true one may be a refusal.
            for line in self._rest():
                _raise_refusal(line)

    @contextmanager
    def _exchange(self, question: str) -> Iterator[None]:
        """Ask a question, whose reply is read inside. After any fault the connection is dropped."""
        if self._socket and self._has_more(0):
            self.close()
        if self._socket is None:
            time.sleep(max(self._closed_at_s + _RECONNECT_AFTER_S - time.monotonic(), 0))
            self._socket = socket.create_connection(self._address, self._timeout_s)
        self._deadline_s = time.monotonic() + self._timeout_s
        self._is_strange = False
        try:
            self._socket.sendall(question.encode() + b"\n")
            yield
        except OSError as error:
            self.close()
            if self._is_strange and not isinstance(error, Refused):
                raise OSError("the answer is not from rotctld") from None
            raise

    def _reply(self) -> str:
        line = self._line(self._deadline_s - time.monotonic())
        _raise_refusal(line)
        if line and not line.startswith("RPRT") and not _numbers_in(line):
            self._is_strange = True
        return line

    def _rest(self) -> list[str]:
        """Return any lines that come right after a whole reply, and if so drop the connection."""
        if not self._has_more(_QUIET_S):
            return []
        lines = self._unread.decode("latin-1").split("\n")
        self.close()
        return [line.strip() for line in lines]

    def _has_more(self, within_s: float) -> bool:
        try:
            self._receive(within_s)
        except (TimeoutError, BlockingIOError):
            return bool(self._unread)
        except OSError:
            # A connection that has closed is no more use than one with a line too many.
            pass
        return True

    def _line(self, within_s: float) -> str:
        deadline = time.monotonic() + within_s
        while b"\n" not in self._unread:
            if time.monotonic() >= deadline or len(self._unread) > _MOST_BYTES:
                raise TimeoutError
            self._receive(max(deadline - time.monotonic(), 0.001))
        line, _, self._unread = self._unread.partition(b"\n")
        return line.decode("latin-1").strip()

    def _receive(self, within_s: float) -> None:
        assert self._socket
        self._socket.settimeout(within_s)
        data = self._socket.recv(_MOST_BYTES)
        if not data:
            raise OSError("the connection closed")
        self._unread += data


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _numbers_in(line: str) -> list[float]:
    return [_number(line)] if _NUMBER.fullmatch(line) else []


def _raise_refusal(line: str) -> None:
    if refusal := re.fullmatch(r"RPRT +-?([1-9]\d{0,3})", line, re.ASCII):
        raise Refused(int(refusal[1]))
