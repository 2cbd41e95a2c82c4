"""The receive filter, and the stretch of recent samples that it is slid over."""

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.filters import lowpass

SYMBOL = 8  # samples
BLOCK_SYMBOLS = 8  # the receiver works in blocks of its own, however its input is cut
BLOCK = BLOCK_SYMBOLS * SYMBOL
BEFORE, AFTER = 3 * SYMBOL, 5 * SYMBOL  # the filter's reach around a symbol's peak, in samples
PHASES = 16  # a symbol's instant is rounded to this fraction of a sample
USABLE = 0.4 * SYMBOL  # cycles per symbol, on either side of zero, that arrive intact
SILENCE = 1e-24  # a power far below any signal, which keeps ratios finite

# The matched filter leaves 1/6 of each neighbour and colours the noise alike. That factors as
# (1 + ECHO / z)(1 + ECHO z). With the second factor divided out the noise is white, and the
# filter gives h (a[k] + ECHO a[k-1]) for symbols a on a path of gain h.
ECHO = 3 - 8**0.5


def _whitened_matched_filter() -> Array:
    fine = SYMBOL * PHASES
    t = np.arange(-(BEFORE + 1) * PHASES, (AFTER + 1) * PHASES) / fine
    later = np.arange(4)
    shape = (-ECHO) ** later @ np.cos(np.pi / 2 * np.clip(t - later[:, None], -1, 1)) ** 2
    # The pulse's sidelobes hold 0.05 % of its energy, and would let strong neighbours in.
    shape = np.convolve(shape, lowpass(5 * fine + 1, 1.1 / fine, 55), "same")
    return np.asarray(shape * (1 + ECHO) * PHASES / shape.sum())


def _polyphase(shape: Array) -> Array:
    return shape.take(PHASES * np.arange(1, BEFORE + AFTER + 1) - np.arange(PHASES)[:, None])


_SHAPE = _whitened_matched_filter()
TAPS = _polyphase(_SHAPE)  # row p is for a peak p / PHASES of a sample after tap BEFORE
SLOPE_TAPS = _polyphase(-np.gradient(_SHAPE) * SYMBOL * PHASES)  # d(output) / d(symbols later)


class Tape:
    """The latest samples, addressed by their number in the stream. Before it, all is silent."""

    def __init__(self, kept_blocks: int) -> None:
        self._kept = (kept_blocks + 1) * BLOCK
        self._samples: Baseband = np.zeros(self._kept, np.complex64)
        self.end = 0

    def append(self, samples: Baseband) -> None:
        self._samples = np.concatenate((self._samples, samples), dtype=np.complex64)
        self.end += len(samples)

    def forget(self, block: int) -> None:
        """Keep only what is needed to go back `kept_blocks` from `block`."""
        self._samples = self.cut(block * BLOCK - self._kept, self.end)

    def cut(self, start: int, stop: int) -> Baseband:
        first = self.end - len(self._samples)
        return self._samples[start - first : stop - first]

    def around(self, block: int) -> Baseband:
        """A block with the filter's reach on either side."""
        return self.cut(block * BLOCK - BEFORE, (block + 1) * BLOCK + AFTER)
