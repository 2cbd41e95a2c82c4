"""Teleprinter codes: Baudot with its two cases, and ASCII with parity. Loads no numpy.

A word is the bits between start and stop, as a number whose lowest bit is sent first; mark is 1.
"""

from dataclasses import dataclass

LTRS, FIGS, SPACE = 0x1F, 0x1B, 0x04

# ITU-T Recommendation S.1, in order of word. A NUL stands where nothing is printed.
LETTERS = "\0E\nA SIU\rDRJNFCKTZLWHYPQOBG\0MXV\0"
FIGURES = {
    "us": "\0003\n- \a87\r$4',!:(5\")2#6019?&\0./;\0",
    "ita2": "\0003\n- '87\r\0004\a,\0:(5+)2\0006019?\0\0./=\0",
}
CODES = (*FIGURES, "ascii7", "ascii8")
PARITIES = ("none", "even", "odd")


@dataclass(frozen=True)
class Code:
    """What the words mean."""

    name: str = "us"
    parity: str = "none"  # ASCII only
    unshift: bool = True  # Baudot only: a space returns to letters

    @property
    def baudot(self) -> bool:
        return self.name in FIGURES

    @property
    def data_bits(self) -> int:
        return 5 if self.baudot else int(self.name[-1])

    @property
    def word_bits(self) -> int:
        return self.data_bits + (not self.baudot and self.parity != "none")

    def can_send(self, character: str) -> bool:
        if len(character) != 1 or not (character == "\n" or character.isprintable()):
            return False
        if not self.baudot:
            return character.isascii() or self.data_bits == 8
        return character.isascii() and character.upper() in LETTERS + FIGURES[self.name]

    def word(self, byte: int) -> int:
        """An ASCII byte with its parity bit, if there is one."""
        if self.parity == "none":
            return byte
        return byte | (byte.bit_count() + (self.parity == "odd")) % 2 << self.data_bits


class Encoder:
    """Turns text into words, with the shifts that any receiver needs."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self._case: int | None = None  # LTRS or FIGS; None while receivers may differ

    def idle(self) -> list[int]:
        """The customary filler, which prints nothing and keeps the far end in step."""
        self._case = LTRS
        return [LTRS if self._code.baudot else self._code.word(0)]

    def encode(self, character: str) -> list[int]:
        text = character.replace("\n", "\r\n")
        if not self._code.baudot:
            return [self._code.word(byte) for byte in text.encode()]
        return [word for symbol in text.upper() for word in self._baudot(symbol)]

    def _baudot(self, symbol: str) -> list[int]:
        if symbol.isspace():
            if symbol == " " and self._case == FIGS:
                self._case = None  # some receivers unshift here and some do not
            return [LETTERS.index(symbol)]
        case, table = (LTRS, LETTERS) if symbol in LETTERS else (FIGS, FIGURES[self._code.name])
        shift = [] if case == self._case else [case]
        self._case = case
        return [*shift, table.index(symbol)]
