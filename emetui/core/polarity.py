"""What a twist does to a signal: the angle it arrives at, the loss, and who hears whom.

Angles run clockwise from the horizontal, seen from behind the antenna looking at the Moon.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, assert_never

import numpy as np

from emetui.core.antenna import Antenna, Planes
from emetui.core.arrays import Bools, Complexes, Floats, Ints, fold

DEFAULT_MARGIN_DB = 11.74
"""Assumed where there is no link budget: the loss at a mismatch of 75 degrees."""
CLASSES = ("good", "fair", "poor", "dead")
CLASS_LIMITS_DB = np.array([1.25, 6.02, 11.74])
"""Where each class gives way to the next: at mismatches of 30, 60 and 75 degrees."""
CIRCULAR_TO_LINEAR_DB = 10 * float(np.log10(2))
_MNR_CAP_DB = 25.0
"""The largest MNR that is given, as in WSJT-X."""

# Assumed, from published measurements of crossed antennas: how deep a null the Moon leaves.
_DEPOLARISES_MHZ = (1200, 1300, 10_000, 10_500, 24_000)
_DEEPEST_NULLS_DB = (12, 12, 10, 10, 6)

Grounds = tuple[Complexes | None, Complexes | None]
"""For two stations, how the ground passes H and V, as [H or V, n]; None where it does not count."""


class WhoHears(IntEnum):
    """Which ends of a path decode the other."""

    NONE = 0
    HOME_ONLY = 1
    DX_ONLY = 2
    TWO_WAY = 3
    NO_MOON = 4

    @property
    def label(self) -> str:
        """The word in the `path` column."""
        return self.name.lower().replace("_", "-")


def mismatch_loss_db(mismatch_deg: Floats, cap_db: float) -> Floats:
    """The loss between two linear polarisations, up to `cap_db`."""
    # The floor keeps zero out of the logarithm; the cap at the end takes off rounding.
    coupling = np.maximum(abs(np.cos(np.radians(mismatch_deg))), 10 ** (-cap_db / 20))
    return np.asarray(np.minimum(20 * np.log10(1 / coupling), cap_db))


def depolarised(antenna: Antenna, freq_mhz: float) -> Antenna:
    """The antenna with the isolation that is left to it. From 23 cm up the Moon fills the nulls."""
    if freq_mhz < _DEPOLARISES_MHZ[0]:
        return antenna
    deepest_db = float(np.interp(np.log(freq_mhz), np.log(_DEPOLARISES_MHZ), _DEEPEST_NULLS_DB))
    return replace(antenna, isolation_db=min(antenna.isolation_db, deepest_db))


def received_loss_db(mismatch_deg: Floats, receiver: Antenna) -> Floats:
    """The loss of a linear signal at a linear antenna."""
    if receiver.receives is Planes.ANY:
        return np.zeros_like(mismatch_deg)
    if receiver.receives is Planes.H_OR_V:
        # The nearer of H and V is never more than 45 degrees off.
        mismatch_deg = fold(2 * mismatch_deg) / 2
    return mismatch_loss_db(mismatch_deg, receiver.isolation_db)


def mnr_db(offset_deg: Floats) -> Floats:
    """Maximum non-reciprocity: the loss one way, when the other way has none."""
    return mismatch_loss_db(2 * offset_deg, _MNR_CAP_DB)


def loss_class(loss_db: Floats) -> Ints:
    """An index into CLASSES."""
    return CLASS_LIMITS_DB.searchsorted(loss_db, "right")


def decode_limit_deg(margin_db: Floats, receiver: Antenna) -> Floats:
    """The mismatch at which the loss uses up the margin; 90 if even a null does not."""
    limit_deg = np.degrees(np.arccos(10 ** (-np.maximum(margin_db, 0) / 20)))
    return np.where(margin_db > receiver.isolation_db, 90.0, limit_deg)


@dataclass(frozen=True)
class Direction:
    """One way along the path. An angle that a circular antenna does not have is NaN."""

    sender: Antenna
    receiver: Antenna
    twist_deg: Floats
    """The Faraday rotation and the offset together; NaN with no Moon."""
    margin_db: Floats
    """The loss that the receiver can bear."""
    sent_deg: Floats | None = None
    """Where it is not NaN, what a sender that can choose is known to be using."""
    grounds: Grounds = (None, None)
    """How the ground passes H and V, at the sender and at the receiver."""

    @property
    def _no_angle(self) -> Floats:
        return np.full_like(self.twist_deg, np.nan)

    @property
    def best_tx_deg(self) -> Floats:
        """The angle to send at, so that the signal arrives matched."""
        if self.sender.is_circular or self.receiver.is_circular:
            return self._no_angle
        return fold(self.receiver.angle_deg - self.twist_deg)

    @cached_property
    def tx_deg(self) -> Floats:
        """The angle that the sender does send at."""
        if self.sent_deg is None:
            return self._chosen_deg
        return np.where(np.isnan(self.sent_deg), self._chosen_deg, self.sent_deg)

    @property
    def _chosen_deg(self) -> Floats:
        """What the sender is taken to send. One that can choose goes by the forecast."""
        if self.sender.is_circular:
            return self._no_angle
        if self.sender.sends is Planes.ANY and not self.receiver.is_circular:
            return self.best_tx_deg
        own_deg: Floats = np.where(np.isnan(self.twist_deg), np.nan, self.sender.angle_deg)
        if self.sender.sends is Planes.H_OR_V and self.receiver.receives is Planes.ONE:
            vertical_is_nearer = abs(self.best_tx_deg) > 45
            return np.where(vertical_is_nearer, own_deg + 90, own_deg)
        return own_deg

    @cached_property
    def arrival_deg(self) -> Floats:
        """The angle at which the signal arrives."""
        if self.receiver.is_circular:
            return self._no_angle
        return fold(self.tx_deg + self.twist_deg)

    @cached_property
    def mismatch_deg(self) -> Floats:
        """The angle from the receiver's antenna to the signal."""
        return fold(self.arrival_deg - self.receiver.angle_deg)

    @property
    def steady_loss_db(self) -> float | None:
        """The loss, for the pairs of antennas where the twist does not matter; else None."""
        if self.sender.is_circular and self.receiver.is_circular:
            return 0.0
        if self.sender.is_circular or self.receiver.is_circular:
            return CIRCULAR_TO_LINEAR_DB
        if self.receiver.receives is Planes.ANY:
            return 0.0
        return None

    def loss_db(self, error_deg: Floats | float = 0.0) -> Floats:
        """The polarity loss, if the true Faraday rotation is `error_deg` more than forecast."""
        if any(fields is not None for fields in self.grounds):
            return self._loss_over_ground_db(error_deg)
        steady_db = self.steady_loss_db
        if steady_db is not None:
            return np.where(np.isnan(self.twist_deg + error_deg), np.nan, steady_db)
        # A caller with many errors gives them in single precision, for speed. Keep to that.
        precision = np.asarray(error_deg).dtype
        return received_loss_db(self.mismatch_deg.astype(precision) + error_deg, self.receiver)

    def _loss_over_ground_db(self, error_deg: Floats | float) -> Floats:
        """The loss with H and V followed apart, since the ground makes other angles elliptical."""
        sending_ground, receiving_ground = self.grounds
        signal = _Wave.of(self.sender, self.tx_deg).over(sending_ground)
        signal = signal.turned(self.twist_deg + error_deg).over(receiving_ground)
        receives = self.receiver.receives
        match receives:
            case Planes.ONE | Planes.CIRCULAR:
                wanted = _Wave.of(self.receiver, np.array(self.receiver.angle_deg))
                power = abs(signal.h * np.conj(wanted.h) + signal.v * np.conj(wanted.v)) ** 2
            case Planes.H_OR_V:
                power = np.maximum(abs(signal.h) ** 2, abs(signal.v) ** 2)
            case Planes.ANY:
                power = abs(signal.h) ** 2 + abs(signal.v) ** 2
            case _:
                assert_never(receives)
        least_power = 10 ** (-self.receiver.isolation_db / 10)
        return np.asarray(-10 * np.log10(np.maximum(power, least_power)))

    @property
    def hears(self) -> Bools:
        """Where the margin covers the loss."""
        return self.loss_db() < self.margin_db


