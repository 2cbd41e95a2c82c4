"""Follows a carrier's phase, for synchronous AM and the stereo pilot."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel

DAMPING = 0.707
PREFILTER = 8.0  # times the natural frequency: keeps the programme out of the phase detector


@kernel
def _follow(samples: Baseband, natural: float, limit: float, state: Array, out: Baseband) -> None:
    """Runs at the input rate. Frequencies are in radians per sample."""
    phase, step, seen = state[0], state[1], complex(state[2], state[3])
    for n in range(len(samples)):
        carrier = complex(math.cos(phase), math.sin(phase))
        seen += PREFILTER * natural * (samples[n] * carrier.conjugate() - seen)
        error = math.atan2(seen.imag, seen.real)
        step = min(limit, max(-limit, step + natural * natural * error))
        phase += step + 2 * DAMPING * natural * error
        out[n] = carrier
    state[0], state[1], state[2], state[3] = phase % (2 * np.pi), step, seen.real, seen.imag


class Pll:
    """A second-order loop around zero. Its detector is an arctangent, so level does not matter."""

    def __init__(self, rate_hz: float, natural_hz: float, range_hz: float) -> None:
        self._natural = 2 * np.pi * natural_hz / rate_hz
        self._limit = 2 * np.pi * range_hz / rate_hz
        self._state = np.zeros(4)

    def process(self, samples: Baseband) -> Baseband:
        """The carrier alone, with a magnitude of 1."""
        out = np.empty(len(samples), np.complex64)
        _follow(samples, self._natural, self._limit, self._state, out)
        return out
