"""The audio spectrum behind the waterfall, and the signals that stand out of it."""

import numpy as np

from tuimodem.arrays import Array, Audio

BIN_HZ = 3.90625  # 1024 bins up to 4 kHz, from a quarter of a second of audio
TOP_HZ = 4000.0
VOICE_BAND_HZ = (400, 2600)  # every receiver passes this, so the floor is measured here
DEPTH_DB = 70.0  # the floor of a noiseless recording is put this far under its peak
PEAK_DB = 4.0


class Spectrum:
    def __init__(self, rate_hz: float) -> None:
        self.size = round(rate_hz / BIN_HZ)
        self.bin_hz = rate_hz / self.size
        self._bins = min(round(TOP_HZ / BIN_HZ), self.size // 2)
        self._window = np.kaiser(self.size, 8.0).astype(np.float32)
        self._power: Array = np.zeros(self._bins)
        self._average: Array = np.zeros(self._bins)  # over about two seconds
        self._floor_db: float | None = None

    def row_db(self, audio: Audio) -> Array:
        """Each bin's height over the noise floor in the newest `size` samples of `audio`."""
        audio = np.pad(audio[-self.size :], (max(0, self.size - len(audio)), 0))
        power = np.abs(np.fft.rfft(audio * self._window)[: self._bins]).astype(np.float64) ** 2
        if not power.any():
            return np.zeros(self._bins)
        self._power = (self._power + power) / 2  # calms the speckle of noise
        self._average += 0.05 * (power - self._average)
        level_db = 10 * np.log10(self._power + 1e-30)
        low, high = (round(edge_hz / self.bin_hz) for edge_hz in VOICE_BAND_HZ)
        floor_db = max(float(np.percentile(level_db[low:high], 40)), level_db.max() - DEPTH_DB)
        if self._floor_db is None or abs(floor_db - self._floor_db) > 10:
            self._floor_db = floor_db
        self._floor_db += 0.2 * (floor_db - self._floor_db)
        return np.asarray(level_db - self._floor_db)

    def centers_hz(self, width_hz: float) -> list[float]:
        """The middle of everything about `width_hz` wide that has lately stood over the noise."""
        half = min(max(2, round(0.6 * width_hz / self.bin_hz)), self._bins // 4)
        average = self._average.copy()
        floor = max(np.median(average), average.max() * 10 ** (-DEPTH_DB / 10))
        spread = np.convolve(average, np.ones(2 * half + 1) / (2 * half + 1), "same")
        centers = []
        for peak in np.flatnonzero(spread > floor * 10 ** (PEAK_DB / 10)).tolist():
            around = max(0, peak - 2 * half)
            if around + spread[around : peak + 2 * half + 1].argmax() == peak:
                bins = np.arange(max(0, peak - half), min(self._bins, peak + half + 1))
                excess = np.maximum(0, average[bins] - floor)
                centers.append(float(self.bin_hz * (bins * excess).sum() / excess.sum()))
        return centers
