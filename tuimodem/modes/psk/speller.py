"""Picks one run of characters out of a beam's lattice, as late as the latency allows."""

from typing import NamedTuple

from tuimodem.modes.psk.beam import Beam
from tuimodem.modes.psk.varicode import CODES, GAP

# A wrong character is no worse than a missing one, so even a poor guess is printed, dimmed.
WORTH_PRINTING = 0.1
CERTAIN = 0.9999  # such a character need not wait for the whole lag
SHORTEST_LAG = 6  # symbols


class Guess(NamedTuple):
    byte: int
    chance: float
    first: int  # the numbers of its symbols
    last: int


class Speller:
    def __init__(self) -> None:
        self._decided = 0  # symbols
        self._last = -1  # of the last character chosen

    def decide(self, beam: Beam, lag: int) -> list[Guess]:
        """The characters that ended `lag` symbols ago, or are beyond doubt already."""
        endings = zip(*beam.characters(beam.done - self._decided), strict=True)
        guesses = [
            Guess(byte, chance, last + 1 - len(CODES[byte] + GAP), last)
            for last, (byte, chance) in enumerate(endings, self._decided)
            if chance >= WORTH_PRINTING
        ]
        sure = (
            g.last + 1 for g in guesses if g.chance > CERTAIN and g.last < beam.done - SHORTEST_LAG
        )
        self._decided = max(self._decided, beam.done - lag, *sure)
        chosen = []
        for n, guess in enumerate(guesses):
            if guess.last >= self._decided:
                break
            beaten = any(g.first <= guess.last and g.chance > guess.chance for g in guesses[n:])
            if guess.first > self._last and not beaten:
                chosen.append(guess)
                self._last = guess.last
        return chosen
