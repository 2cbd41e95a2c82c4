"""Sequence detection: a beam of the likeliest bit sequences, each with its own view of the path.

A survivor predicts the next symbol from its own past, and is weighted by the error and by the
grammar. Every step is kept in a lattice, so that a pass backwards gives each character's chance.
"""

from typing import Any, NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.psk.grammar import ADRIFT, Grammar
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import BLOCK_SYMBOLS

WIDTH = 48  # survivors
FAINTEST = 1e-6  # of the best weight; anything less is dropped
MERGE_BITS = 6  # survivors become one when they agree in state and in this many last bits
DEPTH = 96  # symbols in the lattice
MAX_SPIN = 0.5
_TAIL = (1 << MERGE_BITS) - 1
_BUCKETS = 1021

SURVIVOR = np.dtype(
    [
        ("phasor", np.complex128),  # the last symbol, as the path is expected to bring it next
        ("slope", np.complex128),  # its change per symbol, by fading
        ("spin", np.float64),  # its rotation in radians per symbol, by mistuning
        ("chirp", np.float64),  # the change of `spin` per symbol, by drift
        ("lean", np.complex128),  # the input's derivative against its own symbols, summed
        ("bend", np.float64),  # its squared errors in amplitude less those in phase, summed
        ("weight", np.float64),
        ("bits", np.int64),  # the newest is lowest
        ("state", np.int64),  # in the grammar
    ]
)
EDGE = np.dtype(
    [("weight", np.float32), ("parent", np.uint8), ("child", np.uint8), ("byte", np.int16)]
)


class PathModel(NamedTuple):
    """The gains by which a prediction error corrects a survivor, and how its slope evolves."""

    phasor: float
    slope: float = 0.0
    damping: float = 0.0  # slope = damping * slope - spring * phasor: a resonator, like fading
    spring: float = 0.0
    spin: float = 0.0
    chirp: float = 0.0


class Conditions(NamedTuple):
    """What all survivors are told with each block."""

    error: float  # the expected squared error of a prediction
    power: float  # of a symbol
    retuned: float = 0.0  # the spin that the mixer has taken over since the last block
    keep: float = 1.0  # the share of spin and chirp to hold on to


class Fit(NamedTuple):
    """How a block went. All after `squared_error` are the best survivor's."""

    likelihood: float  # its logarithm
    squared_error: float
    phasor: complex
    spin: float
    lean: complex
    bend: float
    bits: int


@kernel
def _weigh(
    old: Array, z: complex, turns: Array, echo: float, chance: Array, error: float, weights: Array
) -> tuple[float, float, float]:
    """Tries both bits on each survivor. Gives the total weight, the least to keep, the error."""
    best = total = residue = 0.0
    for n in range(2 * len(old)):
        parent, bit = old[n >> 1], n & 1
        e = z - parent.phasor * (turns[(2 * parent.bits + bit) & (len(turns) - 1)] + echo)
        miss = e.real * e.real + e.imag * e.imag
        # (1 + x/31)^-32 for exp(-x): cheaper, and its long tail forgives a static crash.
        fit = 1 / (1 + min(miss / (31 * error), 1e4))
        for _ in range(5):
            fit *= fit
        weights[n] = weight = parent.weight * chance[parent.state, bit] * fit
        best, total, residue = max(best, weight), total + weight, residue + weight * miss
    cut, passed = best * FAINTEST / 2, WIDTH + 1
    while passed > WIDTH and cut < best:
        cut, passed = min(2 * cut, best), 0
        for n in range(2 * len(old)):
            passed += weights[n] >= cut
    return total, cut, residue / total


@kernel
def _learn(
    child: Any,
    parent: Any,
    z: complex,
    derivative: complex,
    turn: complex,
    echo: float,
    power: float,
    gains: tuple[float, ...],
) -> None:
    """Corrects the parent's view of the path by one more symbol, and looks a symbol ahead."""
    phasor_gain, slope_gain, damping, spring, spin_gain, chirp_gain = gains
    expected = parent.phasor * (turn + echo)
    e = (z - expected) * (turn + echo).conjugate()
    relative = e * parent.phasor.conjugate()
    level = max(power, parent.phasor.real**2 + parent.phasor.imag**2)
    child.lean = parent.lean + expected.conjugate() * derivative
    child.bend = parent.bend + (relative * relative).real / level
    angle = relative.imag / level
    child.chirp = parent.chirp + chirp_gain * angle if chirp_gain else 0.0
    child.spin = spin = min(MAX_SPIN, max(-MAX_SPIN, parent.spin + spin_gain * angle + child.chirp))
    turn *= complex(1 - spin * spin / 2, spin - spin * spin * spin / 6)
    phasor = parent.phasor + phasor_gain * e
    slope = damping * (parent.slope + slope_gain * e) - spring * phasor
    child.phasor, child.slope = (phasor + slope) * turn, slope * turn


