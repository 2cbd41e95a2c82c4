"""Finds the bit timing from both sides of each bit, so there is no loop to pull in or to lag."""

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.packet.filterbank import SAMPLES_PER_BIT

GROUP_BITS = 8  # HDLC has a transition in any seven bits
GROUP = GROUP_BITS * SAMPLES_PER_BIT
MOST_RATE_ERROR = 0.045  # some satellites are over 3 % fast
SLIP_STEP = 0.4  # between the rates that are tried, as the bits gained over the clock's reach
SLIP_PENALTY = 0.8  # a line that gains a bit or more must be this much stronger than one on time


@kernel
def _measure(timing: Array, first: int, lines: Array) -> None:
    """Each group's bit-rate line in the squared change over one bit, which peaks after transitions.

    It is divided by the group's own power, so that loud noise beside a quiet frame has no say.
    """
    for group in range(first, len(lines)):
        lines[group] = 0
        for column in range(timing.shape[1]):
            line, phasor, power = 0j, 1 + 0j, 1e-60
            for n in range(group * GROUP, (group + 1) * GROUP):
                change = np.float64(timing[n, column] - timing[n - SAMPLES_PER_BIT, column]) ** 2
                line += change * phasor
                power += change
                phasor *= 1j  # a quarter of a turn for each of the four samples of a bit
            lines[group] += line * (1 / power)


@kernel
def _place(
    lines: Array, windows: Array, errors: Array, first: int, due: float, instants: Array
) -> tuple[int, float]:
    """Runs once a group. Returns how many bits it placed, and when the next one is due."""
    reach, count = windows.shape[1] // 2, 0
    for group in range(reach, len(lines) - reach):
        strongest, error = 0j, 0.0
        for rate in range(len(errors)):
            line = 0j
            for n in range(windows.shape[1]):
                line += windows[rate, n] * lines[group - reach + n]
            if line.real**2 + line.imag**2 > strongest.real**2 + strongest.imag**2:
                strongest, error = line, errors[rate]
        middle, period = first + (group + 0.5) * GROUP, SAMPLES_PER_BIT / (1 + error)
        on_time = middle + np.arctan2(strongest.imag, strongest.real) / (2 * np.pi) * period
        due = on_time + np.rint((due - on_time) / period) * period
        while due < middle + GROUP / 2:
            instants[count] = due
            count += 1
            due += period
    return count, due


@kernel
def _interpolate(signals: Array, instants: Array, first: int, out: Array) -> None:
    """Lagrange's cubic through the four samples around each instant."""
    for k in range(len(instants)):
        n, x = int(instants[k] - first), instants[k] % 1
        outer, inner = x * (x - 1) / 6, (x + 1) * (x - 2) / 2
        for column in range(signals.shape[1]):
            out[k, column] = outer * (
                (2 - x) * signals[n - 1, column] + (x + 1) * signals[n + 2, column]
            ) + inner * ((x - 1) * signals[n, column] - x * signals[n + 1, column])


class Clock:
    """Samples signals in the middle of each bit, judged from `reach_bits` on either side of it."""

    def __init__(self, reach_bits: int, signal_columns: int, timing_columns: int) -> None:
        self._reach = reach = reach_bits // GROUP_BITS
        steps = round(MOST_RATE_ERROR * reach_bits / SLIP_STEP)
        slips = SLIP_STEP * np.arange(-steps, steps + 1)
        self._errors = slips / reach_bits
        turns = np.outer(slips, np.linspace(-1, 1, 2 * reach + 1))
        self._windows = np.hanning(2 * reach + 3)[1:-1] * np.exp(2j * np.pi * turns)
        self._windows /= 1 + SLIP_PENALTY * np.minimum(np.abs(slips), 1)[:, None]
        self._first = -reach * GROUP  # the sample at which all that is held begins
        self._signals: Array = np.zeros((reach * GROUP, signal_columns), np.float32)
        self._timing: Array = np.zeros((reach * GROUP, timing_columns), np.float32)
        self._lines: Array = np.zeros(reach, np.complex128)
        self._due = SAMPLES_PER_BIT / 2

    def process(self, signals: Array, timing: Array) -> tuple[Array, Array]:
        """The instant of each bit, in samples, and a row of `signals` there.

        The bits are found from the transitions in the columns of `timing`.
        """
        signals = np.concatenate((self._signals, signals))
        timing = np.concatenate((self._timing, timing))
        lines = np.empty(len(timing) // GROUP, np.complex128)
        lines[: len(self._lines)] = self._lines
        _measure(timing, len(self._lines), lines)
        instants = np.empty(2 * GROUP_BITS * len(lines))
        count, self._due = _place(
            lines, self._windows, self._errors, self._first, self._due, instants
        )
        taken = np.empty((count, signals.shape[1]), np.float32)
        _interpolate(signals, instants[:count], self._first, taken)
        used = max(0, len(lines) - 2 * self._reach)
        self._signals, self._timing = signals[used * GROUP :], timing[used * GROUP :]
        self._lines = lines[used:]
        self._first += used * GROUP
        return instants[:count], taken
