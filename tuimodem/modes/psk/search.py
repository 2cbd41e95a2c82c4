"""Finds a signal's frequency and timing by trying them all.

A lane is one frequency and one timing. Each runs a small trellis, and banks the evidence by which
it explains the input better than the follower does. No loop has to pull in.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.pulse import BEFORE, BLOCK_SYMBOLS, ECHO, SILENCE, SYMBOL, TAPS

SPACING = 1 / 64  # between frequencies, in cycles per symbol
FREQS = 80  # +-19 Hz at 31.25 Bd
TIMINGS = 4
LANES = FREQS * TIMINGS  # a constant, or the compiler does not vectorise across them
GAIN = 0.2  # how fast a lane's estimate of the path follows; enough for half a spacing
MEMORY_BLOCKS = 24
ENOUGH = 7.0  # nats of lead; noise gets there every few seconds
# What each trellis explains of plain noise (-0.07, 0.31, 0.40 nats a symbol), with a margin.
IDLE_BIAS, BPSK_BIAS, QPSK_BIAS = 0.0, 0.42, 0.48
CLEAR_FIT = 8.0  # nats in one block
MIN_CLOCK = 0.1  # the share of its fit that PSK loses, at least, at a wrong timing
MAX_TILT = 4.0  # of log power against cycles per symbol; a lone sideband has about 6

_OPPOSITE = (np.arange(TIMINGS) + TIMINGS // 2) % TIMINGS


class Candidate(NamedTuple):
    freq: float  # cycles per symbol
    timing: float  # samples from the start of a block to a symbol's peak
    blocks: int  # how long it has been there


class _Block(NamedTuple):
    fit: Array  # nats, by trellis, timing and frequency
    gain: Array  # what that adds to the lane's lead
    power: Array  # by frequency


@kernel
def _filter(samples: Baseband, taps: Array, out: Array) -> None:
    """Runs for each symbol and timing. Rows hold all their real parts, then the imaginary ones."""
    for k in range(BLOCK_SYMBOLS):
        for timing in range(TIMINGS):
            sums = out[k, timing * FREQS :]
            for f in range(FREQS):
                sums[f] = sums[LANES + f] = 1e-15  # or, in silence, estimates decay to denormals
            for n in range(len(taps)):
                x, tap = samples[k * SYMBOL + timing * (SYMBOL // TIMINGS) + n], taps[n]
                for f in range(FREQS):
                    sums[f] += x.real * tap[f] - x.imag * tap[FREQS + f]
                    sums[LANES + f] += x.real * tap[FREQS + f] + x.imag * tap[f]


@kernel
def _viterbi(symbols: Array, spin: Array, turns: Array, paths: Array) -> None:
    """Runs for each symbol and state, across all lanes at once.

    A state's row holds I and Q of its estimate of the last symbol, then its squared error so far.
    The paths start and end in `paths[0]`, since a block has an even number of symbols.
    """
    states = paths.shape[1]
    echo, gain = np.float32(ECHO), np.float32(GAIN)
    for k in range(BLOCK_SYMBOLS):
        old, new, z = paths[k % 2], paths[1 - k % 2], symbols[k]
        for state in range(states):
            a, b, out = old[state // 2], old[(state + states) // 2], new[state]
            turn_a, turn_b = turns[state], turns[state + states]
            for i in range(LANES):
                q, cost = i + LANES, i + 2 * LANES
                ai = a[i] * turn_a.real - a[q] * turn_a.imag
                aq = a[i] * turn_a.imag + a[q] * turn_a.real
                bi = b[i] * turn_b.real - b[q] * turn_b.imag
                bq = b[i] * turn_b.imag + b[q] * turn_b.real
                eai, eaq = z[i] - ai - echo * a[i], z[q] - aq - echo * a[q]
                ebi, ebq = z[i] - bi - echo * b[i], z[q] - bq - echo * b[q]
                cost_a, cost_b = a[cost] + eai * eai + eaq * eaq, b[cost] + ebi * ebi + ebq * ebq
                real = ai + gain * eai if cost_a < cost_b else bi + gain * ebi
                imag = aq + gain * eaq if cost_a < cost_b else bq + gain * ebq
                out[i], out[q] = real * spin[i] - imag * spin[q], real * spin[q] + imag * spin[i]
                out[cost] = min(cost_a, cost_b)


def _split(values: Array) -> Array:
    return np.concatenate((values.real, values.imag), axis=-1, dtype=np.float32)


class _Trellis:
    def __init__(self, turns: tuple[complex, ...]) -> None:
        self._turns = np.array(turns, np.complex64)
        self._paths = np.zeros((2, len(turns) // 2, 3 * LANES), np.float32)
        self._costs = self._paths[0, :, 2 * LANES :]

    def error(self, symbols: Array, spin: Array) -> Array:
        """By how much each lane's least squared error grows over this block."""
        _viterbi(symbols, spin, self._turns, self._paths)
        least: Array = self._costs.min(axis=0)
        self._costs -= least
        return least


