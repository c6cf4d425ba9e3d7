"""The mode and the standard deviation of samples of an angle that repeats every 180 degrees.

Samples are [sample, n], and results [n]. The constants shape what is shown, not the posterior.
"""

import numpy as np

from emetui.core.arrays import Floats, fold

BINS = 36
"""The number of bins of the histogram in which the mode is first looked for. Numerical."""
SMOOTHING_DEG = 12.0
"""The standard deviation of the histogram's smoothing, besides each sample's own. Assumed."""
MEAN_SHIFT_STEPS = 2
MEAN_SHIFT_REACH = 2.5
"""The half-width, in standard deviations, of the parabola that refines the mode. Numerical."""
FLAT_PEAK = 1.15
"""A peak no higher than this, in units of the uniform density, is ignored. Assumed."""
CLEAR_PEAK_RISE = 0.3
"""A peak this much higher than `FLAT_PEAK` is trusted in full. Assumed."""

ONE_SIGMA = 0.683
"""The share of a normal distribution that lies within one standard deviation of its mean."""
SHARP_DEG = 45.0
FLAT_DEG = 57.0
"""Between these, the folded standard deviation gives way to the unfolded one. Assumed.

The folded one cannot say that nothing is known: even a uniform angle's is only 61 degrees.
"""


def mode_deg(means_deg: Floats, sigma_deg: Floats) -> Floats:
    """The likeliest angle of a mixture of normals with these means and this standard deviation.

    SNRs often leave two mirrored angles, and the mean would fall between them and be wrong.
    The result is unfolded to lie within 90 degrees of the mean.
    """
    width_deg = np.hypot(sigma_deg, SMOOTHING_DEG)
    density = _smoothed_density(means_deg, width_deg)
    peak_deg = ((density.argmax(axis=1) + 0.5) * 180 / BINS).astype(np.float32)
    for _ in range(MEAN_SHIFT_STEPS):
        apart_deg = fold(means_deg - peak_deg)
        kernel = 1 - (apart_deg / (MEAN_SHIFT_REACH * width_deg)) ** 2
        weight = np.maximum(kernel, 1e-9)  # Never all zero.
        peak_deg = peak_deg + (weight * apart_deg).sum(axis=0) / weight.sum(axis=0)

    # As the distribution flattens its peak means less, and the mean takes over.
    mean_deg = means_deg.mean(axis=0)
    clearness = np.clip((density.max(axis=1) - FLAT_PEAK) / CLEAR_PEAK_RISE, 0, 1)
    return np.asarray(mean_deg + clearness * fold(peak_deg - mean_deg))


def _smoothed_density(angles_deg: Floats, width_deg: Floats) -> Floats:
    """A histogram smoothed by a wrapped normal, as [n, bin]. A uniform density is 1."""
    sample_count, row_count = angles_deg.shape
    bins = np.floor(angles_deg * (BINS / 180)).astype(np.int32) % BINS
    # Each row gets its own run of bins, so that one call counts them all.
    bins = bins + BINS * np.arange(row_count)
    counts = np.bincount(bins.ravel(), minlength=BINS * row_count).reshape(row_count, BINS)
    harmonics = np.arange(BINS // 2 + 1)
    kernel_spectrum = np.exp(-2 * np.outer(np.radians(width_deg), harmonics) ** 2)
    smoothed = np.fft.irfft(np.fft.rfft(counts) * kernel_spectrum)
    return np.asarray(smoothed * BINS / sample_count)


def folded_sigma_deg(errors_deg: Floats) -> Floats:
    """The angle that holds 68 % of the folded errors.

    Where they are spread all round, it is their standard deviation before folding.
    """
    rank = round(ONE_SIGMA * len(errors_deg))
    folded_deg = np.sort(abs(fold(errors_deg)).T, axis=1)[:, rank]
    flatness = np.clip((folded_deg - SHARP_DEG) / (FLAT_DEG - SHARP_DEG), 0, 1)
    excess_deg = np.maximum(errors_deg.std(axis=0) - folded_deg, 0)
    return np.asarray(folded_deg + flatness * excess_deg)
