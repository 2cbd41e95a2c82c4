"""Takes static crashes out of one frame's spectrum, even where strong signals hide them.

A blanker would not see such a crash, and a hole cut in the audio would splash the strong signals
over the weak. So the crash is found in the quiet bins alone, estimated from them, and subtracted.
"""

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.filters import moving_mean

MOST_BINS = 1300  # a wider band is treated piece by piece, which keeps the equations few
FEWEST_BINS = 256  # in a narrower one a crash lasts as long as a symbol
EXCESS = 8.0  # a chunk this far over the usual power is loud
CHUNKS = 256  # of a frame; each is a millisecond
BEFORE, AFTER = 1, 4  # chunks that go with a loud one: a crash starts at once and dies away
LONGEST = 64  # chunks in one frame; any more, and they are not crashes
RIDGE = 0.03  # keeps the estimate small in the bins where strong signals blind it
BLOCK_BINS = 64
STOPBAND = 0.01  # a floor this far under most others is outside the radio's filter
WINDOW_POWER = np.hanning(CHUNKS + 2)[1:-1] ** 2 + 0.02  # the ends hold only leakage


def without_crashes(spectrum: Array) -> Array:
    """`spectrum` is some neighbouring bins of a Hann-windowed frame."""
    if len(spectrum) < FEWEST_BINS:
        return spectrum
    pieces = np.array_split(spectrum, len(spectrum) // MOST_BINS + 1)
    return np.concatenate([_mended(piece) for piece in pieces])


def _mended(spectrum: Array) -> Array:
    size = CHUNKS * -(-len(spectrum) // CHUNKS)
    power = moving_mean(np.abs(spectrum).astype(float) ** 2, 5)
    if not (quiet := _quiet_level(power)) > 0:
        return spectrum
    weights = quiet / np.maximum(power, quiet)
    whitened = np.fft.ifft(weights * spectrum, size)
    if not len(where := np.flatnonzero(np.repeat(_loud(whitened), size // CHUNKS))):
        return spectrum
    # Weighted least squares for the crash's samples: the normal equations are Toeplitz.
    spread = np.fft.ifft(weights, size)
    normal = spread[where[:, None] - where] + RIDGE * np.eye(len(where))
    crash = np.zeros(size, complex)
    crash[where] = np.linalg.solve(normal, whitened[where])
    return np.asarray(spectrum - np.fft.fft(crash)[: len(spectrum)], spectrum.dtype)


def _quiet_level(power: Array) -> float:
    """About the most that noise and crash reach between the signals, in the radio's passband."""
    blocks = power[: len(power) - len(power) % BLOCK_BINS].reshape(-1, BLOCK_BINS)
    floors = np.sort(np.partition(blocks, BLOCK_BINS // 4)[:, BLOCK_BINS // 4])
    passband = floors[floors >= STOPBAND * floors[len(floors) * 3 // 4]]
    return 2.5 * float(passband[len(passband) // 2]) if len(passband) else 0.0


def _loud(samples: Array) -> Array:
    power = (np.abs(samples) ** 2).reshape(CHUNKS, -1).sum(axis=1) / WINDOW_POWER
    loud = power > EXCESS * np.partition(power, CHUNKS * 2 // 3)[CHUNKS * 2 // 3]
    widened = np.convolve(loud, np.ones(BEFORE + 1 + AFTER))[BEFORE:-AFTER] > 0
    return np.asarray(widened & (widened.sum() <= LONGEST))
