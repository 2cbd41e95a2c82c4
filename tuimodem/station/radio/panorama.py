"""The spectrum of the whole capture, for its waterfall and for the scanner."""

from __future__ import annotations

from collections import deque

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.station.events import WATERFALL_DB_PER_STEP, WaterfallRow

MAX_BINS = 4096
LEAST_FRAMES = 4  # in a tenth of a second, so that a narrow capture's noise is averaged too
FRAMES = 24  # averaged at most: noise then stays within 4 dB of its floor


class Panorama:
    """Only keeps the latest samples; nothing is computed until it is asked for."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._bins = min(MAX_BINS, 1 << int(np.log2(rate_hz / 10 / LEAST_FRAMES)))
        self.bin_hz = rate_hz / self._bins
        self._window = np.kaiser(self._bins, 9).astype(np.float32)  # side lobes at -66 dB
        self._blocks: deque[Baseband] = deque()
        self._count = 0

    @property
    def full(self) -> bool:
        return self._count >= FRAMES * self._bins

    def feed(self, samples: Baseband) -> None:
        self._blocks.append(samples)
        self._count += len(samples)
        while self._count - len(self._blocks[0]) >= FRAMES * self._bins:
            self._count -= len(self._blocks.popleft())

    def clear(self) -> None:
        self._blocks.clear()
        self._count = 0

    def heights_db(self) -> Array | None:
        """Each bin over the noise floor, from half the rate below the centre upward."""
        frames = min(FRAMES, self._count // self._bins)
        if not frames:
            return None
        samples = np.concatenate(self._blocks)[-frames * self._bins :]
        spectra = np.fft.fft((samples - samples.mean()).reshape(frames, -1) * self._window)
        power = np.fft.fftshift(np.mean(np.square(np.abs(spectra), dtype=np.float64), axis=0))
        levels_db = 10 * np.log10(power + 1e-30)
        return np.asarray(levels_db - np.median(levels_db))

    def row(self, center_hz: float) -> WaterfallRow | None:
        """A row from the samples since the last one."""
        if (heights_db := self.heights_db()) is None:
            return None
        self.clear()
        levels = np.clip(np.rint(heights_db / WATERFALL_DB_PER_STEP), 0, 255).astype(np.uint8)
        return WaterfallRow(levels.tobytes(), center_hz - self._rate_hz / 2, self.bin_hz, rf=True)
