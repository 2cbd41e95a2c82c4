"""How likely is each word, given one character's bits? And what else does the character show?"""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.bank import COHERENT, TRIAL, mix, new_models, weigh
from tuimodem.modes.rtty.levels import LEVELS, learn, meter, power, rescale

MOST_WORDS = 32
WORST_NATS = 8.0  # a word this far behind the best, by energy alone, is not worth a trial
WEAKEST = 1.5  # of the noise: the least power that a tone is expected to have
HEARD = 2.0  # of the noise: a tone with less power gives no sign of being there
SILENT = 1e-3  # of the tones: an opening so faint lies before the signal began
H_GAIN, H_FORGETTING = 0.15, 0.05  # for each character: toward the best model's h, and back


class Verdict(NamedTuple):
    evidence: float  # nats in favour of RTTY rather than noise
    strength: float  # of the character's weakest part, in the units of the tone filters
    fault: float  # 1 if the start or the stop bit is plainly the wrong tone
    snr: float  # the mean energy of a bit over that of the noise
    coherence: float  # the chance that phase carries well from bit to bit
    one_oscillator: float  # the chance that the sender makes both tones with one
    h_error: float
    space_turn: float  # radians by which each tone's phase outran its reference
    mark_turn: float
    space_slope: float  # Im(derivative / value) within the bits
    mark_slope: float


_SILENCE = (-math.inf, *(0.0 for _ in Verdict._fields[1:]))


@kernel
def _shortlist(bits: Array, costs: Array, frames: Array) -> int:
    """Fill `frames` with those that energy alone leaves plausible, and return how many."""
    costs[0] = 0
    for k in range(len(bits) - 2):
        lead = power(bits[k + 1, 1, 0]) - power(bits[k + 1, 0, 0])
        for word in range(1 << k):
            costs[word + (1 << k)] = costs[word] + max(-lead, 0.0)
            costs[word] += max(lead, 0.0)
    limit = WORST_NATS
    while True:
        count = 0
        for word in range(len(costs)):
            if costs[word] <= limit and count <= MOST_WORDS:
                frames[count] = word << 1 | 1 << len(bits) - 1
                count += 1
        if count <= MOST_WORDS or limit < 0.01:
            return count
        limit *= 0.7


@kernel
def _tally(frames: Array, shares: Array, chances: Array, marks: Array) -> None:
    """From the frames' shares, the chance of each word, and of each bit being mark."""
    chances[:] = 0
    marks[:] = 0
    for f in range(len(frames)):
        chances[(frames[f] >> 1) % len(chances)] = shares[f]
        for k in range(len(marks)):
            marks[k] += shares[f] * (frames[f] >> k & 1)


@kernel
def _opening(bits: Array, marks: Array, lead: float) -> float:
    """The power with which the character begins: low if it is only a transmitter coming up.

    That reads as a faint start bit; or as one run of space, with no mark before it.
    """
    start = power(bits[0, 0, 0])
    for k in range(1, len(marks)):
        if marks[k] < marks[k - 1] - 0.5:
            return start
    return min(start, lead)


@kernel
def _detect(
    bits: Array,
    lead: float,
    timing: tuple[float, float, float],
    chances: Array,
    all_levels: Array,
    models: Array,
    trials: Array,
    frames: Array,
    shares: Array,
    marks: Array,
) -> tuple[float, ...]:
    """Runs once a character. Fills `chances` and returns the fields of a Verdict."""
    levels = all_levels[0]
    if not rescale(bits, levels):
        return _SILENCE
    noise = levels["noise"]
    mix(models, levels["unit"] / noise)
    levels["unit"] = noise
    powers = max(levels["power"][0] / noise, WEAKEST), max(levels["power"][1] / noise, WEAKEST)
    count = _shortlist(bits, chances, frames)
    nats = weigh(bits, frames[:count], timing, powers, models, trials, shares)
    nats -= math.log(len(chances))
    _tally(frames[:count], shares, chances, marks)

    snr = meter(bits, marks, levels)
    tones = [learn(bits, marks, tone, levels) for tone in range(2)]
    (space, space_slope, space_rival), (mark, mark_slope, mark_rival) = tones[0], tones[1]
    # One tone alone may be a carrier, Morse or a selective fade. It counts neither way.
    strength = min(space, mark, 3 * _opening(bits, marks, lead / noise))
    if strength < SILENT * min(space, mark):
        return _SILENCE
    evidence = min(nats - space_rival - mark_rival, 2 * max(strength - HEARD, 0.0))
    start, stop = bits[0, :, 0], bits[-1, :, 0]
    fault = max(power(start[1]) - power(start[0]), power(stop[0]) - power(stop[1])) > HEARD
    scale = max(space + mark, powers[0] + powers[1]) / 2
    coherence = one_oscillator = h_error = space_turn = mark_turn = 0.0
    for model in models:
        coherence += model["chance"] * (model["keep"] > COHERENT)
        one_oscillator += model["chance"] * model["one_oscillator"]
        h_error += model["chance"] * model["h_error"]
        space_turn += model["chance"] * model["turn"][0] / scale
        mark_turn += model["chance"] * model["turn"][1] / scale
    sender = coherence, one_oscillator, h_error
    errors = space_turn, mark_turn, 2 * space_slope / scale, 2 * mark_slope / scale
    return evidence, strength * noise, 1.0 * fault, snr, *sender, *errors


class Detector:
    def __init__(self, word_bits: int) -> None:
        models = new_models()
        self._state = (
            np.zeros(1, LEVELS),
            models,
            np.zeros((len(models), MOST_WORDS + 1), TRIAL),
            np.zeros(MOST_WORDS + 1, np.int64),
            np.zeros(MOST_WORDS + 1),
            np.zeros(word_bits + 2),
        )
        self._h_error = 0.0

    def detect(
        self, bits: Array, lead: float, timing: tuple[float, float, float], chances: Array
    ) -> Verdict | None:
        """Fill `chances` with each word's, from `bits` and `lead` as Tones.measure gives them.

        `timing` is the bits of idle mark that came first, the stop bits, and shift over baud.
        Silence gives no verdict.
        """
        gap_bits, stop_bits, h = timing
        timing = gap_bits, stop_bits, h + self._h_error
        verdict = Verdict._make(_detect(bits, lead, timing, chances, *self._state))
        if verdict.evidence == -math.inf:
            return None
        self._h_error *= 1 - H_FORGETTING * (1 - verdict.one_oscillator)
        self._h_error += H_GAIN * verdict.h_error
        return verdict
