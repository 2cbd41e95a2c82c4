"""Sequence detection: a beam of the likeliest bit sequences, each with its own view of the path.

A survivor predicts the next symbol from its own past, and is weighted by the error and by the
grammar. Every step is kept in a lattice, so that a pass backwards gives each character's chance.
"""

from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.psk.grammar import ADRIFT, Grammar
from tuimodem.modes.psk.keying import Keying

WIDTH = 48  # survivors
FAINTEST = 1e-6  # of the best weight; anything less is dropped
MERGE_BITS = 6  # survivors become one when they agree in state and in this many last bits
DEPTH = 128  # symbols in the lattice
_BUCKETS = 1021

SURVIVOR = np.dtype(
    [
        ("phasor", np.complex128),  # the last symbol, as the path is expected to bring it next
        ("slope", np.complex128),  # its change per symbol, by fading
        ("spin", np.float64),  # its rotation in radians per symbol, by mistuning
        ("chirp", np.float64),  # the change of `spin` per symbol, by drift
        ("lean", np.float64),  # the slope of its fit against a later timing
        ("weight", np.float64),
        ("bits", np.int64),  # the newest is lowest
        ("state", np.int64),
    ],
    align=True,
)
EDGE = np.dtype(
    [("weight", np.float32), ("parent", np.uint8), ("child", np.uint8), ("byte", np.int16)],
    align=True,
)


class PathModel(NamedTuple):
    """The gains by which a prediction error corrects a survivor, and how its slope evolves."""

    phasor: float
    slope: float = 0.0
    damping: float = 0.0  # slope = damping * slope - spring * phasor: a resonator, like fading
    spring: float = 0.0
    spin: float = 0.0
    chirp: float = 0.0


@kernel
def _advance(
    survivors: Array,
    count: int,
    lattice: Array,
    edge_counts: Array,
    done: int,
    symbols: Array,
    derivatives: Array,
    gains: Array,
    turns: Array,
    echo: float,
    successor: Array,
    chance: Array,
    byte: Array,
    noise: float,
    power: float,
) -> tuple[int, float, float]:
    """Runs for each symbol. Returns the new count, the log likelihood and the squared error."""
    weights, buckets = np.empty(2 * WIDTH), np.zeros(_BUCKETS, np.uint8)
    strongest = np.empty(WIDTH)
    old, new = survivors[0], survivors[1]
    likelihood = squared_error = 0.0
    for k in range(len(symbols)):
        z, best, total, residue = symbols[k], 0.0, 0.0, 0.0
        for n in range(2 * count):
            s, bit = old[n >> 1], n & 1
            e = z - s.phasor * (turns[(2 * s.bits + bit) & (len(turns) - 1)] + echo)
            miss = e.real * e.real + e.imag * e.imag
            # (1 + x/31)^-32 for exp(-x): cheaper, and its long tail forgives a static crash.
            fit = 1 / (1 + min(miss / (31 * noise), 1e4))
            for _ in range(5):
                fit *= fit
            weights[n] = weight = s.weight * chance[s.state, bit] * fit
            best, total, residue = max(best, weight), total + weight, residue + weight * miss
        likelihood += np.log(total / noise)
        squared_error += residue / total

        cut, passed = best * FAINTEST / 2, WIDTH + 1
        while passed > WIDTH and cut < best:
            cut, passed = min(2 * cut, best), 0
            for n in range(2 * count):
                passed += weights[n] >= cut

        # A new estimate must learn faster than a settled one: these are a line fit's gains.
        age = done + k + 1
        gain = max(gains[0], 1 / age, min(0.25, 4 / age))
        spin_gain = max(gains[4], min(0.015, 6 / (age * age)))
        edges, edge_count, kept = lattice[(done + k) % DEPTH], 0, 0
        for n in range(2 * count):
            if weights[n] < cut or edge_count == WIDTH:
                continue
            s, bit, weight = old[n >> 1], n & 1, weights[n] / total
            state, bits = successor[s.state, bit], 2 * s.bits + bit
            tail = bits & ((1 << MERGE_BITS) - 1)
            bucket = ((state << MERGE_BITS) + tail) % _BUCKETS
            child = np.int64(buckets[bucket])
            t = new[child]
            if child >= kept or t.state != state or t.bits & ((1 << MERGE_BITS) - 1) != tail:
                child, kept = kept, kept + 1
                t = new[child]
                buckets[bucket], strongest[child], t.weight = child, 0.0, 0.0
            t.weight += weight
            edge = edges[edge_count]
            edge.weight, edge.parent, edge.child = weight, n >> 1, child
            edge.byte = byte[s.state, bit]
            edge_count += 1
            if weight <= strongest[child]:
                continue
            strongest[child], t.state, t.bits = weight, state, bits
            turn = turns[bits & (len(turns) - 1)]
            expected = s.phasor * (turn + echo)
            e = (z - expected) * (turn + echo).conjugate()
            t.lean = s.lean + (expected.conjugate() * derivatives[k]).real
            level = max(power, s.phasor.real**2 + s.phasor.imag**2)
            angle = (e * s.phasor.conjugate()).imag / level
            t.chirp = s.chirp + gains[5] * angle if gains[5] else 0.0
            t.spin = spin = min(0.5, max(-0.5, s.spin + spin_gain * angle + t.chirp))
            turn *= complex(1 - spin * spin / 2, spin - spin * spin * spin / 6)
            phasor = s.phasor + gain * e
            slope = gains[2] * (s.slope + gains[1] * e) - gains[3] * phasor
            t.phasor, t.slope = (phasor + slope) * turn, slope * turn
        for n in range(edge_count):
            edges[n].weight /= new[edges[n].child].weight
        edge_counts[(done + k) % DEPTH], count = edge_count, kept
        old, new = new, old
    if len(symbols) % 2:
        for n in range(count):
            new[n] = old[n]
    return count, likelihood, squared_error


