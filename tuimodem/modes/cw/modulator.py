"""Keys a carrier in Morse."""

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.modes.cw.morse import CODES, DOTS_PER_WORD, JOIN, PART, dot_s

EDGE_S = 0.010  # foot to top; from 10 to 90 % it is the customary 5 ms
IDLE_S = 0.02
SPACING_DOTS = 19  # of PARIS's 50, those between letters and after the word


class CwModulator:
    """Each piece is the silence still owed, then a character. So time spent idle counts as gap."""

    def __init__(self, rate_hz: float, wpm: float, farnsworth_wpm: float = 0) -> None:
        self._rate_hz = rate_hz
        self._dot = round(dot_s(wpm) * rate_hz)
        # Farnsworth: the gaps between letters and words alone stretch to give the overall speed.
        word = DOTS_PER_WORD * dot_s(min(farnsworth_wpm or wpm, wpm)) * rate_hz
        self._beat = round((word - (DOTS_PER_WORD - SPACING_DOTS) * self._dot) / SPACING_DOTS)
        # The running sum of a Hann window: no step in slope or curvature, so no key clicks.
        edge = round(EDGE_S * rate_hz)
        x = np.arange(edge) / edge
        self._rise = x - np.sin(2 * np.pi * x) / (2 * np.pi)
        self._owed = 0  # samples of silence due before the next element
        self._joining = False

    def opening(self) -> Baseband:
        return self._silence(self._dot)

    def send(self, unit: str | bytes) -> Baseband:
        character = str(unit).upper()
        if character in (JOIN, PART):
            if character == PART:
                self._end_prosign()
            else:
                self._joining = True
            return self._silence(0)
        if character.isspace():
            self._end_prosign()
            self._owed += 4 * self._beat
            return self._silence(self._owed - 3 * self._beat)
        pieces = []
        for element in CODES[character]:
            pieces += [self._silence(self._owed), self._mark(1 if element == "." else 3)]
            self._owed = self._dot - len(self._rise)
        if not self._joining:
            self._owed += 3 * self._beat - self._dot
        return np.concatenate(pieces)

    def idle(self) -> Baseband:
        return self._silence(round(IDLE_S * self._rate_hz))

    def closing(self) -> Baseband:
        return self._silence(3 * self._dot)

    def _end_prosign(self) -> None:
        if self._joining:
            self._owed += 3 * self._beat - self._dot
        self._joining = False

    def _silence(self, count: int) -> Baseband:
        count = max(0, count)
        self._owed = max(0, self._owed - count)
        return np.zeros(count, np.complex64)

    def _mark(self, dots: int) -> Baseband:
        """The element has its nominal length at half amplitude."""
        top = np.ones(dots * self._dot - len(self._rise))
        return np.concatenate((self._rise, top, 1 - self._rise)).astype(np.complex64)
