"""Finds the carrier's frequency, moment by moment, with half a second of hindsight."""

from collections import deque

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.cw.hypothesis import TICK_HZ

WINDOW = 112  # ticks in one spectrum
LAG = 4  # spectra that are seen after the one being decided
SIZE = 400
BIN_HZ = TICK_HZ / SIZE
POOL = 8  # bins that share one value of the mask
SATURATION = 12.0  # the score of any strong carrier; noise scores 1
STEP_COST, JUMP_COST = 1.5, 25.0  # in score, to move by a bin and to move anywhere
MASK_HZ, MASK_SLOPE = 11.0, 2.3  # flat this far from a carrier, then falling as its sidebands do
HALF_SCORE_HZ = 25.0  # a signal this far from where the user tuned counts half
SMOOTHING = 0.96  # of the scores from which the exact frequency is read

_TAPER = np.hanning(WINDOW + 2)[1:-1]
_TAPER /= np.sqrt(np.sum(_TAPER**2))
BINS_HZ = np.fft.fftfreq(SIZE, 1 / TICK_HZ)


class Tuner:
    """A Viterbi search over frequency: drifting is cheap, and jumping to another station dear.

    Scores saturate, so a strong neighbour pulls no harder than a fair signal, and each signal
    masks its own keying sidebands.
    """

    def __init__(self, reach_hz: float) -> None:
        self._bins = np.arange(-round(reach_hz / BIN_HZ), round(reach_hz / BIN_HZ) + 1)
        self._hz = self._bins * BIN_HZ
        apart_hz = np.abs(BINS_HZ.reshape(-1, POOL).mean(axis=1)[:, None] - self._hz)
        self._skirt = np.minimum(1, (MASK_HZ / (apart_hz + 1e-9)) ** MASK_SLOPE) / SATURATION
        self._favour = 1 / (1 + (self._hz / HALF_SCORE_HZ) ** 2)
        self._totals = -0.1 * np.abs(self._hz)
        self._history: deque[Array] = deque(maxlen=LAG)
        self._spectra: deque[Array] = deque(maxlen=LAG)
        self._mean = np.zeros(len(self._bins))

    def step(self, samples: Array, noise: float) -> tuple[float, Array]:
        """Take the newest WINDOW samples, and decide on those of LAG steps ago.

        Returns the carrier's frequency, and the power spectrum with the carrier moved to bin 0.
        """
        power = np.abs(np.fft.fft(samples * _TAPER, SIZE)) ** 2
        self._spectra.append(power)
        mask = (power.reshape(-1, POOL).max(axis=1)[:, None] * self._skirt).max(axis=0)
        scores = power[self._bins] / (noise + mask)
        self._mean = SMOOTHING * self._mean + scores
        freq_hz = self._refine(self._trace_back(self._extend(scores)))
        shift = round(freq_hz / BIN_HZ)
        return freq_hz, np.concatenate((self._spectra[0][shift:], self._spectra[0][:shift]))

    def _extend(self, scores: Array) -> int:
        """One step of the Viterbi search. Returns the best bin, whose total is kept at 0."""
        before = self._totals
        self._history.append(before)
        totals = np.maximum(before, -JUMP_COST)
        stepped = before - STEP_COST
        np.maximum(totals[1:], stepped[:-1], out=totals[1:])
        np.maximum(totals[:-1], stepped[1:], out=totals[:-1])
        totals += (np.maximum(scores, 1) - 1) * self._favour
        best = int(totals.argmax())
        self._totals = totals - totals[best]
        return best

    def _trace_back(self, index: int) -> int:
        for totals in reversed(self._history):
            ways = [(totals[index], index), (-JUMP_COST, -1)]
            ways += [
                (totals[i] - STEP_COST, i) for i in (index - 1, index + 1) if 0 <= i < len(totals)
            ]
            index = max(ways)[1]
            if index < 0:
                index = int(totals.argmax())
        return index

    def _refine(self, index: int) -> float:
        """The top of the parabola through the nearest peak of the mean scores."""
        low = max(1, index - 2)
        index = low + int(self._mean[low : min(index + 3, len(self._mean) - 1)].argmax())
        left, middle, right = self._mean[index - 1 : index + 2].tolist()
        bend = 2 * middle - left - right
        shift = min(1, max(-1, (right - left) / (2 * bend))) if bend > 0 else 0
        return float(self._hz[index] + shift * BIN_HZ)
