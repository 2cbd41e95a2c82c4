"""Runs beams for a steady, a drifting and a fading path side by side, and believes the best."""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.psk.beam import Beam, PathModel
from tuimodem.modes.psk.grammar import grammar
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import ECHO, SILENCE

# The fading gains minimise the prediction error near the threshold for a Gaussian Doppler spectrum
# of the spread named (at 31.25 Bd). They come within 0.1 dB of the Wiener predictor.
MODELS = (
    PathModel(0.04, spin=0.0004),  # steady
    PathModel(0.08, spin=0.0025, chirp=4e-5),  # drifting
    PathModel(0.10, 0.012, 0.975, 0.0008, spin=0.002),  # 0.25 Hz
    PathModel(0.17, 0.035, 0.945, 0.0033, spin=0.002),  # 0.5 Hz
    PathModel(0.30, 0.15, 0.89, 0.013, spin=0.003),  # 1 Hz
    PathModel(0.45, 0.5, 0.75, 0.05, spin=0.004),  # 2 Hz and more
)
FORGET = 0.98  # per block, of a model's lead
HOPELESS = 10.0  # nats behind the leader, at which a beam starts again from the leader's survivors
FRESH_START = 6.0  # and how far behind it then stands
LEVEL_GAIN = 0.08  # per block
FREE_POWER = 1.5  # nats that the noise hypothesis pays to choose its power anew


class Verdict(NamedTuple):
    """What one block of symbols has shown."""

    evidence: float  # nats for PSK against noise
    lean: float  # the slope of the fit against a later timing
    level: float  # the signal's power just now
    spin: float  # the mistuning in radians per symbol
    bits: int  # the likeliest, with the newest lowest


class Detector:
    """Sequence detection."""

    def __init__(self, keying: Keying, prior: bool) -> None:
        self._beams = [Beam(keying, grammar(prior), model, ECHO) for model in MODELS]
        self._scores = [0.0] * len(MODELS)
        self._leader = 0
        self._blocks = 0
        self.power = self.error = SILENCE  # of a symbol, and of the error in predicting it

    @property
    def reader(self) -> Beam:
        """The beam whose text counts."""
        return self._beams[self._leader]

    def step(self, symbols: Array, derivatives: Array) -> Verdict:
        count = len(symbols)
        power = float(np.vdot(symbols, symbols).real) / count + SILENCE
        if not self._blocks:
            self.power, self.error = power, power / 3
        self._blocks += 1
        fits = [beam.advance(symbols, derivatives, self.error, self.power) for beam in self._beams]
        likelihood, squared_error = fits[self._leader]
        as_noise = max(
            -count * (math.log(self.power) + power / self.power),
            -count * (math.log(power) + 1) - FREE_POWER,
        )
        self._rank([likelihood for likelihood, _ in fits])
        self.power = self._follow(self.power, power)
        self.error = self._follow(self.error, squared_error / count + SILENCE)
        phasor, spin, lean, bits = self._beams[self._leader].best()
        for beam in self._beams:
            beam.survivors["lean"] -= lean
        return Verdict(likelihood - as_noise, lean, abs(phasor) ** 2, spin, bits)

    def retune(self, spin: float) -> None:
        """The symbols to come turn by `spin` less."""
        for beam in self._beams:
            beam.survivors["spin"] -= spin

    def relax(self) -> None:
        """Let go of some mistuning and drift, which would grow without end on noise."""
        for beam in self._beams:
            beam.survivors["spin"] *= 0.95
            beam.survivors["chirp"] *= 0.95

    def _rank(self, likelihoods: list[float]) -> None:
        scores = [FORGET * s + new for s, new in zip(self._scores, likelihoods, strict=True)]
        best = max(scores)
        self._leader = scores.index(best)
        for n, beam in enumerate(self._beams):
            self._scores[n] = scores[n] - best
            if self._scores[n] < -HOPELESS:
                beam.imitate(self._beams[self._leader])
                self._scores[n] = -FRESH_START

    def _follow(self, level: float, seen: float) -> float:
        """A running mean that jumps when the change is too large to be chance."""
        if level / 8 < seen < 4 * level:
            return level + max(LEVEL_GAIN, 1 / (self._blocks + 1)) * (seen - level)
        return math.pow(level, 0.3) * math.pow(seen, 0.7)


class DifferentialDetector(Detector):
    """Reads each symbol against the last alone. Timing, AFC and squelch stay as they are.

    A beam that takes the last symbol for the path, with no prior, is just that: bit by bit for
    BPSK, and a soft Viterbi decoder on the phase differences for QPSK.
    """

    def __init__(self, keying: Keying, prior: bool) -> None:
        super().__init__(keying, prior)
        self._plain = Beam(keying, grammar(False), PathModel(1.0), echo=0.0)
        self._last = 0j

    @property
    def reader(self) -> Beam:
        return self._plain

    def step(self, symbols: Array, derivatives: Array) -> Verdict:
        verdict = super().step(symbols, derivatives)
        alone = np.empty_like(symbols)
        for k, symbol in enumerate(symbols):
            alone[k] = self._last = symbol - ECHO * self._last
        self._plain.advance(alone, derivatives, 2 * self.error, self.power)
        return verdict
