"""The PSK receiver: a search that finds signals, and a follower that reads one."""

import math
from collections import deque

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.psk.detector import Detector
from tuimodem.modes.psk.follower import Character, Follower
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import AFTER, BLOCK, SYMBOL, Tape
from tuimodem.modes.psk.search import MEMORY_BLOCKS, SPACING, Candidate, Search
from tuimodem.modes.psk.tracker import Tracker
from tuimodem.modes.psk.varicode import TextDecoder
from tuimodem.plaintext import plain

LAG = {False: 28, True: 56}
MARGIN = 8.0
LOG = False


class PskReceiver:
    def __init__(
        self, keying: Keying, baud: float, *, afc: bool, prior: bool, differential: bool
    ) -> None:
        self.rate_hz = SYMBOL * baud
        self.width_hz = 0.8 * self.rate_hz
        self.squelch: float = DEFAULT_SQUELCH
        self._keying, self._baud, self._prior = keying, baud, prior
        self._lanes, self._limits = (80, (-2.2, 2.2)) if afc else (8, (0.0, 0.0))
        self._tape = Tape(MEMORY_BLOCKS + 1)
        self._search = Search(keying, 0.0, self._lanes)
        self._follower = self._follow(0, 0.0, 0.0)
        self._evidence: deque[float] = deque(maxlen=MEMORY_BLOCKS + 1)
        self._text = TextDecoder()
        self._block = 0
        self._printed_to = -math.inf

    def feed(self, samples: Baseband) -> list[Copy]:
        self._tape.append(np.where(np.isfinite(samples), samples, 0))
        copies: list[Copy] = []
        while self._tape.end >= (self._block + 1) * BLOCK + AFTER:
            copies += self._step()
        self._tape.forget(self._block)
        return copies

    def flush(self) -> list[Copy]:
        end = self._tape.end
        copies = self.feed(np.zeros(-end % BLOCK + AFTER, np.complex64))
        self._follower.decide(0)
        return copies + self._print(self._follower.release(self.squelch, final=True))

    def readings(self) -> Readings:
        f = self._follower
        return Readings(f.tracker.freq * self._baud, self._snr_db(), f.squelch.quality, f.locked)

    def _snr_db(self) -> float:
        d = self._follower.tracker.detector
        return 10 * math.log10(max(d.power / d.noise - 1, 0.01) * self._baud / 2500)

    def _follow(self, block: int, freq: float, timing: float) -> Follower:
        tracker = Tracker(Detector(self._keying, self._prior), block, freq, timing)
        return Follower(tracker, LAG[self._keying.quadrature])

    def _step(self) -> list[Copy]:
        evidence = self._follower.step(self._tape, self._limits)
        self._evidence.append(evidence)
        candidate = self._search.step(self._tape.around(self._block), evidence)
        self._block += 1
        characters = self._challenge(candidate) if candidate else []
        freq = self._follower.tracker.freq
        if self._follower.locked and abs(freq - self._search.center) > 8 * SPACING:
            self._search = Search(self._keying, freq, self._lanes)
        return self._print(characters + self._follower.release(self.squelch))

    def _challenge(self, candidate: Candidate) -> list[Character]:
        blocks = candidate.blocks
        start = self._block - blocks
        before, after = (self._tape.cut(b * BLOCK, (b + 1) * BLOCK) for b in (start - 1, start))
        if start and np.vdot(before, before).real < 2 * np.vdot(after, after).real:
            blocks += 1
        challenger = self._follow(self._block - blocks, candidate.freq, candidate.timing)
        evidence = [challenger.step(self._tape, self._limits) for _ in range(blocks)]
        held = list(self._evidence)[-candidate.blocks :]
        lead = sum(evidence[-candidate.blocks :]) - max(0, sum(held))
        if LOG:
            print(
                self._block,
                candidate,
                round(lead, 1),
                round(sum(held), 1),
                self._follower.locked,
                round(self._follower.tracker.freq, 3),
            )
        if lead < (MARGIN if self._follower.locked else 2):
            return []
        old, self._follower = self._follower, challenger
        for _ in range(blocks):
            self._evidence.pop()
        self._evidence.extend(evidence)
        old.decide(0)
        return [c for c in old.release(self.squelch, final=True) if c.end < start * BLOCK]

    def _print(self, characters: list[Character]) -> list[Copy]:
        copies = []
        for character in characters:
            if character.start < self._printed_to:
                continue
            self._printed_to = character.end
            freq_hz = self._follower.tracker.freq * self._baud
            for text in self._text.push(character.byte):
                t = character.end / self.rate_hz
                copies.append(Copy(t, text, freq_hz, self._snr_db(), character.chance))
        return copies
