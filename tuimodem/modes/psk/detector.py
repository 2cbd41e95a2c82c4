"""Runs beams for a steady, a drifting and a fading path side by side, and believes the best."""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.psk.beam import Beam, Conditions, Fit, PathModel
from tuimodem.modes.psk.grammar import grammar
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import ECHO, SILENCE

# The fading gains minimise the prediction error near the threshold for a Gaussian Doppler spectrum
# of the spread named (at 31.25 Bd). Their spin gains take up a mistuning in about 60 symbols.
MODELS = (
    PathModel(0.04, spin=0.0004),  # steady
    PathModel(0.08, spin=0.0025, chirp=4e-5),  # drifting
    PathModel(0.17, spin=0.011, chirp=3.5e-4),  # drifting fast, or fading slowly
    PathModel(0.17, 0.035, 0.945, 0.0033, spin=0.012),  # 0.5 Hz
    PathModel(0.30, 0.15, 0.89, 0.013, spin=0.035),  # 1 Hz
    PathModel(0.45, 0.5, 0.75, 0.05, spin=0.08),  # 2 Hz and more
)
FORGET = 0.99  # per block, of a model's lead
HOPELESS = 12.0  # nats behind the leader, at which a beam starts again from the leader's survivors
FRESH_START = 7.0  # and how far behind it then stands
LEVEL_GAIN = 0.05  # per block
MISMATCH = 0.008  # of the power: even with no noise, no sender's pulse is exactly ours
FREE_POWER = 1.5  # nats that the noise hypothesis pays to choose its power anew


class Verdict(NamedTuple):
    """What one block of symbols has shown."""

    fit: Fit  # the leading beam's
    evidence: list[float]  # nats for PSK against noise, by symbol
    energy: float  # of the block, or of a usual one if that is more
    power: float  # of a symbol in this block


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

    def step(self, symbols: Array, retuned: float, keep: float) -> Verdict:
        """The arguments are as for `Beam.advance` and `Conditions`."""
        count, powers = len(symbols), np.abs(symbols[:, 0]) ** 2
        power = float(powers.sum()) / count + SILENCE
        if not self._blocks:
            self.power, self.error = power, power / 3
        self._blocks += 1
        conditions = Conditions(self.error + MISMATCH * self.power, self.power, retuned, keep)
        fits = [beam.advance(symbols, conditions) for beam in self._beams]
        # The beam that led before the block speaks for it: choosing afterwards would flatter noise.
        fit, likelihoods = fits[self._leader], self._beams[self._leader].likelihoods[:count]
        evidence = likelihoods - self._as_noise(powers, power)
        self._rank(fits)
        self.power = self._follow(self.power, power)
        self.error = self._follow(self.error, fit.squared_error / count + SILENCE)
        return Verdict(fit, evidence.tolist(), count * max(power, self.power), power)

    def _as_noise(self, powers: Array, mean: float) -> Array:
        """The log likelihoods for noise of the usual power or, if it pays, of this block's."""
        ratio = mean / self.power
        if len(powers) * (ratio - 1 - math.log(ratio)) < FREE_POWER:
            return powers / -self.power - math.log(self.power)
        return powers / -mean - (math.log(mean) + FREE_POWER / len(powers))

    def _rank(self, fits: list[Fit]) -> None:
        scores = [FORGET * s + fit.likelihood for s, fit in zip(self._scores, fits, strict=True)]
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

    def step(self, symbols: Array, retuned: float, keep: float) -> Verdict:
        verdict = super().step(symbols, retuned, keep)
        alone = symbols.copy()
        for k in range(len(alone)):
            alone[k, 0] = self._last = alone[k, 0] - ECHO * self._last
        self._plain.advance(alone, Conditions(2 * self.error, self.power, keep=0.0))
        return verdict
