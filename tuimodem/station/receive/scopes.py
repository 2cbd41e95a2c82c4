"""Packs a receiver's readings, and the input, for the screen's panels."""

import numpy as np

from tuimodem.arrays import Array, Audio
from tuimodem.modes.base import Readings
from tuimodem.station.events import Scopes

INPUT_POINTS = 200
INPUT_S = 0.025
CLIPPED = 0.99


def scopes(readings: Readings, audio: Audio, rate_hz: float) -> Scopes:
    """`audio` is what has come in since the last time."""
    peak = float(np.abs(audio).max(initial=0))
    shown = audio[-round(INPUT_S * rate_hz) :]
    shown = shown[:: max(1, len(shown) // INPUT_POINTS)]
    vector = readings.vector
    return Scopes(
        freq_hz=float(readings.freq_hz),
        snr_db=None if readings.snr_db is None else float(readings.snr_db),
        quality=float(readings.quality),
        locked=bool(readings.locked),
        details={name: float(value) for name, value in readings.details.items()},
        vector=_points(None if vector is None else np.column_stack((vector.real, vector.imag))),
        eye=[] if readings.eye is None else [_points(sweep) for sweep in readings.eye],
        sync=_points(readings.sync),
        trace=_points(readings.trace),
        input=_points(shown / (peak or 1)),
        level_dbfs=float(20 * np.log10(max(peak, 1e-6))),
        clipping=bool(np.count_nonzero(np.abs(audio) >= CLIPPED) > len(audio) / 1000),
    )


def _points(values: "Array | None") -> bytes:
    if values is None:
        return b""
    return bytes(np.clip(np.nan_to_num(values) * 100, -127, 127).astype(np.int8).tobytes())
