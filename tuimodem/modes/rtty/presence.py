"""Is it RTTY at all? A chain of two states over the characters, read with hindsight."""

import math
from collections import deque

from tuimodem.modes.rtty.detector import Verdict

BEGINS, ENDS = 2e-5, 2e-3  # chances for each character
# Nats. The framer picks the most RTTY-like places in noise too, which the bias takes back.
BIAS = 0.5
MOST_FOR, MOST_AGAINST = 14.0, 4.0
ONSET = 5.0  # a character this many times stronger does not vouch for the noise before it
# Of the characters, 1 in 50 has a framing fault at threshold, and 1 in 5 when heard upside down.
TOO_MANY_FAULTS, FAULT_GAIN = 0.13, 0.05


class Presence:
    def __init__(self) -> None:
        self.now = 0.0  # the chance of a signal, as of the newest character
        self._faults = 0.0
        self._waiting: deque[tuple[float, float, float]] = deque()

    @property
    def fit(self) -> float:
        """The chance that the polarity and the baud are the sender's."""
        return 1 / (1 + (self._faults / TOO_MANY_FAULTS) ** 4)

    def push(self, verdict: Verdict) -> None:
        self._faults += FAULT_GAIN * (verdict.fault * self.now - self._faults)
        nats = verdict.evidence - BIAS
        ratio = math.exp(MOST_FOR if nats > MOST_FOR else max(nats, -MOST_AGAINST))
        expected = self.now * (1 - ENDS) + (1 - self.now) * BEGINS
        self.now = expected * ratio / (expected * ratio + 1 - expected)
        self._waiting.append((self.now, ratio, verdict.strength))

    def pop(self) -> float:
        """The chance that the oldest character was real, given all that came after it."""
        chance, _, own_strength = self._waiting.popleft()
        if chance > 1 - 1e-6:  # no hindsight could shake it
            return chance
        odds = 1.0  # of what followed, with a signal against without
        for _, ratio, strength in reversed(self._waiting):
            odds = odds * ratio if strength < ONSET * own_strength else 1.0
            odds = (odds * (1 - ENDS) + ENDS) / (odds * BEGINS + 1 - BEGINS)
        return chance * odds / (chance * odds + 1 - chance)
