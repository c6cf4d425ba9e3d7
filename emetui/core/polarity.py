"""What a twist does to a signal: the angle it arrives at, the loss, and who hears whom.

Angles run clockwise from the horizontal, seen from behind the antenna looking at the Moon.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, fold
from emetui.core.station import Antenna

DEFAULT_MARGIN_DB = 11.74
CLASSES = ("good", "fair", "poor", "dead")
CLASS_LIMITS_DB = (1.25, 6.02, 11.74)
CIRCULAR_TO_LINEAR_DB = 10 * float(np.log10(2))
_MNR_CAP_DB = 25.0


class Path(IntEnum):
    """The first bit says that home hears, the second that the DX does."""

    NONE = 0
    HOME_ONLY = 1
    DX_ONLY = 2
    TWO_WAY = 3
    NO_MOON = 4

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


def mismatch_loss_db(mismatch_deg: Floats, cap_db: float) -> Floats:
    coupling = np.maximum(abs(np.cos(np.radians(mismatch_deg))), 10 ** (-cap_db / 20))
    return np.asarray(np.minimum(20 * np.log10(1 / coupling), cap_db))


def received_loss_db(mismatch_deg: Floats, receiver: Antenna) -> Floats:
    """Of a linear signal at a linear antenna."""
    if receiver.kind in ("xpol", "rot"):
        return np.zeros_like(mismatch_deg)
    if receiver.kind == "HV":
        mismatch_deg = fold(2 * mismatch_deg) / 2
    return mismatch_loss_db(mismatch_deg, receiver.isolation_db)


def mnr_db(offset_deg: Floats) -> Floats:
    """Maximum non-reciprocity."""
    return mismatch_loss_db(2 * offset_deg, _MNR_CAP_DB)


def loss_class(loss_db: Floats) -> Ints:
    """An index into CLASSES."""
    return np.searchsorted(CLASS_LIMITS_DB, loss_db, "right")


def decode_limit_deg(margin_db: Floats, receiver: Antenna) -> Floats:
    """The mismatch at which the loss uses up the margin."""
    limit = np.degrees(np.arccos(10 ** (-np.maximum(margin_db, 0) / 20)))
    return np.where(margin_db > receiver.isolation_db, 90.0, limit)


@dataclass(frozen=True)
class Direction:
    """One way along the path. The offset changes sign with the direction; Faraday does not."""

    sender: Antenna
    receiver: Antenna
    twist_deg: Floats
    margin_db: Floats
    sent_deg: Floats | None = None
    """Where it is not NaN, what a sender that can choose is known to be using."""

    @property
    def best_tx_deg(self) -> Floats:
        if "circ" in (self.sender.kind, self.receiver.kind):
            return self.twist_deg * np.nan
        return fold(self.receiver.angle_deg - self.twist_deg)

    @property
    def tx_deg(self) -> Floats:
        """What the sender does send."""
        if self.sent_deg is None:
            return self._chosen_deg
        return np.where(np.isnan(self.sent_deg), self._chosen_deg, self.sent_deg)

    @property
    def _chosen_deg(self) -> Floats:
        """One that can choose goes by the forecast."""
        steady: Floats = np.where(np.isnan(self.twist_deg), np.nan, self.sender.angle_deg)
        if self.sender.kind == "circ":
            return steady * np.nan
        if self.sender.kind == "rot" and self.receiver.kind != "circ":
            return self.best_tx_deg
        if self.sender.kind in ("HV", "xpol") and self.receiver.kind == "fixed":
            return steady + 90.0 * (abs(self.best_tx_deg) > 45)
        return steady

    @property
    def arrival_deg(self) -> Floats:
        if self.receiver.kind == "circ":
            return self.twist_deg * np.nan
        return fold(self.tx_deg + self.twist_deg)

    @property
    def mismatch_deg(self) -> Floats:
        return fold(self.arrival_deg - self.receiver.angle_deg)

    @property
    def steady_loss_db(self) -> float | None:
        """The loss, for the pairs of antennas where the twist does not matter."""
        circular = [self.sender.kind, self.receiver.kind].count("circ")
        if circular:
            return CIRCULAR_TO_LINEAR_DB if circular == 1 else 0.0
        return 0.0 if self.receiver.kind in ("xpol", "rot") else None

    def loss_db(self, error_deg: Floats | float = 0.0) -> Floats:
        """`error_deg` is how far the true Faraday rotation is from the forecast one."""
        if (steady := self.steady_loss_db) is not None:
            return np.where(np.isnan(self.twist_deg + error_deg), np.nan, steady)
        mismatch_deg = self.mismatch_deg.astype(np.asarray(error_deg).dtype) + error_deg
        return received_loss_db(mismatch_deg, self.receiver)

    @property
    def hears(self) -> Bools:
        return self.loss_db() < self.margin_db


def directions(
    home: Antenna,
    dx: Antenna,
    faraday_deg: Floats,
    offset_deg: Floats,
    margins_db: Floats,
    sent_deg: Floats | None = None,
) -> tuple[Direction, Direction]:
    """Toward home, and toward the DX. `margins_db` is [home or DX, n]."""
    sent = (None, None) if sent_deg is None else sent_deg
    return (
        Direction(dx, home, faraday_deg + offset_deg, margins_db[0], sent[0]),
        Direction(home, dx, faraday_deg - offset_deg, margins_db[1], sent[1]),
    )


def path_codes(*ways: Direction) -> Ints:
    return codes_of(
        np.array([way.loss_db() for way in ways]), np.array([w.margin_db for w in ways])
    )


def codes_of(loss_db: Floats, margins_db: Floats) -> Ints:
    """Both are [home or DX, n]."""
    home, dx = loss_db < margins_db
    heard = home * Path.HOME_ONLY.value + dx * Path.DX_ONLY.value
    return np.where(np.isnan(loss_db[0]), Path.NO_MOON.value, heard)
