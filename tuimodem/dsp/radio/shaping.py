"""The filters that shape a channel and its audio."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.filters import kaiser_length, lowpass
from tuimodem.dsp.jit import kernel
from tuimodem.dsp.radio.resampler import STOP_DB


class SharpFilter:
    """A long low-pass by FFT (overlap-save): flat to `edge_hz`, shut `skirt_hz` further out.

    Output sample n is input sample n, handed over half the filter's length late.
    """

    def __init__(self, rate_hz: float, edge_hz: float, skirt_hz: float) -> None:
        half = kaiser_length(skirt_hz / rate_hz, STOP_DB) // 2
        taps = lowpass(2 * half + 1, (edge_hz + skirt_hz / 2) / rate_hz, STOP_DB)
        self._overlap = 2 * half
        self._response = np.fft.fft(taps, 4 << len(taps).bit_length()).astype(np.complex64)
        self._held: Baseband = np.zeros(half, np.complex64)

    def process(self, samples: Array) -> Baseband:
        held = np.concatenate((self._held, samples), dtype=np.complex64)
        out = np.empty(max(0, len(held) - self._overlap), np.complex64)
        size = len(self._response)
        for start in range(0, len(out), size - self._overlap):
            piece = held[start : start + size]
            whole = np.fft.ifft(np.fft.fft(piece, size) * self._response)
            out[start : start + len(piece) - self._overlap] = whole[self._overlap : len(piece)]
        self._held = held[len(out) :]
        return out


@kernel
def _smooth(samples: Baseband, share: float, value: complex, out: Baseband) -> complex:
    for n in range(len(samples)):
        value += share * (samples[n] - value)
        out[n] = value
    return value


class OnePole:
    """An RC low-pass: de-emphasis, or the slow mean that is taken from audio to block DC."""

    def __init__(self, rate_hz: float, time_constant_s: float) -> None:
        self._share = 1 - math.exp(-1 / (rate_hz * time_constant_s))
        self._value = 0j

    def process(self, samples: Array) -> Baseband:
        out = np.empty(len(samples), np.complex64)
        samples = np.ascontiguousarray(samples, np.complex64)
        self._value = _smooth(samples, self._share, self._value, out)
        return out
