"""Everything that depends on how strong a signal is: the S-meter, the squelch and the AGC."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel

FLOOR_DBFS = -150.0
METER_S = 0.05
HYSTERESIS_DB = 3.0
FADE_S = 0.005  # the squelch opens and shuts this slowly, so as not to click

TARGET = 0.5  # the peak that the AGC holds
MAX_GAIN_DB = 100.0
LOOK_AHEAD_S = 0.005
HANG_S = 0.5  # longer than the gaps between words and between Morse letters
RECOVERY_DB_PER_S = 30.0


class Meter:
    """The power in a channel. A tone that fills the converter's range reads 0."""

    def __init__(self) -> None:
        self._power = 0.0

    @property
    def dbfs(self) -> float:
        return 10 * math.log10(max(self._power, 10 ** (FLOOR_DBFS / 10)))

    def feed(self, samples: Baseband, rate_hz: float) -> None:
        if len(samples):
            power = float(np.vdot(samples, samples).real) / len(samples)
            share = 1 - math.exp(-len(samples) / (METER_S * rate_hz))
            self._power += share * (power - self._power)


class Squelch:
    """Silences the sound while the meter is under a level."""

    def __init__(self, rate_hz: float) -> None:
        self._step = 1 / (FADE_S * rate_hz)
        self._open = False
        self._gain = 0.0

    def process(self, sound: Baseband, signal_dbfs: float, level_dbfs: float) -> Baseband:
        self._open = signal_dbfs >= level_dbfs - HYSTERESIS_DB * self._open
        slope = self._step if self._open else -self._step
        gains = np.clip(self._gain + slope * np.arange(len(sound) + 1, dtype=np.float32), 0, 1)
        self._gain = float(gains[-1])
        return np.asarray(sound * gains[1:], np.complex64)


@kernel
def _level(held: Baseband, hang: int, decay: float, state: Array, out: Baseband) -> None:
    """Runs at the audio rate. The peak is read as far ahead as `held` is longer than `out`."""
    ahead = len(held) - len(out)
    peak, gain, waited = state[0], state[1], state[2]
    least = TARGET * 10 ** (-MAX_GAIN_DB / 20)
    for n in range(len(out)):
        coming = max(abs(held[n + ahead].real), abs(held[n + ahead].imag))
        waited = 0.0 if coming > 0.95 * peak else waited + 1
        peak = max(coming, least, peak * decay if waited > hang else peak)
        gain *= (TARGET / peak / gain) ** (8 / ahead)  # in decibels, 8 time constants ahead
        out[n] = held[n] * gain
    state[0], state[1], state[2] = peak, gain, waited


class Agc:
    """Holds peaks at TARGET. It turns down before a peak arrives, and waits before it recovers."""

    def __init__(self, rate_hz: float) -> None:
        self._hang = round(HANG_S * rate_hz)
        self._decay = 10 ** (-RECOVERY_DB_PER_S / 20 / rate_hz)
        self._held: Baseband = np.zeros(round(LOOK_AHEAD_S * rate_hz), np.complex64)
        self._state = np.array([0.0, 1.0, 0.0])

    def process(self, sound: Baseband) -> Baseband:
        held = np.concatenate((self._held, sound))
        out = np.empty(len(sound), np.complex64)
        _level(held, self._hang, self._decay, self._state, out)
        self._held = held[len(out) :]
        return out
