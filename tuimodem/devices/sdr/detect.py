"""Tells I/Q sources from audio ones, before anything is opened. Loads no library."""

from tuimodem.devices.sdr.names import hints
from tuimodem.devices.source import SourceSpec

ENCODINGS = {"cu8": "u1", "cs8": "i1", "cs16": "<i2", "cf32": "<f4"}  # of I, and then of Q


def is_dongle(name: str) -> bool:
    return name.lower().partition(":")[0] == "rtlsdr"


def is_rtl_tcp(name: str) -> bool:
    return name.lower().startswith(("rtltcp:", "rtl_tcp:"))


def is_sigmf(name: str) -> bool:
    return name.lower().endswith((".sigmf", ".sigmf-meta", ".sigmf-data"))


def is_iq(spec: SourceSpec) -> bool:
    if spec.iq or is_dongle(spec.name) or is_rtl_tcp(spec.name):
        return True
    if spec.format:
        return spec.format in ENCODINGS
    return is_sigmf(spec.name) or hints(spec.name) is not None
