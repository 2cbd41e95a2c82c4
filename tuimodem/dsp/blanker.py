"""Takes static crashes out of audio while it is still wide and they are still short."""

import numpy as np

from tuimodem.arrays import Array, Audio
from tuimodem.dsp.jit import kernel

CHUNK_S = 0.001
REACH = 20  # chunks that are looked at on either side
LONGEST = 12  # chunks; the shortest real element, a dot at 50 wpm, lasts 24
EXCESS = 4.0  # white noise passes this much above the reference about once in 100,000 chunks


@kernel
def _blank(chunks: Array, power: Array, rivals: Array, out: Array) -> None:
    """Runs once a millisecond. `rivals` and `out` lack the REACH chunks at either end."""
    for k in range(len(power)):
        total = np.float32(0)
        for n in range(chunks.shape[1]):
            total += chunks[k, n] * chunks[k, n]
        power[k] = total
    for shift in range(2 * REACH + 1):  # in this order, the inner loop is long enough to vectorise
        own, other = power[REACH:], power[shift:]
        for k in range(len(rivals)):
            rivals[k] += other[k] >= own[k] * np.float32(1 / EXCESS)
    for k in range(len(rivals)):
        if rivals[k] < LONGEST:
            around = power[k : k + 2 * REACH + 1]
            reference = 0.0  # the power that LONGEST chunks reach
            for candidate in around:
                above = 0
                for rival in around:
                    above += rival >= candidate
                if above >= LONGEST:
                    reference = max(reference, candidate)
            for n in range(chunks.shape[1]):
                out[k, n] *= reference / power[k + REACH]


class Blanker:
    """Weights each millisecond that stands far above its neighbours by the inverse of its power.

    That is the best weight for noise of changing strength. Output sample n is input sample n,
    handed over 20 ms late.
    """

    def __init__(self, rate_hz: float) -> None:
        self._size = max(4, round(rate_hz * CHUNK_S))
        self._held: Audio = np.zeros(REACH * self._size, np.float32)

    def process(self, audio: Audio) -> Audio:
        held = np.concatenate((self._held, audio), dtype=np.float32)
        count = len(held) // self._size
        chunks = held[: count * self._size].reshape(count, self._size)
        out = chunks[REACH:-REACH].copy()
        if len(out):
            _blank(chunks, np.empty(count, np.float32), np.zeros(len(out), np.int32), out)
        self._held = held[out.size :]
        return out.ravel()

    def flush(self) -> Audio:
        """What is still held back, at the end of the input."""
        return self._held[REACH * self._size :]
