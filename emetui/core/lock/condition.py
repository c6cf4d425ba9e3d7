"""The correction that chains of readings give: a Gaussian process on their residuals."""

from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Bools, Floats, distinct, fold, norm
from emetui.core.lock.process import correlation, ripple_variance
from emetui.core.lock.unwrap import Chain, chains
from emetui.core.span import HOUR

REACH_S = 18 * HOUR
"""A reading further away than this has nothing to say."""
_MOST_POINTS, _NEWEST_KEPT = 60, 15
# Antennas are not mounted perfectly level. That cancels on the band of the reading only.
_MOUNTING_ERROR_DEG = 3.0


@dataclass(frozen=True)
class Residuals:
    """Readings less the forecast, in order of time, each on its own frequency."""

    t: Floats
    angle_deg: Floats
    error_parts_deg: Floats
    scale: Floats
    """Rotation on the forecast's frequency, for one degree on the reading's."""


@dataclass(frozen=True)
class Lock:
    correction_deg: Floats
    sigma_deg: Floats
    used: Bools
    """For each reading: it was not set aside as wild."""
    far_off: Bools
    """It was used, though the forecast all but ruled it out."""


def lock(t: Floats, error_parts_deg: Floats, residuals: Residuals) -> Lock:
    """Each minute follows the neighbouring chain of readings that knows it best."""
    correction, sigma = np.zeros(len(t)), norm(error_parts_deg)
    used, far_off = np.zeros((2, len(residuals.t)), bool)
    bands = np.rint(np.log(residuals.scale) * 8)
    for band in distinct(bands):
        on_band = np.flatnonzero(bands == band)
        read_t, parts = residuals.t[on_band], residuals.error_parts_deg[:, on_band]
        scale = float(residuals.scale[on_band].mean())
        found = chains(read_t, fold(residuals.angle_deg[on_band]), norm(parts))
        # A chain has no say beyond its neighbours: the newer one has overruled it.
        ends = [-np.inf, *(read_t[chain.rows[-1]] for chain in found)]
        starts = [*(read_t[chain.rows[0]] for chain in found), np.inf]
        for index, chain in enumerate(found):
            used[on_band[chain.rows]] = True
            first = max(ends[index], starts[index] - REACH_S)
            last = min(starts[index + 1], ends[index + 1] + REACH_S)
            rows = np.flatnonzero((t > first) & (t < last))
            chain_t, chain_parts = read_t[chain.rows], parts[:, chain.rows]
            widen = _surprise(chain, norm(chain_parts))
            far_off[on_band[chain.rows]] = widen > 1
            mean, deviation = _posterior(
                t[rows],
                widen * error_parts_deg[:, rows],
                chain,
                chain_t,
                widen * chain_parts,
                scale,
            )
            known = np.maximum(widen * sigma[rows], 1e-9)
            # Past the point where it helps, a correction fades out and does not snap back.
            fade = np.clip(3 - 2 * deviation / known, 0, 1)
            take = (deviation <= known) | (correction[rows] == 0)
            correction[rows[take]] = (mean * fade)[take]
            sigma[rows] = np.minimum(deviation, known)
    return Lock(correction, sigma, used, far_off)


def _surprise(chain: Chain, sigma_deg: Floats) -> float:
    """Readings that the forecast all but rules out show its deviation to be this much too small."""
    off_deg, allowed_deg = np.mean(abs(fold(chain.residual_deg))), sigma_deg.mean()
    is_far = off_deg > 3 * np.hypot(allowed_deg, chain.noise_deg)
    return float(off_deg / 2 / allowed_deg) if is_far else 1.0


def _posterior(
    t: Floats, parts: Floats, chain: Chain, chain_t: Floats, chain_parts: Floats, scale: float
) -> tuple[Floats, Floats]:
    points, count = _thinned(np.array([chain_t, chain.residual_deg, *chain_parts]))
    known_t, residual, known_parts = points[0], points[1], points[2:]
    covariance = known_parts.T @ known_parts * correlation(known_t[:, None] - known_t)
    inverse = np.linalg.inv(covariance + np.diag(chain.noise_deg**2 / count))
    cross = parts.T @ known_parts * correlation(t[:, None] - known_t)
    gain = cross @ inverse
    prior = norm(parts)
    variance = np.maximum(prior**2 - (gain * cross).sum(axis=1), 0)

    # The chain could lie any number of half turns higher or lower. Each choice gives the same
    # angle at the readings, and a different drift away from them.
    precision = inverse.sum()
    centre = -(inverse @ residual).sum() / precision / 180
    reach = np.ceil(4 / (180 * np.sqrt(precision)))
    half_turns = np.rint(centre) + np.arange(-reach, reach + 1)
    cost = 0.5 * precision * (180 * (half_turns - centre)) ** 2
    odds = np.exp(cost.min() - cost)
    mean_turns = np.average(half_turns, weights=odds)
    turns_variance = np.average((half_turns - mean_turns) ** 2, weights=odds)
    follows = gain.sum(axis=1)
    unseen = round(scale) * np.clip(2 * follows / scale, 0, 1)
    mean = gain @ residual + 180 * (mean_turns * follows + (np.rint(centre) - mean_turns) * unseen)
    variance += turns_variance * (180 * (follows - round(scale))) ** 2

    after = np.searchsorted(chain_t, t)
    since_s = np.minimum(*(abs(t - chain_t.take(at, mode="clip")) for at in (after - 1, after)))
    variance += ripple_variance(prior, since_s) + (chain.rate_doubt_deg_s * scale * since_s) ** 2
    variance += (chain.angle_doubt_deg * scale * (t >= chain_t[-1])) ** 2
    variance += (_MOUNTING_ERROR_DEG * follows * (1 - 1 / scale)) ** 2
    return mean, np.sqrt(variance)


def _thinned(points: Floats) -> tuple[Floats, Floats]:
    """Average the older points of a long chain in even slices of time, and count each slice."""
    t = points[0]
    first = np.ones(len(t), bool)
    if len(t) > _MOST_POINTS + _NEWEST_KEPT:
        cell = (t - t[0]) * _MOST_POINTS // (t[-1] - t[0] + 1)
        first[1:-_NEWEST_KEPT] = np.diff(cell[:-_NEWEST_KEPT]) > 0
    starts = np.flatnonzero(first)
    count = np.diff(starts, append=len(t)).astype(float)
    return np.add.reduceat(points, starts, axis=1) / count, count
