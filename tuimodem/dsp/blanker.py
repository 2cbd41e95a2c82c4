"""Takes static crashes out of audio while it is still wide and they are still short."""

import numpy as np

from tuimodem.arrays import Array, Audio
from tuimodem.dsp.jit import kernel

CHUNK_S = 0.001
REACH = 20  # chunks that are looked at on either side
LONGEST = 12  # chunks; the shortest real element, a dot at 50 wpm, lasts 24
EXCESS = 4.0  # white noise passes this much above the reference about once in 100,000 chunks


@kernel
def _blank(audio: Audio, size: int, power: Array, out: Audio) -> None:
    """Runs once a millisecond. `out` lacks the REACH chunks at either end of `audio`."""
    for k in range(len(power)):
        total = 0.0
        for sample in audio[k * size : (k + 1) * size]:
            total += sample * sample
        power[k] = total
    for k in range(REACH, len(power) - REACH):
        around = power[k - REACH : k + REACH + 1]
        limit = power[k] / EXCESS
        rivals = 0
        for other in around:
            rivals += other >= limit
        gain = 1.0
        if rivals < LONGEST:
            reference = 0.0  # the power that LONGEST chunks reach
            for candidate in around:
                above = 0
                for other in around:
                    above += other >= candidate
                if above >= LONGEST:
                    reference = max(reference, candidate)
            gain = reference / power[k]
        for n in range(k * size, (k + 1) * size):
            out[n - REACH * size] = audio[n] * gain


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
        chunks = len(held) // self._size
        out = np.empty(max(0, chunks - 2 * REACH) * self._size, np.float32)
        if len(out):
            _blank(held, self._size, np.empty(chunks, np.float32), out)
        self._held = held[len(out) :]
        return out

    def flush(self) -> Audio:
        """What is still held back, at the end of the input."""
        return self._held[REACH * self._size :]
