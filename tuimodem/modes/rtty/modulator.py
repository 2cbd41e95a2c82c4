"""Shifts one carrier between mark and space, with no step in phase or frequency."""

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.modes.rtty.codes import Encoder
from tuimodem.modes.rtty.keying import Keying

GLIDE_BITS = 0.4  # a change of tone is half a cosine this long
FADE_S = 0.02  # the rise and fall of the whole over
LEAD_S = 0.25  # steady mark first, for squelches and AFCs


class RttyModulator:
    """The envelope is constant, so the signal stays clean through any amplifier."""

    def __init__(self, keying: Keying, rate_hz: float) -> None:
        self._keying, self._rate_hz = keying, rate_hz
        self._encoder = Encoder(keying.code)
        fade = round(FADE_S * rate_hz)
        self._rise = np.sin(np.pi / 2 * np.arange(fade) / fade) ** 2
        self._turns = 0.0  # the carrier's phase
        self._late_bits = 0.0  # the next sample lies this far into the next piece

    def opening(self) -> Baseband:
        lead = self._key([1], LEAD_S * self._keying.baud)
        lead[: len(self._rise)] *= self._rise
        return np.concatenate((lead, self.idle(), self.idle()))

    def send(self, unit: str | bytes) -> Baseband:
        return self._words(self._encoder.encode(str(unit)))

    def idle(self) -> Baseband:
        return self._words(self._encoder.idle())

    def closing(self) -> Baseband:
        # The filler pushes the last character through receivers that decide late.
        filler, tail = self.idle(), self._key([1], LEAD_S * self._keying.baud)
        tail[-len(self._rise) :] *= self._rise[::-1]
        return np.concatenate((filler, tail))

    def _words(self, words: list[int]) -> Baseband:
        count = self._keying.code.word_bits
        frames = ([0, *(word >> n & 1 for n in range(count)), 1] for word in words)
        length_bits = 1 + count + self._keying.stop_bits
        return np.concatenate([self._key(frame, length_bits) for frame in frames])

    def _key(self, bits: list[int], length_bits: float) -> Baseband:
        """Send `bits` after mark, holding the last one until `length_bits` have passed."""
        step = self._keying.baud / self._rate_hz
        count = int(np.ceil((length_bits - self._late_bits) / step))
        time_bits = self._late_bits + step * np.arange(count)
        self._late_bits = max(0.0, self._late_bits + step * count - length_bits)
        index = np.minimum(time_bits.astype(int), len(bits) - 1)
        tones_hz = (2 * np.array([1, *bits]) - 1) * self._keying.mark_hz
        before, after = tones_hz[index], tones_hz[index + 1]
        glide = np.sin(np.pi / 2 * np.minimum((time_bits - index) / GLIDE_BITS, 1)) ** 2
        turns = self._turns + np.cumsum(before + (after - before) * glide) / self._rate_hz
        self._turns = turns[-1] % 1
        return np.asarray(np.exp(2j * np.pi * turns), np.complex64)
