"""What the screen's scopes show of a CW signal."""

from dataclasses import replace

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.base import Readings

POINTS, SWEEPS, SWEEP_POINTS, BARS = 256, 16, 32, 32
LONGEST_DOTS = 4  # the histogram's right edge


def with_scopes(readings: Readings, samples: Array, dot: float) -> Readings:
    """`samples` are the filtered carrier, and a dot lasts `dot` of them.

    The vector scope is the carrier and the trace its envelope. The eye is the envelope around each
    edge. The histogram counts the lengths between edges, and so has bars at one dot and at three.
    """
    width = max(1, round(dot / 3))
    carrier = np.convolve(samples, np.ones(width), "same")
    carrier /= np.abs(carrier).max() or 1.0
    envelope = 2 * np.abs(carrier) - 1
    edges = np.flatnonzero(np.diff(envelope > 0))
    sweeps = edges[-SWEEPS:, None] + np.linspace(-dot / 2, 3 * dot / 2, SWEEP_POINTS)
    bars = (np.diff(edges) * BARS / (LONGEST_DOTS * dot)).astype(int)
    counts = np.bincount(bars, minlength=BARS)[:BARS]
    return replace(
        readings,
        vector=carrier[-POINTS:],
        eye=np.interp(sweeps, np.arange(len(envelope)), envelope) if len(edges) else None,
        sync=counts / max(1, counts.max()),
        trace=envelope[::2][-POINTS:],
    )
