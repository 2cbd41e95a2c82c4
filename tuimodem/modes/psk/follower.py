"""Reads one signal from where the search found it: tracker, detector, speller, squelch."""

import math
from collections import deque

from tuimodem.modes.psk.detector import Detector
from tuimodem.modes.psk.meters import Meters
from tuimodem.modes.psk.pulse import BLOCK, BLOCK_SYMBOLS, SYMBOL, Tape
from tuimodem.modes.psk.speller import Character, Speller
from tuimodem.modes.psk.squelch import Squelch
from tuimodem.modes.psk.tracker import Tracker

AFC_GAIN = 0.25  # per block
SELF_NOISE = 0.05  # of the signal's power: what the data add to the timing error
CARRIER_BITS = (1 << 16) - 1  # more ones than any code has
IDLE_BITS = (1 << 22) - 1  # enough zeros to fill the meters' window


class Follower:
    """Starts in `block`. AFC may take it `reach` cycles per symbol from the channel's centre."""

    def __init__(
        self, tracker: Tracker, detector: Detector, block: int, reach: float, lag: int
    ) -> None:
        self.tracker = tracker
        self.meters = Meters()
        self.squelch = Squelch(block)
        self.waiting: deque[Character] = deque()  # for the squelch
        self._detector = detector
        self._speller = Speller()
        self._block, self._reach, self._lag = block, reach, lag
        self._spin = 0.0
        self._measured: deque[tuple[float, float]] = deque(maxlen=lag // BLOCK_SYMBOLS + 2)

    @property
    def freq(self) -> float:
        """Where the signal is, in cycles per symbol."""
        return self.tracker.freq + self._spin / (2 * math.pi)

    def step(self, tape: Tape) -> float:
        """Read the next block, and return its evidence for a signal in nats."""
        tracker, detector = self.tracker, self._detector
        verdict = detector.step(*tracker.sample(tape, self._block))
        self._block += 1
        noise = detector.error + SELF_NOISE * detector.power
        tracker.correct(verdict.lean / noise, verdict.level / noise)
        self.squelch.step(verdict.evidence, verdict.bits & CARRIER_BITS == CARRIER_BITS)
        self._steer(verdict.spin)
        idle = not verdict.bits & IDLE_BITS and len(tracker.instants) > IDLE_BITS.bit_length()
        end = self._block * BLOCK - 2 * SYMBOL
        self.meters.step(tape, end, self.freq, detector.power, detector.error, idle)
        self._measured.append((self.freq, self.meters.es_n0_db))
        self._spell(self._lag)
        return verdict.evidence

    def release(self, level: float) -> list[Character]:
        """The characters that the squelch has passed since the last call."""
        passed = []
        while self.waiting and (verdict := self._passes(self.waiting[0], level)) is not None:
            character = self.waiting.popleft()
            if verdict:
                passed.append(character)
        return passed

    def finish(self, level: float) -> list[Character]:
        """No more is coming: decide all that is open."""
        self._spell(0)
        rest, self.waiting = self.waiting, deque()
        return [character for character in rest if self._passes(character, level)]

    def _spell(self, lag: int) -> None:
        for character in self._speller.decide(self._detector.reader, self.tracker.instants, lag):
            block = min(-1, int(character.end // BLOCK) - self._block)
            freq, es_n0_db = self._measured[max(block, -len(self._measured))]
            self.waiting.append(character._replace(freq=freq, es_n0_db=es_n0_db))

    def _passes(self, character: Character, level: float) -> bool | None:
        first, last = int(character.start // BLOCK), int(character.end // BLOCK)
        return self.squelch.passes(first, last, level)

    def _steer(self, spin: float) -> None:
        """Move the filter to where the survivors find the signal, while there is one."""
        if self.squelch.locked:
            wanted = self.tracker.freq + AFC_GAIN * spin / (2 * math.pi)
            change = min(self._reach, max(-self._reach, wanted)) - self.tracker.freq
            self.tracker.freq += change
            self._detector.retune(2 * math.pi * change)
            self._spin = spin - 2 * math.pi * change
        else:
            self._detector.relax()
        if not self.squelch.quality:
            self.tracker.forget_clock()
