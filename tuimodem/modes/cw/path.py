"""The carrier's complex gain, as a Kalman filter that is updated while the key is down.

The gain moves like a damped pendulum shaken by noise: g'' = -w^2 g - 2 DAMPING w g' + noise.
That is close to the Gaussian Doppler spectrum of the ionosphere, and takes in a small mistuning.
"""

import math

import numpy as np

from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw.hypothesis import TICK_HZ, Hypothesis

# Each kind of path: w, from the RMS Doppler shift in hertz. On the last, the phase is also lost
# between elements, as from a transmitter that keys its oscillator.
PATHS = 2 * np.pi / TICK_HZ * np.array([0.04, 0.3, 1.3, 0.8])
FADING, INCOHERENT = 1, 3
DAMPING = 0.4
POWER_STEP = 1 / (1.5 * TICK_HZ)  # the mean power follows the last 1.5 s of key-down
# Without its phase, an element's gain lies on a ring: this often, with this relative variance.
RING_CHANCE, RING_VAR = 0.9, 0.06


@kernel
def forget_gain(h: Hypothesis) -> None:
    h.gain = h.slope = 0
    h.gain_var, h.cross_var, h.slope_var = h.power, 0, h.power * PATHS[h.path] ** 2


@kernel
def predict_gain(h: Hypothesis) -> None:
    """Move on by a tick: first the gain by the slope, then the slope by the gain."""
    w = PATHS[h.path]
    pull, kept = w * w, 1 - 2 * DAMPING * w
    h.gain += h.slope
    h.gain_var += 2 * h.cross_var + h.slope_var
    cross = h.cross_var + h.slope_var
    h.slope = kept * h.slope - pull * h.gain
    h.slope_var = kept * kept * h.slope_var - 2 * kept * pull * cross + pull * pull * h.gain_var
    h.slope_var += 4 * DAMPING * w * pull * h.power
    h.cross_var = kept * cross - pull * h.gain_var


@kernel
def squared(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@kernel
def observe_gain(h: Hypothesis, sample: complex, noise: float) -> float:
    """Learn from a key-down sample. Returns how many times likelier it is than as noise."""
    error = sample - h.gain
    precision = 1 / (h.gain_var + noise)
    h.gain += h.gain_var * precision * error
    h.slope += h.cross_var * precision * error
    h.slope_var -= h.cross_var * h.cross_var * precision
    kept = noise * precision
    h.cross_var *= kept
    h.gain_var *= kept
    h.power += POWER_STEP * (squared(h.gain) + h.gain_var - h.power)
    surprise = squared(sample) / noise - squared(error) * precision
    return float(kept * math.exp(max(surprise, -30.0)))


@kernel
def steadiness(h: Hypothesis) -> float:
    """How much likelier an element is if only its phase was unknown, and not its strength too."""
    ratio = min(squared(h.gain) / h.power, 4.0)
    var = RING_VAR + h.gain_var / h.power / 2
    ring = math.exp(ratio - (math.sqrt(ratio) - 1) ** 2 / (2 * var)) / math.sqrt(8 * math.pi * var)
    return 1 - RING_CHANCE + RING_CHANCE * ring / max(0.5, math.sqrt(ratio))


@kernel
def blend_gains(h: Hypothesis, other: Hypothesis, share: float) -> None:
    """Give `h` the mean and covariance of a mixture in which `other` has `share`."""
    apart = other.gain - h.gain
    h.gain += share * apart
    h.slope += share * (other.slope - h.slope)
    h.gain_var += share * (other.gain_var - h.gain_var + (1 - share) * squared(apart))
    h.cross_var += share * (other.cross_var - h.cross_var)
    h.slope_var += share * (other.slope_var - h.slope_var)
    h.power += share * (other.power - h.power)
