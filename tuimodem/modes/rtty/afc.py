"""Steers the two tone filters onto the signal."""

import math

from tuimodem.modes.rtty.detector import Verdict
from tuimodem.modes.rtty.keying import Keying

RANGE_BAUDS = 1.0  # how far from the tuned frequency a signal is followed
SHIFT_RANGE = 0.2  # of the shift: takes in the 200 Hz that some controllers send for 170
# The share of its error that one character corrects.
COARSE_GAIN, FINE_GAIN = 0.5, 0.25
SHIFT_SHARE = 0.2  # of those gains: the shift is steadier than the centre
HOMING = 0.15  # with no signal, toward where the last one was
FORGETTING = 0.005  # and from there toward the tuned frequency


def _within(value: float, limit: float) -> float:
    return value if abs(value) < limit else math.copysign(limit, value)


def _agreed(one: float, other: float, trust: float) -> float:
    """The sum of two errors if they are trusted; else as much of it as both bear out."""
    shared = 2 * _within(one, abs(other)) if one * other > 0 else 0.0
    return shared + trust * (one + other - shared)


class Afc:
    """Two measures of the error, weighted by how well phase carries from bit to bit.

    The slope of phase within each bit pulls in from half a baud away, but is noisy. The turn of
    phase from bit to bit is good to a tenth of a hertz, once the detector can follow it.
    """

    def __init__(self, keying: Keying, hz_per_slope: float) -> None:
        self._hz_per_slope = hz_per_slope
        self._hz_per_radian = keying.baud / (2 * math.pi * (keying.code.word_bits + 2.5))
        self._range_hz = min(RANGE_BAUDS * keying.baud, keying.shift_hz / 2)
        # Tones that overlap pull each other's filters, and so the shift cannot be measured.
        distinct = keying.shift_hz > 2 * keying.baud
        self._spread_range_hz = distinct * min(SHIFT_RANGE * keying.shift_hz, keying.baud) / 2
        self.center_hz = 0.0
        self.home_hz = 0.0  # the centre while there was last a signal
        self._spread_hz = 0.0  # how much higher mark lies than it should, and space lower
        self.mark_hz = self._nominal_hz = keying.mark_hz  # off the centre

    @property
    def tones_hz(self) -> tuple[float, float]:
        return self.center_hz - self.mark_hz, self.center_hz + self.mark_hz

    def update(self, verdict: Verdict, presence: float) -> None:
        coarse = COARSE_GAIN * (1 - verdict.coherence) * self._hz_per_slope / 2
        fine = FINE_GAIN * self._hz_per_radian / 2
        # Mistuning shows in both tones, and a strong neighbour only in the nearer one.
        trust = presence if verdict.evidence > 0 else 0.0
        center_hz = self.center_hz + coarse * _agreed(verdict.mark_slope, verdict.space_slope, 0)
        center_hz += fine * _agreed(verdict.mark_turn, verdict.space_turn, max(trust, 0.5))
        center_hz += HOMING * (1 - presence) * (self.home_hz - center_hz)
        self.center_hz = _within(center_hz, self._range_hz)
        self.home_hz += 0.2 * presence * (self.center_hz - self.home_hz)
        self.home_hz *= 1 - FORGETTING * (1 - presence)

        error_hz = coarse * (verdict.mark_slope - verdict.space_slope)
        error_hz += fine * (1 - verdict.one_oscillator) * (verdict.mark_turn - verdict.space_turn)
        spread_hz = self._spread_hz + SHIFT_SHARE * trust * error_hz
        spread_hz *= 1 - HOMING * (1 - presence)
        self._spread_hz = _within(spread_hz, self._spread_range_hz)
        self.mark_hz = self._nominal_hz + self._spread_hz
