"""The CW receiver: the front end, the search, and the squelch between its letters and the text."""

import math
from collections import deque

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.channel import SNR_BANDWIDTH_HZ
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.cw.alphabet import TEXTS, UNKNOWN, Prior
from tuimodem.modes.cw.front import DELAY, FRAME, Frame, Front
from tuimodem.modes.cw.hypothesis import TICK_HZ
from tuimodem.modes.cw.morse import dot_s
from tuimodem.modes.cw.noise import GapNoise
from tuimodem.modes.cw.scopes import with_scopes
from tuimodem.modes.cw.search import LAG, Letter, Search, Station
from tuimodem.modes.cw.squelch import Squelch

AFC_REACH_HZ, FIXED_REACH_HZ = 40.0, 3.0
KEPT_FRAMES = 40  # for the scopes, and for the frequency and S/N at which a letter was sent
HANG = 2 * TICK_HZ  # of stillness beyond a word gap, over which the quality falls to nothing
LOWEST_SNR_DB, HIGHEST_SNR_DB = -30.0, 60.0


class CwReceiver:
    rate_hz = TICK_HZ
    width_hz = 150.0

    def __init__(self, afc: bool = True, prior: bool = True) -> None:
        self.squelch: float = DEFAULT_SQUELCH
        self._front = Front(AFC_REACH_HZ if afc else FIXED_REACH_HZ)
        self._search = Search(-DELAY)
        self._prior = Prior(prior)
        self._gaps = GapNoise()
        self._gate = Squelch()
        self._now = -DELAY  # the tick that the search has reached
        self._station = self._search.station()
        self._held: Array = np.zeros(0, np.complex64)
        self._samples: deque[Array] = deque([np.zeros(FRAME, complex)] * KEPT_FRAMES, KEPT_FRAMES)
        self._measured = deque([(0.0, LOWEST_SNR_DB)], KEPT_FRAMES)  # frequency and S/N

    def feed(self, samples: Baseband) -> list[Copy]:
        held = np.concatenate((self._held, np.where(np.isfinite(samples), samples, 0)))
        whole = len(held) // FRAME * FRAME
        self._held = held[whole:]
        return [copy for frame in held[:whole].reshape(-1, FRAME) for copy in self._hear(frame)]

    def flush(self) -> list[Copy]:
        return self.feed(np.zeros(DELAY + LAG + 3 * FRAME, np.complex64))

    def readings(self) -> Readings:
        station = self._station
        overdue = max(0.0, station.still - station.word_gap)
        quality = self._search.quality * max(0.0, 1 - overdue / HANG)
        locked = quality >= DEFAULT_SQUELCH
        freq_hz, snr_db = self._measured[-1]
        details = {"wpm": dot_s(1) * TICK_HZ / station.dot} if locked else {}
        readings = Readings(freq_hz, snr_db if locked else None, quality, locked, details)
        return with_scopes(readings, np.concatenate(self._samples), station.dot)

    def _hear(self, samples: Array) -> list[Copy]:
        frame = self._front.process(samples)
        letters = self._search.advance(frame, self._prior.forks())
        self._now += FRAME
        self._station = station = self._search.station()
        self._measure(frame, station)
        copies = []
        for letter in letters:
            self._prior.hear(letter.node)
            copies += self._gate.admit(self._copy(letter), letter, self.squelch)
        if station.still > station.word_gap + HANG:
            copies += self._gate.end_word((self._now - LAG) / TICK_HZ)
        return copies

    def _measure(self, frame: Frame, station: Station) -> None:
        if not station.down:
            self._gaps.hear(frame.samples, station.still, frame.passed)
        noise = self._gaps.level(frame.floor) * SNR_BANDWIDTH_HZ / TICK_HZ
        snr_db = min(max(10 * math.log10(station.power / noise), LOWEST_SNR_DB), HIGHEST_SNR_DB)
        self._measured.append((frame.freq_hz, snr_db))
        self._samples.append(frame.samples)

    def _copy(self, letter: Letter) -> Copy:
        frames_ago = min((self._now - letter.end) // FRAME, len(self._measured) - 1)
        freq_hz, snr_db = self._measured[-1 - frames_ago]
        is_morse = min(1.0, 0.3 + 0.7 * letter.quality / DEFAULT_SQUELCH)
        text = TEXTS.get(letter.node, UNKNOWN)
        return Copy(max(0, letter.end) / TICK_HZ, text, freq_hz, snr_db, letter.chance * is_morse)
