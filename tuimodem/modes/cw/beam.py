"""Keeps the hypotheses few: like ones are merged, and unlikely ones dropped.

They live in one array. The first `size` are the beam; this tick's children follow, up to `end`.
"""

from typing import Any, TypeAlias

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw import fist, path, transcript
from tuimodem.modes.cw.fist import EDGE, LETTER
from tuimodem.modes.cw.hypothesis import DOWN, Hypothesis

USUAL_SIZE = 28  # the floor moves to keep about this many; five times as many copy no better
LARGEST_SIZE = 96
POOL_SIZE = 320
LOWEST_FLOOR, HIGHEST_FLOOR = 1e-9, 3e-4
MOST_GRACE = 0.1  # grace never makes a hypothesis count for more than this

BEAM = np.dtype(
    [
        ("size", "i8"),
        ("end", "i8"),
        ("best", "i8"),  # the index of the hypothesis with the likeliest text
        ("now", "i8"),  # the tick
        ("floor", "f8"),  # the least weight that is kept
        ("down_floor", "f8"),  # the same for this tick, with the key down
        ("up_floor", "f8"),  # and with it up
    ]
)
Beam: TypeAlias = Any  # a record of type BEAM


@kernel
def spawn(pool: Array, beam: Beam, parent: Hypothesis, weight: float) -> Hypothesis:
    """A copy of `parent` among the children. When they overflow, the last slot is a dummy."""
    slot = beam.end
    beam.end = min(slot + 1, POOL_SIZE - 1)
    pool[slot] = parent
    pool[slot].weight = weight
    return pool[slot]


@kernel
def _worthy(beam: Beam, h: Hypothesis) -> bool:
    return bool(h.weight * h.grace > (beam.down_floor if h.key == DOWN else beam.up_floor))


@kernel
def _twin(pool: Array, beam: Beam, child: Hypothesis) -> int:
    """The index of a hypothesis that expects the same future as `child`, or -1."""
    for i in range(beam.size):
        h = pool[i]
        same = (h.node == child.node) & (h.key == child.key)
        if same & (h.fist == child.fist) & (h.path == child.path):
            dot = fist.unit(h)
            if (
                abs(h.timing[EDGE] - child.timing[EDGE]) < max(0.6 * dot, -0.15 * h.timing[EDGE])
                and abs(dot - fist.unit(child)) < 0.15 * dot
                and abs(h.timing[LETTER] - child.timing[LETTER]) < 0.35 * h.timing[LETTER]
                and h.power < 3 * child.power < 9 * h.power
            ):
                return i
    return -1


@kernel
def _absorb(h: Hypothesis, other: Hypothesis) -> None:
    h.weight += other.weight
    share = other.weight / h.weight
    h.grace += share * (other.grace - h.grace)
    fist.blend_fists(h, other, share)
    path.blend_gains(h, other, share)
    transcript.blend_letters(h, other, share)


@kernel
def adopt(pool: Array, beam: Beam) -> None:
    """Take the children into the beam. Of two that merge, the likelier text is kept."""
    for born in range(beam.size, beam.end):
        child = pool[born]
        if not _worthy(beam, child):
            continue
        slot = _twin(pool, beam, child)
        if slot >= 0:
            keeper, other = slot, born
            if child.weight * child.lead > pool[slot].weight * pool[slot].lead:
                keeper, other = born, slot
            _absorb(pool[keeper], pool[other])
            if keeper == slot:
                continue
        elif beam.size < LARGEST_SIZE:
            slot = beam.size
            beam.size += 1
        else:
            least = child.weight * child.grace
            for i in range(beam.size):
                if pool[i].weight * pool[i].grace < least:
                    slot, least = i, pool[i].weight * pool[i].grace
        if 0 <= slot < born:
            pool[slot] = child


@kernel
def prune(pool: Array, beam: Beam) -> None:
    """Make the weights sum to 1, drop those under the floor, and find the best."""
    total = 0.0
    for i in range(beam.size):
        total += pool[i].weight
    for i in range(beam.size - 1, -1, -1):
        h = pool[i]
        h.weight /= total
        h.grace = max(1.0, min(h.grace, MOST_GRACE / h.weight))
        if not _worthy(beam, h):
            beam.size -= 1
            if i < beam.size:
                pool[i] = pool[beam.size]
    beam.end, beam.best = beam.size, 0
    for i in range(beam.size):
        if pool[i].weight * pool[i].lead > pool[beam.best].weight * pool[beam.best].lead:
            beam.best = i
    floor = beam.floor * (1.3 if beam.size > USUAL_SIZE else 0.8)
    beam.floor = min(max(floor, LOWEST_FLOOR), HIGHEST_FLOOR)
