"""How much a hypothesis's station sounds like Morse, and unlike noise, speech or another mode."""

import math

from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw import fist, path
from tuimodem.modes.cw.hypothesis import Hypothesis

MEMORY = 0.97  # from one edge to the next: about five letters
RANDOM_SPREAD = 3.0  # random keying has lengths spread evenly over this many e-folds
# Other modes pass for Morse only as an incoherent signal or a hand, and mostly a fast one.
INCOHERENT_COST, FAST_COST = 0.2, 0.5  # in rhythm, at each edge
NOISE_MISFIT = 0.6  # the share of the noise that the widest filter lets through


@kernel
def score_edge(h: Hypothesis, chance: float) -> None:
    """An element has ended, and Morse gave it `chance` of doing so at this tick."""
    against_random = chance * RANDOM_SPREAD * max(1.0, -h.timing[fist.EDGE])
    h.rhythm = MEMORY * h.rhythm + math.log(against_random + 0.05)  # one slip costs 3 at most
    fast_cost = FAST_COST if fist.unit(h) < fist.FASTEST_BY_HAND else 0.0
    if h.path == path.INCOHERENT:
        h.rhythm -= INCOHERENT_COST + fast_cost
    if h.fist >= fist.STRAIGHT:
        h.rhythm -= fast_cost
    h.edges = MEMORY * h.edges + 1
    h.evidence *= MEMORY
    h.misfit *= MEMORY
    h.ticks *= MEMORY


@kernel
def quality(h: Hypothesis) -> float:
    """From 0 to 100. It takes rhythm, enough signal in all, and enough for each edge."""
    strength = h.evidence / (h.edges + 1)
    clean = min(max((strength - 20) / 4, 0.0), 7.0)  # lets a lone strong letter through
    unexplained = 40 * max(0.0, h.misfit / (h.ticks + 1) - NOISE_MISFIT)
    faintest = 4.0 if h.path == path.INCOHERENT else 2.0  # the strength that clutter reaches
    least = min(6 * (h.rhythm + clean - unexplained), 1.5 * h.evidence, 20 * (strength - faintest))
    return float(min(max(least, 0.0), 100.0))
