"""The block code of RDS: 16 bits of data and 10 of check, sent as changes between symbols."""

from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array

BITS = 26
CHECK_BITS = 10
GENERATOR = 0b10110111001  # x^10 + x^8 + x^7 + x^5 + x^4 + x^3 + 1
# The word added to the check bits tells a block's place. C_PRIME stands for C in version B groups.
A, B, C, C_PRIME, D = 0x0FC, 0x198, 0x168, 0x350, 0x1B4

WEAKEST = 8  # symbols whose every combination of errors is tried
LONGEST_BURST = 5  # bits; the code can tell all of these apart
# A third of all remainders belong to some burst, so to find one proves little.
BURST_CONFIDENCE, BURST_ODDS = 0.6, 0.3
STRONG_LLR = 15.0  # among symbols this sure, errors come from a click rather than from noise


def remainder(word: int) -> int:
    """`word` modulo the generator. That of a sound block is its offset word."""
    for shift in range(BITS - CHECK_BITS - 1, -1, -1):
        if word >> (shift + CHECK_BITS):
            word ^= GENERATOR << shift
    return word


_WEIGHTS = 1 << np.arange(BITS - 1, -1, -1)
_BIT_REMAINDERS = np.array([remainder(int(weight)) for weight in _WEIGHTS])
# A wrong symbol spoils the bit that it ends and the bit that it starts.
_SYMBOL_ERRORS = np.append(_WEIGHTS, 0) | np.append(0, _WEIGHTS)
_SYMBOL_REMAINDERS = np.array([remainder(int(error)) for error in _SYMBOL_ERRORS])
_COMBINATIONS = np.arange(1 << WEAKEST)[:, None] >> np.arange(WEAKEST) & 1
_BURSTS = {
    remainder(burst << shift): burst << shift
    for burst in range(1, 1 << LONGEST_BURST, 2)
    for shift in range(BITS - burst.bit_length() + 1)
}


@dataclass(frozen=True, slots=True)
class Block:
    data: int
    confidence: float  # the chance that `data` is right; 0 for a block that is lost


def _bits(llrs: Array) -> Array:
    return np.asarray(np.diff(llrs > 0))


def remainders(llrs: Array) -> Array:
    """That of the block which would start at each symbol that has 26 more after it."""
    windows = np.lib.stride_tricks.sliding_window_view(_bits(llrs), BITS)
    return np.asarray(np.bitwise_xor.reduce(windows * _BIT_REMAINDERS, axis=1))


def decode(llrs: Array, offset: int) -> tuple[Block, float]:
    """The likeliest block in 27 symbols, and the odds that they are a block and not random bits.

    The first symbol belongs to the block before.
    Chase's method: try errors in the weakest symbols. The winner is weighed against the other
    combinations that pass and against all untried errors, of which one in 1024 passes by chance.
    """
    word = int(_bits(llrs) @ _WEIGHTS)
    syndrome = remainder(word) ^ offset
    costs = np.abs(llrs)
    weakest = np.argsort(costs)[:WEAKEST]
    chances = np.exp(-(_COMBINATIONS @ costs[weakest]) - np.log1p(np.exp(-costs)).sum())
    passes = np.bitwise_xor.reduce(_COMBINATIONS * _SYMBOL_REMAINDERS[weakest], axis=1) == syndrome
    # Clicks are not the Gaussian noise that the odds assume, so something always stays untried.
    untried = max(1 - float(chances.sum()), 1e-3)
    best = int(np.argmax(chances * passes))
    likelihood = float(chances @ passes) + untried / (1 << CHECK_BITS)
    confidence = float(passes[best] * chances[best]) / likelihood
    if confidence < BURST_CONFIDENCE and syndrome in _BURSTS and costs.mean() > STRONG_LLR:
        return Block((word ^ _BURSTS[syndrome]) >> CHECK_BITS, BURST_CONFIDENCE), BURST_ODDS
    error = int(np.bitwise_xor.reduce(_COMBINATIONS[best] * _SYMBOL_ERRORS[weakest]))
    return Block((word ^ error) >> CHECK_BITS, confidence), likelihood * (1 << CHECK_BITS)
