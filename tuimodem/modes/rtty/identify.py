"""Recognises RTTY as two tones that take turns, and finds the framing that explains them best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.mode import Mode, Options, Value
from tuimodem.modes.rtty.keying import Keying
from tuimodem.modes.rtty.presets import MODES
from tuimodem.modes.sighting import Guess, Sighting, moving_mean

USUAL_SHIFTS_HZ = (85.0, 170.0, 200.0, 425.0, 450.0, 850.0)
USUAL_BAUDS = (45.45, 50.0, 56.88, 75.0, 100.0, 110.0, 150.0, 200.0, 300.0)
ODD_BAUDS = tuple(
    round(baud, 1)
    for baud in np.geomspace(47, 290, 54).tolist()
    if all(abs(baud / usual - 1) > 0.03 for usual in USUAL_BAUDS)
)
SHIFT_RANGE_HZ = (55.0, 1020.0)
TONE_IMBALANCE = 40.0  # a slow typist dwells on mark, and one tone may have faded
OPPOSITION = 0.3  # the least anticorrelation of the two envelopes
PLAIN_OPPOSITION = 0.45  # with this it is FSK, whatever its framing proves to be
NARROW_HZ, WIDE_HZ = 90.0, 360.0  # tone filters for up to 110 Bd, and for the rest
SHORTEST_S = 1.4
GOOD_FIT = 0.8
BIT_COST = 0.7  # in samples, for each bit that a framing leaves free; else the fastest would win
ODD_COST = 0.02  # charged to an unusual speed or code
CLEAR = 0.025  # the margin that settles speed and polarity; other modes reach 0.02
ASCII: dict[int, tuple[Options, ...]] = {
    7: ({"code": "ascii7"},),
    8: ({"code": "ascii8"}, *({"code": "ascii7", "parity": p} for p in ("even", "odd"))),
}

Tones = tuple[float, float]  # the lower first


@dataclass(frozen=True)
class _Framing:
    fit: float
    baud: float
    reverse: bool
    word_bits: int


def identify(sighting: Sighting, rows: Sequence[Mode]) -> list[Guess]:
    if sighting.end_s - sighting.start_s < (0.5 if sighting.lenient else SHORTEST_S):
        return []
    pairs = [(_opposition(sighting, *pair), pair) for pair in _tone_pairs(sighting, rows[0])]
    opposition, tones_hz = max(pairs, default=(-1.0, (0.0, 0.0)))
    if opposition < (0.05 if sighting.lenient else OPPOSITION):
        return []
    recent = sighting.last(8.0)
    framings, (low_hz, high_hz) = _read(recent, tones_hz, NARROW_HZ)
    if _margin(framings) < CLEAR and (wide_hz := min(high_hz - low_hz, WIDE_HZ)) > 1.5 * NARROW_HZ:
        framings, (low_hz, high_hz) = max(
            (framings, (low_hz, high_hz)),
            _read(recent, tones_hz, wide_hz),
            key=lambda reading: _margin(reading[0]),
        )
    if framings[0].baud > 1.1 * (high_hz - low_hz) and not sighting.lenient:  # packet, more likely
        return []
    clear = _margin(framings) >= CLEAR and framings[0].fit > GOOD_FIT
    if not (clear or sighting.lenient or opposition > PLAIN_OPPOSITION):
        return []
    return [
        Guess(
            rows[0],
            (low_hz + high_hz) / 2,
            Keying(framing.baud, shift_hz).bandwidth_hz,
            {"baud": framing.baud, "shift": shift_hz, "reverse": framing.reverse, **code},
            early=not (clear or sighting.lenient),
        )
        for framing in framings[: 1 if clear else 3]
        for shift_hz in [_rounded(high_hz - low_hz, framing.baud)]
        for code in ASCII.get(framing.word_bits, (_custom(framing.baud, shift_hz),))
    ]


def _tone_pairs(sighting: Sighting, row: Mode) -> Iterator[Tones]:
    """The peak with each likely partner, and the two halves of a hump in which the tones merge."""
    peak = sighting.peak
    partners = [
        other
        for other in sighting.others
        if SHIFT_RANGE_HZ[0] < abs(other.freq_hz - peak.freq_hz) < SHIFT_RANGE_HZ[1]
        and peak.level / TONE_IMBALANCE < other.level < 2 * peak.level
    ]
    for other in sorted(partners, key=lambda other: abs(other.freq_hz - peak.freq_hz))[:10]:
        low_hz, high_hz = sorted((peak.freq_hz, other.freq_hz))
        yield low_hz, high_hz
    if sighting.lenient:
        shift_hz = row.settle(sighting.given)["shift"]
        assert isinstance(shift_hz, float)
        yield peak.freq_hz, peak.freq_hz + shift_hz
        yield peak.freq_hz - shift_hz, peak.freq_hz
        center_hz, _ = sighting.centroid(shift_hz + 45)
        yield center_hz - shift_hz / 2, center_hz + shift_hz / 2


def _tones(sighting: Sighting, tones_hz: Tones, width_hz: float, rate_hz: float) -> list[Baseband]:
    return [sighting.baseband(hz, width_hz / 2, width_hz / 2, rate_hz) for hz in tones_hz]


def _opposition(sighting: Sighting, low_hz: float, high_hz: float) -> float:
    """How far one tone falls as the other rises, with fading and the turns of a contact removed."""
    rate_hz = 150.0
    width_hz = min(60.0, 0.7 * (high_hz - low_hz))
    low, high = (
        envelope - moving_mean(envelope, round(0.3 * rate_hz))
        for envelope in map(np.abs, _tones(sighting, (low_hz, high_hz), width_hz, rate_hz))
    )
    chance = 1.5 / np.sqrt((sighting.end_s - sighting.start_s) * width_hz)
    return float(-(low @ high) / np.sqrt((low @ low) * (high @ high) + 1e-30) - chance)


def _read(sighting: Sighting, tones_hz: Tones, width_hz: float) -> tuple[list[_Framing], Tones]:
    """Every framing, best first, and where the tones really are: keying moves their peaks."""
    given = sighting.given
    rate_hz = 6 * max(width_hz, given.get("baud", 0))
    width_hz = min(rate_hz / 6, tones_hz[1] - tones_hz[0])
    low, high = _tones(sighting, tones_hz, width_hz, rate_hz)
    keying = np.abs(high) - np.abs(low)
    sums = np.concatenate(((0.0,), np.cumsum(keying, dtype=float)))
    sums /= np.abs(keying).sum() + 1e-30
    bauds = [baud for baud in USUAL_BAUDS + ODD_BAUDS if baud < 1.3 * max(width_hz, 45)]
    best = np.empty(len(sums))
    framings = [
        _Framing(
            _explained(-sums if reverse else sums, rate_hz / baud, bits, best)
            - ODD_COST * (baud in ODD_BAUDS or bits != 5),
            baud,
            reverse,
            bits,
        )
        for baud in ([given["baud"]] if "baud" in given else bauds)
        for reverse in ([given["reverse"]] if "reverse" in given else (False, True))
        for bits in ((5, *ASCII) if baud in USUAL_BAUDS else (5,))
    ]
    return sorted(framings, key=lambda framing: -framing.fit), (
        tones_hz[0] + _turn(low, -keying) * rate_hz,
        tones_hz[1] + _turn(high, keying) * rate_hz,
    )


def _turn(tone: Baseband, keying: Array) -> float:
    """In cycles a sample, while the tone is fully on."""
    weights = np.maximum(keying[1:] + keying[:-1], 0) ** 4
    return float(np.angle(np.sum(weights * tone[1:] * tone[:-1].conj()))) / (2 * np.pi)


def _margin(framings: Sequence[_Framing]) -> float:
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


def _rounded(shift_hz: float, baud: float) -> float:
    usual_hz = min(USUAL_SHIFTS_HZ, key=lambda usual_hz: abs(usual_hz - shift_hz))
    return usual_hz if abs(usual_hz - shift_hz) < baud / 4 else 5.0 * max(2, round(shift_hz / 5))


def _custom(baud: float, shift_hz: float) -> dict[str, Value]:
    """What the preset with this speed and shift does otherwise, as weather stations do."""
    plain = MODES[0].settle()
    for preset in (row.settle() for row in MODES):
        if (preset["baud"], preset["shift"]) == (baud, shift_hz):
            return {key: preset[key] for key in ("code", "unshift") if preset[key] != plain[key]}
    return {}
