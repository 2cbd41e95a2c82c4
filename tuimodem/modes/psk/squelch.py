"""Weighs the evidence that a signal is PSK, and decides which characters came from one."""

from collections import deque
from typing import NamedTuple

from tuimodem.modes.psk.detector import Verdict
from tuimodem.modes.psk.pulse import BLOCK, BLOCK_SYMBOLS

FULL = 70.0  # nats at a quality of 100
LEAK = 0.92  # per block
MOST = 8.0  # nats that a block can count either way, so that no lucky one opens the squelch
LOCK = 30.0  # quality
PATIENCE_BLOCKS = 32  # how long a character may wait for its evidence
SUPPORT, GIVE_UP = 4.0, -2.0  # nats since a character began, at which it is printed or dropped
GRACE_BLOCKS = 4  # before it can be dropped: a click or a step in phase spoils a block or two

UNKEYED_BITS = (1 << BLOCK_SYMBOLS) - 1
CARRIER_BITS = (1 << 16) - 1  # more ones than any code has
# Each limit is about four standard deviations of its smoothed value at the threshold.
SKEW_GAIN, MAX_SKEW = 0.4, 0.65
BEND_GAIN, MAX_BEND = 0.15, 0.095
OPENING_BEND = 0.06  # stricter, or CW would open the squelch before the smoothing has settled


class Character(NamedTuple):
    byte: int
    chance: float
    start: float  # samples: between its first symbol and the one before
    end: float  # the peak of its last symbol
    evidence: float  # in its own symbols
    freq: float  # the signal's at that time, in cycles per symbol
    es_n0_db: float


class Squelch:
    """Sums the evidence for PSK against noise, block by block from `first_block`."""

    def __init__(self, first_block: int) -> None:
        self.quality = 0.0
        self._block = first_block  # the next one
        self._history = deque([(0.0, 0.0)], PATIENCE_BLOCKS)  # evidence and quality
        self._skew = self._bend = 0.0

    @property
    def locked(self) -> bool:
        return self.quality >= LOCK

    def step(self, verdict: Verdict) -> float:
        """Take a block, and return the evidence in it that stands up."""
        evidence, bits = max(-MOST, sum(verdict.evidence)), verdict.fit.bits
        if self._is_impostor(verdict):
            evidence = min(evidence, -MOST / 4)
        elif bits & UNKEYED_BITS == UNKEYED_BITS:  # any tone fits as a run of ones
            evidence = min(evidence, 0.0)
        counted = min(evidence, MOST)
        closing = bits & CARRIER_BITS == CARRIER_BITS
        quality = LEAK * self.quality + (-50 if closing else 100 * counted / FULL)
        self.quality = min(100.0, max(0.0, quality))
        self._history.append((counted, self.quality))
        self._block += 1
        return evidence

    def passes(self, character: Character, level: float) -> bool | None:
        """Whether to print a character. None: it is too early to say.

        The quality must reach `level` without falling to zero first, which keeps the start of an
        over. And the evidence from the character on must be good, which drops the noise after it.
        """
        if level <= 0:
            return True
        age = self._block - int(character.end // BLOCK)
        if age >= len(self._history):
            return False
        (_, best), *since = list(self._history)[-age - 1 :]
        support = max(-MOST, character.evidence)
        if best < level / 2 and (support < 0 or character.chance < 0.9):
            return False  # the noise just before an over
        needed = SUPPORT if character.chance < 0.99 else SUPPORT / 4
        for n, (evidence, quality) in enumerate(since):
            support += evidence if n else 0.0
            best = max(best, quality)
            if best >= level and support >= needed:
                return True
            if not quality or (n >= GRACE_BLOCKS and support < GIVE_UP):
                return False
        return None

    def _is_impostor(self, verdict: Verdict) -> bool:
        """Some things fit better than noise does, and are still not this signal.

        One sideband passes for PSK half the baud off tune, but its spectrum is skewed. CW and
        faster BPSK keep to one axis as BPSK does, but err in amplitude more than in phase.
        """
        skew, bend = verdict.fit.lean.imag / verdict.energy, verdict.fit.bend / verdict.energy
        self._skew += SKEW_GAIN * (min(3.0, max(-3.0, skew)) - self._skew)
        self._bend += BEND_GAIN * (min(0.4, max(-0.4, bend)) - self._bend)
        bent = self._bend > (MAX_BEND if self.locked else OPENING_BEND)
        return bent or abs(self._skew) > MAX_SKEW
