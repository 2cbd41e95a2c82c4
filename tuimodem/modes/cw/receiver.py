"""The CW receiver: wires the front end to the search, and decides when to print."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.cw import alphabet, fist, search
from tuimodem.modes.cw.front import DELAY, FRAME, Front
from tuimodem.modes.cw.hypothesis import HYPOTHESIS, TICK_HZ

LAG = round(1.25 * TICK_HZ)


class CwReceiver:
    rate_hz = TICK_HZ
    width_hz = 150.0

    def __init__(self, afc: bool = True, prior: bool = True) -> None:
        self.squelch: float = DEFAULT_SQUELCH
        self._front = Front(40 if afc else 3)
        self._forks = alphabet.forks(prior)
        self._pool = np.zeros(search.CAPACITY + 2, HYPOTHESIS)
        self._state = np.array([(1, -DELAY, search.LOWEST_FLOOR)], search.BEAM_STATE)
        h = self._pool[0]
        h["weight"], h["key"], h["node"], h["power"], h["fist"] = 1, search.BETWEEN, 1, 1e-30, 2
        h["timing"] = 12 * fist.NOMINAL
        h["timing"][0] = -1e5
        self._held: Array = np.zeros(0, np.complex64)
        self._best = 0
        self._now = -DELAY
        self._spaced = True
        self._freq_hz = 0.0
        self._floor = 1.0

    def feed(self, samples: Baseband) -> list[Copy]:
        held = np.concatenate((self._held, samples))
        copies = []
        for start in range(0, len(held) - FRAME + 1, FRAME):
            f = self._front.process(held[start : start + FRAME])
            self._best = search.advance(
                self._pool, self._state, self._forks, f.samples, f.noise, f.peak
            )
            self._now += FRAME
            self._freq_hz, self._floor = f.freq_hz, f.floor
            copies += self._decide(self._now - LAG)
        self._held = held[len(held) // FRAME * FRAME :]
        return copies

    def _snr_db(self) -> float:
        return 10 * math.log10(self._pool[self._best]["power"] / self._floor * TICK_HZ / 2500)

    def _decide(self, until: int) -> list[Copy]:
        h = self._pool[self._best]
        copies = []
        while h["count"] and h["ends"][0] <= until:
            t, code, quality = int(h["ends"][0]) / TICK_HZ, int(h["codes"][0]), h["qualities"][0]
            chance = search.settle(self._pool, int(self._state[0]["size"]), self._best, True)
            if quality >= self.squelch:
                if code < 0 and not self._spaced:
                    copies.append(Copy(t, " ", self._freq_hz, self._snr_db()))
                text = alphabet.TEXTS.get(abs(code), alphabet.UNKNOWN)
                copies.append(Copy(t, text, self._freq_hz, self._snr_db(), min(1.0, chance)))
                self._spaced = False
        return copies

    def flush(self) -> list[Copy]:
        return self.feed(np.zeros(DELAY + LAG + FRAME, np.complex64)) + self._decide(self._now)

    def readings(self) -> Readings:
        quality = search.quality(self._pool[self._best])
        return Readings(self._freq_hz, self._snr_db(), quality, quality > 30)
