"""Makes at most one frame out of what all the lanes heard at one moment."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.packet import ax25
from tuimodem.modes.packet.deframer import CLEAR, LEAD_BITS, Span, unpack

# The FCS has 16 bits, but one is parity, and behind NRZI errors always come in pairs.
FALSE_PASS = 2.0**-15
WEAKEST = 8  # bits that a repair may touch
MOST_FLIPS = 3
MOST_TRIES = 24
LEAST_CHANCE = 200 * FALSE_PASS  # so that at worst one repair in 200 is wrong
_FLIPS = np.array(
    [f for f in itertools.product((0, 1), repeat=WEAKEST) if 0 < sum(f) <= MOST_FLIPS]
)


class Verdict(NamedTuple):
    frame: bytes
    confidence: float = 1.0
    repaired: bool = False


def judge(spans: Sequence[Span], scrambled: bool, repair: bool) -> Verdict | None:
    """The frame that most lanes agree on, or failing that a repair of the most promising lane."""
    # Noise passes the FCS now and then, but neither with a clear eye nor with legal addresses.
    votes = Counter(
        span.frame for span in spans if span.frame and (span.clarity >= CLEAR or _legal(span.frame))
    )
    if votes:
        return Verdict(votes.most_common(1)[0][0])
    if repair:
        return _repaired(max(spans, key=lambda span: _chance_sound(_odds(span))), scrambled)
    return None


def _legal(frame: bytes) -> ax25.Packet | None:
    packet = ax25.parse(frame)
    return packet if packet and packet.has_legal_calls else None


def _odds(span: Span) -> Array:
    """ln(right / wrong) for each bit: 2 mean |y| / variance, as in Gaussian noise."""
    sizes = np.abs(span.soft[LEAD_BITS:], dtype=np.float64)
    return np.asarray(2 * span.clarity * sizes / (sizes.mean() + 1e-30))


def _chance_sound(odds: Array) -> float:
    return float(np.exp(-np.log1p(np.exp(-odds)).sum()))


def _repaired(span: Span, scrambled: bool) -> Verdict | None:
    """Tries the likeliest sets of wrong bits, while they are far likelier than a false pass.

    Only UI frames are repaired. A connection asks again, and must never be handed a wrong byte.
    """
    odds = _odds(span)
    weakest = np.argsort(odds)[:WEAKEST]
    chances = _chance_sound(odds) * np.exp(-_FLIPS @ odds[weakest])
    for flips in np.argsort(-chances)[:MOST_TRIES]:
        if (chance := float(chances[flips])) < LEAST_CHANCE:
            break
        soft = span.soft.copy()
        soft[LEAD_BITS + weakest] *= 1 - 2 * _FLIPS[flips]
        frame = unpack(soft, scrambled)
        if frame and (packet := _legal(frame)) and packet.is_ui:
            return Verdict(frame, chance / (chance + FALSE_PASS), repaired=True)
    return None
