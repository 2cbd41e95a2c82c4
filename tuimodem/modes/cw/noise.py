"""Measures the band noise under a keyed signal."""

import math
import statistics
from collections import deque

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.cw.hypothesis import TICK_HZ

SILENCE = 1e-24  # stands for digital silence
QUANTILE = 0.25  # signals may fill most of the cells before this one notices
SPACING_HZ, PROBES = 12.5, 11
BIAS = 1.15  # measured: the larger of two such quantiles reads this much high on white noise
GAPS, GAP_GUARD = 11, 4  # how many are remembered, and the ticks left out at either end of each


def _probes(frame: int) -> Array:
    """Short tones, at two times and PROBES frequencies, that each read unit noise as power 1."""
    taper = np.hanning(frame + 2)[1:-1]
    hz = SPACING_HZ * (np.arange(PROBES) - PROBES // 2)
    tones = np.exp(2j * np.pi / TICK_HZ * np.outer(hz, np.arange(frame))) * taper
    tones /= np.linalg.norm(taper)
    return np.vstack([np.pad(tones, ((0, 0), (n, frame // 2 - n))) for n in (0, frame // 2)])


class NoiseFloor:
    """A low quantile of the power in cells of time and frequency; quick enough for a radio's AGC.

    It is taken over the `reach` frames before a moment and over those after it. The larger counts,
    so that a step up in the noise is never taken for a signal.
    """

    def __init__(self, frame: int, reach: int) -> None:
        self._probes = _probes(frame)
        self._cells = np.zeros(reach * len(self._probes))
        self._levels = deque([SILENCE] * (reach + 1), reach + 1)

    def step(self, samples: Array) -> float:
        """`samples` ends with a new frame. Returns a sample's noise power `reach` frames ago."""
        cells = np.abs(self._probes @ samples[-self._probes.shape[1] :]) ** 2
        self._cells = np.concatenate((self._cells[len(cells) :], cells))
        rank = round(QUANTILE * len(self._cells))
        mean = float(np.partition(self._cells, rank)[rank]) / -math.log(1 - QUANTILE)
        self._levels.append(max(SILENCE, mean / BIAS))
        return max(self._levels[0], self._levels[-1])


class GapNoise:
    """The noise in the sender's longer gaps. A strong signal's sidebands cannot raise this one."""

    def __init__(self) -> None:
        self._levels: deque[float] = deque(maxlen=GAPS)

    def hear(self, samples: Array, key_up: float, passed: float) -> None:
        """The key was up for the last `key_up` samples; their filter `passed` a share of noise."""
        if key_up >= 3 * GAP_GUARD + 1:
            quiet = samples[max(0, len(samples) - int(key_up) + GAP_GUARD) : -GAP_GUARD]
            self._levels.append(float(np.vdot(quiet, quiet).real) / len(quiet) / passed)

    def level(self, floor: float) -> float:
        """One sample's noise power, given what `NoiseFloor` makes of it."""
        level = statistics.median(self._levels) if self._levels else floor
        return max(SILENCE, level) if level < 0.7 * floor else floor
