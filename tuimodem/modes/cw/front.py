"""Prepares the channel for the search: tuned, filtered, and with each sample's noise known."""

from collections import deque
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.filters import lowpass
from tuimodem.modes.cw import tuner
from tuimodem.modes.cw.hypothesis import TICK_HZ
from tuimodem.modes.cw.noise import NoiseFloor

FRAME = 20  # ticks that are handled at once
TAPS = 37
REACH = 20  # ticks on either side in which the signal's peak is sought
TUNING_DELAY = tuner.WINDOW // 2 + tuner.LAG * FRAME - FRAME // 2
DELAY = TUNING_DELAY + TAPS // 2 + REACH

# However strong a signal is, chirp, AGC and echoes keep it from fitting the model exactly. So the
# noise is taken to be at least these shares of its peak: the present one, and a decaying past one.
DISTORTION, ECHO, ECHO_KEPT = 0.1, 0.003, 0.85
CLUTTER = 1.5  # and this many times what clicks and speech add to the median beside it
OPTIMISM = 0.85  # the search copies best when told of a little less band noise than there is

_WIDE, _MEDIUM, _NARROW = (lowpass(TAPS, hz / TICK_HZ, 55) for hz in (60, 32, 17))
_OFF_HZ, _SIDE = np.abs(tuner.BINS_HZ), np.sign(tuner.BINS_HZ)
_BESIDE = np.flatnonzero((_OFF_HZ >= 15) & (_OFF_HZ <= 40))[::2]
# The signal's own power; then the upper side's less the lower's, near it and further off.
_BANDS = np.array(
    [
        _OFF_HZ < 14,
        _SIDE * ((_OFF_HZ >= 20) & (_OFF_HZ < 38)),
        _SIDE * ((_OFF_HZ >= 38) & (_OFF_HZ < 70)),
    ]
)
_TURNS = -2j * np.pi / TICK_HZ * np.arange(1, FRAME + 1)
_AROUND = np.arange(FRAME)[:, None] + np.arange(2 * REACH + 1)
_RISE = np.pad([-1.0] * 3 + [1.0] * 3, (REACH - 3, REACH - 2))


class Frame(NamedTuple):
    samples: Array
    noise: Array  # the variance to assume for each sample
    power: Array  # what a signal that started at each sample would have
    rise: Array  # the power of the next three samples less that of the last three, over the noise
    freq_hz: float
    floor: float  # the band noise in one sample, before the filter
    passed: float  # the share of it that the filter lets through


class Selectivity:
    """Chooses the filter. A wide one keeps the edges, so it narrows only for a neighbour.

    Keying sidebands are the same on both sides of a carrier; what is lopsided is someone else.
    """

    def __init__(self) -> None:
        self._freq_hz = self._own = 0.0
        self._near = self._far = 0.0  # over 1 while a neighbour is heard, and for 2 s after

    def taps(self, freq_hz: float, spectrum: Array, floor: float) -> Array:
        own, near, far = (np.abs(_BANDS @ spectrum) / tuner.SIZE).tolist()
        if abs(freq_hz - self._freq_hz) > 5:  # another station, with other neighbours
            self._own = self._near = self._far = 0.0
        self._freq_hz = freq_hz
        self._own = max(own, 0.93 * self._own)
        self._near = max(0.94 * self._near, min(3, near / (0.3 * floor + 0.25 * self._own)))
        self._far = max(0.94 * self._far, min(3, far / (0.3 * floor + 0.05 * self._own)))
        return _NARROW if self._near > 1 else _MEDIUM if self._far > 1 else _WIDE


class Front:
    """Each frame comes out DELAY ticks after it went in."""

    def __init__(self, reach_hz: float) -> None:
        self._floor = NoiseFloor(FRAME, round(DELAY / FRAME))
        self._tuner = tuner.Tuner(reach_hz)
        self._selectivity = Selectivity()
        self._raw = np.zeros(TUNING_DELAY + FRAME, np.complex128)
        self._tuned = np.zeros(FRAME + 2 * REACH + TAPS - 1, np.complex128)
        self._phasor = 1 + 0j
        self._clutter = deque([0.0] * 3, 3)  # delays it until its samples come out
        self._echo = 0.0

    def process(self, samples: Array) -> Frame:
        self._raw = raw = np.concatenate((self._raw[FRAME:], samples))
        floor = self._floor.step(raw)
        freq_hz, spectrum = self._tuner.step(raw[-tuner.WINDOW :], floor)
        phasors = self._phasor * np.exp(freq_hz * _TURNS)
        self._phasor = phasors[-1] / abs(phasors[-1])
        self._tuned = np.concatenate((self._tuned[FRAME:], raw[:FRAME] * phasors))
        taps = self._selectivity.taps(freq_hz, spectrum, floor)
        filtered = np.convolve(self._tuned, taps, "valid")

        around = (np.abs(filtered) ** 2)[_AROUND]
        peak = around.max(axis=1)
        noise = np.maximum(DISTORTION * peak, self._least_noise(floor, spectrum, float(peak[0])))
        power = np.maximum(0.7 * peak - 0.5 * floor, 0.4 * floor)
        rise, passed = around @ _RISE / noise, float(taps @ taps)
        return Frame(filtered[REACH:-REACH], noise, power, rise, freq_hz, floor, passed)

    def _least_noise(self, floor: float, spectrum: Array, peak: float) -> float:
        middle = len(_BESIDE) // 2
        self._clutter.append(float(np.partition(spectrum[_BESIDE], middle)[middle]))
        self._echo = max(ECHO_KEPT * self._echo, ECHO * peak)
        return max(OPTIMISM * floor, CLUTTER * (self._clutter[0] - floor / 2), self._echo)