@kernel
def _advance(
    survivors: Array,
    lattice: Array,
    edge_counts: Array,
    likelihoods: Array,
    count: int,
    done: int,
    symbols: Array,
    setup: tuple[Array, Array, float, Array, Array, Array],
    conditions: tuple[float, ...],
) -> tuple[int, tuple[float, float, complex, float, complex, float, int]]:
    """Runs for each symbol. Returns the new count of survivors, and the fields of a Fit."""
    model, turns, echo, successor, chance, byte = setup
    error, power, retuned, keep = conditions
    weights, strongest, buckets = np.empty(2 * WIDTH), np.empty(WIDTH), np.zeros(_BUCKETS, np.uint8)
    old, new = survivors[done % 2], survivors[1 - done % 2]
    for n in range(count):
        old[n].spin, old[n].chirp = keep * (old[n].spin - retuned), keep * old[n].chirp
    likelihood = squared_error = 0.0
    for k in range(len(symbols)):
        z, derivative = symbols[k, 0], symbols[k, 1]
        total, cut, miss = _weigh(old[:count], z, turns, echo, chance, error, weights)
        likelihoods[k] = np.log(total / error)
        likelihood, squared_error = likelihood + likelihoods[k], squared_error + miss
        # A new estimate must learn faster than a settled one: these are a line fit's gains.
        age = done + k + 1.0
        phasor_gain = max(model[0], 1 / age, min(0.25, 4 / age))
        spin_gain = max(model[4], min(0.015, 6 / (age * age)))
        gains = phasor_gain, model[1], model[2], model[3], spin_gain, model[5]
        edges, edge_count, kept = lattice[(done + k) % DEPTH], 0, 0
        for n in range(2 * count):
            if weights[n] < cut or edge_count == WIDTH:
                continue
            parent, bit, weight = old[n >> 1], n & 1, weights[n] / total
            state, bits = successor[parent.state, bit], 2 * parent.bits + bit
            bucket = ((state << MERGE_BITS) + (bits & _TAIL)) % _BUCKETS
            at = int(buckets[bucket])
            if at >= kept or new[at].state != state or (new[at].bits ^ bits) & _TAIL:
                at, kept = kept, kept + 1
                buckets[bucket], strongest[at], new[at].weight = at, 0.0, 0.0
            child, edge = new[at], edges[edge_count]
            child.weight += weight
            edge.weight, edge.parent, edge.child = weight, n >> 1, at
            edge.byte = byte[parent.state, bit]
            edge_count += 1
            if weight > strongest[at]:
                strongest[at], child.state, child.bits = weight, state, bits
                turn = turns[bits & (len(turns) - 1)]
                _learn(child, parent, z, derivative, turn, echo, power, gains)
        for n in range(edge_count):
            edges[n].weight /= new[edges[n].child].weight
        edge_counts[(done + k) % DEPTH], count = edge_count, kept
        old, new = new, old
    best = old[0]
    for n in range(count):
        if old[n].weight > best.weight:
            best = old[n]
    lean, bend = best.lean, best.bend
    for n in range(count):
        old[n].lean, old[n].bend = old[n].lean - lean, old[n].bend - bend
    return count, (likelihood, squared_error, best.phasor, best.spin, lean, bend, best.bits)


@kernel
def _look_back(
    survivors: Array, lattice: Array, edge_counts: Array, done: int, byte: Array, chance: Array
) -> None:
    """Runs for each symbol, newest first, handing each survivor's chance to its parents."""
    later, earlier, by_byte = np.zeros(WIDTH), np.zeros(WIDTH), np.zeros(256)
    total = 0.0
    for n in range(len(survivors)):
        later[n] = survivors[n].weight
        total += later[n]
    for k in range(len(byte) - 1, -1, -1):
        slot = (done - len(byte) + k) % DEPTH
        edges = lattice[slot]
        for n in range(edge_counts[slot]):
            edge = edges[n]
            mass = later[edge.child] * edge.weight
            earlier[edge.parent] += mass
            if edge.byte >= 0:
                by_byte[edge.byte] += mass / total
                if by_byte[edge.byte] > chance[k]:
                    byte[k], chance[k] = edge.byte, by_byte[edge.byte]
        for n in range(edge_counts[slot]):
            by_byte[edges[n].byte] = 0.0
        for n in range(WIDTH):
            later[n], earlier[n] = earlier[n], 0.0


class Beam:
    """The survivors under one model of the path. A symbol holds `echo` times the one before."""

    def __init__(self, keying: Keying, grammar: Grammar, model: PathModel, echo: float) -> None:
        self.done = 0  # symbols
        self.likelihoods = np.zeros(2 * BLOCK_SYMBOLS)  # logarithms, by symbol of the last block
        self._setup = (np.array(model), np.array(keying.turns), echo, *grammar)
        self._survivors = np.zeros((2, WIDTH), SURVIVOR)  # the rows take turns
        self._lattice = np.zeros((DEPTH, WIDTH), EDGE)
        self._edge_counts = np.zeros(DEPTH, np.int64)
        self._count = 1 << keying.memory_bits
        start = self._survivors[0, : self._count]
        start["bits"], start["state"] = np.arange(self._count), ADRIFT
        start["weight"] = 1 / self._count

    def advance(self, symbols: Array, conditions: Conditions) -> Fit:
        """Take one block: a row for each symbol, with its value and its derivative."""
        memory = self._survivors, self._lattice, self._edge_counts, self.likelihoods
        self._count, fit = _advance(
            *memory, self._count, self.done, symbols, self._setup, tuple(conditions)
        )
        self.done += len(symbols)
        return Fit(*fit)

    def characters(self, count: int) -> tuple[list[int], list[float]]:
        """For each of the last `count` symbols, the likeliest byte to end there, and its chance."""
        survivors = self._survivors[self.done % 2, : self._count]
        byte, chance = np.zeros(count, np.int64), np.zeros(count)
        _look_back(survivors, self._lattice, self._edge_counts, self.done, byte, chance)
        return byte.tolist(), chance.tolist()

    def imitate(self, other: "Beam") -> None:
        """Take over the survivors and the past of a beam that has done better."""
        for mine, theirs in (self._survivors, other._survivors), (self._lattice, other._lattice):
            mine.view(np.uint8)[:] = theirs.view(np.uint8)  # numpy copies records field by field
        self._edge_counts[:] = other._edge_counts
        self._count = other._count
