"""Prepares the channel for the search: tuned, narrowed, and with each sample's noise known."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.filters import lowpass
from tuimodem.modes.cw import tuner
from tuimodem.modes.cw.hypothesis import TICK_HZ

FRAME = 20  # ticks that are handled at once
TAPS = lowpass(29, 33 / TICK_HZ, 55)  # flat to the 21 Hz of dots at 50 wpm; shut from 45 Hz
TUNING_DELAY = tuner.WINDOW // 2 + tuner.LAG * FRAME - FRAME // 2
PEAK_REACH = FRAME
DELAY = TUNING_DELAY + len(TAPS) // 2 + PEAK_REACH

DISTORTION = 0.3
ECHO, ECHO_DECAY = 0.003, 0.85
SILENCE = 1e-24

NOISE_FRAMES = 8
NOISE_QUANTILE = 0.25


def _noise_probes() -> Array:
    """Short tones, at two times and eleven frequencies, that each read unit noise as power 1."""
    taper = np.hanning(FRAME + 2)[1:-1]
    tones = np.exp(2j * np.pi / TICK_HZ * np.outer(np.arange(-5, 6) * 12.5, np.arange(FRAME)))
    probes = tones * taper / np.sqrt(np.sum(taper**2))
    return np.vstack([np.pad(probes, ((0, 0), (n, FRAME // 2 - n))) for n in (0, FRAME // 2)])


_PROBES = _noise_probes()
_STEPS = 2j * np.pi / TICK_HZ * np.arange(1, FRAME + 1)
_AROUND = np.arange(FRAME)[:, None] + np.arange(2 * PEAK_REACH + 1)


@dataclass(frozen=True, slots=True)
class Frame:
    samples: Array
    noise: Array  # the variance to assume for each sample
    peak: Array  # the power that a signal starting at each sample would have
    freq_hz: float
    floor: float  # the band noise in one sample, before the narrow filter


class Front:
    """Each frame comes out DELAY ticks after it went in."""

    def __init__(self, reach_hz: float) -> None:
        self._tuner = tuner.Tuner(reach_hz)
        self._raw = np.zeros(TUNING_DELAY + FRAME, np.complex128)
        self._tuned = np.zeros(FRAME + 2 * PEAK_REACH + len(TAPS) - 1, np.complex128)
        self._cells = np.zeros(NOISE_FRAMES * len(_PROBES))
        self._floors = deque([SILENCE] * (NOISE_FRAMES + 1), NOISE_FRAMES + 1)
        self._phasor = 1 + 0j
        self._echo = 0.0

    def process(self, samples: Array) -> Frame:
        self._raw = raw = np.concatenate((self._raw[FRAME:], samples))
        floor = self._measure_floor()
        freq_hz = self._tuner.step(raw[-tuner.WINDOW :], floor)
        phasors = self._phasor * np.exp(-freq_hz * _STEPS)
        self._phasor = phasors[-1] / abs(phasors[-1])
        self._tuned = np.concatenate((self._tuned[FRAME:], raw[:FRAME] * phasors))
        narrow = np.convolve(self._tuned, TAPS, "valid")
        peak = (np.abs(narrow) ** 2)[_AROUND].max(axis=1)
        self._echo = max(ECHO_DECAY * self._echo, ECHO * peak[0])
        noise = np.maximum(DISTORTION * peak, max(floor, self._echo))
        power = np.maximum(0.7 * peak - 0.5 * floor, 0.4 * floor)
        return Frame(narrow[PEAK_REACH:-PEAK_REACH], noise, power, freq_hz, floor)

    def _measure_floor(self) -> float:
        cells = np.abs(_PROBES @ self._raw[-_PROBES.shape[1] :]) ** 2
        self._cells = np.concatenate((self._cells[len(cells) :], cells))
        rank = round(NOISE_QUANTILE * len(self._cells))
        quantile = float(np.partition(self._cells, rank)[rank])
        self._floors.append(max(SILENCE, quantile / -np.log(1 - NOISE_QUANTILE)))
        return max(self._floors[0], self._floors[-1]) * 0.85