class Search:
    """Looks around `center`, but no further than `reach` from zero. Both are cycles per symbol."""

    def __init__(self, keying: Keying, center: float, reach: float) -> None:
        self.center = center
        self._freqs = center + SPACING * (np.arange(FREQS) - FREQS // 2)
        offsets = (np.arange(TAPS.shape[1]) - BEFORE)[:, None] / SYMBOL
        self._taps = _split(TAPS[0][:, None] * np.exp(-2j * np.pi * self._freqs * offsets))
        self._spin = _split(np.tile(np.exp(2j * np.pi * self._freqs), TIMINGS))
        self._symbols = np.empty((BLOCK_SYMBOLS, 2 * LANES), np.float32)
        # An over opens with idling, which a trellis with no other choice finds much sooner.
        idle, text = keying.turns[:1] * 2, keying.turns[: 2 << max(1, keying.memory_bits)]
        self._trellises = _Trellis(idle), _Trellis(text)
        biases = np.array([IDLE_BIAS, QPSK_BIAS if keying.quadrature else BPSK_BIAS])[:, None, None]
        self._bias = np.where(abs(self._freqs) <= reach, BLOCK_SYMBOLS * biases, np.inf)
        self._history: deque[_Block] = deque(maxlen=MEMORY_BLOCKS)
        self._leads = np.zeros((2, TIMINGS, FREQS))

    def step(self, samples: Baseband, rival: float) -> None:
        """Take one block, for which the follower has `rival` nats of evidence."""
        symbols = self._symbols
        _filter(samples, self._taps, symbols)
        power = np.square(symbols).reshape(-1, TIMINGS, FREQS).sum(axis=0)
        errors = np.array([trellis.error(symbols, self._spin) for trellis in self._trellises])
        # Measured against the best timing's power, so that a wrong timing of a clean signal loses.
        most = power.max(axis=0) + SILENCE
        unexplained = (errors.reshape(self._leads.shape) + (most - power)) / most
        fit = -BLOCK_SYMBOLS * np.log(unexplained + 1e-3)
        tone = (fit > CLEAR_FIT) & (fit[:, _OPPOSITE] > (1 - MIN_CLOCK) * fit)  # at any timing
        gain = np.where(tone, 0, fit) - (self._bias + max(rival, 0))
        self._history.append(_Block(fit, gain, most))
        self._leads = np.maximum(self._leads + gain, 0)

    def best(self) -> Candidate | None:
        """The lane with the greatest lead, if that is enough. It then has to earn a new one."""
        if self._leads.max() < ENOUGH:
            return None
        kind, timing, f = map(int, np.unravel_index(self._leads.argmax(), self._leads.shape))
        self._leads[:, :, max(0, f - 3) : f + 4] = 0
        past = list(reversed(self._history))
        blocks = int(np.cumsum([block.gain[kind, timing, f] for block in past]).argmax()) + 1
        fits = np.sum([block.fit[kind, :, f] for block in past[:blocks]], axis=0)
        clock = fits @ np.exp(2j * np.pi * np.arange(TIMINGS) / TIMINGS)
        low = min(f, FREQS - 2)
        tilt = np.mean(np.diff(np.log([b.power[low : low + 2] for b in past[:blocks]]))) / SPACING
        if abs(clock) < MIN_CLOCK * fits[timing] or abs(tilt) > MAX_TILT:
            return None  # a faint tone, or the skirt of a neighbour
        peak = float(np.angle(clock)) / (2 * np.pi) % 1 * SYMBOL
        return Candidate(float(self._freqs[f]), peak, _extent([b.power[f] for b in past], blocks))


def _extent(powers: list[float], blocks: int) -> int:
    """How far back a signal goes, given the newest `powers` first and a guess from its fit.

    A lane takes a block to settle, and may have been lucky in the noise before the signal.
    """
    level = sum(powers[:blocks]) / blocks
    if blocks < len(powers) and powers[blocks] < 2 * level:  # not the end of a stronger signal
        blocks += 1
    while powers[blocks - 1] < level / 5:
        blocks -= 1
    return blocks
