"""Carrier detect: is somebody sending packet now? It goes by the eye, never by loudness."""

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel

MEAN_STEP = 1 / 16
# A bit is doubtful below half the mean size. That is 31 % of bits in noise and about 10 % in a
# weak frame; the scores are the logarithms of those odds.
DOUBTFUL = 0.5
FIRM_SCORE, DOUBTFUL_SCORE = 0.27, -1.15
CERTAIN = 13.0


@kernel
def _score(soft: Array, longest_run: int, states: Array) -> None:
    """Page's cumulative sum in each lane. One that reaches CERTAIN holds until it is spent."""
    for lane in range(len(states)):
        mean, score, run, last, held = states[lane]
        for k in range(len(soft)):
            value = soft[k, lane]
            run = run * (value * last >= 0) + 1
            firm = (abs(value) > DOUBTFUL * mean) & (run <= longest_run)
            score = min(CERTAIN, max(0.0, score + (FIRM_SCORE if firm else DOUBTFUL_SCORE)))
            held = 1.0 if score >= CERTAIN else held * (score > 0)
            mean += MEAN_STEP * (abs(value) + 1e-9 - mean)
            last = value
        for n, kept in enumerate((mean, score, run, last, held)):
            states[lane, n] = kept


class CarrierDetect:
    """Watches the first `lanes` columns of the soft bits."""

    def __init__(self, lanes: int, scrambled: bool) -> None:
        # A flag holds one level for seven bits; a scrambler seldom does for twenty.
        self._longest_run = 20 if scrambled else 7
        self._states = np.zeros((lanes, 5))

    def process(self, soft: Array) -> None:
        _score(soft, self._longest_run, self._states)

    @property
    def locked(self) -> bool:
        return bool(self._states[:, 4].any())

    @property
    def quality(self) -> float:
        """0 to 100; noise stays low."""
        return float(100 * (self._states[:, 1].max() / CERTAIN) ** 2)
