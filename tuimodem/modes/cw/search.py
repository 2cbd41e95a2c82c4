"""A beam search over everything that the key may have done, one tick at a time.

At each tick every hypothesis either carries on or branches at an edge. Branches that differ only
in just when an edge fell, or in letters that are over, are merged, so that their weights add up.
"""

import math

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw import fist, path, transcript
from tuimodem.modes.cw.alphabet import DASH, DOT, END, NODES, ROOT
from tuimodem.modes.cw.fist import DAH, DIT, EDGE, GAP, LETTER, WORD
from tuimodem.modes.cw.hypothesis import TICK_HZ, Hypothesis
from tuimodem.modes.cw.morse import dot_s

DOWN, WITHIN, BETWEEN = range(3)  # the key is down, up within a letter, or up between letters

BEAM = 48  # hypotheses, on average
CAPACITY = 2 * BEAM
LOWEST_FLOOR = 1e-9

# What follows a letter: another, a word gap, a pause of any length, or a new spacing.
LETTER_CHANCE, WORD_CHANCE, PAUSE_CHANCE, RESPACE_CHANCE = 0.74, 0.22, 0.04, 0.003
HELD_CHANCE = 1e-3  # a mark is no element, but a carrier
CHANGE_CHANCE = 0.004  # after a letter, for each neighbouring kind of fist or path
# A new station, for each tick, speed and path: in the gaps of the last one, and once it is silent.
BREAK_IN_CHANCE, CALL_CHANCE = 3e-7, 3e-5
STRANGER_DOTS = TICK_HZ * np.array([dot_s(wpm) for wpm in (6, 9, 13, 19, 28, 42)])
MEMORY = 0.97  # of the squelch's sums, from one edge to the next

BEAM_STATE = np.dtype([("size", "i8"), ("now", "i8"), ("floor", "f8")])


@kernel
def _alike(h: Hypothesis, other: Hypothesis) -> bool:
    dot = fist.unit(h)
    near = max(0.6 * dot, -0.15 * h.timing[EDGE])
    return bool(
        abs(h.timing[EDGE] - other.timing[EDGE]) < near
        and abs(dot - fist.unit(other)) < 0.15 * dot
        and abs(h.timing[LETTER] - other.timing[LETTER]) < 0.35 * h.timing[LETTER]
        and h.power < 3 * other.power < 9 * h.power
    )


@kernel
def _admit(pool: Array, beam: Hypothesis, child: Hypothesis) -> None:
    """Put a copy of `child` in the beam, merged with its like if there is one."""
    for i in range(beam.size):
        h = pool[i]
        same = (h.node == child.node) & (h.key == child.key)
        if same & (h.fist == child.fist) & (h.path == child.path) and _alike(h, child):
            total, other = h.weight + child.weight, child
            if child.weight > h.weight:
                pool[-1] = h
                pool[i], other = child, pool[-1]
            share = other.weight / total
            fist.blend_fists(h, other, share)
            path.blend_gains(h, other, share)
            transcript.blend_letters(h, other, share)
            h.weight = total
            return
    slot = beam.size
    if slot == CAPACITY:
        slot = 0
        for i in range(CAPACITY):
            if pool[i].weight < pool[slot].weight:
                slot = i
        if pool[slot].weight > child.weight:
            return
    else:
        beam.size += 1
    pool[slot] = child


@kernel
def quality(h: Hypothesis) -> float:
    return min(100.0, max(0.0, min(h.evidence, 10 * h.rhythm)))


@kernel
def _branch(pool: Array, h: Hypothesis, weight: float, element: int, density: float) -> Hypothesis:
    """A scratch copy of `h` in which `element` (EDGE for one of no set length) has ended."""
    pool[-2] = h
    child = pool[-2]
    child.weight = weight
    child.rhythm = MEMORY * h.rhythm + math.log(3 * density * max(1.0, -h.timing[EDGE]) + 0.05)
    child.evidence *= MEMORY
    child.misfit *= MEMORY
    child.ticks *= MEMORY
    if element != EDGE:
        fist.end_element(child, element)
    return child


