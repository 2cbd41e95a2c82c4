"""What may happen next to a hypothesis, and how likely each thing is: the model of a sender.

Each function spawns the children in which an edge falls at this tick, and leaves the parent with
the weight of there being none.
"""

import math

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw import fist, path, transcript
from tuimodem.modes.cw.alphabet import DASH, DOT, END, NODES, ROOT
from tuimodem.modes.cw.beam import Beam, spawn
from tuimodem.modes.cw.fist import DAH, DIT, EDGE, GAP, LETTER, WORD
from tuimodem.modes.cw.hypothesis import BETWEEN, DOWN, TICK_HZ, WITHIN, Hypothesis
from tuimodem.modes.cw.morse import dot_s
from tuimodem.modes.cw.quality import quality, score_edge

# What follows a letter: another, a word gap, or a pause of any length.
LETTER_CHANCE, WORD_CHANCE, PAUSE_CHANCE = 0.74, 0.19, 0.07
HELD_CHANCE = 3e-3  # a dash is held on: a flourish if briefly, or else a carrier
FIST_CHANCE = 0.004  # after each letter, of each other kind of fist
PATH_CHANCE = 0.001  # at each element, of each other kind of path
SPEED_CHANCE = 0.002  # before each letter, of a step up in speed, and of one down
RESPACE_CHANCE = 0.001  # of Farnsworth spacing; ten times that in a station's first letters
STRETCHED_CHANCE = 0.05  # that what fits a word gap is such spacing
FIST_COST, SPEED_COST = 1.0, 3.0  # in rhythm, since other modes fit only by changing often

# A new station, for each tick, speed and path: in silence or while the last one makes no sense,
# and in the middle of its text.
CALL_CHANCE, BREAK_IN_CHANCE = 1e-4, 1e-6
_POPULARITY = {6: 0.2, 9: 0.4, 13: 1.0, 19: 1.8, 28: 1.8, 42: 0.8}  # by wpm; a guess, with mean 1
STRANGERS = np.array([(dot_s(wpm) * TICK_HZ, share) for wpm, share in _POPULARITY.items()])
GRACE_KEPT = 0.3  # at each edge
SETTLED_EDGES = 8  # a station that has sent this many is no longer new
POOR_RHYTHM = 10.0


@kernel
def _open_ended(age: float, usual: float) -> tuple[float, float]:
    """As `fist.outlasts`, for a length that has no set value but is seldom under `usual`."""
    if age < usual:
        return 1 - 0.01 * age / usual, 1 - 0.01 * (age + 1) / usual
    return 0.99 * usual / age, 0.99 * usual / (age + 1)


@kernel
def _end(child: Hypothesis, element: int, chance: float) -> None:
    """`element` has ended; EDGE stands for one of no set length."""
    child.grace = max(1.0, GRACE_KEPT * child.grace)
    score_edge(child, chance)
    if element == EDGE:
        fist.restart_clock(child)
    else:
        fist.end_element(child, element)


@kernel
def _fork(pool: Array, beam: Beam, child: Hypothesis, last: float) -> None:
    """A mark is over. Its letter goes on, or ends with chance `last`, perhaps with a new fist."""
    if child.node < NODES // 2:
        going_on = spawn(pool, beam, child, child.weight * (1 - last))
        going_on.key = WITHIN
        going_on.rhythm += math.log(1 - last)
    child.weight *= last
    child.rhythm += math.log(last)
    transcript.add_letter(child, beam.now, quality(child))
    child.key, child.node, child.spaced = BETWEEN, ROOT, False
    if child.weight * FIST_CHANCE < beam.up_floor:
        return
    for kind in range(len(fist.FISTS)):
        if kind != child.fist and (kind != fist.COMPUTER or fist.near_standard(child)):
            variant = spawn(pool, beam, child, child.weight * FIST_CHANCE)
            variant.fist = kind
            variant.rhythm -= FIST_COST
            if kind == fist.COMPUTER:
                fist.standardise(variant)


@kernel
def release(pool: Array, beam: Beam, h: Hypothesis, forks: Array) -> None:
    """The key may go up."""
    dashes_long = -h.timing[EDGE] / h.timing[DAH]
    dit, dah = fist.outlasts(h, int(DIT)), fist.outlasts(h, int(DAH))
    held = _open_ended(-h.timing[EDGE], 1.2 * h.timing[DAH])
    dots, dashes = forks[h.node, DOT], forks[h.node, DASH]
    scale = h.weight / (dots * dit[0] + dashes * (dah[0] + HELD_CHANCE * held[0]))
    h.weight = scale * (dots * dit[1] + dashes * (dah[1] + HELD_CHANCE * held[1]))
    for element, chance in (
        (DIT, dots * (dit[0] - dit[1])),
        (DAH, dashes * (dah[0] - dah[1])),
        (EDGE, dashes * HELD_CHANCE * (held[0] - held[1])),
    ):
        if scale * chance * h.grace < beam.up_floor:
            continue
        child = spawn(pool, beam, h, scale * chance)
        _end(child, element, chance)
        if element == EDGE and not 1 < dashes_long < 2.5:
            child.key, child.node = BETWEEN, ROOT
            continue
        if h.path == path.INCOHERENT:
            child.weight *= path.steadiness(h)
        child.node = 2 * h.node + (DOT if element == DIT else DASH)
        _fork(pool, beam, child, forks[child.node, END])


