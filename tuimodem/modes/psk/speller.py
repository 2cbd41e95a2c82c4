"""Picks one run of characters out of a beam's lattice, as late as the latency allows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from tuimodem.modes.psk.beam import Beam
from tuimodem.modes.psk.pulse import SYMBOL
from tuimodem.modes.psk.varicode import CODES, GAP

# A wrong character is no worse than a missing one, so even a poor guess is printed, dimmed.
WORTH_PRINTING = 0.1
CERTAIN = 0.9999  # such a character need not wait
SHORTEST_LAG = 6  # symbols


class Character(NamedTuple):
    byte: int
    chance: float
    end: float  # the sample at which its last symbol peaks
    freq: float = 0.0  # the signal's at that time, in cycles per symbol
    es_n0_db: float = 0.0

    @property
    def start(self) -> float:
        """Half a symbol before its first symbol peaks."""
        return self.end - SYMBOL * (len(CODES[self.byte] + GAP) - 0.5)


class Speller:
    def __init__(self) -> None:
        self._decided = 0  # symbols
        self._last_end = -math.inf

    def decide(self, beam: Beam, instants: Sequence[float], lag: int) -> list[Character]:
        """The characters that ended `lag` symbols ago or are beyond doubt. `instants` are those
        of the beam's last symbols."""
        count = beam.done - self._decided
        ends = zip(*beam.characters(count), list(instants)[len(instants) - count :], strict=True)
        likely = [(k, Character(*end)) for k, end in enumerate(ends) if end[1] >= WORTH_PRINTING]
        certain = [k + 1 for k, c in likely if c.chance > CERTAIN and k < count - SHORTEST_LAG]
        due = max(0, count - lag, *certain)
        self._decided += due
        chosen = []
        for n, (k, character) in enumerate(likely):
            rivals = [other.chance for _, other in likely[n:] if other.start < character.end]
            if k < due and character.start > self._last_end and character.chance == max(rivals):
                chosen.append(character)
                self._last_end = character.end
        return chosen
