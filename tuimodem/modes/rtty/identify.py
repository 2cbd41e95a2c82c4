"""Recognises RTTY as two tones that take turns."""

from collections.abc import Iterator, Sequence

import numpy as np

from tuimodem.dsp.filters import moving_mean
from tuimodem.modes.mode import Mode, Value
from tuimodem.modes.rtty.keying import Keying
from tuimodem.modes.rtty.measuring import CLEAR, Tones, best_framings, leaning, margin, tones
from tuimodem.modes.rtty.presets import MODES, keying
from tuimodem.modes.sighting import Guess, Sighting

USUAL_SHIFTS_HZ = (85.0, 170.0, 200.0, 425.0, 450.0, 850.0)
SHIFT_RANGE_HZ = (55.0, 1020.0)
TONE_IMBALANCE = 40.0  # a slow typist dwells on mark, and one tone may have faded
# The anticorrelation of the two envelopes is 0.9 when clean and 0.5 at the receiver's threshold.
SLIGHT_OPPOSITION = 0.05
OPPOSITION = 0.3
PLAIN_OPPOSITION = 0.45  # with this it is FSK, whatever its framing proves to be
SHORTEST_S = 1.4
GOOD_FIT = 0.8
# What a word of so many bits may be. The receivers choose between them.
ASCII: dict[int, list[dict[str, Value]]] = {
    7: [{"code": "ascii7"}],
    8: [
        {"code": "ascii8"},
        {"code": "ascii7", "parity": "even"},
        {"code": "ascii7", "parity": "odd"},
    ],
}


def identify(sighting: Sighting, rows: Sequence[Mode]) -> list[Guess]:
    row, lenient = rows[0], sighting.lenient
    if sighting.end_s - sighting.start_s < SHORTEST_S and not (lenient or sighting.given):
        return []
    pairs = [(_opposition(sighting, *pair), pair) for pair in _tone_pairs(sighting, row)]
    opposition, tones_hz = max(pairs, default=(-1.0, (0.0, 0.0)))
    if opposition < (SLIGHT_OPPOSITION if lenient else OPPOSITION):
        return []
    framings, (low_hz, high_hz) = best_framings(sighting.last(8.0), tones_hz)
    if lenient:
        framings = leaning(framings, keying(row.settle(sighting.given)))
    elif framings[0].baud > 1.1 * (high_hz - low_hz) and "baud" not in sighting.given:
        return []  # so narrow a shift for the speed is packet's
    clear = margin(framings) >= CLEAR and framings[0].fit > GOOD_FIT
    if not (clear or lenient or opposition > PLAIN_OPPOSITION):
        return []
    guesses = []
    for framing in framings[: 1 if clear else 3]:
        shift_hz = _rounded(high_hz - low_hz, framing.baud)
        width_hz = Keying(framing.baud, shift_hz).bandwidth_hz
        measured = {"baud": framing.baud, "shift": shift_hz, "reverse": framing.reverse}
        guesses += [
            Guess(
                row, (low_hz + high_hz) / 2, width_hz, measured | code, early=not (clear or lenient)
            )
            for code in ASCII.get(framing.word_bits, [_custom(framing.baud, shift_hz)])
        ]
    return guesses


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
    if sighting.lenient or "shift" in sighting.given:
        shift_hz = keying(row.settle(sighting.given)).shift_hz
        yield peak.freq_hz, peak.freq_hz + shift_hz
        yield peak.freq_hz - shift_hz, peak.freq_hz
        center_hz, _ = sighting.centroid(shift_hz + 45)
        yield center_hz - shift_hz / 2, center_hz + shift_hz / 2


def _opposition(sighting: Sighting, low_hz: float, high_hz: float) -> float:
    """How far one tone falls as the other rises, with fading and the turns of a contact removed."""
    rate_hz = 150.0
    width_hz = min(60.0, 0.7 * (high_hz - low_hz))
    low, high = (
        envelope - moving_mean(envelope, round(0.3 * rate_hz))
        for envelope in map(np.abs, tones(sighting, (low_hz, high_hz), width_hz, rate_hz))
    )
    chance = 1.5 / np.sqrt((sighting.end_s - sighting.start_s) * width_hz)
    return float(-(low @ high) / np.sqrt((low @ low) * (high @ high) + 1e-30) - chance)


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
