"""Sends PSK: each symbol is a half cosine from one phase to the next."""

import math

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.modes.psk import varicode
from tuimodem.modes.psk.keying import BASE_BAUD, Keying

AMBLE_SYMBOLS = 32  # at 31.25 Bd; the faster modes take as long


class PskModulator:
    def __init__(self, keying: Keying, baud: float, rate_hz: float) -> None:
        self._turns = keying.turns
        self._samples_per_symbol = rate_hz / baud
        self._amble = round(AMBLE_SYMBOLS * baud / BASE_BAUD)
        # Idling after the text pushes its last bits out of the far end's Viterbi decoder.
        self._tail = "0" * self._amble if keying.quadrature else ""
        self._register = 0
        self._phasor = 0j
        self._symbols_sent = 0

    def opening(self) -> Baseband:
        return np.concatenate((self._glide([1 + 0j]), self._key("0" * self._amble)))

    def send(self, unit: str | bytes) -> Baseband:
        assert isinstance(unit, str)
        return self._key(varicode.encode(unit))

    def idle(self) -> Baseband:
        return self._key("0")

    def closing(self) -> Baseband:
        return np.concatenate((self._key(self._tail + "1" * self._amble), self._glide([0j])))

    def _key(self, bits: str) -> Baseband:
        phasor, phasors = self._phasor, []
        for bit in bits:
            self._register = (2 * self._register + int(bit)) % len(self._turns)
            phasor *= self._turns[self._register]
            phasors.append(phasor)
        return self._glide(phasors)

    def _glide(self, phasors: list[complex]) -> Baseband:
        """Pass through `phasors`, one a symbol. Symbols need not be whole numbers of samples."""
        first, size = self._symbols_sent, self._samples_per_symbol
        self._symbols_sent += len(phasors)
        at = np.arange(math.ceil(first * size), math.ceil(self._symbols_sent * size)) / size - first
        eased = at // 1 + np.sin(np.pi / 2 * (at % 1)) ** 2
        samples = np.interp(eased, np.arange(len(phasors) + 1), [self._phasor, *phasors])
        self._phasor = phasors[-1]
        return np.asarray(samples, np.complex64)
