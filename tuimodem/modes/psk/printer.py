"""Turns the bytes of one follower after another into one copy."""

import math

from tuimodem.modes.base import Copy
from tuimodem.modes.psk.meters import snr_db
from tuimodem.modes.psk.pulse import SYMBOL
from tuimodem.modes.psk.squelch import Character
from tuimodem.modes.psk.varicode import TextDecoder


class Printer:
    def __init__(self, baud: float) -> None:
        self._baud = baud
        self._text = TextDecoder()
        self._last: Character | None = None
        self._chance = 1.0  # of the bytes of an unfinished UTF-8 sequence

    def print(self, characters: list[Character]) -> list[Copy]:
        """A new follower reads some of the past again; what is printed already is left out."""
        copies = []
        for character in characters:
            if self._last is None or character.start > self._last.end:
                self._last = character
                self._chance *= character.chance
                copies += self._copies(self._text.push(character.byte), character)
        return copies

    def flush(self, before: float = math.inf) -> list[Copy]:
        """Stop waiting for the rest of a UTF-8 sequence, if it broke off `before` that sample."""
        if self._last is None or self._last.end >= before:
            return []
        return self._copies(self._text.flush(), self._last)

    def _copies(self, text: str, last: Character) -> list[Copy]:
        baud, chance = self._baud, min(1.0, self._chance)
        if text or not self._text.pending:
            self._chance = 1.0
        t = last.end / (SYMBOL * baud)
        return [Copy(t, c, last.freq * baud, snr_db(last.es_n0_db, baud), chance) for c in text]
