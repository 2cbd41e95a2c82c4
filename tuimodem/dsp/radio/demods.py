"""The table of demodulators. Loads no library."""

from dataclasses import dataclass
from typing import Literal

from tuimodem.errors import ModemError, suggestion

CW_PITCH_HZ = 700.0


@dataclass(frozen=True)
class Demod:
    """A passband is in audio hertz. AM and FM keep its upper edge on either side of the dial."""

    name: str
    detector: Literal["product", "envelope", "synchronous", "discriminator"]
    passband_hz: tuple[float, float]
    widest_hz: float  # the highest upper edge
    skirt_hz: float  # from the passband's edge to full rejection
    least_rate_hz: int = 8000  # of the channel; a discriminator needs room for its harmonics
    sideband: int = 0  # 1 upper, -1 lower, 0 both
    pitch_hz: float = 0.0  # where a carrier on the dial is heard
    deviation_hz: float = 0.0  # that of full loudness
    deemphasis_s: float = 0.0
    stereo: bool = False

    def offset_hz(self, audio_hz: float) -> float:
        """How far above the dial the signal lies that is heard at `audio_hz`."""
        return self.sideband * (audio_hz - self.pitch_hz)

    def edges_hz(self, passband_hz: tuple[float, float]) -> tuple[float, float]:
        """The lower and upper end of the channel, from the dial."""
        if not self.sideband:
            return -passband_hz[1], passband_hz[1]
        low_hz, high_hz = sorted(map(self.offset_hz, passband_hz))
        return low_hz, high_hz

    def check(self, passband_hz: tuple[float, float]) -> tuple[float, float]:
        low_hz, high_hz = passband_hz
        if not 0 <= low_hz <= high_hz - 50 <= self.widest_hz - 50:
            raise ModemError(
                f"{self.name} cannot pass {low_hz:g} to {high_hz:g} Hz; "
                f"give a passband at least 50 Hz wide between 0 and {self.widest_hz:g} Hz"
            )
        return float(low_hz), float(high_hz)


# A sideband's default is all that audio at 8000 Hz can hold. Narrow FM's de-emphasis turns over at
# 300 Hz; broadcast FM's lies between Europe's 50 us and America's 75, within 1.8 dB of either.
DEMODS = (
    Demod("usb", "product", (100, 3900), 20_000, 200, sideband=1),
    Demod("lsb", "product", (100, 3900), 20_000, 200, sideband=-1),
    Demod("cw", "product", (200, 1200), 20_000, 100, sideband=1, pitch_hz=CW_PITCH_HZ),
    Demod("am", "envelope", (0, 4500), 15_000, 500, 24_000),
    Demod("sam", "synchronous", (0, 4500), 15_000, 500, 16_000),
    Demod("nfm", "discriminator", (0, 6500), 20_000, 1500, 48_000,
          deviation_hz=2500, deemphasis_s=530e-6),
    Demod("wfm", "discriminator", (0, 100_000), 120_000, 20_000, 288_000,
          deviation_hz=75_000, deemphasis_s=61e-6, stereo=True),
)  # fmt: skip


def find_demod(name: str) -> Demod:
    """The demodulator called `name`, in any letter case."""
    known = {demod.name: demod for demod in DEMODS}
    if demod := known.get(name.strip().lower()):
        return demod
    raise ModemError(f"unknown demodulator {name!r}; {suggestion(name, known)}")
