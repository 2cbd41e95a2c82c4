"""Keeps the latest output of the demodulator, and draws the scopes from it."""

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.packet.filterbank import SAMPLES_PER_BIT

KEPT_SAMPLES = 160 * SAMPLES_PER_BIT
SWEEPS = 16
STEPS_PER_BIT = 8


def fitted(points: Array) -> Array:
    """`points` scaled so that none lies beyond 1."""
    return np.asarray(points / (np.abs(points).max(initial=0) + 1e-30))


class Scopes:
    def __init__(self) -> None:
        self._trace: Array = np.zeros(KEPT_SAMPLES, np.float32)
        self._end = 0  # the sample after the last one kept

    def add(self, trace: Array) -> None:
        self._trace = np.concatenate((self._trace, trace))[-KEPT_SAMPLES:]
        self._end += len(trace)

    def draw(self, instants: Array) -> tuple[Array, Array, Array]:
        """The eye, the sync histogram and the trace, given the middles of the latest bits."""
        trace = fitted(self._trace - (self._trace.max() + self._trace.min()) / 2)
        steps = np.linspace(-1, 1, 2 * STEPS_PER_BIT + 1) * SAMPLES_PER_BIT
        times = np.arange(self._end - KEPT_SAMPLES, self._end)
        sweeps = np.interp(instants[-4 * SWEEPS :, None] + steps, times, trace)
        sync = fitted((sweeps[:, :-1] ** 2).sum(axis=0))
        return sweeps[-SWEEPS:], sync, trace[-256:]