@kernel
def _open_ended(age: float, typical: float) -> tuple[float, float]:
    """As `fist.outlasts`, for a length that has no set value but is seldom under `typical`."""
    if age < typical:
        return 1 - 0.01 * age / typical, 1 - 0.01 * (age + 1) / typical
    return 0.99 * typical / age, 0.99 * typical / (age + 1)


@kernel
def _end_letter(pool: Array, beam: Hypothesis, child: Hypothesis) -> None:
    """Admit `child` with its letter finished, and its variants with another fist or path."""
    transcript.add_letter(child, beam.now, quality(child))
    child.key, child.node, child.spaced = BETWEEN, ROOT, False
    _admit(pool, beam, child)
    child.weight *= CHANGE_CHANCE
    if child.weight < beam.floor:
        return
    own_fist, own_path = child.fist, child.path
    for step in (-1, 1):
        child.fist, child.path = own_fist + step, own_path
        if 0 <= child.fist < len(fist.FISTS):
            _admit(pool, beam, child)
        child.fist, child.path = own_fist, own_path + step
        if 0 <= child.path < len(path.PATHS):
            _admit(pool, beam, child)


@kernel
def _release(pool: Array, beam: Hypothesis, h: Hypothesis, forks: Array) -> None:
    """Branch where the key may go up."""
    dit, dah = fist.outlasts(h, DIT), fist.outlasts(h, DAH)
    held = _open_ended(-h.timing[EDGE], 1.5 * h.timing[DAH])
    dots, dashes = forks[h.node, DOT], forks[h.node, DASH]
    scale = h.weight / (dots * dit[0] + dashes * dah[0] + HELD_CHANCE * (dots + dashes) * held[0])
    h.weight = scale * (dots * dit[1] + dashes * dah[1] + HELD_CHANCE * (dots + dashes) * held[1])
    for fork, element, density in (
        (DOT, DIT, dit[0] - dit[1]),
        (DASH, DAH, dah[0] - dah[1]),
    ):
        weight = scale * forks[h.node, fork] * density
        if weight > beam.floor:
            child = _branch(pool, h, weight, element, density / 2)
            child.key, child.node = WITHIN, 2 * h.node + fork
            last = forks[child.node, END]
            child.weight = weight * (1 - last)
            if child.weight > beam.floor and child.node < NODES // 2:
                _admit(pool, beam, child)
            child.weight = weight * last
            if child.weight > beam.floor:
                _end_letter(pool, beam, child)
    weight = scale * HELD_CHANCE * (dots + dashes) * (held[0] - held[1])
    if weight > beam.floor:
        child = _branch(pool, h, weight, EDGE, 0.0)
        fist.restart_clock(child)
        child.key, child.node = BETWEEN, ROOT
        _admit(pool, beam, child)


@kernel
def _admit_pressed(pool: Array, beam: Hypothesis, child: Hypothesis) -> None:
    child.key = DOWN
    if child.path == path.INCOHERENT:
        path.forget_gain(child)
    _admit(pool, beam, child)


@kernel
def _press_within(pool: Array, beam: Hypothesis, h: Hypothesis) -> None:
    """Branch where the key may go down for the letter's next element."""
    until, beyond = fist.outlasts(h, GAP)
    weight = h.weight * (1 - beyond / until) if until else 0.0
    h.weight = h.weight - weight if until else 0.0
    if weight > beam.floor:
        _admit_pressed(pool, beam, _branch(pool, h, weight, GAP, (until - beyond) / 2))


