"""HDLC as packet radio uses it: flags, the FCS, bit stuffing, NRZI and the G3RUH scrambler."""

from collections.abc import Iterable

FLAG = 0x7E
FLAG_BITS = [0, 1, 1, 1, 1, 1, 1, 0]
FCS_BYTES = 2
FCS_POLYNOMIAL = 0x8408  # CRC-16/X-25: x^16 + x^12 + x^5 + 1, lowest bit first
FCS_RESIDUE = 0xF0B8  # what the register holds after a sound frame and its FCS
STUFF_AFTER = 5  # ones
SCRAMBLER_TAPS = (12, 17)  # x^17 + x^12 + 1


def _bits(data: bytes) -> list[int]:
    return [byte >> n & 1 for byte in data for n in range(8)]


def fcs(frame: bytes) -> bytes:
    register = 0xFFFF
    for bit in _bits(frame):
        register = register >> 1 ^ FCS_POLYNOMIAL * ((register ^ bit) & 1)
    return (register ^ 0xFFFF).to_bytes(FCS_BYTES, "little")


def stuffed_bits(frame: bytes) -> list[int]:
    """What goes between two flags."""
    bits, ones = [], 0
    for bit in _bits(frame + fcs(frame)):
        bits.append(bit)
        ones = ones + 1 if bit else 0
        if ones == STUFF_AFTER:
            bits.append(0)
            ones = 0
    return bits


class LineCoder:
    """Turns bits into line levels of -1 and 1: a 0 changes the level, and a 1 keeps it."""

    def __init__(self, scrambled: bool) -> None:
        self._scrambled = scrambled
        self._level = 0
        self._sent = 0  # the latest levels, newest lowest

    def levels(self, bits: Iterable[int]) -> list[int]:
        near, far = SCRAMBLER_TAPS
        levels = []
        for bit in bits:
            self._level = level = self._level ^ bit ^ 1
            if self._scrambled:
                level ^= (self._sent >> near - 1 ^ self._sent >> far - 1) & 1
                self._sent = (self._sent << 1 | level) % (1 << far)
            levels.append(2 * level - 1)
        return levels
