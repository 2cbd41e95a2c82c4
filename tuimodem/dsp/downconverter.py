"""Moves one channel of real audio to complex baseband, between any two sample rates."""

from functools import lru_cache

import numpy as np

from tuimodem.arrays import Array, Audio, Baseband
from tuimodem.dsp.filters import kaiser_length, lowpass
from tuimodem.dsp.jit import kernel

STOP_DB = 70.0
TIME_STEPS = 512  # an output instant is rounded to this fraction of an output sample


@kernel
def _convert(
    audio: Audio, first: int, done: int, step: float, turn: float, taps: Array, out: Baseband
) -> None:
    """Runs at the output rate. `audio[0]` is input sample `first`; `out[0]` is output `done`."""
    phases, _, length = taps.shape
    for m in range(len(out)):
        instant = (done + m) * step
        whole = int(instant)
        phase = int((instant - whole) * phases)
        start = whole - length // 2 + 1 - first
        window, cosine, sine = audio[start : start + length], taps[phase, 0], taps[phase, 1]
        real = imag = np.float32(0)
        for n in range(length):
            real += window[n] * cosine[n]
            imag += window[n] * sine[n]
        angle = np.float32(2 * np.pi * (np.rint(whole * turn) - whole * turn))
        out[m] = complex(real, imag) * complex(np.cos(angle), np.sin(angle))


@lru_cache(maxsize=32)
def _polyphase(step: float, passed: float, stopped: float) -> Array:
    """Row p interpolates at p/len(rows) of a sample past the middle of its window."""
    phases = 1 if step.is_integer() else int(np.ceil(TIME_STEPS / step))
    length = (kaiser_length(stopped - passed, STOP_DB) // 2 + 1) * 2
    prototype = lowpass(length * phases + 1, (passed + stopped) / 2 / phases, STOP_DB) * phases
    return prototype[1:].reshape(length, phases).T[::-1]


class Downconverter:
    """Mixes `center_hz` to zero and resamples; flat over `width_hz`, with no alias inside it.

    A tone of amplitude A comes out with magnitude A/2. Output sample m stands at m / `out_rate_hz`
    seconds of the input, so the filter adds latency but shifts no time stamp. The mixer is folded
    into the taps, and so nothing runs at the input rate but the filter's sums.
    """

    def __init__(
        self, rate_hz: float, center_hz: float, out_rate_hz: float, width_hz: float
    ) -> None:
        self._step = rate_hz / out_rate_hz
        self._turn = center_hz / rate_hz
        lower_rate_hz = min(rate_hz, out_rate_hz)
        edge_hz = min(width_hz / 2, 0.45 * lower_rate_hz)
        rows = _polyphase(self._step, edge_hz / rate_hz, (lower_rate_hz - edge_hz) / rate_hz)
        self._half = rows.shape[1] // 2
        mixed = rows * np.exp(-2j * np.pi * self._turn * np.arange(1 - self._half, self._half + 1))
        self._taps = np.ascontiguousarray(np.stack((mixed.real, mixed.imag), axis=1), np.float32)
        self._held: Audio = np.zeros(self._half, np.float32)
        self._first = -self._half
        self._done = 0

    def process(self, audio: Audio) -> Baseband:
        held = np.concatenate((self._held, audio), dtype=np.float32)
        newest_middle = self._first + len(held) - self._half - 2
        count = max(0, int(newest_middle // self._step) + 1 - self._done)
        out = np.empty(count, np.complex64)
        _convert(held, self._first, self._done, self._step, self._turn, self._taps, out)
        self._done += count
        used = max(0, int(self._done * self._step) - self._half - self._first)
        self._held, self._first = held[used:], self._first + used
        return out

    def flush(self) -> Baseband:
        """What is still inside the filter, at the end of the input."""
        return self.process(np.zeros(self._half + 1, np.float32))
