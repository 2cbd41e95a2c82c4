"""Finds the clock and the carrier of RDS, and gives a soft value for each of its symbols."""

import math
from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array

BAUD = 1187.5  # the subcarrier divided by 48
SPS = 16  # samples a symbol
RATE_HZ = BAUD * SPS
CHUNK = 104  # symbols that are judged together: the length of a group, 88 ms
PULSE_SYMBOLS = 3
FFT_SIZE = 1024
RANGE_HZ = 40.0  # the standard allows 6 Hz, and a receiver's clock 100 ppm off adds as much
KEPT = 0.75  # of what is known of clock and carrier, from one chunk to the next


def pulse() -> Array:
    """A symbol is an impulse and its negative half a symbol later, through cos(pi f / 4 BAUD)."""
    t = np.arange(-PULSE_SYMBOLS * SPS // 2, PULSE_SYMBOLS * SPS // 2 + 1) / SPS

    def shaped(t: Array) -> Array:
        return np.asarray(np.sinc(4 * t + 0.5) + np.sinc(4 * t - 0.5))

    taps = shaped(t + 0.25) - shaped(t - 0.25)
    return np.asarray(taps / np.sqrt(np.sum(taps**2)))


@dataclass(frozen=True)
class Chunk:
    llrs: Array  # for each symbol, ln of the odds that it is positive
    points: Array  # the symbols, turned to lie near -1 and 1
    sweeps: Array  # the matched filter's output, turned and scaled alike
    freq_hz: float
    es_n0: float


class SymbolDetector:
    """Feed-forward, so there is no loop to lock: each chunk is read with its own estimates."""

    SAMPLES = CHUNK * SPS

    def __init__(self) -> None:
        self._taps = pulse()[::-1]
        self._tail: Array = np.zeros(len(self._taps) - 1 + SPS, np.complex128)
        self.energy: Array = np.zeros(SPS)  # at each instant within a symbol
        self._lines: Array = np.zeros(FFT_SIZE)
        self._next = SPS  # where the next symbol is due in the next chunk's filtered samples
        self._phase = 0.0  # of the carrier, at that symbol

    def detect(self, samples: Array) -> Chunk:
        """The symbols in the next SAMPLES samples: CHUNK of them, or one more or less."""
        joined = np.concatenate((self._tail, samples))
        self._tail = joined[self.SAMPLES :]
        filtered = np.convolve(joined, self._taps, "valid")  # one old symbol, then the new ones
        instants = self._instants(filtered)
        freq_hz, phases = self._carrier(filtered[instants])
        points = filtered[instants] * np.exp(-1j * phases)
        # Noise alone lies across the signal's axis, and as much of it along the axis.
        total = float(np.mean(points.real**2)) + 1e-60
        noise = max(float(np.mean(points.imag**2)), 1e-4 * total)
        signal = max(total - noise, 1e-3 * total)
        llrs = 2 * math.sqrt(signal) / noise * points.real
        around = instants[2:18, None] + np.arange(-SPS, SPS)
        sweeps = (filtered[around] * np.exp(-1j * phases[2:18, None])).real
        scale = 0.7 / math.sqrt(total)
        return Chunk(llrs, points * scale, sweeps * scale, freq_hz, signal / noise / 2)

    def _instants(self, filtered: Array) -> Array:
        """Half a symbol off, the filter's output has only half the energy."""
        energy = np.mean(np.abs(filtered[SPS:].reshape(CHUNK, SPS)) ** 2, axis=0)
        self.energy = KEPT * self.energy + energy / (energy.sum() + 1e-60)
        move = (int(np.argmax(self.energy)) - self._next + SPS // 2) % SPS - SPS // 2
        instants = np.arange(self._next + move, len(filtered), SPS)
        self._next = int(instants[-1]) + SPS - self.SAMPLES
        return instants

    def _carrier(self, symbols: Array) -> tuple[float, Array]:
        """Squaring takes off the data and leaves a line at twice the carrier's offset."""
        spectrum = np.fft.fft(symbols**2, FFT_SIZE)
        power = np.abs(spectrum) ** 2
        self._lines = KEPT * self._lines + power / (power.sum() + 1e-60)
        offsets_hz = np.fft.fftfreq(FFT_SIZE, 2 / BAUD)
        line = int(np.argmax(self._lines * (np.abs(offsets_hz) <= RANGE_HZ)))
        start = float(np.angle(spectrum[line])) / 2
        start += np.pi * round((self._phase - start) / np.pi)  # the sign that the last chunk had
        phases = start + 2 * np.pi * offsets_hz[line] / BAUD * np.arange(len(symbols) + 1)
        self._phase = phases[-1] % (2 * np.pi)
        return float(offsets_hz[line]), phases[:-1]
