"""Each detector turns a filtered channel into real audio at the same rate."""

from typing import Protocol

import numpy as np

from tuimodem.arrays import Audio, Baseband
from tuimodem.dsp.radio.mixer import Mixer
from tuimodem.dsp.radio.pll import Pll
from tuimodem.dsp.radio.shaping import OnePole

CARRIER_S = 0.02  # how slowly AM's carrier level is followed: a high-pass at 8 Hz


class Detector(Protocol):
    def process(self, channel: Baseband) -> Audio: ...


class Product:
    """Single sideband and CW. The middle of the channel is heard at `pitch_hz`; below zero, LSB."""

    def __init__(self, rate_hz: float, pitch_hz: float) -> None:
        self._mixer = Mixer(rate_hz, pitch_hz)

    def process(self, channel: Baseband) -> Audio:
        return self._mixer.process(channel).real


class Amplitude:
    """AM. A synchronous detector stays clean when the carrier fades; an envelope needs no lock."""

    def __init__(self, rate_hz: float, synchronous: bool) -> None:
        self._pll = Pll(rate_hz, natural_hz=30, range_hz=1000) if synchronous else None
        self._carrier = OnePole(rate_hz, CARRIER_S)

    def process(self, channel: Baseband) -> Audio:
        level = (channel * self._pll.process(channel).conj()).real if self._pll else abs(channel)
        return level - self._carrier.process(level).real


class Discriminator:
    """FM, flat and without de-emphasis. A deviation of half the rate gives 1, so nothing clips."""

    def __init__(self) -> None:
        self._last: Baseband = np.zeros(1, np.complex64)

    def process(self, channel: Baseband) -> Audio:
        joined = np.concatenate((self._last, channel))
        self._last = joined[-1:]
        return np.asarray(np.angle(joined[1:] * joined[:-1].conj()) / np.pi, np.float32)
