"""Frequency across the screen."""

import math
from functools import lru_cache
from typing import NamedTuple

MAX_ZOOM = 64
MIN_BINS = 48  # zooming stops when about this many of the station's bins fill the screen
EDGE = 0.08  # a zoomed view moves when the tuning comes within this share of its edge


class Axis(NamedTuple):
    low_hz: float
    high_hz: float
    width: int

    @property
    def cell_hz(self) -> float:
        return (self.high_hz - self.low_hz) / self.width

    def column(self, freq_hz: float) -> int:
        return math.floor((freq_hz - self.low_hz) / self.cell_hz)

    def freq_hz(self, column: int) -> float:
        return self.low_hz + (column + 0.5) * self.cell_hz

    def pool(self, levels: bytes, low_hz: float, bin_hz: float) -> list[int]:
        """Each column's strongest bin: a cell can be wider than a signal."""
        return [max(levels[bins] or b"\0") for bins in _bins(self, low_hz, bin_hz)]

    def ticks(self, spacing: int) -> list[float]:
        """Round frequencies at least `spacing` columns apart."""
        least_hz = spacing * self.cell_hz
        decade = 10 ** math.floor(math.log10(least_hz))
        step_hz = next(decade * n for n in (1, 2, 2.5, 5, 10) if decade * n >= least_hz)
        first, stop = math.ceil(self.low_hz / step_hz), math.ceil(self.high_hz / step_hz)
        return [n * step_hz for n in range(first, stop)]


@lru_cache(8)
def _bins(axis: Axis, low_hz: float, bin_hz: float) -> list[slice]:
    edges = [
        math.ceil((axis.low_hz + column * axis.cell_hz - low_hz) / bin_hz)
        for column in range(axis.width + 1)
    ]
    # Zoomed in so far that a cell holds no bin's centre, it shows the nearest bin.
    nearest = [round((axis.freq_hz(column) - low_hz) / bin_hz) for column in range(axis.width)]
    return [
        slice(max(start, 0), max(stop, 0)) if start < stop else slice(max(n, 0), max(n + 1, 0))
        for start, stop, n in zip(edges, edges[1:], nearest, strict=False)
    ]


class Viewport:
    """The part of a band that is on show. It holds still until the tuning nears its edge."""

    def __init__(self, usual_hz: tuple[float, float] = (-math.inf, math.inf)) -> None:
        self.zoom = 1.0  # 1 shows the usual part; below that, all there is
        self._usual_hz = usual_hz
        self._low_hz = math.inf

    def zoom_by(self, factor: float, bins: int) -> None:
        least = 1 if math.isinf(self._usual_hz[0]) else 0.5
        if least <= self.zoom * factor <= min(MAX_ZOOM, max(bins / MIN_BINS, self.zoom)):
            self.zoom, self._low_hz = self.zoom * factor, math.inf

    def axis(self, low_hz: float, high_hz: float, tuned_hz: float, width: int) -> Axis:
        start_hz, stop_hz = self._usual_hz
        usual_hz = min(stop_hz - start_hz, high_hz - low_hz)
        span_hz = min(usual_hz / self.zoom, high_hz - low_hz)
        if self.zoom == 1 and start_hz <= tuned_hz <= stop_hz:
            self._low_hz = start_hz
        elif not EDGE <= (tuned_hz - self._low_hz) / span_hz <= 1 - EDGE:
            self._low_hz = tuned_hz - span_hz / 2
        self._low_hz = max(low_hz, min(self._low_hz, high_hz - span_hz))
        return Axis(self._low_hz, self._low_hz + span_hz, max(width, 1))
