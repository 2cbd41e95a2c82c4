"""Follows one signal in timing and frequency, and hands its symbols to the detector."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.psk.beam import DEPTH
from tuimodem.modes.psk.detector import Detector, Verdict
from tuimodem.modes.psk.pulse import (
    AFTER,
    BEFORE,
    BLOCK,
    BLOCK_SYMBOLS,
    PHASES,
    SLOPE_TAPS,
    SYMBOL,
    TAPS,
    Tape,
)

CURVATURE = 4.0  # of the fit against timing in symbols: 3.3 for random bits, 6.8 for idling
START_ERROR = 0.08  # symbols, as the search leaves it
CLOCK_ERROR = 1.5e-3  # how far sound cards are expected to be off
MAX_CLOCK_ERROR = 1e-2
TIMING_WANDER = 1e-5  # symbols squared per block
CLOCK_WANDER = 1e-10
AFC_GAIN = 0.25  # per block


@kernel
def _sample(
    samples: Baseband,
    instants: Array,
    freq: float,
    phase: float,
    taps: Array,
    slope_taps: Array,
    out: Array,
) -> None:
    """Runs for each symbol: the filter's output and its derivative, turned to zero frequency."""
    step = -2 * np.pi * freq / SYMBOL
    turn = complex(np.cos(step), np.sin(step))
    for k in range(len(instants)):
        start, row = divmod(int(instants[k] * PHASES), PHASES)
        angle = step * (start - BEFORE - instants[0]) - phase
        mixer, value, slope = complex(np.cos(angle), np.sin(angle)), 0j, 0j
        for n in range(taps.shape[1]):
            mixed = samples[start + n] * mixer
            value += mixed * taps[row, n]
            slope += mixed * slope_taps[row, n]
            mixer *= turn
        out[0, k], out[1, k] = value, slope


class SymbolClock:
    """A Kalman filter for the instant of the next symbol and the length of one."""

    def __init__(self, instant: float) -> None:
        self.instant = instant  # in samples
        self.stretch = 0.0  # how much longer than nominal a symbol is
        self._covariance = START_ERROR**2, 0.0, CLOCK_ERROR**2

    def instants_before(self, end: int) -> Array:
        period = SYMBOL * (1 + self.stretch)
        count = math.ceil((end - self.instant) / period)
        instants = self.instant + period * np.arange(count)
        self.instant += count * period
        return instants

    def correct(self, gradient: float, information: float) -> None:
        """Take the slope and the curvature of one block's log likelihood against timing."""
        tt, ts, ss = self._covariance
        share = 1 / (1 + information * tt)
        tt, ts, ss = tt * share, ts * share, ss - information * share * ts * ts
        self.instant += SYMBOL * min(0.1, max(-0.1, tt * gradient))
        self.stretch = min(MAX_CLOCK_ERROR, max(-MAX_CLOCK_ERROR, self.stretch + ts * gradient))
        n = BLOCK_SYMBOLS
        tt, ts = tt + 2 * n * ts + n * n * ss + TIMING_WANDER, ts + n * ss
        self._covariance = tt, ts, ss + CLOCK_WANDER


class Tracker:
    """Starts in `block`, at a frequency in cycles per symbol and a timing in samples."""

    def __init__(self, detector: Detector, block: int, freq: float, timing: float) -> None:
        self.detector = detector
        self.block = block  # the next one
        self.freq = freq
        self.clock = SymbolClock(block * BLOCK + timing)
        self.instants: deque[float] = deque(maxlen=DEPTH)
        self._phase = 0.0

    def step(self, tape: Tape, limits: tuple[float, float], locked: bool) -> Verdict:
        instants = self.clock.instants_before((self.block + 1) * BLOCK)
        self.instants.extend(instants.tolist())
        filtered = np.empty((2, len(instants)), np.complex128)
        first = math.floor(instants[0])
        samples = tape.cut(first - BEFORE, math.floor(instants[-1]) + AFTER + 1)
        _sample(samples, instants - first, self.freq, self._phase, TAPS, SLOPE_TAPS, filtered)
        self.block += 1
        self.symbols = filtered[0]
        verdict = self.detector.step(filtered[0], filtered[1])

        noise = self.detector.noise + 0.05 * self.detector.power
        information = 2 * CURVATURE * len(instants) * verdict.level / noise
        self.clock.correct(2 * verdict.lean / noise, information)
        turns = self.freq * (self.clock.instant - instants[0]) / SYMBOL
        change = AFC_GAIN * verdict.spin / (2 * np.pi) if locked else 0.0
        change = min(limits[1], max(limits[0], self.freq + change)) - self.freq
        self._phase = (self._phase + 2 * np.pi * turns) % (2 * np.pi)
        self.freq += change
        self.detector.retune(2 * np.pi * change, 1.0 if locked else 0.95)
        return verdict
