"""Measures a signal: its strength over the noise, and its intermodulation while it idles."""

import math

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.channel import SNR_BANDWIDTH_HZ
from tuimodem.modes.psk.pulse import BLOCK, SILENCE, SYMBOL, TAPS, USABLE, Tape

SIZE = 2 * BLOCK
_WINDOW = np.hanning(SIZE + 1)[:-1]
_WINDOW /= np.linalg.norm(_WINDOW)
_FREQS = np.fft.fftfreq(SIZE, 1 / SYMBOL)  # cycles per symbol
_NOISE_GAIN = float(TAPS[0] @ TAPS[0])

STRONG = 10.0  # from this power over the prediction error on, the error overstates the noise
SKIRTS = 1.9  # cycles per symbol from the carrier; a clean signal is 48 dB down beyond
TONE_BINS = 2.2  # half the width of a tone in the window
SMOOTHING = 0.25
IMD_NEEDS = 10 ** (22 / 10)  # idle tones this far over the noise


def snr_db(es_n0_db: float, baud: float) -> float:
    return es_n0_db + 10 * math.log10(baud / SNR_BANDWIDTH_HZ)


class Meters:
    def __init__(self) -> None:
        self.imd_db: float | None = None
        self._ratio = self._power = 0.0
        self._floor = 0.0  # the noise in one bin; zero while it is not measured
        self._tones = np.zeros(2)  # the power of the idle tones and of their third-order products

    @property
    def es_n0_db(self) -> float:
        """A symbol's energy over the noise density."""
        return 10 * math.log10(max(self._ratio - 1, 0.01))

    def step(
        self, tape: Tape, end: int, freq: float, power: float, error: float, idle: bool
    ) -> None:
        """Take a symbol's `power` and the `error` in predicting it, up to sample `end`."""
        # The detector's own mean is so slow that a short over would read 3 dB low.
        self._power += (SMOOTHING if self._power else 1) * (power - self._power)
        power = self._power
        if power < STRONG * error:
            self._ratio, self._floor = power / error, 0.0
            return
        spectrum = np.abs(np.fft.fft(tape.cut(end - SIZE, end) * _WINDOW)) ** 2
        away = np.abs(_FREQS - freq)
        beside = np.sort(spectrum[(away > SKIRTS) & (np.abs(_FREQS) < USABLE)])
        # The lower quartile ignores neighbours. For noise it is log(4/3) of the mean.
        floor = float(beside[len(beside) // 4]) / math.log(4 / 3) + SILENCE
        self._floor += (SMOOTHING if self._floor else 1) * (floor - self._floor)
        self._ratio = power / min(error, self._floor * _NOISE_GAIN)
        if idle and abs(freq) + 1.5 < USABLE:
            self._measure_imd(spectrum, away)

    def _measure_imd(self, spectrum: Array, away: Array) -> None:
        """Idling is two tones half the baud from the carrier; distortion adds two at 3/2."""
        first, third = (np.abs(away - at) < TONE_BINS * SYMBOL / SIZE for at in (0.5, 1.5))
        noise = self._floor * int(third.sum())
        if spectrum[first].sum() > IMD_NEEDS * noise:
            seen = spectrum[first].sum(), max(spectrum[third].sum() - noise, noise / 4)
            self._tones += SMOOTHING * (seen - self._tones)
            self.imd_db = 10 * math.log10(self._tones[1] / self._tones[0])
