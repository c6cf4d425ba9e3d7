"""The regimes: kinds of night, each with its own covariance. The readings tell which it is.

A particle draws its regime once and keeps it. Every number here is assumed.
"""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats


class Regime(NamedTuple):
    """How disturbed the ionosphere is, and how good the measured angles are."""

    prior: float
    """Its prior probability, before the regimes in use are scaled to add up to 1."""
    ripple: float = 1.0
    """The ripple's standard deviation, in units of the usual ripple's."""
    surge: float = 0.0
    """The surge's standard deviation, also in units of the usual ripple's."""
    angle_noise_deg: float = 5.0
    """The standard deviation of a measured angle's own, independent error."""
    bias_deg: float = 0.0
    """The standard deviation of an error common to a track, as from a wrongly given antenna."""
    distortion_deg: float = 0.0
    """The standard deviation of an error common to a track's angles, but not to its true angle."""
    trend_error: float = 0.0
    trend_sigma: float = 0.0
    """The mean and the standard deviation of the error in the trend of a track of angles.

    They are shares of the forecast's own trend: -1 is an angle that stays where it was last seen.
    """

    def combine(self, parts: Floats) -> Floats:
        """The regime's covariance, from the error model's [slow, ripple or surge; ...]."""
        weights = np.array([1.0, self.ripple**2, self.surge**2])
        return np.tensordot(weights, parts, 1)

    def along_track(self, first_trend_deg: Floats, second_trend_deg: Floats) -> Floats:
        """The covariance that the bias and the trend add between two points of one track."""
        return self.bias_deg**2 + self.trend_sigma**2 * first_trend_deg * second_trend_deg


CALM = Regime(prior=0.75)
WRONG_TREND = Regime(prior=0.3, trend_error=-1.0, trend_sigma=0.8)
"""The angles may as well follow the forecast's trend, ignore it or run against it.

That happens with a receiver that is mirrored or sticks, before there are angles enough to tell.
"""
ROUGH = Regime(prior=0.17, ripple=2.0, surge=5.0)
DISTURBED = Regime(prior=0.015, ripple=3.0, surge=40.0)
NOISY_ANGLES = Regime(prior=0.04, angle_noise_deg=17.0)
MEANINGLESS_ANGLES = Regime(prior=0.004, angle_noise_deg=1000.0)
BIASED_ANGLES = Regime(prior=0.005, bias_deg=50.0)

STUCK_NOISE_DEG = 12.0
STUCK_DISTORTION_DEG = 12.0
"""The errors of a receiver that sticks: each angle's own, and that which a track's angles share.

Pulling two angles in three to within 10 degrees of H or V makes an error of about 15 degrees rms.
"""


def regimes_for(has_angles: bool, is_sticking: bool) -> tuple[Regime, ...]:
    """The regimes to consider. Those of faulty angles are left out where there are no angles."""
    if not has_angles:
        return CALM, ROUGH, DISTURBED
    others = ROUGH, DISTURBED, NOISY_ANGLES, MEANINGLESS_ANGLES, BIASED_ANGLES
    if is_sticking:
        return tuple(_with_sticking(regime) for regime in (CALM, *others))
    return CALM, WRONG_TREND, *others


def _with_sticking(regime: Regime) -> Regime:
    """The regime as seen through a receiver whose two channels are far out of phase.

    Its angles linger near H and V and hurry between them, so their trend is always uncertain.
    """
    return regime._replace(
        angle_noise_deg=max(regime.angle_noise_deg, STUCK_NOISE_DEG),
        distortion_deg=STUCK_DISTORTION_DEG,
        trend_error=WRONG_TREND.trend_error,
        trend_sigma=WRONG_TREND.trend_sigma,
    )
