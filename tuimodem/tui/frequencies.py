"""Where each mode is usually found. Band plans differ by region; these are the common habits."""

from typing import NamedTuple


class Usual(NamedTuple):
    name: str
    dial_hz: float
    demod: str
    mode: str


_PSK_KHZ = {"160m": 1838, "80m": 3580, "40m": 7040, "40m Americas": 7070, "30m": 10142,
            "20m": 14070, "17m": 18097, "15m": 21070, "12m": 24920, "10m": 28120,
            "6m": 50290}  # fmt: skip
_RTTY_KHZ = {"80m": 3590, "40m": 7043, "40m Americas": 7080, "30m": 10143, "20m": 14083,
             "17m": 18105, "15m": 21080, "12m": 24925, "10m": 28080}  # fmt: skip
_CW_KHZ = {"160m": 1820, "80m": 3530, "40m": 7025, "30m": 10115, "20m": 14025, "20m beacons": 14099,
           "17m": 18080, "15m": 21025, "12m": 24900, "10m": 28025}  # fmt: skip
_APRS_KHZ = {"North America": 144_390, "Europe and Africa": 144_800, "Australia": 145_175,
             "New Zealand": 144_575, "Japan": 144_660, "ISS": 145_825}  # fmt: skip

USUAL = tuple(
    Usual(f"{kind} {place}", 1000.0 * khz, demod, mode)
    for kind, demod, mode, table in (
        ("PSK", "usb", "bpsk31", _PSK_KHZ),
        ("RTTY", "usb", "rtty", _RTTY_KHZ),
        ("CW", "usb", "cw", _CW_KHZ),
        ("APRS", "nfm", "packet1200", _APRS_KHZ),
        ("APRS", "usb", "packet300", {"30m": 10147.6}),
    )
    for place, khz in table.items()
)
