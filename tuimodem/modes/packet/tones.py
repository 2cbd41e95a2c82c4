"""Learns, bit by bit, how the two tones of this sender arrive: how strong, and in what phase.

Arrays of tones are indexed [bit, branch, tone], with tone 0 the lower.
"""

from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel

REACH = 7  # bits; HDLC sends both tones within this many on either side of any bit
LEVEL_STEP = 1 / 24
TURN_STEP = 1 / 32
LEAST_WEIGHT = 0.02
TINY = 1e-9  # keeps the averages clear of zero, and of slow denormal numbers, in silence


class Learnt(NamedTuple):
    tones: Array  # scaled to the level of the bits around them
    weights: Array  # how much stronger each tone is when it is sent than when it is not
    midpoints: Array  # the magnitude halfway between those two
    turns: Array  # [bit, branch, tone before, tone]: the unit phasor from one bit to the next


@kernel
def _guess(tones: Array, sizes: Array, scaled: Array, guesses: Array) -> None:
    """A first decision that needs no training: above or below the middle of the nearby extremes."""
    for k in range(len(scaled)):
        for branch in range(tones.shape[1]):
            lowest, highest, total = np.inf, -np.inf, 1e-30
            for near in range(k, k + 2 * REACH + 1):
                low, high = sizes[near, branch, 0], sizes[near, branch, 1]
                lowest, highest = min(lowest, high - low), max(highest, high - low)
                total += low + high
            difference = sizes[k + REACH, branch, 1] - sizes[k + REACH, branch, 0]
            guesses[k, branch] = 2 * difference > lowest + highest
            for tone in range(2):
                scaled[k, branch, tone] = tones[k + REACH, branch, tone] * ((2 * REACH + 1) / total)


@kernel
def _learn(
    guesses: Array, levels: Array, changes: Array, latest: Array, before: Array, out: Learnt
) -> None:
    """Averages magnitudes and changes of phase, apart for each tone that was guessed."""
    tones, weights, midpoints, turns = out
    for k in range(len(guesses)):
        for branch in range(guesses.shape[1]):
            sent, previous = guesses[k, branch], before[branch]
            for tone in range(2):
                on, off = levels[branch, tone, tone], levels[branch, 1 - tone, tone]
                weights[k, branch, tone] = max(on - off, LEAST_WEIGHT)
                midpoints[k, branch, tone] = (on + off) / 2
                z = tones[k, branch, tone]
                size = np.sqrt(z.real**2 + z.imag**2) + TINY
                levels[branch, sent, tone] += LEVEL_STEP * (size - levels[branch, sent, tone])
                for other in range(2):
                    mean = changes[branch, other, tone]
                    turns[k, branch, other, tone] = mean * (
                        1 / np.sqrt(mean.real**2 + mean.imag**2)
                    )
            change = tones[k, branch, sent] * latest[branch].conjugate() + TINY
            changes[branch, previous, sent] += TURN_STEP * (
                change - changes[branch, previous, sent]
            )
            latest[branch], before[branch] = tones[k, branch, sent], sent


class ToneLearner:
    """Output bit k is input bit k - REACH."""

    def __init__(self, nominal_turns: Array) -> None:
        branches = len(nominal_turns)
        self._held: Array = np.zeros((2 * REACH, branches, 2), np.complex64)
        self._levels = np.tile([[0.7, 0.3], [0.3, 0.7]], (branches, 1, 1))  # [branch, sent, tone]
        self._changes = 0.01 * nominal_turns
        self._latest = np.zeros(branches, np.complex64)
        self._before = np.zeros(branches, np.int64)

    def process(self, tones: Array) -> Learnt:
        held = np.concatenate((self._held, tones))
        self._held = held[len(tones) :]
        guesses = np.empty(tones.shape[:2], np.int64)
        out = Learnt(
            np.empty(tones.shape, np.complex64),
            np.empty(tones.shape, np.float32),
            np.empty(tones.shape, np.float32),
            np.empty((*tones.shape, 2), np.complex128),
        )
        _guess(held, np.abs(held), out.tones, guesses)
        _learn(guesses, self._levels, self._changes, self._latest, self._before, out)
        return out
