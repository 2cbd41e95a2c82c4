"""The two matched filters, one for each tone. Everywhere, index 0 is space and 1 is mark."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.filters import lowpass
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.keying import Keying

TICKS = 8  # to a bit: the grid on which characters are looked for
MEMORY_BITS = 64  # how far back a character can still be measured
# A bit-long sum alone lets neighbours in at -13 dB. This low-pass shuts them out.
SKIRT_BITS = 3
SKIRT_BAUDS = 1.05  # where it is 6 dB down
SKIRT_DB = 45.0
RETUNE_BAUDS = 0.02  # the filters do not notice less, though the phase references follow exactly
REACH_BAUDS = 2.0  # beyond either tone: the skirt, and room for the AFC


@kernel
def _tune(pulse: Array, turns: tuple[float, float], taps: Array) -> None:
    """Shift `pulse` to each tone, and null it at the other one, which matters at narrow shifts.

    taps[0, tone] is the matched filter and taps[1, tone] its derivative by frequency. Each is
    kept as two real rows, which give the real and imaginary part from interleaved I and Q.
    """
    middle = len(pulse) // 2
    steps = np.exp(-2j * np.pi * turns[0]), np.exp(-2j * np.pi * turns[1])
    beat, leak = np.exp(2j * np.pi * (turns[0] - turns[1]) * middle), 0.0
    for weight in pulse:
        leak += weight * beat.real
        beat *= steps[0] * steps[1].conjugate()
    space = np.exp(2j * np.pi * turns[0] * middle)
    mark = np.exp(2j * np.pi * turns[1] * middle)
    for n in range(len(pulse)):
        for tone, (own, other) in enumerate(((space, mark), (mark, space))):
            matched = pulse[n] * (own - leak * other) / (1 - leak * leak)
            for order, tap in enumerate((matched, pulse[n] * own * (n - middle))):
                taps[order, tone, 0, 2 * n], taps[order, tone, 0, 2 * n + 1] = tap.real, -tap.imag
                taps[order, tone, 1, 2 * n], taps[order, tone, 1, 2 * n + 1] = tap.imag, tap.real
        space *= steps[0]
        mark *= steps[1]


@kernel
def _filter(pairs: Array, start: int, taps: Array) -> tuple[complex, complex]:
    window = pairs[2 * start : 2 * start + taps.shape[2]]
    space_i = space_q = mark_i = mark_q = np.float32(0)
    for n in range(len(window)):
        space_i += window[n] * taps[0, 0, n]
        space_q += window[n] * taps[0, 1, n]
        mark_i += window[n] * taps[1, 0, n]
        mark_q += window[n] * taps[1, 1, n]
    return complex(float(space_i), float(space_q)), complex(float(mark_i), float(mark_q))


@kernel
def _scan(pairs: Array, start: int, step: int, taps: Array, out: Array) -> None:
    """Runs once a tick."""
    matched = taps[0]
    for k in range(len(out)):
        for tone, z in enumerate(_filter(pairs, start + k * step, matched)):
            out[k, tone] = math.sqrt(z.real**2 + z.imag**2)


@kernel
def _measure(
    pairs: Array,
    start: float,
    bit: float,
    stop_bits: float,
    taps: Array,
    turns: tuple[float, float],
    phases: tuple[float, float],
    out: Array,
) -> float:
    """Runs once a character. `phases` are those of the two references at `start`, in turns."""
    last = len(out) - 1
    out[:] = 0
    for k in range(last + 2):  # the stop is the mean of its first and its last bit-length
        at = int(start + bit * (k if k <= last else last + stop_bits - 1) + 0.5)
        values, slopes = _filter(pairs, at, taps[0]), _filter(pairs, at, taps[1])
        for tone in range(2):
            phase = phases[tone] + turns[tone] * (at - start)
            angle = np.float32(2 * np.pi * (np.rint(phase) - phase))
            back = complex(math.cos(angle), math.sin(angle))
            share = 1.0 if k < last else 0.5
            out[min(k, last), tone, 0] += share * back * values[tone]
            out[min(k, last), tone, 1] += share * back * slopes[tone]
    return abs(_filter(pairs, int(start - bit + 0.5), taps[0])[1]) ** 2


class Tones:
    """Keeps the recent baseband, and reads either tone from it at any time within it."""

    def __init__(self, keying: Keying) -> None:
        self.width_hz = keying.shift_hz + 2 * REACH_BAUDS * keying.baud
        self._step = max(2, math.ceil(self.width_hz / 0.8 / (TICKS * keying.baud)))
        bit = self._step * TICKS
        self.rate_hz = bit * keying.baud
        skirt = lowpass(SKIRT_BITS * bit, SKIRT_BAUDS / bit, SKIRT_DB)
        self._pulse = np.convolve(skirt, np.full(bit, 1 / bit))
        self._half = len(self._pulse) // 2
        # Of a tone f Hz off, Im(derivative / value) is 2 pi f times the variance of a bit's time.
        self.hz_per_slope = self.rate_hz / (2 * np.pi * bit**2 / 12)
        leak = self._pulse @ np.cos(
            2 * np.pi * keying.shift_hz / self.rate_hz * np.arange(-self._half, self._half + 1)
        )
        self.noise_hz = float(self.rate_hz * self._pulse @ self._pulse / (1 - leak**2))
        # One spare tap makes the length a whole number of vector registers, and so far faster.
        self._taps = np.zeros((2, 2, 2, 2 * len(self._pulse) + 2), np.float32)
        self._keep = MEMORY_BITS * bit
        self._held: Baseband = np.zeros(self._keep, np.complex64)
        self._pairs = self._held.view(np.float32)
        self._first = -self._keep  # the number of the sample in _held[0]
        self._phases, self._phases_tick = (0.0, 0.0), 0.0
        self.tick = 0  # the next to be scanned
        self._baud, self._taps_hz = keying.baud, (math.inf, math.inf)
        self.tune(-keying.mark_hz, keying.mark_hz)

    def tune(self, space_hz: float, mark_hz: float) -> None:
        self._turns = space_hz / self.rate_hz, mark_hz / self.rate_hz
        moved_hz = abs(space_hz - self._taps_hz[0]) + abs(mark_hz - self._taps_hz[1])
        if moved_hz > RETUNE_BAUDS * self._baud:
            self._taps_hz = space_hz, mark_hz
            _tune(self._pulse, self._turns, self._taps)

    def append(self, samples: Baseband) -> None:
        stale = max(0, self.tick * self._step - self._keep - self._first)
        self._held = np.concatenate((self._held[stale:], samples), dtype=np.complex64)
        self._pairs = self._held.view(np.float32)
        self._first += stale

    @property
    def end_tick(self) -> float:
        return (self._first + len(self._held)) / self._step

    def recent(self, count: int) -> Baseband:
        return self._held[-count:]

    def scan(self, out: Array) -> bool:
        """Fill `out` with both tones' magnitudes at the next ticks, if enough has arrived."""
        start = self.tick * self._step - self._half - self._first
        if start + len(out) * self._step + len(self._pulse) >= len(self._held):
            return False
        _scan(self._pairs, start, self._step, self._taps, out)
        self.tick += len(out)
        return True

    def measure(self, tick: float, bit_ticks: float, stop_bits: float, out: Array) -> float:
        """Fill `out[bit, tone]` with value and derivative, for the start bit centred on `tick`.

        Phase is against a reference for each tone that runs on from one character to the next.
        Returns the power of the mark that should come just before.
        """
        elapsed = (tick - self._phases_tick) * self._step
        (space, mark), (space_turn, mark_turn) = self._phases, self._turns
        self._phases = (space + space_turn * elapsed) % 1, (mark + mark_turn * elapsed) % 1
        self._phases_tick = tick
        # Counted from a whole sample, so that rounding does not depend on how much is held.
        origin = math.floor(tick - 2 * TICKS) * self._step
        pairs = self._pairs[2 * (origin - self._half - self._first) :]
        start, bit = tick * self._step - origin, bit_ticks * self._step
        tuning = self._taps, self._turns, self._phases
        return _measure(pairs, start, bit, stop_bits, *tuning, out)
