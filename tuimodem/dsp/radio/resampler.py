"""Changes the rate of complex samples in stages, with every alias at least 80 dB down."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.filters import kaiser_length, lowpass
from tuimodem.dsp.jit import kernel

STOP_DB = 96.0  # designed for; Kaiser's rule is a few decibels optimistic about short filters
MAX_PHASES = 4096  # between rates with no simpler ratio, instants are rounded to this fraction
MAX_FACTOR = 25  # of one early stage, so that its taps stay in the processor's nearest cache
HEADROOM = 3  # early stages stop at this multiple of the final rate, where their filters are short
MAX_EDGE = 0.49  # of the lower rate; a filter's length grows without bound toward a half


@kernel
def _resample(
    held: Baseband, position: int, up: int, down: int, taps: Array, out: Baseband
) -> None:
    """Runs at the output rate. The first window starts `position` / `up` samples into `held`."""
    phases, length = taps.shape
    for m in range(len(out)):
        start, part = divmod(position + m * down, up)
        window, row = held[start : start + length], taps[part * phases // up]
        real = imag = np.float32(0)
        for n in range(length):
            real += window[n].real * row[n]
            imag += window[n].imag * row[n]
        out[m] = complex(real, imag)


@lru_cache(maxsize=16)
def _polyphase(phases: int, passed: float, stopped: float) -> Array:
    """Row p interpolates at p / `phases` of a sample past the middle of its window."""
    length = 8 * math.ceil(kaiser_length(stopped - passed, STOP_DB) / 8)  # whole vector registers
    prototype = lowpass(length * phases + 1, (passed + stopped) / 2 / phases, STOP_DB) * phases
    return np.ascontiguousarray(prototype[1:].reshape(length, phases).T[::-1], np.float32)


class _Stage:
    """One polyphase filter that is flat to `edge_hz` and lets nothing fold in below that."""

    def __init__(self, rate_hz: Fraction, out_rate_hz: Fraction, edge_hz: float) -> None:
        self._up, self._down = (out_rate_hz / rate_hz).as_integer_ratio()
        lower_hz = float(min(rate_hz, out_rate_hz))
        edge_hz = min(edge_hz, MAX_EDGE * lower_hz)
        phases = min(self._up, MAX_PHASES)
        self._taps = _polyphase(phases, edge_hz / rate_hz, (lower_hz - edge_hz) / rate_hz)
        self._held: Baseband = np.zeros(self._taps.shape[1] // 2 - 1, np.complex64)
        self._position = 0

    def process(self, samples: Array) -> Baseband:
        held = np.concatenate((self._held, samples), dtype=np.complex64)
        starts = len(held) - self._taps.shape[1] + 1
        count = max(0, -((self._position - starts * self._up) // self._down))
        out = np.empty(count, np.complex64)
        _resample(held, self._position, self._up, self._down, self._taps, out)
        used, self._position = divmod(self._position + count * self._down, self._up)
        self._held = held[used:]
        return out


class Resampler:
    """Flat and free of aliases within `edge_hz` of zero.

    Output sample m stands at m / `out_rate_hz` seconds of the input, so no time stamp shifts.
    Real samples are taken too, and come out as the real part.
    """

    def __init__(self, rate_hz: float, out_rate_hz: float, edge_hz: float) -> None:
        rate, final = (Fraction(hz).limit_denominator(100) for hz in (rate_hz, out_rate_hz))
        self._stages: list[_Stage] = []
        while (factor := min(MAX_FACTOR, rate // (HEADROOM * final))) > 1:
            self._stages.append(_Stage(rate, rate / factor, edge_hz))
            rate /= factor
        if rate != final:
            self._stages.append(_Stage(rate, final, edge_hz))

    def process(self, samples: Array) -> Baseband:
        for stage in self._stages:
            samples = stage.process(samples)
        return np.asarray(samples, np.complex64)