@kernel
def _look_back(
    survivors: Array, lattice: Array, edge_counts: Array, done: int, byte: Array, chance: Array
) -> None:
    """For each of the last symbols, finds the likeliest byte to end there, and its chance."""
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
        self._setup = (np.array(model), np.array(keying.turns), echo, *grammar)
        self._survivors = np.zeros((2, WIDTH), SURVIVOR)
        self._count = 1 << keying.memory_bits
        self._lattice = np.zeros((DEPTH, WIDTH), EDGE)
        self._edge_counts = np.zeros(DEPTH, np.int64)
        self.done = 0
        start = self.survivors
        start["bits"], start["state"] = np.arange(self._count), ADRIFT
        start["weight"] = 1 / self._count

    @property
    def survivors(self) -> Array:
        return self._survivors[0, : self._count]

    def advance(
        self, symbols: Array, derivatives: Array, noise: float, power: float
    ) -> tuple[float, float]:
        """The log likelihood of `symbols`, and the squared error with which they were predicted."""
        state = self._survivors, self._count, self._lattice, self._edge_counts, self.done
        self._count, likelihood, squared_error = _advance(
            *state, symbols, derivatives, *self._setup, noise, power
        )
        self.done += len(symbols)
        return likelihood, squared_error

    def best(self) -> tuple[complex, float, float, int]:
        """The phasor, spin, lean and bits of the likeliest survivor."""
        survivors = self.survivors
        phasor, _, spin, _, lean, _, bits, _ = survivors[survivors["weight"].argmax()].item()
        return phasor, spin, lean, bits

    def characters(self, count: int) -> tuple[list[int], list[float]]:
        """For each of the last `count` symbols, the likeliest byte to end there, and its chance."""
        byte, chance = np.zeros(count, np.int64), np.zeros(count)
        _look_back(self.survivors, self._lattice, self._edge_counts, self.done, byte, chance)
        return byte.tolist(), chance.tolist()

    def imitate(self, other: "Beam") -> None:
        """Take over the survivors and the past of a beam that has done better."""
        for mine, theirs in (self._survivors, other._survivors), (self._lattice, other._lattice):
            mine.view(np.uint8)[:] = theirs.view(np.uint8)  # numpy copies records field by field
        self._edge_counts[:] = other._edge_counts
        self._count, self.done = other._count, other.done
