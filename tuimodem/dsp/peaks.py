"""Finds the peaks of a power spectrum by their prominence, so that it needs no noise floor."""

from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel

SIGMAS = 6.0  # noise alone gives such a prominence about once in 20,000 independent bins
REACH = 12  # a peak's valleys are looked for this many smoothing widths away


@dataclass(frozen=True, slots=True, eq=False)
class Peak:
    freq_hz: float
    width_hz: float  # 6 dB down, or at the base if that is higher
    level: float  # power in a bin
    base: float  # that of the higher of the valleys on either side


@kernel
def _prominent(power: Array, ratio: float, reach: int, found: Array) -> int:
    """Fills a row of `found` for each peak: its bin, its base, and the bins of its two edges."""
    count = 0
    for top in range(1, len(power) - 1):
        level = power[top]
        if level <= power[top - 1] or level < power[top + 1]:
            continue
        base = 0.0
        for way in (-1, 1):
            valley, k = level, top
            while 0 <= k < len(power) and abs(k - top) <= reach and power[k] <= level:
                valley = min(valley, power[k])
                k += way
            base = max(base, valley)
        if level > ratio * base:
            edge = max(level / 4, (level + 3 * base) / 4)
            low = high = top
            while power[low] > edge:
                low -= 1
            while power[high] > edge:
                high += 1
            found[count, 0], found[count, 1] = top, base
            found[count, 2], found[count, 3] = low, high
            count += 1
    return count


def find_peaks(freqs_hz: Array, power: Array, averaged_s: float, smooth_hz: float) -> list[Peak]:
    """The peaks that noise would not make in a spectrum that was averaged for so long."""
    bin_hz = float(freqs_hz[1] - freqs_hz[0])
    half = min(round(smooth_hz / bin_hz), len(power) // 2)
    window = np.hanning(2 * half + 1)
    smooth = np.convolve(np.pad(power, half, "reflect"), window / window.sum(), "valid")
    # The log of a mean of n independent powers scatters by 1 / sqrt(n).
    ratio = np.exp(SIGMAS / np.sqrt(averaged_s * 1.5 * smooth_hz))
    found = np.empty((len(power), 4))
    count = _prominent(smooth, ratio, REACH * half, found)
    return [
        Peak(float(freqs_hz[int(top)]), (high - low - 1) * bin_hz, float(smooth[int(top)]), base)
        for top, base, low, high in found[:count].tolist()
    ]
