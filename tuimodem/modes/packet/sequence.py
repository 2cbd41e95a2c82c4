"""Detects continuous-phase FSK across several bits: a Viterbi search with per-survivor phase.

A state is the latest few bits. Its survivor carries R, the fading sum of its own tones, turned to
the phase of the newest. A tone z extends that to `memory * turn * R + z`, and the path gains what
z adds to the magnitude. A wrong bit puts a path out of phase, so the bits after it count too.
"""

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel

DELAY = 3  # bits in a state, and so the bits that are heard before one is decided
STATES = 1 << DELAY


@kernel
def _search(
    tones: Array, biases: Array, turns: Array, memory: float, survivors: Array, soft: Array
) -> None:
    """Runs once a bit. `survivors` holds Re R, Im R, |R| and the metric: [branch, state, 4]."""
    paths = np.empty((2 * STATES, 4))  # the newest bit is the lowest of the index
    for k in range(len(tones)):
        for branch in range(tones.shape[1]):
            for path in range(2 * STATES):
                state, tone = path >> 1, path & 1
                kept = complex(survivors[branch, state, 0], survivors[branch, state, 1])
                total = kept * turns[k, branch, state & 1, tone] + tones[k, branch, tone] + 1e-9
                size = np.sqrt(total.real * total.real + total.imag * total.imag)
                gain = size - survivors[branch, state, 2] - biases[k, branch, tone]
                paths[path, 0], paths[path, 1], paths[path, 2] = total.real, total.imag, size
                paths[path, 3] = survivors[branch, state, 3] + gain
            best_low = best_high = -np.inf
            for state in range(STATES):
                low, high = paths[state, 3], paths[state + STATES, 3]
                best_low, best_high = max(best_low, low), max(best_high, high)
                winner = state + STATES * (high > low)
                for part in range(3):
                    survivors[branch, state, part] = memory * paths[winner, part]
                survivors[branch, state, 3] = paths[winner, 3] - paths[0, 3]
            soft[k, branch] = best_high - best_low


class SequenceDetector:
    """Output k is the evidence for the upper tone at input bit k - DELAY."""

    def __init__(self, branches: int, memory: float) -> None:
        self._memory = memory
        self._survivors = np.zeros((branches, STATES, 4))

    def process(self, tones: Array, biases: Array, turns: Array) -> Array:
        soft = np.empty(tones.shape[:2], np.float32)
        _search(tones, biases, turns, self._memory, self._survivors, soft)
        return soft
