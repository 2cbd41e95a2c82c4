"""Many short filters on one input: the front end of both kinds of packet receiver."""

from collections.abc import Callable

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel

SAMPLES_PER_BIT = 4
REACH_BITS = 3  # of each filter, on either side


def taps_for(response: Callable[[Array], Array]) -> Array:
    """Taps for each row of gains that `response` gives for frequencies in units of the baud."""
    reach = REACH_BITS * SAMPLES_PER_BIT
    impulses = np.fft.ifft(response(np.fft.fftfreq(256, 1 / SAMPLES_PER_BIT)))
    return np.asarray(impulses[:, np.arange(-reach, reach + 1)] * np.kaiser(2 * reach + 1, 2))


@kernel
def _filter(values: Array, stride: int, taps: Array, out: Array) -> None:
    """Runs four times a bit. `taps` has a row for each column of `out`."""
    columns, length = taps.shape
    for n in range(len(out)):
        window = values[n * stride : n * stride + length]
        for column in range(columns):
            row = taps[column]
            total = np.float32(0)
            for j in range(length):
                total += window[j] * row[j]
            out[n, column] = total


class FilterBank:
    """Correlates the input with each row of `taps`, whose middle stands at the output's time.

    Real taps take real samples. Complex taps take complex ones, and give two columns each: the
    real part and the imaginary.
    """

    def __init__(self, taps: Array) -> None:
        self._stride = 2 if np.iscomplexobj(taps) else 1
        self._held: Array = np.zeros(taps.shape[1] // 2 * self._stride, np.float32)
        if np.iscomplexobj(taps):
            taps = np.stack((taps, 1j * taps), axis=1).reshape(2 * len(taps), -1)
            taps = np.ascontiguousarray(taps, np.complex64).view(np.float32)
        self._taps = np.ascontiguousarray(taps, np.float32)

    def process(self, samples: Array) -> Array:
        values = samples.view(np.float32) if self._stride == 2 else samples
        held = np.concatenate((self._held, values))
        columns, length = self._taps.shape
        out = np.empty((max(0, (len(held) - length) // self._stride + 1), columns), np.float32)
        _filter(held, self._stride, self._taps, out)
        self._held = held[len(out) * self._stride :]
        return out
