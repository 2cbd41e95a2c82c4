"""Reads one signal from where the search found it: tracker, detector, speller, squelch."""

import math
from collections import deque

from tuimodem.modes.psk.beam import DEPTH
from tuimodem.modes.psk.detector import Detector
from tuimodem.modes.psk.meters import Meters
from tuimodem.modes.psk.pulse import BLOCK, BLOCK_SYMBOLS, SYMBOL, Tape
from tuimodem.modes.psk.speller import Guess, Speller
from tuimodem.modes.psk.squelch import Character, Squelch
from tuimodem.modes.psk.tracker import Tracker

AFC_GAIN = 0.25  # per block
KEEP_IN_NOISE = 0.95  # per block, of the survivors' spin, which would else walk off
SELF_NOISE = 0.05  # of the signal's power: what the data add to the timing error
IDLE_SYMBOLS = 22  # enough to fill the meters' window


class Follower:
    """Starts in `block`. AFC may take it `reach` cycles per symbol from the channel's centre."""

    def __init__(
        self, tracker: Tracker, detector: Detector, block: int, reach: float, lag: int
    ) -> None:
        self.tracker = tracker
        self.meters = Meters()
        self.squelch = Squelch(block)
        self.freq = tracker.freq  # where the signal is, in cycles per symbol
        self.waiting: deque[Character] = deque()  # for the squelch
        self._detector = detector
        self._speller = Speller()
        self._block, self._reach, self._lag = block, reach, lag
        self._retuned = 0.0
        self._evidence: deque[float] = deque(maxlen=DEPTH)  # by symbol
        self._measured: deque[tuple[float, float]] = deque(maxlen=DEPTH // BLOCK_SYMBOLS)

    def step(self, tape: Tape) -> float:
        """Read the next block, and return its evidence for a signal in nats."""
        tracker, detector = self.tracker, self._detector
        keep = 1.0 if self.squelch.locked else KEEP_IN_NOISE
        verdict = detector.step(tracker.sample(tape, self._block), self._retuned, keep)
        self._block += 1
        self._evidence += verdict.evidence
        evidence, fit = self.squelch.step(verdict), verdict.fit

        noise = detector.error + SELF_NOISE * detector.power
        tracker.correct(fit.lean.real / noise, abs(fit.phasor) ** 2 / noise)
        if not self.squelch.quality:
            tracker.forget_clock()
        self._steer(fit.spin)

        idle = fit.bits % (1 << IDLE_SYMBOLS) == 0 and len(self._evidence) >= IDLE_SYMBOLS
        end = self._block * BLOCK - 2 * SYMBOL  # the newest bits are not yet to be trusted
        self.meters.step(tape, end, self.freq, verdict.power, detector.error, idle)
        self._measured.append((self.freq, self.meters.es_n0_db))
        self.waiting += map(self._describe, self._speller.decide(detector.reader, self._lag))
        return evidence

    def release(self, level: float) -> list[Character]:
        """The characters that the squelch has passed since the last call."""
        passed = []
        while self.waiting and (passes := self.squelch.passes(self.waiting[0], level)) is not None:
            character = self.waiting.popleft()
            if passes:
                passed.append(character)
        return passed

    def finish(self, level: float) -> list[Character]:
        """No more is coming: decide all that is open."""
        self.waiting += map(self._describe, self._speller.decide(self._detector.reader, 0))
        rest, self.waiting = self.waiting, deque()
        return [character for character in rest if self.squelch.passes(character, level)]

    def _steer(self, spin: float) -> None:
        """Move the filter to where the survivors find the signal, while there is one."""
        tuned, self._retuned = self.tracker.freq, 0.0
        if self.squelch.locked:
            self.freq = tuned + spin / math.tau
            wanted = tuned + AFC_GAIN * (self.freq - tuned)
            self.tracker.freq = min(self._reach, max(-self._reach, wanted))
            self._retuned = math.tau * (self.tracker.freq - tuned)

    def _describe(self, guess: Guess) -> Character:
        done = self._detector.reader.done
        first, last = guess.first - done, guess.last - done  # as indices from the newest
        start, end = self.tracker.instants[first] - SYMBOL / 2, self.tracker.instants[last]
        evidence = sum(self._evidence[k] for k in range(first, last + 1))
        freq, es_n0_db = self._measured[int(end // BLOCK) - self._block]
        return Character(guess.byte, guess.chance, start, end, evidence, freq, es_n0_db)
