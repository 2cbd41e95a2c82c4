"""Each detector turns a filtered channel into real audio at the same rate."""

from typing import Protocol

import numpy as np

from tuimodem.arrays import Audio, Baseband
from tuimodem.dsp.radio.mixer import Mixer
from tuimodem.dsp.radio.pll import Pll
from tuimodem.dsp.radio.shaping import OnePole

CARRIER_S = 0.02  # how slowly AM's carrier level is followed: a high-pass at 8 Hz
ENVELOPE_S = 0.01
# The envelope's variance over its power, at 8 and at 3 dB of carrier to noise. Noise alone: 0.21.
STEADY, RAGGED = 0.065, 0.135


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
    """FM, flat and without de-emphasis. A deviation of half the rate gives 1, so nothing clips.

    Below FM's threshold the phase slips, with a click, whenever noise cancels the carrier. There
    each sample is weighted by its strength, which mutes the clicks. Above the threshold that would
    only add the noise of the envelope, so the weighting fades out as the envelope steadies.
    """

    def __init__(self, rate_hz: float) -> None:
        self._last: Baseband = np.zeros(1, np.complex64)
        self._envelope = OnePole(rate_hz, ENVELOPE_S)

    def process(self, channel: Baseband) -> Audio:
        joined = np.concatenate((self._last, channel))
        self._last = joined[-1:]
        turns = joined[1:] * joined[:-1].conj()
        power = np.abs(turns)
        means = self._envelope.process(power + 1j * np.sqrt(power))  # two averages in one
        ripple = means.real - means.imag**2
        knee = np.clip(
            (ripple - STEADY * means.real) / (RAGGED - STEADY), 1e-30, means.real + 1e-30
        )
        return np.asarray(np.angle(turns) / np.pi * np.minimum(power, knee) / knee, np.float32)
