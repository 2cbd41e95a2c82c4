"""One signal as the receiver follows it: tracker, choice of characters, squelch."""

from collections import deque
from typing import NamedTuple

from tuimodem.modes.psk.beam import Beam
from tuimodem.modes.psk.detector import CARRIER_ONES
from tuimodem.modes.psk.pulse import BLOCK, BLOCK_SYMBOLS, SYMBOL, Tape
from tuimodem.modes.psk.squelch import LOCK, Squelch
from tuimodem.modes.psk.tracker import Tracker
from tuimodem.modes.psk.varicode import CODES, GAP

WORTH_PRINTING = 0.1


class Character(NamedTuple):
    byte: int
    chance: float
    end: float  # the sample at which its last symbol peaks

    @property
    def start(self) -> float:
        """Half a symbol before its first symbol peaks."""
        return self.end - SYMBOL * (len(CODES[self.byte] + GAP) - 0.5)


class Follower:
    def __init__(self, tracker: Tracker, lag: int) -> None:
        self.tracker = tracker
        self.squelch = Squelch(tracker.block)
        self._lag = lag
        self._waiting: deque[Character] = deque()
        self._undecided = 0
        self._last_end = -1e9

    @property
    def locked(self) -> bool:
        return self.squelch.quality >= LOCK

    def step(self, tape: Tape, limits: tuple[float, float]) -> float:
        self.verdict = verdict = self.tracker.step(tape, limits, self.locked)
        self.squelch.step(verdict.evidence, verdict.bits & CARRIER_ONES == CARRIER_ONES)
        self._undecided += len(self.tracker.symbols)
        self.decide(self._lag)
        return verdict.evidence

    def decide(self, lag: int) -> None:
        count = self._undecided
        if count <= lag:
            return
        instants = list(self.tracker.instants)[-count:]
        found = zip(*self.tracker.detector.leader.characters(count), instants, strict=True)
        likely = [Character(*each) for each in found if each[1] >= WORTH_PRINTING]
        for n, character in enumerate(likely):
            if character.end > instants[-1 - lag]:
                break
            rivals = (other.chance for other in likely[n + 1 :] if other.start < character.end)
            if character.start > self._last_end and character.chance >= max(rivals, default=0):
                self._waiting.append(character)
                self._last_end = character.end
        self._undecided = lag

    def release(self, level: float, final: bool = False) -> list[Character]:
        passed = []
        while self._waiting:
            first = self._waiting[0]
            verdict = self.squelch.passes(int(first.start // BLOCK), int(first.end // BLOCK), level)
            if verdict is None and not final:
                break
            self._waiting.popleft()
            if verdict:
                passed.append(first)
        return passed
