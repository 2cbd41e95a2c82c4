"""Finds where characters stand: a Viterbi search over their times that favours a steady rhythm.

A node is a character whose first stop bit is centred on a given tick. It either follows idle mark
at any distance, as when someone types, or follows the last character on the beat of 1, 1.5 or 2
stop bits. Each survivor carries its own Kalman estimate of that beat, to a fraction of a tick.
Scores are log-likelihoods in nats.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.tones import MEMORY_BITS, TICKS

RING = MEMORY_BITS * TICKS
LAG_BITS = 20  # how much of what follows a character is heard before its place is fixed
STOP_BITS = (1.0, 1.0, 1.5, 2.0)  # for each kind of node; kind 0 follows idle mark
KINDS = len(STOP_BITS)
SHARPNESS = 14.0, 40.0  # nats for a bit with one tone alone: at threshold, and on a clear signal
START_COST = 3.0  # of a character after idle mark
BEAT_COST = 2.0  # of taking up a rhythm
BREAK_COST = 9.0  # of dropping it
SLACK_TICKS = 2  # how far off its beat a character may come, and a beat off its nominal period
BEAM = 16.0  # a node this far behind the front leads no rhythm
FRONT_SAG = 0.7  # of what a bit could gain: in a fade, even the true path falls short of its credit
# Variances in square ticks.
JITTER = 0.6  # of one character's timing at threshold
PERIOD_DOUBT = 0.2  # of the first period: 45.0 and 45.45 Bd are 0.6 ticks apart
TIME_WANDER, PERIOD_WANDER = 3e-3, 2e-5  # added by each character
LONGEST_RUN = 48  # by then the Kalman gains have settled
UNHEARD = 1.2  # a character gains about this much more than the mean of its ticks

_NODE = np.dtype(
    [("score", "f8"), ("time", "f8"), ("period", "f8"), ("run", "i8"), ("before", "i8")]
)
_TICK = np.dtype(
    [
        ("contrast", "f8"),  # mark less space, over the level
        ("mark", "f8"),  # half the log-likelihood ratio of mark to space
        ("either", "f8"),  # the score of a data bit here
        ("marks", "f8"),  # running sums of the two above, per bit
        ("eithers", "f8"),
        ("comb", "f8"),  # a running sum of "either" over ticks a bit apart
        ("front", "f8"),  # about the best score of late, with its credit
        ("level", "f8"),  # mean magnitudes, over a character and over a bit
        ("brief", "f8"),
        ("weaker", "f8"),  # the weaker tone's mean share of the level
        ("idle", "f8"),  # the best score that ends here in idle mark,
        ("before", "i8"),  # and its last node, as tick * KINDS + kind
    ]
)


class Frame(NamedTuple):
    tick: float  # the middle of the start bit
    bit_ticks: float
    stop_bits: float


@cache
def _beat_gains() -> Array:
    """For each length of run: the cost of a square tick, and the gains for time and period."""
    step = np.array([[1.0, 1.0], [0.0, 1.0]])
    doubt = np.diag([JITTER, PERIOD_DOUBT])
    rows = []
    for _ in range(LONGEST_RUN):
        doubt = step @ doubt @ step.T + np.diag([TIME_WANDER, PERIOD_WANDER])
        surprise = doubt[0, 0] + JITTER
        gain = doubt[0] / surprise
        doubt -= np.outer(gain, doubt[0])
        rows.append((0.5 / surprise, *gain))
    return np.array(rows)


@kernel
def _weigh(space: float, mark: float, now: Array, last: Array) -> None:
    """The evidence of one tick, scaled by a level that follows a new station within a bit."""
    both = space + mark + 1e-30  # in digital silence, no mean may decay into slow denormals
    now["brief"] = brief = last["brief"] + (both - last["brief"]) / TICKS
    level = last["level"] + (both - last["level"]) / (12 * TICKS)
    now["level"] = level = min(max(level, brief / 1.5), brief * 2)
    level = max(level, both / 2)
    now["contrast"] = (mark - space) / level
    weaker = last["weaker"] + (min(space, mark) / level - last["weaker"]) / (8 * TICKS)
    now["weaker"] = weaker = max(weaker, 0.01)
    # The ratio is near 2 A (mark - space) / noise power, with A and the noise both from `weaker`.
    sharpness = min(max((1 - weaker) / weaker**2, SHARPNESS[0]), SHARPNESS[1])
    now["mark"] = half = sharpness / 2 * now["contrast"]
    now["either"] = math.sqrt(half * half + 0.69) - 0.83  # close to log(cosh(half))
    now["marks"] = last["marks"] + half / TICKS
    now["eithers"] = last["eithers"] + now["either"] / TICKS


@kernel
def _lead(ticks: Array, nodes: Array, t: int, kind: int, span: int, gains: Array) -> None:
    """Offer node (t, kind) as the character before those that would come on its beat."""
    node = nodes[t % RING, kind]
    run = min(node["run"], LONGEST_RUN - 1)
    score = node["score"] - ticks[t % RING]["marks"] - (0 if kind else BEAT_COST)
    for beat in range(kind or 1, kind + 1 if kind else KINDS):
        nominal = span + (beat - 1) * TICKS // 2
        period = node["period"] if kind else nominal
        due = node["time"] + period
        nearest = int(due + 0.5)
        for j in range(nearest - SLACK_TICKS, nearest + SLACK_TICKS + 1):
            follower, late = nodes[j % RING, beat], j - due
            offer = score - late * late * gains[run, 0]
            if offer > follower["score"]:
                follower["score"], follower["run"] = offer, node["run"] + 1
                follower["time"] = j - (1 - gains[run, 1]) * late
                drift = period + gains[run, 2] * late - nominal
                follower["period"] = nominal + min(max(drift, -SLACK_TICKS), SLACK_TICKS)
                follower["before"] = t * KINDS + kind


@kernel
def _advance(tones: Array, first: int, span: int, ticks: Array, nodes: Array, gains: Array) -> int:
    """Runs once a tick; `span` is from start to first stop bit inclusive. Returns the best node."""
    end, best, winner = first + len(tones), -np.inf, 0
    for t in range(first, end):
        _weigh(tones[t - first, 0], tones[t - first, 1], ticks[t % RING], ticks[(t - 1) % RING])
    for t in range(first, end):
        now, last, rest = ticks[t % RING], ticks[(t - 1) % RING], ticks[(t - span) % RING]
        own = now["mark"] - ticks[(t - span + TICKS) % RING]["mark"]
        own += ticks[(t - TICKS) % RING]["comb"] - ticks[(t - span + TICKS) % RING]["comb"]
        now["comb"] = ticks[(t - TICKS) % RING]["comb"] + now["either"]
        fresh = nodes[t % RING, 0]
        fresh["score"], fresh["time"] = rest["idle"] - START_COST - rest["marks"], t
        fresh["before"] = rest["before"]
        now["idle"], now["before"] = last["idle"] + now["mark"] / TICKS, last["before"]
        # Paths end at different ticks, so each is credited for what it has not yet heard.
        credit = -UNHEARD * now["eithers"]
        sag = FRONT_SAG * (1 + now["either"]) / TICKS
        now["front"] = max(last["front"] - sag, now["idle"] + credit)
        for kind in range(KINDS):
            node = nodes[t % RING, kind]
            score = node["score"] = node["score"] + rest["marks"] + own
            leaving = score - (BREAK_COST if kind else 0)
            if leaving > now["idle"]:
                now["idle"], now["before"] = leaving, t * KINDS + kind
            if score + credit > now["front"] - BEAM:
                now["front"] = max(now["front"], score + credit)
                _lead(ticks, nodes, t, kind, span, gains)
            if kind and t >= end - span - TICKS and score + credit > best:
                best, winner = score + credit, t * KINDS + kind
            node["score"] = -np.inf
        if t >= end - span - TICKS and now["idle"] + credit - START_COST > best:
            best, winner = now["idle"] + credit - START_COST, now["before"]
    return winner


class Framer:
    def __init__(self, word_bits: int) -> None:
        self._bits = word_bits + 2
        self._span = self._bits * TICKS
        self._ticks = np.zeros(RING, _TICK)
        self._ticks["before"] = -RING * KINDS
        self._ticks["weaker"] = 0.3  # as in noise
        self._nodes = np.zeros((RING, KINDS), _NODE)
        self._nodes["score"] = -np.inf
        self._before = self._nodes["before"]
        self._time, self._period = self._nodes["time"], self._nodes["period"]
        self._gains = _beat_gains()
        self._end = 0
        self._free = 0  # no character may end before this tick: it would overlap the last

    def advance(self, tones: Array) -> list[Frame]:
        """Take both tones' magnitudes at the next ticks, and return the characters now fixed."""
        node = _advance(tones, self._end, self._span, self._ticks, self._nodes, self._gains)
        self._end += len(tones)
        due = self._end - LAG_BITS * TICKS
        oldest = max(self._free, due - len(tones) - self._span)
        frames = []
        while (t := node // KINDS) >= oldest:
            if t < due:
                frames.append(self._frame(t % RING, node % KINDS))
                self._free = max(self._free, t + self._span - 2 * TICKS)
            node = self._before.item(t % RING, node % KINDS)
        return frames[::-1]

    def contrast(self, first: int, count: int) -> Array:
        """Mark against space, from about -1 to 1, at `count` recent ticks."""
        return self._ticks["contrast"].take(np.arange(first, first + count), mode="wrap")

    def _frame(self, *at: int) -> Frame:
        stop_bits = STOP_BITS[at[1]]
        bit_ticks = self._period.item(at) / (self._bits - 1 + stop_bits) if at[1] else TICKS
        # The search spaced the bits nominally, so it is the middle of the character that it found.
        middle = self._time.item(at) - (self._bits - 1) / 2 * TICKS
        return Frame(middle - (self._bits - 1) / 2 * bit_ticks, bit_ticks, stop_bits)