class _Wave(NamedTuple):
    """Any polarisation, as its horizontal and vertical fields: a Jones vector."""

    h: Any
    v: Any

    @classmethod
    def of(cls, antenna: Antenna, angle_deg: Floats) -> "_Wave":
        if antenna.is_circular:
            return cls(0.5**0.5, 1j * 0.5**0.5)
        return cls(np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg)))

    def over(self, ground: Complexes | None) -> "_Wave":
        if ground is None:
            return self
        passes_h, passes_v = ground
        return _Wave(self.h * passes_h, self.v * passes_v)

    def turned(self, angle_deg: Floats) -> "_Wave":
        cos = np.cos(np.radians(angle_deg))
        sin = np.sin(np.radians(angle_deg))
        return _Wave(self.h * cos - self.v * sin, self.h * sin + self.v * cos)


Ways = tuple[Direction, Direction]
"""Toward home, and toward the DX."""


class AntennaPair(NamedTuple):
    """What decides a path's two directions, besides the Faraday rotation. Home comes first."""

    antennas: tuple[Antenna, Antenna]
    offset_deg: Floats
    margins_db: Floats
    """[home or DX, n], by the end that receives."""
    grounds: Grounds = (None, None)

    def directions(self, faraday_deg: Floats, sent_deg: Floats | None = None) -> Ways:
        """Both ways. The offset changes sign with the direction, and Faraday does not.

        `sent_deg` is what is known to be sent toward home, and toward the DX.
        """
        home, dx = self.antennas
        home_ground, dx_ground = self.grounds
        home_margin_db, dx_margin_db = self.margins_db
        sent_to_home_deg, sent_to_dx_deg = (None, None) if sent_deg is None else sent_deg
        to_home = Direction(
            sender=dx,
            receiver=home,
            twist_deg=faraday_deg + self.offset_deg,
            margin_db=home_margin_db,
            sent_deg=sent_to_home_deg,
            grounds=(dx_ground, home_ground),
        )
        to_dx = Direction(
            sender=home,
            receiver=dx,
            twist_deg=faraday_deg - self.offset_deg,
            margin_db=dx_margin_db,
            sent_deg=sent_to_dx_deg,
            grounds=(home_ground, dx_ground),
        )
        return to_home, to_dx

    def part(self, rows: Bools | Ints | slice) -> "AntennaPair":
        """Only these rows."""
        home, dx = (None if fields is None else fields[:, rows] for fields in self.grounds)
        return AntennaPair(
            self.antennas, self.offset_deg[rows], self.margins_db[:, rows], (home, dx)
        )

    def swapped(self) -> "AntennaPair":
        """This pair as seen from the DX."""
        return AntennaPair(
            self.antennas[::-1], -self.offset_deg, self.margins_db[::-1], self.grounds[::-1]
        )


def path_codes(to_home: Direction, to_dx: Direction) -> Ints:
    """The `WhoHears` of each row."""
    loss_db = np.array([to_home.loss_db(), to_dx.loss_db()])
    margins_db = np.array([to_home.margin_db, to_dx.margin_db])
    return codes_of(loss_db, margins_db)


def codes_of(loss_db: Floats, margins_db: Floats) -> Ints:
    """The `WhoHears` of each row, from losses and margins that are [home or DX, n]."""
    home_hears, dx_hears = loss_db < margins_db
    codes = np.full(home_hears.shape, WhoHears.NONE.value)
    codes[home_hears] = WhoHears.HOME_ONLY
    codes[dx_hears] = WhoHears.DX_ONLY
    codes[home_hears & dx_hears] = WhoHears.TWO_WAY
    codes[np.isnan(loss_db[0])] = WhoHears.NO_MOON
    return codes
