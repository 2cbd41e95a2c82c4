"""Finds what lies between flags in every lane, and checks it."""

from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.packet.ax25 import MAX_FRAME_BYTES, MIN_FRAME_BYTES
from tuimodem.modes.packet.hdlc import (
    FCS_BYTES,
    FCS_POLYNOMIAL,
    FCS_RESIDUE,
    FLAG,
    SCRAMBLER_TAPS,
    STUFF_AFTER,
)

NEAR_TAP, FAR_TAP = SCRAMBLER_TAPS
LEAD_BITS = FAR_TAP + 1  # the levels before a bit on which it depends
MIN_BITS = 8 * (MIN_FRAME_BYTES + FCS_BYTES)
MAX_BITS = 8 * (MAX_FRAME_BYTES + FCS_BYTES) * (STUFF_AFTER + 1) // STUFF_AFTER + 1
KEPT_BITS = LEAD_BITS + MAX_BITS + 8
# Clarity is mean^2 / variance of the size of the soft bits: 1.75 for Gaussian noise, and over 7
# for a frame with a fair chance.
CLEAR = 4.5


@dataclass(frozen=True)
class Span:
    """The bits of one lane between two flags."""

    end: int  # the row of the latest block at which the closing flag ended
    soft: Array  # with LEAD_BITS more before it
    clarity: float
    frame: bytes | None  # None if the FCS fails


@kernel
def _bit(levels: int, scrambled: bool) -> int:
    """The newest bit, from the latest levels with the newest lowest."""
    changes = levels ^ levels >> 1
    if scrambled:
        changes ^= changes >> NEAR_TAP ^ changes >> FAR_TAP
    return ~changes & 1


@kernel
def _unpack(soft: Array, scrambled: bool, out: Array) -> int:
    """How many bytes went to `out`, the FCS included; 0 unless they are a sound frame."""
    levels = ones = count = 0
    register = 0xFFFF
    for k in range(len(soft)):
        levels = levels << 1 | (soft[k] > 0)
        if k < LEAD_BITS:
            continue
        bit = _bit(levels, scrambled)
        if ones < STUFF_AFTER:
            out[count >> 3] = out[count >> 3] >> 1 | bit << 7
            register = register >> 1 ^ FCS_POLYNOMIAL * ((register ^ bit) & 1)
            count += 1
        elif bit:
            return 0
        ones = (ones + 1) * bit
    return count // 8 if register == FCS_RESIDUE and count % 8 == 0 and count >= MIN_BITS else 0


@kernel
def _clarity(soft: Array) -> float:
    total = squares = 1e-30
    for k in range(len(soft)):
        total += abs(soft[k])
        squares += soft[k] * soft[k]
    return total**2 / max(len(soft) * squares - total**2, 1e-6 * total**2)


@kernel
def _hunt(soft: Array, first: int, last: int, scrambled: bool, states: Array, found: Array) -> int:
    """Runs once a bit in each lane. Lists the lane, start and end of each span worth a look."""
    count, scratch = 0, np.empty(KEPT_BITS // 8, np.uint8)
    for lane in range(len(soft)):
        levels, bits, length = states[lane, 0], states[lane, 1], states[lane, 2]
        for k in range(first, last):
            levels = levels << 1 | (soft[lane, k] > 0)
            bits = (bits << 1 | _bit(levels, scrambled)) & 0xFF
            length += 1
            if bits != FLAG:
                continue
            if MIN_BITS <= length - 8 <= MAX_BITS:
                start, end = k + 1 - length - LEAD_BITS, k + 1 - 8
                span = soft[lane, start:end]
                if _clarity(span) >= CLEAR or _unpack(span, scrambled, scratch):
                    found[count, 0], found[count, 1], found[count, 2] = lane, start, end
                    count += 1
            length = 0
        states[lane, 0], states[lane, 1], states[lane, 2] = levels, bits, length
    return count


def unpack(soft: Array, scrambled: bool) -> bytes | None:
    """The frame in a span's soft bits, without its FCS, if that holds."""
    out = np.empty(len(soft) // 8, np.uint8)
    count = _unpack(soft, scrambled, out)
    return out[: count - FCS_BYTES].tobytes() if count else None


class Deframer:
    """Takes blocks of up to KEPT_BITS bits."""

    def __init__(self, lanes: int, scrambled: bool) -> None:
        self._scrambled = scrambled
        self._soft = np.zeros((lanes, 2 * KEPT_BITS), np.float32)
        self._filled = LEAD_BITS
        self._states = np.zeros((lanes, 3), np.int64)

    def process(self, soft: Array) -> list[Span]:
        """The spans that end in this block and either pass the FCS or look like a signal."""
        if self._filled + len(soft) > self._soft.shape[1]:
            self._soft[:, :KEPT_BITS] = self._soft[:, self._filled - KEPT_BITS : self._filled]
            self._filled = KEPT_BITS
        first = self._filled
        self._filled += len(soft)
        self._soft[:, first : self._filled] = soft.T
        found = np.empty((len(self._soft) * (len(soft) // MIN_BITS + 1), 3), np.int64)
        count = _hunt(self._soft, first, self._filled, self._scrambled, self._states, found)
        spans = []
        for lane, start, end in found[:count].tolist():
            bits = self._soft[lane, start:end].copy()
            spans.append(Span(end + 7 - first, bits, _clarity(bits), unpack(bits, self._scrambled)))
        return spans
