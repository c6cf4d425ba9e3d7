"""The signs, from Maxwell: a field vector is sent up, off the Moon and down, in three dimensions."""

from datetime import UTC, datetime

import numpy as np
import ppigrf
import pytest
from skyfield.api import wgs84
from skyfield.framelib import itrs
from support import folded

import emetui
from emetui.core.moon import ephemeris

CHARGE, MASS, EPSILON, LIGHT = 1.602177e-19, 9.109384e-31, 8.854188e-12, 299792458.0
OMEGA, TECU, THICKNESS_M = 2 * np.pi * 432e6, 9.0, 300e3


def unit(vector):
    return vector / np.linalg.norm(vector)


class End:
    def __init__(self, lat, lon, when):
        timescale, kernel = ephemeris()
        moon = (
            (kernel["moon"] - kernel["earth"]).at(timescale.from_datetime(when)).frame_xyz(itrs).km
        )
        place = wgs84.latlon(lat, lon).itrs_xyz.km
        up = unit(wgs84.latlon(lat, lon, 1000).itrs_xyz.km - place)
        east = unit(np.cross([0, 0, 1], up))
        self.ray = unit(moon - place)
        self.right = unit(np.cross(self.ray, up))
        self.down = np.cross(self.ray, self.right)
        local = np.ravel(ppigrf.igrf(lon, lat, 250, when.replace(tzinfo=None)))
        self.tesla = 1e-9 * local @ [east, np.cross(up, east), up]
        reach = [
            np.sqrt((6371 + h) ** 2 - 6371**2 * (1 - (self.ray @ up) ** 2)) for h in (100, 400)
        ]
        self.length_m = 1e3 * (reach[1] - reach[0])

    def polarised(self, clockwise_deg):
        return self.right * np.cos(np.radians(clockwise_deg)) + self.down * np.sin(
            np.radians(clockwise_deg)
        )

    def angle_of(self, field):
        x, y = field @ self.right, field @ self.down
        return np.degrees(np.arctan2(2 * (x * y.conjugate()).real, abs(x) ** 2 - abs(y) ** 2)) / 2

    def through_plasma(self, field):
        """The tensor across the ray, and so the result, is the same going up and coming down."""
        crossed_with_b = np.cross(np.eye(3), self.tesla).T
        mobility = -CHARGE * np.linalg.inv(-1j * OMEGA * MASS * np.eye(3) + CHARGE * crossed_with_b)
        conductivity = -CHARGE * TECU * 1e16 / THICKNESS_M * mobility
        axes = np.array([self.right, self.down, self.ray])
        tensor = axes @ (np.eye(3) + 1j * conductivity / (EPSILON * OMEGA)) @ axes.T
        across = tensor[:2, :2] - np.outer(tensor[:2, 2], tensor[2, :2]) / tensor[2, 2]
        squares, waves = np.linalg.eigh(across)
        phases = np.exp(1j * OMEGA / LIGHT * np.sqrt(squares) * self.length_m)
        return (waves @ (phases * (waves.conj().T @ (axes[:2] @ field)))) @ axes[:2]


@pytest.mark.parametrize(
    ("home", "dx", "when"),
    [
        ((52.2, 6.0), (40.4, -74.6), "2026-12-20T19:30"),
        ((-33.9, 151.2), (-37.0, 175.0), "2026-12-28T17:00"),
        ((-26.0, 28.0), (48.0, 11.0), "2026-12-28T01:00"),
        ((35.7, 139.7), (-35.0, 117.0), "2026-12-28T18:30"),
        ((-34.6, -58.4), (-34.6, -58.4), "2026-12-28T07:00"),
    ],
)
@pytest.mark.parametrize(("home_pol", "dx_pol"), [(0, 0), (30, 90)])
def test_angles_match_a_vector_sent_through_the_plasma(home, dx, when, home_pol, dx_pol):
    when = datetime.fromisoformat(when).replace(tzinfo=UTC)
    ours = emetui.predict(
        *(emetui.Station(*place) for place in (home, dx)), 432, start=when, duration="0m", model="slab",
        home_tec=TECU, dx_tec=TECU, home_pol=home_pol, dx_pol=dx_pol,
    )  # fmt: skip
    home, dx = End(*home, when), End(*dx, when)

    def arriving(sender, angle, receiver):
        return receiver.angle_of(
            receiver.through_plasma(sender.through_plasma(sender.polarised(angle)))
        )

    # A wrong sign on either leg would be off by twice this.
    assert min(abs(ours.home_faraday_deg[0]), abs(ours.dx_faraday_deg[0])) > 4
    # The offset formula takes the two rays as parallel, which they are to a degree or two.
    assert abs(folded(ours.home_pol_deg[0] - arriving(dx, dx_pol, home))) < 1
    assert abs(folded(ours.dx_pol_deg[0] - arriving(home, home_pol, dx))) < 1
    assert abs(folded(arriving(home, ours.tx_pol_deg[0], dx) - dx_pol)) < 1
