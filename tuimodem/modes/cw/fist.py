"""The sender's timing, as a Kalman filter that is updated at every edge of the keying.

Its state is the time of the last edge (now is 0) and the lengths of the five kinds of element.
They are learnt one by one, so weight, dash ratio and spacing need no setting, but they drift
together, which is a change of speed.
"""

import math

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw.hypothesis import TICK_HZ, TIMES, Hypothesis
from tuimodem.modes.cw.morse import dot_s

EDGE, DIT, DAH, GAP, LETTER, WORD = range(TIMES)
NOMINAL = np.array([0.0, 1, 3, 1, 3, 7])  # in dots
SHORTEST, LONGEST = dot_s(56) * TICK_HZ, dot_s(4.4) * TICK_HZ  # a dot, with room beyond 5-50 wpm

# Each kind of fist: the standard deviation of each element, as a share of its length. Column
# EDGE holds how far the speed wanders from one edge to the next.
FISTS = np.array(
    [
        [0.001, 0.005, 0.003, 0.005, 0.003, 0.003],  # a computer
        [0.004, 0.04, 0.03, 0.05, 0.20, 0.25],  # a paddle: only the spacing is by hand
        [0.015, 0.16, 0.14, 0.18, 0.22, 0.25],  # a straight key
        [0.020, 0.30, 0.22, 0.35, 0.30, 0.30],  # a straight key in a rough hand
    ]
)
COMPUTER, PADDLE, STRAIGHT = range(3)
EDGE_VAR = 0.12  # ticks^2 by which an edge is misplaced without moving later ones
HABIT_WANDER = 0.4  # of one element's length alone, beside the wander of the speed
SPACING_WANDER = 0.08  # of the two long gaps together, beside their standard deviation
FASTEST_BY_HAND = dot_s(34) * TICK_HZ  # a dot; beyond this a straight key is hardly heard


def _stranger_cov() -> Array:
    """How the lengths vary between senders, in dots^2, about a guess at the speed."""
    speed = 0.17 * NOMINAL
    weight = 0.13 * np.array([0, 1, 1, -1, -1, -1])
    spacing = 0.15 * np.array([0, 0, 0, 0, 3, 7])
    alone = np.array([0.0, 0.02, 0.25, 0.02, 0.1, 0.6])
    return sum((np.outer(v, v) for v in (speed, weight, spacing)), np.diag(alone**2))


STRANGER_COV = _stranger_cov()


@kernel
def unit(h: Hypothesis) -> float:
    """The length of a dot at this speed, whatever the weight."""
    return float(h.timing[DIT] + h.timing[GAP]) / 2


@kernel
def meet_fist(h: Hypothesis, dot: float) -> None:
    """An unknown sender, at about this speed, has just pressed the key."""
    h.fist = STRAIGHT if dot > FASTEST_BY_HAND else PADDLE
    for i in range(TIMES):
        h.timing[i] = dot * NOMINAL[i]
        for j in range(TIMES):
            h.timing_cov[i, j] = dot * dot * STRANGER_COV[i, j]
    h.timing_cov[EDGE, EDGE] = EDGE_VAR


@kernel
def outlasts(h: Hypothesis, element: int) -> tuple[float, float]:
    """The chances that `element` lasts until this tick, and that it lasts beyond it.

    The distribution is logistic: near enough Gaussian, with tails that forgive a slip.
    """
    due = h.timing[EDGE] + h.timing[element]
    var = h.timing_cov[EDGE, EDGE] + 2 * h.timing_cov[EDGE, element]
    var += h.timing_cov[element, element] + (FISTS[h.fist, element] * h.timing[element]) ** 2
    var += EDGE_VAR
    if due * due > 80 * var:
        return (1.0, 1.0) if due > 0 else (0.0, 0.0)
    steepness = math.pi / math.sqrt(3 * var)
    until = 1 / (1 + math.exp(-steepness * (due + 0.5)))
    return until, 1 / (1 + math.exp(-steepness * (due - 0.5)))


