"""The tuning displays, worked out only when someone looks."""

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.modes.rtty.tones import TICKS

POINTS = 256
SAMPLES = POINTS + 64  # the resonators settle in the first of them
RESONATOR_SHIFTS = 0.15  # half-width; the other tone leaks in by as much, which opens the ellipses
SWEEPS = 12


def crossed_ellipses(samples: Baseband, space_turn: float, mark_turn: float) -> Array:
    """Mark across and space up, each through a resonator, as on a terminal unit's tuning scope.

    The tones are in turns a sample. Mistuning tilts the ellipses, and a fading tone shrinks one.
    """
    half_width = RESONATOR_SHIFTS * abs(mark_turn - space_turn)
    detuning = np.fft.fftfreq(len(samples)) - np.array([[mark_turn], [space_turn]])
    rung = np.fft.ifft(np.fft.fft(samples) / (1 + 1j * detuning / half_width))[:, -POINTS:]
    # Any carrier draws the same figure; an irrational one fills in its outline.
    across, up = (rung * np.exp(1j * np.arange(POINTS))).real
    return np.asarray((across + 1j * up) / max(np.abs(rung).max(), 1e-30), np.complex64)


def eye(trace: Array, middles: list[float]) -> Array:
    """Two-bit sweeps of `trace` around the last bit centres, which are given as places in it."""
    inside = [round(middle) for middle in middles if TICKS <= middle < len(trace) - TICKS - 1]
    centres = np.array(inside[-SWEEPS:] or range(TICKS, (SWEEPS + 1) * TICKS, TICKS))
    return np.asarray(trace[centres[:, None] + np.arange(-TICKS, TICKS + 1)])


def sync(sweeps: Array) -> Array:
    """How wide the eye stands open across two bits: it peaks in the middle when in step."""
    opening = np.mean(sweeps**2, axis=0)
    return np.asarray(opening / max(opening.max(), 1e-30))
