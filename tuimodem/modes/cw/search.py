"""A beam search over everything that the key may have done, one tick at a time.

At each tick every hypothesis either carries on or branches at an edge. Branches that differ only
in just when an edge fell, or in letters that are over, are merged, so that their weights add up.
"""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw import branches, fist, path, transcript
from tuimodem.modes.cw.alphabet import ROOT
from tuimodem.modes.cw.beam import BEAM, LOWEST_FLOOR, POOL_SIZE, Beam, adopt, prune
from tuimodem.modes.cw.fist import DIT, EDGE, GAP, LETTER, WORD
from tuimodem.modes.cw.front import Frame
from tuimodem.modes.cw.hypothesis import BETWEEN, DOWN, HYPOTHESIS, TICK_HZ, WITHIN, Hypothesis
from tuimodem.modes.cw.quality import quality

LAG = round(1.25 * TICK_HZ)  # a letter is decided this long after its end at the latest
SURE_CHANCE, SURE_QUALITY = 0.999, 90.0  # and sooner if it has these
LARGEST_HINT = 7.0  # nepers by which a coming edge may lower the floor


@kernel
def _listen(h: Hypothesis, sample: complex, noise: float) -> None:
    """Weigh `h` by one sample. With the key up the sample is noise, the common yardstick."""
    h.timing[EDGE] -= 1
    path.predict_gain(h)
    if h.key == DOWN:
        h.misfit += path.squared(sample - h.gain) / noise
        h.ticks += 1
        ratio = path.observe_gain(h, sample, noise)
        h.weight *= ratio
        h.evidence += math.log(ratio)
    elif -h.timing[EDGE] < h.timing[LETTER]:
        h.misfit += path.squared(sample) / noise
        h.ticks += 1


@kernel
def _advance(
    pool: Array, beam: Beam, forks: Array, samples: Array, noise: Array, power: Array, rise: Array
) -> float:
    """Runs at the tick rate. Returns the quality of the best hypothesis."""
    for n in range(len(samples)):
        # An unlikely edge must not be pruned just before the samples that prove it.
        hint = math.exp(min(max(0.7 * rise[n], -LARGEST_HINT), LARGEST_HINT))
        beam.down_floor, beam.up_floor = beam.floor / max(1.0, hint), beam.floor * min(1.0, hint)
        if beam.now % 2:  # a stranger's first edge need not be exact
            branches.call(pool, beam, pool[beam.best], power[n])
        for i in range(beam.size):
            h = pool[i]
            if h.timing[EDGE] > -2:
                continue
            if h.key == DOWN:
                branches.release(pool, beam, h, forks)
            elif h.key == WITHIN:
                branches.press_within(pool, beam, h)
            else:
                branches.press_between(pool, beam, h)
        adopt(pool, beam)
        for i in range(beam.size):
            _listen(pool[i], samples[n], noise[n])
        prune(pool, beam)
        beam.now += 1
    return quality(pool[beam.best])


@kernel
def _chance(pool: Array, beam: Beam, h: Hypothesis) -> float:
    """The chance that the oldest letter of `h` was sent."""
    chance = 0.0
    for i in range(beam.size):
        chance += pool[i].weight * transcript.support(h, 0, pool[i])
    return chance


@kernel
def _decide(pool: Array, beam: Beam) -> tuple[int, int, float, float]:
    """Take the oldest letter out of every hypothesis, if it is time. Its code is 0 if not."""
    best = chosen = pool[beam.best]
    age = beam.now - best.ends[0]
    if not best.count or age < min(LAG, 5 * best.dots[0]):
        return 0, 0, 0.0, 0.0
    chance = _chance(pool, beam, best)
    if age < LAG and (chance < SURE_CHANCE or best.qualities[0] < SURE_QUALITY):
        return 0, 0, 0.0, 0.0
    for i in range(beam.size):  # many lesser hypotheses may agree on another letter
        h = pool[i]
        if h.count and h.weight > 0.02 and h.ends[0] < best.ends[0] + 5 * best.dots[0]:
            rival = _chance(pool, beam, h)
            if rival > chance and not transcript.support(h, 0, best):
                chosen, chance = h, rival
    letter = chosen.ends[0], np.intp(chosen.codes[0]), chance, np.float64(chosen.qualities[0])
    until = chosen.ends[0] + int(transcript.SAME_DOTS * chosen.dots[0])
    for i in range(beam.size):
        transcript.drop_letters(pool[i], until)
    return letter  # type: ignore[return-value]


class Letter(NamedTuple):
    end: int  # the tick at which its last element ended
    node: int
    spaced: bool  # a word gap came before it
    chance: float
    quality: float


class Station(NamedTuple):
    """The sender, according to the best hypothesis."""

    power: float
    dot: float  # ticks
    word_gap: float  # ticks
    still: float  # ticks since the key last moved
    down: bool


class Search:
    def __init__(self, first_tick: int) -> None:
        self.quality = 0.0
        self._pool = np.zeros(POOL_SIZE, HYPOTHESIS)
        self._beam = np.array([(1, 1, 0, first_tick, LOWEST_FLOOR, 0, 0)], BEAM)[0]
        # In the beginning is a long silence, after a station too weak to be of any account.
        h = self._pool[0]
        h["weight"] = h["lead"] = h["grace"] = 1
        h["key"], h["node"], h["fist"], h["power"] = BETWEEN, ROOT, fist.STRAIGHT, 1e-30
        h["timing"] = 12 * fist.NOMINAL
        h["timing"][EDGE] = -1e6

    def advance(self, frame: Frame, forks: Array) -> list[Letter]:
        """Hear one frame. Returns the letters that are now decided."""
        self.quality = _advance(
            self._pool, self._beam, forks, frame.samples, frame.noise, frame.power, frame.rise
        )
        letters: list[Letter] = []
        while True:
            end, code, chance, letter_quality = _decide(self._pool, self._beam)
            if not code:
                return letters
            letters.append(Letter(end, abs(code), code < 0, min(1.0, chance), letter_quality))

    def station(self) -> Station:
        h = self._pool[self._beam["best"]]
        timing = h["timing"].tolist()
        dot = (timing[DIT] + timing[GAP]) / 2
        return Station(float(h["power"]), dot, timing[WORD], -timing[EDGE], h["key"] == DOWN)
