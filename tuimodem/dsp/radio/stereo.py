"""Turns a broadcast FM multiplex into left and right."""

import math

import numpy as np

from tuimodem.arrays import Audio, Baseband
from tuimodem.dsp.radio.mixer import Mixer
from tuimodem.dsp.radio.pll import Pll
from tuimodem.dsp.radio.resampler import Resampler
from tuimodem.dsp.radio.shaping import SharpFilter

# ITU-R BS.450: a pilot sin(wt) at 8 to 10 % of the deviation, and (L - R) / 2 on sin(2wt).
PILOT_HZ = 19_000.0
PILOT_SHARE = 0.09
TOP_HZ = 15_000.0
PILOT_MEMORY_S = 0.1


class StereoDecoder:
    """Gives left as the real part and right as the imaginary; both alike while there is no pilot.

    `full_scale` is the multiplex's value at 75 kHz of deviation.
    """

    def __init__(self, rate_hz: float, out_rate_hz: float, full_scale: float) -> None:
        self.stereo = False
        self._rate_hz = rate_hz
        self._down, self._up = Mixer(rate_hz, -PILOT_HZ), Mixer(rate_hz, PILOT_HZ)
        self._pll = Pll(rate_hz, natural_hz=10, range_hz=20)
        self._nominal = PILOT_SHARE * full_scale / 2
        self._pilot = 0.0  # as a share of the nominal
        # A discriminator averages over one sample, and so weakens the subcarrier.
        self._difference_gain = np.float32(2 / np.sinc(2 * PILOT_HZ / rate_hz))
        self._resampler = Resampler(rate_hz, out_rate_hz, TOP_HZ)
        self._lowpass = SharpFilter(out_rate_hz, TOP_HZ, PILOT_HZ - TOP_HZ - 500)

    def process(self, multiplex: Audio) -> Baseband:
        around_pilot = self._down.process(multiplex)
        carrier = self._pll.process(around_pilot)
        if len(multiplex):
            self._judge(float(np.vdot(carrier, around_pilot).real) / len(multiplex), len(multiplex))
        subcarrier = -(self._up.process(carrier) ** 2).imag  # the loop gives exp(j(wt - pi/2))
        difference = multiplex * subcarrier * (self._difference_gain * self.stereo)
        both = multiplex + difference + 1j * (multiplex - difference)
        return self._lowpass.process(self._resampler.process(both))

    def _judge(self, in_phase: float, count: int) -> None:
        share = 1 - math.exp(-count / (PILOT_MEMORY_S * self._rate_hz))
        self._pilot += share * (in_phase / self._nominal - self._pilot)
        self.stereo = self._pilot > (0.4 if self.stereo else 0.6)
