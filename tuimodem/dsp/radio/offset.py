"""Takes out the constant that a tuner adds to its samples: the spike in the middle of a capture."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband

MEMORY_S = 2.0  # the notch is then a tenth of a hertz wide


class _Average:
    """The mean of everything so far, and later of about the last MEMORY_S."""

    def __init__(self, rate_hz: float) -> None:
        self._memory = MEMORY_S * rate_hz
        self._sums: Array = np.zeros(1)
        self._weight = 0.0

    def update(self, *quantities: Array) -> Array:
        count = len(quantities[0])
        kept = math.exp(-count / self._memory)
        self._sums = kept * self._sums + np.array([quantity.sum() for quantity in quantities])
        self._weight = kept * self._weight + count
        return np.asarray(self._sums / max(self._weight, 1.0))


class MeanRemover:
    """Takes the constant to be the mean, which is right unless a carrier lies on the spike."""

    def __init__(self, rate_hz: float) -> None:
        self._average = _Average(rate_hz)

    def process(self, samples: Baseband) -> Baseband:
        return samples - np.complex64(self._average.update(samples)[0])


class CircleCenterer:
    """For FM on top of the spike: takes the constant to be the centre of the signal's circle.

    On a circle around c, |z|^2 = 2 Re(z conj c) + constant, so least squares gives c (Kasa's fit).
    On noise alone the same fit gives the mean.
    """

    def __init__(self, rate_hz: float) -> None:
        self._average = _Average(rate_hz)

    def process(self, samples: Baseband) -> Baseband:
        x, y = samples.real.astype(np.float64), samples.imag.astype(np.float64)
        power = x * x + y * y
        mx, my, xx, xy, yy, xp, yp = self._average.update(
            x, y, x * x, x * y, y * y, x * power, y * power
        )
        spread = [[xx - mx * mx, xy - mx * my], [xy - mx * my, yy - my * my]]
        pull = [xp - mx * (xx + yy), yp - my * (xx + yy)]
        center = np.linalg.lstsq(spread, pull)[0] / 2
        return samples - np.complex64(complex(*center))
