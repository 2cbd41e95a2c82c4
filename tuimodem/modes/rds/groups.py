"""Finds where the groups of four blocks start in a stream of symbols."""

from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.rds import blocks
from tuimodem.modes.rds.blocks import BITS, Block

GROUP = 4 * BITS
PLACES = {blocks.A: 0, blocks.B: 1, blocks.C: 2, blocks.C_PRIME: 2, blocks.D: 3}
VERSION_B = 1 << 11  # in the second block
# Each sound block scores 1 for the start that it implies. In noise, a start scores once in 200
# groups; these constants ask for three within about three groups.
KEPT = 0.85  # of a score, from one group to the next
LOCK, UNLOCK = 2.3, 0.5
LEAST_ODDS, MOST_ODDS = 1e-3, 1e3  # carried into a group: a slip or a new lock may come at any time
LOOK_BACK = 6 * GROUP  # symbols kept, so that the groups which gave the lock are read too


@dataclass(frozen=True, slots=True)
class Group:
    blocks: tuple[Block, Block, Block, Block]
    end: int  # the number of symbols up to its end


class GroupSync:
    """Keeps a score for each of the 104 possible starts, so a slipped bit costs only a moment."""

    def __init__(self) -> None:
        self._llrs: Array = np.zeros(BITS)
        self._count = 0  # symbols so far
        self._read_to = 0
        self._scores = np.zeros(GROUP)
        self._odds = 1.0  # that the groups being read start where we think
        self.locked = False

    def feed(self, llrs: Array) -> list[Group]:
        """About a group's worth of symbols."""
        self._llrs = np.concatenate((self._llrs[-LOOK_BACK:], llrs))
        self._scores *= KEPT
        for n, found in enumerate(blocks.remainders(self._llrs[-len(llrs) - BITS :]).tolist()):
            if found in PLACES:
                self._scores[(self._count + n - BITS * (PLACES[found] + 1)) % GROUP] += 1
        self._count += len(llrs)
        self.locked = bool(self._scores.max() >= (UNLOCK if self.locked else LOCK))
        return self._groups(int(self._scores.argmax())) if self.locked else []

    def _groups(self, alignment: int) -> list[Group]:
        """A group starts at the symbol before its first bit."""
        oldest = self._count - len(self._llrs)
        first = max(oldest, self._read_to - BITS)
        first += (alignment - first) % GROUP
        groups = []
        for start in range(first, self._count - GROUP, GROUP):
            self._read_to = start + GROUP
            groups.append(Group(self._decode(self._llrs[start - oldest :]), self._read_to + 1))
        return groups

    def _decode(self, llrs: Array) -> tuple[Block, Block, Block, Block]:
        """After a slip a shifted block may pass its check every time, so all four are weighed."""
        self._odds = min(MOST_ODDS, max(LEAST_ODDS, self._odds))
        found: list[Block] = []
        for place, offset in enumerate((blocks.A, blocks.B, blocks.C, blocks.D)):
            if offset == blocks.C and found[1].data & VERSION_B:
                offset = blocks.C_PRIME
            block, odds = blocks.decode(llrs[place * BITS : (place + 1) * BITS + 1], offset)
            found.append(block)
            self._odds *= odds
        aligned = self._odds / (1 + self._odds)
        a, b, c, d = (Block(block.data, block.confidence * aligned) for block in found)
        return a, b, c, d