@kernel
def _press_between(pool: Array, beam: Hypothesis, h: Hypothesis) -> None:
    """Branch where the key may go down for a new letter."""
    letter, word = fist.outlasts(h, LETTER), fist.outlasts(h, WORD)
    age = -h.timing[EDGE]
    pause = _open_ended(age, 0.8 * h.timing[WORD])
    scale = h.weight / (LETTER_CHANCE * letter[0] + WORD_CHANCE * word[0] + PAUSE_CHANCE * pause[0])
    h.weight = scale * (LETTER_CHANCE * letter[1] + WORD_CHANCE * word[1] + PAUSE_CHANCE * pause[1])
    for element, density in (
        (LETTER, LETTER_CHANCE * (letter[0] - letter[1])),
        (WORD, WORD_CHANCE * (word[0] - word[1])),
        (EDGE, PAUSE_CHANCE * (pause[0] - pause[1])),
    ):
        if scale * density > beam.floor:
            child = _branch(pool, h, scale * density, element, density / 2)
            child.spaced |= element != LETTER
            if element == EDGE:
                fist.restart_clock(child)
            _admit_pressed(pool, beam, child)
    if 4 * fist.unit(h) < age < 4 * TICK_HZ and scale * RESPACE_CHANCE / age > beam.floor:
        child = _branch(pool, h, scale * RESPACE_CHANCE / age, EDGE, 0.3 / age)
        fist.respace(child)
        fist.restart_clock(child)
        _admit_pressed(pool, beam, child)


@kernel
def _call(pool: Array, beam: Hypothesis, h: Hypothesis, power: float) -> None:
    """Branch where a new station, of any speed, may press its key."""
    silence = -h.timing[EDGE] / TICK_HZ
    weight = h.weight * max(BREAK_IN_CHANCE, CALL_CHANCE * min(1.0, silence) ** 3)
    if weight < beam.floor:
        return
    pool[-2] = h
    child = pool[-2]
    child.weight, child.key, child.power = weight, DOWN, power
    child.spaced |= -h.timing[EDGE] > (h.timing[LETTER] + h.timing[WORD]) / 2 or silence > 1.5
    child.evidence = child.rhythm = child.misfit = child.ticks = child.own = 0
    for dot in STRANGER_DOTS:
        fist.meet_fist(child, dot)
        for kind in (path.FADING, path.INCOHERENT):
            child.path = kind
            path.forget_gain(child)
            _admit(pool, beam, child)


@kernel
def _weigh(pool: Array, beam: Hypothesis, sample: complex, noise: float) -> None:
    """Weigh every hypothesis by one sample, and drop those that fall under the floor."""
    total = 0.0
    for i in range(beam.size):
        h = pool[i]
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
        total += h.weight
    for i in range(beam.size - 1, -1, -1):
        pool[i].weight /= total
        if pool[i].weight < beam.floor:
            beam.size -= 1
            pool[i] = pool[beam.size]
    beam.floor = min(1e-4, max(LOWEST_FLOOR, beam.floor * (1.3 if beam.size > BEAM else 0.8)))


@kernel
def advance(
    pool: Array, state: Array, forks: Array, samples: Array, noise: Array, peak: Array
) -> int:
    """Runs at the tick rate. Returns the index of the best hypothesis."""
    beam = state[0]
    for n in range(len(samples)):
        resting, weight = -1, 0.0
        for i in range(beam.size):
            h = pool[i]
            if h.timing[EDGE] > -2:
                continue
            if h.key == DOWN:
                _release(pool, beam, h, forks)
            elif h.key == WITHIN:
                _press_within(pool, beam, h)
            else:
                _press_between(pool, beam, h)
                if h.weight > weight and h.timing[EDGE] < -10:
                    resting, weight = i, h.weight
        if resting >= 0 and pool[resting].key == BETWEEN:
            _call(pool, beam, pool[resting], peak[n])
        _weigh(pool, beam, samples[n], noise[n])
        beam.now += 1
    best = 0
    for i in range(beam.size):
        if pool[i].weight > pool[best].weight:
            best = i
    return best


@kernel
def settle(pool: Array, size: int, best: int, commit: bool) -> float:
    """The chance of the best hypothesis's oldest letter; `commit` takes it out of all of them."""
    h = pool[best]
    chance = 0.0
    for i in range(size):
        chance += pool[i].weight * transcript.support(h, 0, pool[i])
    if commit:
        until = h.ends[0] + int(1.5 * fist.unit(h))
        for i in range(size):
            transcript.drop_letters(pool[i], until)
    return chance
