"""Filter design in numpy alone, because scipy.signal takes over a second to import."""

import numpy as np

from tuimodem.arrays import Array


def kaiser_length(transition: float, stop_db: float) -> int:
    """Kaiser's estimate of the taps needed, for a transition width in cycles per sample."""
    return int(np.ceil((stop_db - 7.95) / (14.36 * transition))) + 1


def lowpass(length: int, cutoff: float, stop_db: float) -> Array:
    """A Kaiser-windowed sinc with unit gain at DC, 6 dB down at `cutoff` cycles per sample."""
    beta = 0.1102 * (stop_db - 8.7)  # Kaiser's rule for more than 50 dB
    taps = np.sinc(2 * cutoff * (np.arange(length) - (length - 1) / 2)) * np.kaiser(length, beta)
    return np.asarray(taps / taps.sum())


def moving_mean(values: Array, length: int) -> Array:
    """Centred, and as long as `values`."""
    length = max(1, min(length, len(values)))
    padded = np.concatenate((values[length // 2 :: -1], values, values[: -length // 2 - 1 : -1]))
    sums = np.cumsum(padded, dtype=np.result_type(values, float))
    return np.asarray((sums[length:] - sums[:-length])[: len(values)] / length)
