"""The text protocol of Hamlib's rotctld."""

import math
import socket

from emetui.core.plan.tracking import Limits

DEFAULT_PORT = 4533
_CAUSES = {-1: "out of range", -5: "the rotator timed out", -6: "I/O error", -9: "rejected"}


class Refused(OSError):
    """rotctld answered, and the answer was no."""


class Rotctld:
    def __init__(self, address: tuple[str, int], timeout_s: float) -> None:
        self._socket = socket.create_connection(address, timeout_s)
        self._replies = self._socket.makefile("rb")

    def close(self) -> None:
        self._replies.close()
        self._socket.close()

    def limits(self) -> Limits:
        self._send(r"\dump_state")
        _version, _model, *bounds = (self._line() for _ in range(6))
        # Older releases send four bare numbers, and no 'done'.
        if "=" in bounds[0]:
            for _ in range(50):
                if self._line() == "done":
                    break
        return Limits(*(_number(line.rpartition("=")[2]) for line in bounds))

    def position(self) -> tuple[float, float]:
        self._send("p")
        return _number(self._line()), _number(self._line())

    def point(self, az_deg: float, el_deg: float) -> None:
        # rotctld would take 'nan' for a bearing.
        if not math.isfinite(az_deg + el_deg):
            raise Refused("no bearing to turn to")
        self._send(f"P {az_deg:.2f} {el_deg:.2f}")
        self._line()

    def stop(self) -> None:
        self._send("S")
        self._line()

    def _send(self, command: str) -> None:
        self._socket.sendall(command.encode() + b"\n")

    def _line(self) -> str:
        raw = self._replies.readline(200)
        if not raw:
            raise OSError("the connection closed")
        line = raw.decode("latin-1").strip()
        if line.startswith("RPRT") and (code := int(_number(line[4:]))):
            raise Refused(f"refused: {_CAUSES.get(code, f'Hamlib error {code}')}")
        return line


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text.replace(",", "."))):
            return value
    except ValueError:
        pass
    raise OSError("the answer is not from rotctld")
