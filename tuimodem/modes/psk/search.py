"""Finds a signal's frequency and timing by trying them all.

A lane is one frequency and one timing. Each runs a small trellis, and banks the evidence by which
it explains the input better than the tracker does. No loop has to pull in.
"""

from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import BEFORE, BLOCK_SYMBOLS, ECHO, SILENCE, SYMBOL, TAPS

SPACING = 1 / 64  # between frequencies, in cycles per symbol
TIMINGS = 4
GAIN = 0.2  # how fast a lane's estimate of the path follows; enough for half a spacing
MEMORY_BLOCKS = 24
ENOUGH = 6.0  # nats
# What a trellis explains of plain noise, in nats per symbol, and a little more.
NOISE_FIT = {"idle": 0.0, "bpsk": 0.42, "qpsk": 0.48}
MIN_CLOCK = 0.1
MAX_TILT = 4.0


class Candidate(NamedTuple):
    freq: float  # cycles per symbol
    timing: float  # samples from the start of a block to a symbol's peak
    blocks: int  # how long it has been there


@kernel
def _filter(samples: Baseband, taps: Array, out: Array) -> None:
    """Runs for each symbol and timing. `out[k, 0]` and `out[k, 1]` are I and Q in every lane."""
    count = taps.shape[2]
    for k in range(BLOCK_SYMBOLS):
        for timing in range(TIMINGS):
            real = out[k, 0, timing * count : (timing + 1) * count]
            imag = out[k, 1, timing * count : (timing + 1) * count]
            for f in range(count):
                real[f] = imag[f] = 1e-15  # not zero, or the estimates would decay to denormals
            for n in range(len(taps)):
                x = samples[k * SYMBOL + timing * (SYMBOL // TIMINGS) + n]
                cosine, sine = taps[n, 0], taps[n, 1]
                for f in range(count):
                    real[f] += x.real * cosine[f] - x.imag * sine[f]
                    imag[f] += x.real * sine[f] + x.imag * cosine[f]


@kernel
def _viterbi(symbols: Array, spin: Array, turns: Array, paths: Array) -> None:
    """Runs for each symbol and state, across all lanes at once.

    A path is its squared error so far, and I and Q of its estimate of the last symbol received.
    The paths start and end in `paths[0]`, since a block has an even number of symbols.
    """
    states = paths.shape[1]
    echo, gain = np.float32(ECHO), np.float32(GAIN)
    for k in range(BLOCK_SYMBOLS):
        old, new, z = paths[k % 2], paths[1 - k % 2], symbols[k]
        for state in range(states):
            a, b, out = old[state // 2], old[(state + states) // 2], new[state]
            turn_a, turn_b = turns[state], turns[state + states]
            for n in range(paths.shape[3]):
                ai = a[1, n] * turn_a.real - a[2, n] * turn_a.imag
                aq = a[1, n] * turn_a.imag + a[2, n] * turn_a.real
                bi = b[1, n] * turn_b.real - b[2, n] * turn_b.imag
                bq = b[1, n] * turn_b.imag + b[2, n] * turn_b.real
                eai, eaq = z[0, n] - ai - echo * a[1, n], z[1, n] - aq - echo * a[2, n]
                ebi, ebq = z[0, n] - bi - echo * b[1, n], z[1, n] - bq - echo * b[2, n]
                cost_a, cost_b = a[0, n] + eai * eai + eaq * eaq, b[0, n] + ebi * ebi + ebq * ebq
                first = cost_a < cost_b
                i = ai + gain * eai if first else bi + gain * ebi
                q = aq + gain * eaq if first else bq + gain * ebq
                out[0, n] = cost_a if first else cost_b
                out[1, n] = i * spin[0, n] - q * spin[1, n]
                out[2, n] = i * spin[1, n] + q * spin[0, n]


class _Trellis:
    def __init__(self, turns: tuple[complex, ...], lanes: int) -> None:
        self._turns = np.array(turns, np.complex64)
        self._paths = np.zeros((2, len(turns) // 2, 3, lanes), np.float32)

    def error(self, symbols: Array, spin: Array) -> Array:
        """By how much each lane's least squared error grows over this block."""
        _viterbi(symbols, spin, self._turns, self._paths)
        costs = self._paths[0, :, 0]
        least: Array = costs.min(axis=0)
        costs -= least
        return least


class Search:
    """Covers `count` frequencies around `center`, in cycles per symbol."""

    def __init__(self, keying: Keying, center: float, count: int) -> None:
        self.center = center
        self._freqs = center + SPACING * (np.arange(count) - count // 2)
        offsets = (np.arange(TAPS.shape[1]) - BEFORE)[:, None] / SYMBOL
        taps = TAPS[0][:, None] * np.exp(-2j * np.pi * self._freqs * offsets)
        self._taps = np.stack((taps.real, taps.imag), axis=1).astype(np.float32)
        spin = np.tile(np.exp(2j * np.pi * self._freqs), TIMINGS)
        self._spin = np.array((spin.real, spin.imag), np.float32)
        self._symbols = np.empty((BLOCK_SYMBOLS, 2, len(spin)), np.float32)
        # An over opens with idling, which a trellis with no other choice finds much sooner.
        idle, text = keying.turns[:1] * 2, keying.turns[: 2 << max(1, keying.memory_bits)]
        self._trellises = _Trellis(idle, len(spin)), _Trellis(text, len(spin))
        fits = NOISE_FIT["idle"], NOISE_FIT["qpsk" if keying.quadrature else "bpsk"]
        self._noise_fit = BLOCK_SYMBOLS * np.array(fits, np.float32).reshape(2, 1, 1)
        self._fits = np.zeros((MEMORY_BLOCKS, 2, TIMINGS, count), np.float32)
        self._powers = np.ones((MEMORY_BLOCKS, count), np.float32)
        self._rivals = np.zeros(MEMORY_BLOCKS)
        self._leads = np.zeros((2, TIMINGS, count), np.float32)
        self._blocks = 0

    def step(self, samples: Baseband, rival: float) -> Candidate | None:
        """Take one block, for which the tracker has `rival` nats of evidence."""
        symbols = self._symbols
        _filter(samples, self._taps, symbols)
        power = np.einsum("kpn,kpn->n", symbols, symbols).reshape(TIMINGS, -1)
        errors = np.array([trellis.error(symbols, self._spin) for trellis in self._trellises])
        # Measured against the best timing's power, so that a wrong timing of a clean signal loses.
        most = power.max(axis=0) + SILENCE
        unexplained = (errors.reshape(self._leads.shape) + (most - power)) / most
        fit = -BLOCK_SYMBOLS * np.log(unexplained + 1e-3)
        slot = self._blocks % MEMORY_BLOCKS
        self._fits[slot], self._powers[slot], self._rivals[slot] = fit, most, max(rival, 0)
        self._blocks += 1
        self._leads += fit - self._noise_fit - max(rival, 0)
        np.maximum(self._leads, 0, out=self._leads)
        return self._best() if self._leads.max() > ENOUGH else None

    def _best(self) -> Candidate | None:
        kind, timing, f = map(int, np.unravel_index(self._leads.argmax(), self._leads.shape))
        self._leads[:, :, max(0, f - 3) : f + 4] = 0
        recent = (self._blocks - 1 - np.arange(min(self._blocks, MEMORY_BLOCKS))) % MEMORY_BLOCKS
        fits = self._fits[recent, kind, :, f]
        lead = np.cumsum(fits[:, timing] - self._noise_fit[kind, 0, 0] - self._rivals[recent])
        blocks = int(lead.argmax()) + 1
        by_timing = fits[:blocks].sum(axis=0)
        clock = by_timing @ np.exp(2j * np.pi * np.arange(TIMINGS) / TIMINGS)
        tilt = np.gradient(np.log(self._powers[recent[:blocks]]).mean(axis=0), SPACING)[f]
        # A tone fits at every timing, and the skirt of a neighbour is stronger to one side.
        if abs(clock) < MIN_CLOCK * by_timing[timing] or abs(tilt) > MAX_TILT:
            return None
        return Candidate(
            float(self._freqs[f]), float(np.angle(clock) / (2 * np.pi) % 1 * SYMBOL), blocks
        )
