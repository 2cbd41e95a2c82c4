"""What the name of a recording tells about it. Loads no library."""

import re
from dataclasses import dataclass
from pathlib import PurePath

_BY_EXTENSION = {
    ".cu8": "cu8", ".cs8": "cs8", ".ci8": "cs8", ".cs16": "cs16", ".ci16": "cs16",
    ".cf32": "cf32", ".fc32": "cf32", ".cfile": "cf32",
}  # fmt: skip
_NUMBER = r"\d{1,12}(?:\.\d{1,9})?"
_PATTERNS = (
    # gqrx_20260301_120000_14070000_2400000_fc.raw
    r"gqrx_\d{8}_\d{6}_(?P<center>\d{1,12})_(?P<rate>\d{1,9})_(?P<floats>fc)",
    # SDR#: SDRSharp_20260301_120000Z_14070000Hz_IQ.wav. HDSDR ends in kHz_RF.wav.
    rf"_(?P<center>{_NUMBER})(?P<unit>[km]?)hz_(?:iq|rf)(?![a-z])",
    # SDR++: baseband_14070000Hz_12-00-00_01-03-2026.wav
    r"baseband_(?P<center>\d{1,12})hz_",
)
_UNITS = {"": 1.0, "k": 1e3, "m": 1e6}


@dataclass(frozen=True)
class Hints:
    format: str | None = None
    rate_hz: float | None = None
    center_hz: float | None = None


def hints(path: str) -> Hints | None:
    """None if the name is not that of an I/Q recording."""
    name = PurePath(path.lower())
    format = _BY_EXTENSION.get(name.suffix)
    for pattern in _PATTERNS:
        if found := re.search(pattern, name.name, re.ASCII):
            parts = found.groupdict()
            return Hints(
                format or ("cf32" if "floats" in parts else None),
                float(parts["rate"]) if "rate" in parts else None,
                float(parts["center"]) * _UNITS[parts.get("unit", "")],
            )
    return Hints(format) if format else None
