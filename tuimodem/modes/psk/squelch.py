"""Decides which characters came from a signal, by the evidence before and after each."""

from collections import deque

FULL = 60.0  # nats at a quality of 100
LEAK = 0.92  # per block
MOST, LEAST = 15.0, -8.0  # that one block can count
PATIENCE_BLOCKS = 32  # how long a character may wait for its evidence
GIVE_UP = -6.0
LOCK = 30.0  # quality


class Squelch:
    """Sums the evidence for PSK against noise, block by block from `first_block`."""

    def __init__(self, first_block: int) -> None:
        self._block = first_block  # the next one
        self._sum = 0.0
        self._history: deque[tuple[float, float]] = deque(maxlen=PATIENCE_BLOCKS)
        self.quality = 0.0

    @property
    def locked(self) -> bool:
        return self.quality >= LOCK

    def step(self, evidence: float, carrier: bool) -> None:
        """Plain `carrier` ends an over, and is no sign of one."""
        evidence = min(MOST, max(LEAST, evidence))
        total = LEAK * self._sum + (-FULL / 2 if carrier else evidence)
        self._sum = min(FULL, max(0.0, total))
        self.quality = 100 * (self._sum / FULL) ** 0.75
        self._history.append((evidence, self.quality))
        self._block += 1

    def passes(self, first_block: int, last_block: int, level: float) -> bool | None:
        """Whether to print a character that spans these blocks. None: it is too early to say.

        The quality must reach `level` without falling to zero first, which keeps the start of an
        over. And the evidence from the character on must be good, which drops the noise after it.
        """
        if level <= 0:
            return True
        oldest = self._block - len(self._history)
        support = best = 0.0
        for block, (evidence, quality) in enumerate(self._history, oldest):
            if block >= first_block:
                support += evidence
            if block >= last_block:
                best = max(best, quality)
                if best >= level and support >= level / 10:
                    return True
                if not quality or support < GIVE_UP:
                    return False
        return False if first_block <= self._block - PATIENCE_BLOCKS else None
