"""Runs beams for a steady, a drifting and a fading path side by side, and believes the best."""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.psk.beam import Beam, PathModel
from tuimodem.modes.psk.grammar import grammar
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import ECHO, SILENCE

# The fading gains minimise the prediction error for a Gaussian Doppler spectrum of the spread
# named (at 31.25 Bd) near the threshold; they come within 0.1 dB of the Wiener predictor.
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
CARRIER_ONES = (1 << 16) - 1  # longer than any code


class Verdict(NamedTuple):
    """What one block of symbols has shown."""

    evidence: float  # nats for PSK against noise
    lean: float  # the slope of the fit against a later timing
    level: float  # the signal's power just now
    spin: float  # the mistuning in radians per symbol
    bits: int  # the likeliest, with the newest lowest


class Detector:
    def __init__(self, keying: Keying, prior: bool) -> None:
        self._beams = [Beam(keying, grammar(prior), model, ECHO) for model in MODELS]
        self._scores = [0.0] * len(MODELS)
        self._blocks = 0
        self.leader = self._beams[0]
        self.power = self.noise = SILENCE  # of a symbol, and of the error in predicting it

    def step(self, symbols: Array, derivatives: Array) -> Verdict:
        count = len(symbols)
        power = float(np.vdot(symbols, symbols).real) / count + SILENCE
        if not self._blocks:
            self.power, self.noise = power, power / 3
        self._blocks += 1
        fits = [beam.advance(symbols, derivatives, self.noise, self.power) for beam in self._beams]
        likelihood, squared_error = fits[self._beams.index(self.leader)]
        # Noise may have the usual power, or for a small price whichever suits this block.
        as_noise = max(
            -count * (math.log(self.power) + power / self.power),
            -count * (math.log(power) + 1) - 1.5,
        )
        self._rank([likelihood for likelihood, _ in fits])
        self.power = self._follow(self.power, power)
        self.noise = self._follow(self.noise, squared_error / count + SILENCE)

        survivors = self.leader.survivors
        phasor, _, spin, _, lean, _, bits, _ = survivors[survivors["weight"].argmax()].item()
        for beam in self._beams:
            beam.survivors["lean"] -= lean
        return Verdict(likelihood - as_noise, lean, abs(phasor) ** 2, spin, bits)

    def retune(self, spin: float, keep: float) -> None:
        """The symbols to come turn by `spin` less. Keep this share of what mistuning is left."""
        for beam in self._beams:
            survivors = beam.survivors
            survivors["spin"] -= spin
            if keep < 1:
                survivors["spin"] *= keep
                survivors["chirp"] *= keep

    def _rank(self, likelihoods: list[float]) -> None:
        scores = [FORGET * s + new for s, new in zip(self._scores, likelihoods, strict=True)]
        best = max(scores)
        self.leader = self._beams[scores.index(best)]
        for n, beam in enumerate(self._beams):
            self._scores[n] = scores[n] - best
            if self._scores[n] < -HOPELESS:
                beam.imitate(self.leader)
                self._scores[n] = -FRESH_START

    def _follow(self, level: float, seen: float) -> float:
        """A running mean that jumps when the change is too large to be chance."""
        if level / 8 < seen < 4 * level:
            return level + max(LEVEL_GAIN, 1 / (self._blocks + 1)) * (seen - level)
        return level**0.3 * seen**0.7
