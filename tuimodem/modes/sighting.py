"""What a family's `identify` function is shown, and what it answers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.channelizer import Channel, Channelizer
from tuimodem.dsp.peaks import Peak
from tuimodem.modes.mode import Mode, Options

NEIGHBOURHOOD_HZ = 1100.0  # no signal that can be tuned is wider


@dataclass(frozen=True)
class Guess:
    """A way of reading a signal that is worth a receiver's time. The receiver has the last word."""

    mode: Mode
    freq_hz: float
    width_hz: float  # no other signal is looked for in this
    options: Options = field(default_factory=dict)  # measured, and needed by the receiver
    remarks: Options = field(default_factory=dict)  # options that were measured only to be shown
    cheap: str = ""  # characters that noise easily makes, and which so prove nothing
    channel_hz: float = (
        math.inf
    )  # shut out the neighbours beyond this, even if the receiver would not
    early: bool = False  # it is of this family, but too little has been heard to try it yet


@dataclass(frozen=True)
class Sighting:
    """A peak in the spectrum, during the time that it was on the air."""

    band: Channelizer
    peak: Peak
    start_s: float
    end_s: float
    others: Sequence[Peak] = ()  # the peaks near it that no other signal accounts for
    given: Options = field(default_factory=dict)  # what the user has said about it
    # The user has named the mode and no family has recognised this: guess without proof.
    lenient: bool = False

    @cached_property
    def spectrum(self) -> tuple[Array, Array]:
        """The frequencies and mean powers of the bins within NEIGHBOURHOOD_HZ of the peak."""
        low_hz, high_hz = self.peak.freq_hz - NEIGHBOURHOOD_HZ, self.peak.freq_hz + NEIGHBOURHOOD_HZ
        freqs_hz, rows = self.band.spectrogram(low_hz, high_hz, self.start_s, self.end_s)
        return freqs_hz, rows.mean(axis=0).astype(float)

    def last(self, duration_s: float) -> "Sighting":
        return replace(self, start_s=max(self.start_s, self.end_s - duration_s))

    def baseband(
        self, center_hz: float, width_hz: float, skirt_hz: float, rate_hz: float
    ) -> Baseband:
        """Scaled to a mean power of 1."""
        channel = Channel(center_hz, width_hz, skirt_hz, rate_hz)
        samples = self.band.cut(channel, self.start_s, self.end_s)
        return samples / np.float32(np.sqrt(np.mean(np.abs(samples) ** 2, dtype=float)) + 1e-30)

    def centroid(self, reach_hz: float) -> tuple[float, float]:
        """The centre and the RMS spread of the hump that lies within `reach_hz` of that centre."""
        center_hz = self.peak.freq_hz
        freqs_hz, power = self.spectrum
        near = np.abs(freqs_hz - center_hz) < 2 * reach_hz
        freqs_hz, power = freqs_hz[near], power[near]
        excess = np.maximum(power - min(self.peak.base, power.min() * 2), 0)
        corners_hz = reach_hz * np.array((-1, -2 / 3, 2 / 3, 1))
        for _ in range(8):
            weights = excess * np.interp(freqs_hz - center_hz, corners_hz, (0, 1, 1, 0))
            weights /= weights.sum() + 1e-300
            move_hz = float(weights @ (freqs_hz - center_hz))
            center_hz += move_hz
            if abs(move_hz) < reach_hz / 200:
                break
        return center_hz, float(np.sqrt(weights @ (freqs_hz - center_hz) ** 2))


# Given a sighting and some of the family's rows, every guess that fits; mostly none.
Identifier = Callable[[Sighting, Sequence[Mode]], list[Guess]]