@kernel
def end_element(h: Hypothesis, element: int) -> None:
    """Learn from `element` having ended now."""
    x, cov = h.timing, h.timing_cov
    x[EDGE] += x[element]  # predict this edge; it is then measured to be at 0
    for i in range(TIMES):
        cov[EDGE, i] += cov[element, i]
    for i in range(TIMES):
        cov[i, EDGE] += cov[i, element]
    cov[EDGE, EDGE] += (FISTS[h.fist, element] * x[element]) ** 2

    precision = 1 / (cov[EDGE, EDGE] + EDGE_VAR)
    wander = FISTS[h.fist, EDGE] ** 2
    for i in range(TIMES - 1, EDGE, -1):
        x[i] -= cov[EDGE, i] * precision * x[EDGE]
    for i in range(1, TIMES):
        for j in range(1, TIMES):
            cov[i, j] += wander * x[i] * x[j] - cov[EDGE, i] * cov[EDGE, j] * precision
        cov[i, i] += wander * (HABIT_WANDER * x[i]) ** 2
    for i in range(LETTER, TIMES):
        for j in range(LETTER, TIMES):
            cov[i, j] += (SPACING_WANDER * FISTS[h.fist, LETTER]) ** 2 * x[i] * x[j]
    kept = EDGE_VAR * precision
    x[EDGE] *= kept
    for i in range(TIMES):
        cov[i, EDGE] = cov[EDGE, i] = cov[EDGE, i] * kept
    _keep_to_morse(h)


@kernel
def _keep_to_morse(h: Hypothesis) -> None:
    """Whatever the filter has been fed, dashes stay longer than dots, and so on."""
    x = h.timing
    dot = min(max(unit(h), SHORTEST), LONGEST)
    x[DIT] = min(max(x[DIT], 0.55 * dot), 1.45 * dot)
    x[GAP] = 2 * dot - x[DIT]
    x[DAH] = min(max(x[DAH], x[DIT] + 1.1 * dot), 5 * dot)
    x[LETTER] = max(x[LETTER], x[GAP] + 1.1 * dot)
    x[WORD] = min(max(x[WORD], 1.6 * x[LETTER]), 3.5 * x[LETTER])


@kernel
def restart_clock(h: Hypothesis) -> None:
    """Something of no set length has ended now."""
    h.timing[EDGE] = 0
    for i in range(TIMES):
        h.timing_cov[EDGE, i] = h.timing_cov[i, EDGE] = 0
    h.timing_cov[EDGE, EDGE] = EDGE_VAR


@kernel
def respace(h: Hypothesis) -> None:
    """Take the gap that has ended now for the sender's new gap between letters (Farnsworth)."""
    letter = max(-h.timing[EDGE], 3 * unit(h))
    for element in range(LETTER, TIMES):
        h.timing[element] = letter * NOMINAL[element] / NOMINAL[LETTER]
        for i in range(TIMES):
            h.timing_cov[element, i] = h.timing_cov[i, element] = 0
        h.timing_cov[element, element] = (0.05 * h.timing[element]) ** 2


@kernel
def change_speed(h: Hypothesis, stretch: float) -> None:
    """The sender has turned the knob, and every length is now about `stretch` times what it was."""
    x, cov = h.timing, h.timing_cov
    for i in range(1, TIMES):
        x[i] *= stretch
    for i in range(1, TIMES):
        for j in range(1, TIMES):
            cov[i, j] = stretch**2 * cov[i, j] + 0.12**2 * x[i] * x[j]


@kernel
def standardise(h: Hypothesis) -> None:
    """Hold the lengths to the book's ratios, which leaves only speed and weight to be learnt."""
    x, cov = h.timing, h.timing_cov
    pull = np.empty(TIMES)
    for element, dits, gaps in ((DAH, 2, 1), (LETTER, 1, 2), (WORD, 3, 4)):
        error = x[element] - dits * x[DIT] - gaps * x[GAP]
        for i in range(TIMES):
            pull[i] = cov[i, element] - dits * cov[i, DIT] - gaps * cov[i, GAP]
        var = pull[element] - dits * pull[DIT] - gaps * pull[GAP] + 0.01
        for i in range(TIMES):
            x[i] -= pull[i] * error / var
            for j in range(TIMES):
                cov[i, j] -= pull[i] * pull[j] / var


@kernel
def near_standard(h: Hypothesis) -> bool:
    x, dot = h.timing, unit(h)
    return bool(abs(x[DAH] - x[DIT] - 2 * dot) + abs(x[LETTER] - x[GAP] - 2 * dot) < 0.6 * dot)


@kernel
def blend_fists(h: Hypothesis, other: Hypothesis, share: float) -> None:
    """Give `h` the mean and covariance of a mixture in which `other` has `share`."""
    x, y, cov, other_cov = h.timing, other.timing, h.timing_cov, other.timing_cov
    for i in range(TIMES):
        apart = (1 - share) * (y[i] - x[i])
        for j in range(TIMES):
            cov[i, j] += share * (other_cov[i, j] - cov[i, j] + apart * (y[j] - x[j]))
    for i in range(TIMES):
        x[i] += share * (y[i] - x[i])
