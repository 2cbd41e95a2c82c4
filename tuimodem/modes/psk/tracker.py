"""Follows one signal in timing and frequency, and takes one sample of each of its symbols."""

import math
from collections import deque

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.psk import pulse
from tuimodem.modes.psk.pulse import AFTER, BEFORE, BLOCK, BLOCK_SYMBOLS, PHASES, SYMBOL, Tape

CURVATURE = 4.0  # of the fit against timing in symbols: 3.3 for random bits, 6.8 for idling
START_ERROR = 0.08  # symbols, as the search leaves it
CLOCK_ERROR = 1.5e-3  # how far sound cards are expected to be off
MAX_CLOCK_ERROR = 1e-2  # the worst are 7e-3 off
TIMING_WANDER = 1e-5  # variance added in each block
CLOCK_WANDER = 1e-11
KEPT_INSTANTS = 128


@kernel
def _sample(
    samples: Baseband, instants: Array, freq: float, phase: float, taps: Array, out: Array
) -> None:
    """Runs for each symbol: the filter's output and its derivative, turned to zero frequency."""
    step = -2 * np.pi * freq / SYMBOL
    turn = complex(np.cos(step), np.sin(step))
    for k in range(len(instants)):
        start, row = divmod(int(instants[k] * PHASES), PHASES)
        angle = step * (start - BEFORE - instants[0]) - phase
        mixer, value, slope = complex(np.cos(angle), np.sin(angle)), 0j, 0j
        for n in range(BEFORE + AFTER):
            mixed = samples[start + n] * mixer
            value += mixed * taps[0, row, n]
            slope += mixed * taps[1, row, n]
            mixer *= turn
        out[k, 0], out[k, 1] = value, slope


class Tracker:
    """A mixer, and a Kalman filter for the instant of the next symbol and the length of one."""

    _taps = np.array((pulse.TAPS, pulse.SLOPE_TAPS))

    def __init__(self, freq: float, instant: float) -> None:
        self.freq = freq  # cycles per symbol
        self.instants: deque[float] = deque(maxlen=KEPT_INSTANTS)  # in samples
        self._next = instant
        self._phase = 0.0
        self.forget_clock()

    def forget_clock(self) -> None:
        self._stretch = 0.0  # how much longer than nominal a symbol is
        self._covariance = START_ERROR**2, 0.0, CLOCK_ERROR**2  # of timing and stretch

    @property
    def clock_ppm(self) -> float | None:
        """Positive if the sender's clock is the faster. None until it is known to 200 ppm."""
        return -1e6 * self._stretch if self._covariance[2] < 200e-6**2 else None

    def sample(self, tape: Tape, block: int) -> Array:
        """A row for each symbol that peaks in `block`: its value, and its slope against timing."""
        period = SYMBOL * (1 + self._stretch)
        count = math.ceil(((block + 1) * BLOCK - self._next) / period)
        instants = self._next + period * np.arange(count)
        first = math.floor(self._next)
        samples = tape.cut(first - BEFORE, (block + 1) * BLOCK + AFTER)
        out = np.empty((count, 2), np.complex128)
        _sample(samples, instants - first, self.freq, self._phase, self._taps, out)
        self.instants.extend(instants.tolist())
        self._move(count * period)
        return out

    def correct(self, lean: float, level: float) -> None:
        """Take a block's slope of the fit against timing and its signal level, over the noise."""
        gradient, information = 2 * lean, 2 * CURVATURE * BLOCK_SYMBOLS * level
        tt, ts, ss = self._covariance
        share = 1 / (1 + information * tt)
        tt, ts, ss = tt * share, ts * share, ss - information * share * ts * ts
        self._move(SYMBOL * min(0.1, max(-0.1, tt * gradient)))
        self._stretch = min(MAX_CLOCK_ERROR, max(-MAX_CLOCK_ERROR, self._stretch + ts * gradient))
        n = BLOCK_SYMBOLS
        tt, ts = tt + 2 * n * ts + n * n * ss, ts + n * ss
        self._covariance = tt + TIMING_WANDER, ts, ss + CLOCK_WANDER

    def _move(self, samples: float) -> None:
        self._next += samples
        self._phase = (self._phase + 2 * np.pi * self.freq * samples / SYMBOL) % (2 * np.pi)
