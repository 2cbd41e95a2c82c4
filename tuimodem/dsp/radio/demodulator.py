"""Cuts one channel out of a capture and demodulates it: DC, mixer, decimation, filter, detector."""

import math

from tuimodem.arrays import Audio, Baseband
from tuimodem.dsp.radio import detectors
from tuimodem.dsp.radio.demods import Demod
from tuimodem.dsp.radio.levels import Meter
from tuimodem.dsp.radio.mixer import Mixer
from tuimodem.dsp.radio.offset import CircleCenterer, MeanRemover
from tuimodem.dsp.radio.resampler import Resampler
from tuimodem.dsp.radio.shaping import SharpFilter

RATE_STEP_HZ = 8000
ON_SPIKE_HZ = 1.0  # a carrier this near the centre cannot be told from the spike by its mean


def carrying_rate_hz(top_hz: float) -> int:
    """The lowest round sample rate that holds real audio up to `top_hz`."""
    return RATE_STEP_HZ * math.ceil(2 * top_hz / RATE_STEP_HZ)


class Demodulator:
    """Gives audio at its own `rate_hz`, with no gain control. `offset_hz` is dial minus centre."""

    def __init__(
        self, demod: Demod, passband_hz: tuple[float, float], capture_hz: float, offset_hz: float
    ) -> None:
        self.demod = demod
        self.top_hz = passband_hz[1]
        self.rate_hz = max(demod.least_rate_hz, carrying_rate_hz(self.top_hz + demod.skirt_hz / 2))
        self.meter = Meter()
        self._capture_hz = capture_hz
        low_hz, high_hz = demod.edges_hz(passband_hz)
        self._middle_hz, half_hz = (low_hz + high_hz) / 2, (high_hz - low_hz) / 2
        self._mean, self._circle = MeanRemover(capture_hz), CircleCenterer(self.rate_hz)
        self._decimator = Resampler(capture_hz, self.rate_hz, half_hz + demod.skirt_hz / 2)
        self._filter = SharpFilter(self.rate_hz, half_hz, demod.skirt_hz)
        self._detector = self._make_detector()
        self.tune(offset_hz)

    def tune(self, offset_hz: float) -> None:
        self._mixer = Mixer(self._capture_hz, -offset_hz - self._middle_hz)
        self._on_spike = not self.demod.sideband and abs(offset_hz) < ON_SPIKE_HZ

    def process(self, capture: Baseband) -> Audio:
        if not self._on_spike:
            capture = self._mixer.process(self._mean.process(capture))
        channel = self._filter.process(self._decimator.process(capture))
        if self._on_spike and self.demod.deviation_hz:
            channel = self._circle.process(channel)
        self.meter.feed(channel, self.rate_hz)
        return self._detector.process(channel)

    def _make_detector(self) -> detectors.Detector:
        demod = self.demod
        if demod.detector == "product":
            pitch_hz = self._middle_hz + demod.sideband * demod.pitch_hz
            return detectors.Product(self.rate_hz, pitch_hz)
        if demod.detector == "discriminator":
            return detectors.Discriminator(self.rate_hz)
        return detectors.Amplitude(self.rate_hz, demod.detector == "synchronous")
