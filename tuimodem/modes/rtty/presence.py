"""Is it RTTY at all? A chain of two states over the characters, read with hindsight."""

import math
from collections import deque

# Chances for each character.
BEGINS, ENDS = 2e-5, 2e-3
# Nats. The framer picks the most RTTY-like places in noise too, which the bias takes back.
BIAS = 1.0
MOST_FOR, MOST_AGAINST = 14.0, 5.0


class Presence:
    def __init__(self) -> None:
        self.now = 0.0  # the chance of a signal, as of the newest character
        self._waiting: deque[tuple[float, float]] = deque()  # each one's `now` and likelihood ratio

    def push(self, evidence: float) -> None:
        ratio = math.exp(min(max(evidence - BIAS, -MOST_AGAINST), MOST_FOR))
        expected = self.now * (1 - ENDS) + (1 - self.now) * BEGINS
        self.now = expected * ratio / (expected * ratio + 1 - expected)
        self._waiting.append((self.now, ratio))

    def pop(self) -> float:
        """The chance that the oldest character was real, given all that came after it."""
        chance, _ = self._waiting.popleft()
        odds = 1.0  # of what followed, with a signal against without
        for _, ratio in reversed(self._waiting):
            odds *= ratio
            odds = (odds * (1 - ENDS) + ENDS) / (odds * BEGINS + 1 - BEGINS)
        return chance * odds / (chance * odds + 1 - chance)
