"""Turns complex samples into the bytes of a headerless format."""

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.devices.sdr.detect import ENCODINGS


def pack(samples: Baseband, format: str) -> bytes:
    """The exact inverse of reading. Integers are rounded, and clipped at full scale."""
    stored = np.dtype(ENCODINGS[format])
    values = np.ascontiguousarray(samples, np.complex64).view(np.float32)
    if stored.kind != "f":
        half = 2 ** (8 * stored.itemsize - 1)
        values = np.clip(np.rint(values * half), -half, half - 1) + half * (stored.kind == "u")
    return values.astype(stored).tobytes()
