"""Measures the speed, polarity and word length of two keyed tones, by trying every framing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.keying import Keying
from tuimodem.modes.sighting import Sighting

USUAL_BAUDS = (45.45, 50.0, 56.88, 75.0, 100.0, 110.0, 150.0, 200.0, 300.0)
ODD_BAUDS = tuple(
    round(baud, 1)
    for baud in np.geomspace(47, 290, 54).tolist()
    if all(abs(baud / usual - 1) > 0.03 for usual in USUAL_BAUDS)
)
NARROW_HZ, WIDE_HZ = 90.0, 360.0  # tone filters for up to 110 Bd, and for the rest
BIT_COST = 0.7  # in samples, for each bit that a framing leaves free; else the fastest would win
ODD_COST = 0.02  # charged to an unusual speed or code
CLEAR = 0.025  # the margin that settles speed and polarity; other modes reach 0.02
LEANING = 0.03  # what the named row's polarity is worth; its speed and code, twice that

Tones = tuple[float, float]  # the lower first


@dataclass(frozen=True)
class Framing:
    fit: float  # the share of the keying that it explains, less its costs
    baud: float
    reverse: bool
    word_bits: int


def best_framings(sighting: Sighting, tones_hz: Tones) -> tuple[list[Framing], Tones]:
    """Every framing, best first, and where the tones really are: keying moves their peaks."""
    narrow = _read(sighting, tones_hz, NARROW_HZ)
    wide_hz = min(tones_hz[1] - tones_hz[0], WIDE_HZ)
    if margin(narrow[0]) >= CLEAR or wide_hz < 1.5 * NARROW_HZ:
        return narrow
    return max(narrow, _read(sighting, tones_hz, wide_hz), key=lambda read: margin(read[0]))


def tones(sighting: Sighting, tones_hz: Tones, width_hz: float, rate_hz: float) -> list[Baseband]:
    return [sighting.baseband(hz, width_hz / 2, width_hz / 2, rate_hz) for hz in tones_hz]


def _read(sighting: Sighting, tones_hz: Tones, width_hz: float) -> tuple[list[Framing], Tones]:
    given = sighting.given
    rate_hz = 6 * max(width_hz, given.get("baud", 0))
    width_hz = min(rate_hz / 6, tones_hz[1] - tones_hz[0])
    low, high = tones(sighting, tones_hz, width_hz, rate_hz)
    balance = np.abs(high) - np.abs(low)
    sums = np.concatenate(((0.0,), np.cumsum(balance, dtype=float)))
    sums /= np.abs(balance).sum() + 1e-30
    bauds = [baud for baud in USUAL_BAUDS + ODD_BAUDS if baud < 1.3 * max(width_hz, 45)]
    best = np.empty(len(sums))
    framings = [
        Framing(
            _explained(-sums if reverse else sums, rate_hz / baud, bits, best)
            - ODD_COST * (baud in ODD_BAUDS or bits != 5),
            baud,
            reverse,
            bits,
        )
        for baud in ([given["baud"]] if "baud" in given else bauds)
        for reverse in ([given["reverse"]] if "reverse" in given else (False, True))
        for bits in ((5, 7, 8) if baud in USUAL_BAUDS else (5,))
    ]
    return sorted(framings, key=lambda framing: -framing.fit), (
        tones_hz[0] + _turn(low, -balance) * rate_hz,
        tones_hz[1] + _turn(high, balance) * rate_hz,
    )


def _turn(tone: Baseband, balance: Array) -> float:
    """In cycles a sample, while the tone is fully on."""
    weights = np.maximum(balance[1:] + balance[:-1], 0) ** 4
    return float(np.angle(np.sum(weights * tone[1:] * tone[:-1].conj()))) / (2 * np.pi)


def leaning(framings: list[Framing], named: Keying) -> list[Framing]:
    """With a doubt settled in favour of the row that the user named."""

    def fit(framing: Framing) -> float:
        alike = (framing.baud, framing.word_bits) == (named.baud, named.code.word_bits)
        return framing.fit + LEANING * alike * (2 + (framing.reverse == named.reverse))

    return sorted((replace(f, fit=fit(f)) for f in framings), key=lambda framing: -framing.fit)


def margin(framings: Sequence[Framing]) -> float:
    """By how much the best beats every framing that is not nearly the same."""
    best = framings[0]
    unlike = (
        f for f in framings if f.reverse != best.reverse or abs(f.baud / best.baud - 1) > 0.08
    )
    return best.fit - next((framing.fit for framing in unlike), 0.0)


@kernel
def _explained(sums: Array, bit: float, word_bits: int, best: Array) -> float:
    """How well the best string of characters and idle mark matches the keying; 1 is perfectly.

    `sums` is the running sum of mark less space, and `best[n]` the best score up to sample n.
    """
    edges = np.empty(word_bits + 3, np.int64)
    for k in range(len(edges)):
        edges[k] = round(k * bit)
    length = edges[-1]
    charge = BIT_COST * word_bits / len(sums)
    for n in range(len(sums)):
        best[n] = 0.0 if n < length else -np.inf  # the first character may be cut
    for n in range(len(sums) - 1):
        best[n + 1] = max(best[n + 1], best[n] + sums[n + 1] - sums[n])
        if n + length < len(sums):
            score = sums[n] - sums[n + edges[1]] + sums[n + length] - sums[n + edges[-2]]
            for k in range(1, word_bits + 1):
                score += abs(sums[n + edges[k + 1]] - sums[n + edges[k]])
            best[n + length] = max(best[n + length], best[n] + score - charge)
    return float(best[-length:].max())
