"""Moves complex samples in frequency."""

import numpy as np

from tuimodem.arrays import Array, Baseband


class Mixer:
    """Adds `shift_hz` to every frequency, without a jump of phase between blocks."""

    def __init__(self, rate_hz: float, shift_hz: float) -> None:
        self._turn = shift_hz / rate_hz
        self._turns = 0.0
        self._table: Baseband = np.ones(0, np.complex64)

    def process(self, samples: Array) -> Baseband:
        count = len(samples)
        if count > len(self._table):  # a table, since a sine costs more than the filter behind it
            angles = 2 * np.pi * self._turn * np.arange(1 << (count - 1).bit_length())
            self._table = np.exp(1j * angles).astype(np.complex64)
        out: Baseband = self._table[:count] * np.complex64(np.exp(2j * np.pi * self._turns))
        out *= samples
        self._turns = (self._turns + self._turn * count) % 1.0
        return out