@kernel
def _key_down(pool: Array, beam: Beam, child: Hypothesis) -> None:
    """A mark begins, perhaps over another kind of path."""
    child.key = DOWN
    for kind in range(len(path.PATHS)):
        if kind != child.path and child.weight * PATH_CHANCE > beam.down_floor:
            variant = spawn(pool, beam, child, child.weight * PATH_CHANCE)
            variant.path = kind
            if kind == path.INCOHERENT:
                path.forget_gain(variant)
    if child.path == path.INCOHERENT:
        path.forget_gain(child)


@kernel
def press_within(pool: Array, beam: Beam, h: Hypothesis) -> None:
    """The key may go down for the letter's next element."""
    until, beyond = fist.outlasts(h, int(GAP))
    weight = h.weight * (1 - beyond / until) if until else h.weight
    h.weight -= weight
    if weight * h.grace > beam.down_floor:
        child = spawn(pool, beam, h, weight)
        _end(child, int(GAP), until - beyond)
        _key_down(pool, beam, child)


@kernel
def press_between(pool: Array, beam: Beam, h: Hypothesis) -> None:
    """The key may go down for a new letter, perhaps at a new speed or spacing."""
    age = -h.timing[EDGE]
    letter, word = fist.outlasts(h, int(LETTER)), fist.outlasts(h, int(WORD))
    pause = _open_ended(age, 0.8 * h.timing[WORD])
    scale = h.weight / (LETTER_CHANCE * letter[0] + WORD_CHANCE * word[0] + PAUSE_CHANCE * pause[0])
    h.weight = scale * (LETTER_CHANCE * letter[1] + WORD_CHANCE * word[1] + PAUSE_CHANCE * pause[1])
    for element, chance in (
        (LETTER, LETTER_CHANCE * (letter[0] - letter[1])),
        (WORD, WORD_CHANCE * (word[0] - word[1])),
        (EDGE, PAUSE_CHANCE * (pause[0] - pause[1])),
    ):
        if scale * chance * h.grace < beam.down_floor:
            continue
        child = spawn(pool, beam, h, scale * chance)
        child.spaced |= element != LETTER
        _end(child, element, chance)
        _key_down(pool, beam, child)
        if child.weight * SPEED_CHANCE > beam.down_floor:
            for stretch in (0.76, 1 / 0.76):
                variant = spawn(pool, beam, child, child.weight * SPEED_CHANCE)
                variant.rhythm -= SPEED_COST
                fist.change_speed(variant, stretch)
    weight = scale * RESPACE_CHANCE / age * (1 if h.edges > SETTLED_EDGES else 10)
    weight += scale * WORD_CHANCE * (word[0] - word[1]) * STRETCHED_CHANCE
    if 4 * fist.unit(h) < age < 4 * TICK_HZ and weight > beam.down_floor:
        child = spawn(pool, beam, h, weight)
        fist.respace(child)
        _end(child, int(EDGE), 1 / (3 * age))  # neither for nor against its rhythm
        _key_down(pool, beam, child)


@kernel
def _call_chance(h: Hypothesis, power: float) -> float:
    silence_s = -h.timing[EDGE] / TICK_HZ
    if h.key != BETWEEN or silence_s < 0.05:
        return BREAK_IN_CHANCE if power > 10 * h.power else 0.0
    if h.edges > SETTLED_EDGES and h.rhythm < POOR_RHYTHM:
        return CALL_CHANCE
    return float(max(BREAK_IN_CHANCE, CALL_CHANCE * min(1.0, silence_s) ** 3))


@kernel
def call(pool: Array, beam: Beam, h: Hypothesis, power: float) -> None:
    """A new station, of any speed and about this power, may press its key."""
    weight = h.weight * _call_chance(h, power)
    onset = beam.floor / beam.down_floor
    grace = 100 * onset if onset > 20 else max(onset, 10.0)  # a plain onset is always tried
    if weight * grace < beam.floor:
        return
    silence = -h.timing[EDGE]
    for speed in range(len(STRANGERS)):
        dot, popularity = STRANGERS[speed, 0], STRANGERS[speed, 1]
        for kind in (path.FADING, path.INCOHERENT):
            child = spawn(pool, beam, h, weight * popularity)
            child.key, child.node, child.path = DOWN, ROOT, kind
            child.power, child.grace = power, grace / popularity
            child.spaced |= silence > min((h.timing[LETTER] + h.timing[WORD]) / 2, 1.5 * TICK_HZ)
            # Another mode must not shed its bad rhythm by passing for one station after another.
            child.rhythm = min(0.0, h.rhythm) / 2 * max(0.0, 1 - silence / TICK_HZ)
            child.edges = child.evidence = child.misfit = child.ticks = child.own = 0
            fist.meet_fist(child, dot)
            path.forget_gain(child)
