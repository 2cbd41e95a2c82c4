"""How likely is each word, given one character's bits? A bank of channel models, chosen by fit.

A model says how fast each tone's complex gain changes, and what a tone's phase does while the
other tone is sent. For every plausible word, each model runs a Kalman filter per tone through the
character; the filter's surprises give the word's exact likelihood. The results are then folded
back into one state per model (an interacting multiple-model filter).
"""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.keying import Keying

# Each model is (the share of a tone's gain that is lost in one bit, its error in the index h).
# h = shift / baud. A sender with one oscillator turns the silent tone by h turns a bit; one with
# an oscillator for each tone, such as Fldigi, does not turn it, which NaN stands for.
MODELS = (
    *((loss, math.nan) for loss in (1.0, 0.2, 0.06, 0.02, 0.007, 0.002, 0.0004)),
    *((loss, 0.0) for loss in (0.2, 0.04, 0.008, 0.001)),
    (0.002, -0.025),
    (0.002, 0.025),
    (0.015, -0.1),
    (0.015, 0.1),
)
SWITCH = 2e-4  # the chance, for each character, that a given other model takes over
MOST_WORDS = 32
WORST_NATS = 8.5  # a word this far behind the best, by energy alone, is not worth a filter
LEAKAGE = 0.004  # of a tone's power: the least that spills into neighbouring bits
WEAKEST = 1.5  # of the noise: the least power that a tone is expected to have
NOISE_GAIN, POWER_GAIN = 0.07, 0.06  # how much one character moves each mean

_MODEL = np.dtype(
    [
        ("keep", "f8"),  # the gain's correlation from one bit to the next
        ("one_oscillator", "?"),
        ("index_error", "f8"),
        ("chance", "f8"),
        ("gain", "c16", 2),  # of each tone, in units of the noise
        ("doubt", "f8", 2),  # its variance
        ("turn", "f8", 2),  # how far the last character pulled its phase, times its power
    ]
)
_TRIAL = np.dtype([("weight", "f8"), ("gain", "c16", 2), ("doubt", "f8", 2), ("turn", "f8", 2)])
NOISE, SPACE_POWER, MARK_POWER, INDEX = range(4)  # the places in `levels`


class Verdict(NamedTuple):
    """What one character showed, apart from its word. Pairs are (space, mark)."""

    evidence: float  # nats in favour of RTTY rather than noise
    snr: float  # a bit's energy over the noise
    coherence: float  # the chance that phase carries from bit to bit, so that `turns` holds
    independence: float  # the chance that the sender has an oscillator for each tone
    turns: tuple[float, float]  # radians by which the phase outran its reference
    slopes: tuple[float, float]  # Im(derivative / value) within the bits


@kernel
def _power(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@kernel
def _rescale(bits: Array, levels: Array, models: Array) -> bool:
    """Put `bits` in units of the noise. A sudden change of level is followed at once."""
    weaker = stronger = 0.0
    for k in range(len(bits)):
        space, mark = _power(bits[k, 0, 0]), _power(bits[k, 1, 0])
        weaker += min(space, mark) / len(bits)
        stronger += max(space, mark) / len(bits)
    if not 1e-30 < stronger < np.inf:
        return False
    floor = max(weaker, LEAKAGE * stronger)
    noise = min(max(levels[NOISE], floor / 1.7), floor * 4) if levels[NOISE] else floor * 1.3
    mean = (levels[SPACE_POWER] + levels[MARK_POWER]) / 2
    for place in (SPACE_POWER, MARK_POWER):
        if not stronger / 5 < mean < stronger * 12:
            levels[place] = stronger
    change = levels[NOISE] / noise
    for model in models:
        for tone in range(2):
            model["gain"][tone] *= math.sqrt(change)
            model["doubt"][tone] *= change
    levels[NOISE] = noise
    for k in range(len(bits)):
        for tone in range(2):
            bits[k, tone, 0] *= noise**-0.5
            bits[k, tone, 1] *= noise**-0.5
    return True


@kernel
def _shortlist(bits: Array, costs: Array, words: Array) -> int:
    """Fill `words` with those that energy alone leaves plausible, and return how many."""
    costs[0] = 0
    for k in range(len(bits) - 2):
        lead = _power(bits[k + 1, 1, 0]) - _power(bits[k + 1, 0, 0])
        for word in range(1 << k):
            costs[word + (1 << k)] = costs[word] + max(-lead, 0.0)
            costs[word] += max(lead, 0.0)
    limit = WORST_NATS
    while True:
        count = 0
        for word in range(len(costs)):
            if costs[word] <= limit and count < len(words):
                words[count] = word
                count += 1
        if count < len(words) or limit < 0.01:
            return count
        limit *= 0.7


@kernel
def _try_words(
    bits: Array,
    words: Array,
    stop_bits: float,
    gap_bits: float,
    powers: tuple[float, float],
    index: float,
    model: Array,
    trials: Array,
) -> None:
    """Run one model through each word. A trial's weight is its log-likelihood against noise."""
    keep, last = model["keep"], len(bits) - 1
    angle = 2 * np.pi * (index + model["index_error"]) * model["one_oscillator"]
    spin, stop_spin = np.exp(1j * angle), np.exp(1j * angle * stop_bits)
    # A gap of unknown length leaves nothing of the space tone's phase, if one oscillator makes it.
    mark_keep = keep ** (gap_bits + (stop_bits - 1) / 2)
    space_keep = 0.0 if gap_bits and model["one_oscillator"] else mark_keep
    stop_noise = (1 + max(0.0, 2 - stop_bits)) / 2
    for w in range(len(words)):
        frame = words[w] << 1 | 1 << last
        space, mark = model["gain"][0] * space_keep, model["gain"][1] * mark_keep
        space_doubt = powers[0] + space_keep**2 * (model["doubt"][0] - powers[0])
        mark_doubt = powers[1] + mark_keep**2 * (model["doubt"][1] - powers[1])
        nats, spread, space_turn, mark_turn = 0.0, 1.0, 0.0, 0.0
        for k in range(last + 1):
            space, mark = space * keep, mark * keep
            space_doubt = powers[0] + keep * keep * (space_doubt - powers[0])
            mark_doubt = powers[1] + keep * keep * (mark_doubt - powers[1])
            bit = frame >> k & 1
            z, noise = bits[k, bit, 0], stop_noise if k == last else 1.0
            gain, doubt = (mark, mark_doubt) if bit else (space, space_doubt)
            trust = 1 / (doubt + noise)
            nats += _power(z) / noise - _power(z - gain) * trust
            spread *= noise * trust
            step = doubt * trust
            turn = step * (z * gain.conjugate()).imag
            gain, doubt = gain + step * (z - gain), step * noise
            if bit:
                mark, mark_doubt, mark_turn = gain, doubt, mark_turn + turn
                space *= stop_spin if k == last else spin
            else:
                space, space_doubt, space_turn = gain, doubt, space_turn + turn
                mark *= spin.conjugate()
        trial = trials[w]
        trial["weight"] = nats + math.log(spread * model["chance"])
        trial["gain"][0], trial["gain"][1] = space, mark
        trial["doubt"][0], trial["doubt"][1] = space_doubt, mark_doubt
        trial["turn"][0], trial["turn"][1] = space_turn, mark_turn


@kernel
def _fold(trials: Array, count: int, words: Array, models: Array, chances: Array) -> float:
    """Share the belief among words and models, and give each model its mean state.

    Returns the log-likelihood of the whole bank against noise.
    """
    best = -np.inf
    for m in range(len(models)):
        for w in range(count):
            best = max(best, trials[m, w]["weight"])
    chances[:] = 0
    total = 0.0
    for m, model in enumerate(models):
        model["chance"] = 1e-200
        for w in range(count):
            weight = trials[m, w]["weight"] = math.exp(max(trials[m, w]["weight"] - best, -300.0))
            model["chance"] += weight
            chances[words[w]] += weight
        total += model["chance"]
        for tone in range(2):
            gain, moment, turn = 0j, 0.0, 0.0
            for w in range(count):
                trial = trials[m, w]
                share = trial["weight"] / model["chance"]
                gain += share * trial["gain"][tone]
                moment += share * (trial["doubt"][tone] + _power(trial["gain"][tone]))
                turn += share * trial["turn"][tone]
            model["gain"][tone], model["turn"][tone] = gain, turn
            model["doubt"][tone] = moment - _power(gain)
    for model in models:
        model["chance"] /= total
    for w in range(count):
        chances[words[w]] /= total
    return best + math.log(total)


@kernel
def _mix(models: Array) -> None:
    """Let every model take over from the others, so that one long out of favour starts afresh."""
    for tone in range(2):
        gain, moment = 0j, 0.0
        for model in models:
            gain += model["chance"] * model["gain"][tone]
            moment += model["chance"] * (model["doubt"][tone] + _power(model["gain"][tone]))
        for model in models:
            new = SWITCH / (SWITCH + model["chance"])
            own = model["doubt"][tone] + _power(model["gain"][tone])
            model["gain"][tone] += new * (gain - model["gain"][tone])
            model["doubt"][tone] = own + new * (moment - own) - _power(model["gain"][tone])
    for model in models:
        model["chance"] = (model["chance"] + SWITCH) / (1 + SWITCH * len(models))


@kernel
def _learn(
    bits: Array, words: Array, chances: Array, levels: Array, tone: int
) -> tuple[float, float, float]:
    """Move one tone's mean levels. Returns its power, its slope, and how well noise explains it."""
    count = on = off = slope = 0.0
    for k in range(len(bits)):
        sent = 0.0
        for word in words:
            sent += chances[word] * ((word << 1 | 1 << len(bits) - 1) >> k & 1 == tone)
        z = bits[k, tone, 0]
        count += sent
        on += sent * _power(z)
        off += (1 - sent) * _power(z)
        slope += sent * (bits[k, tone, 1] * z.conjugate()).imag
    gain = POWER_GAIN * 2 * count / len(bits)
    levels[SPACE_POWER + tone] += gain * (
        (on / count - 1) * levels[NOISE] - levels[SPACE_POWER + tone]
    )
    levels[NOISE] *= 1 + NOISE_GAIN * (off / (len(bits) - count) - 1) * (1 - count / len(bits))
    mean = (on + off) / len(bits) + 1e-9
    return on / count, slope / len(bits), len(bits) * (mean - 1 - math.log(mean))


@kernel
def _detect(
    bits: Array,
    stop_bits: float,
    gap_bits: float,
    index: float,
    levels: Array,
    models: Array,
    trials: Array,
    words: Array,
    chances: Array,
) -> tuple[float, float, float, float, tuple[float, float], tuple[float, float]]:
    """Runs once a character. Fills `chances` and returns the fields of a Verdict."""
    if not _rescale(bits, levels, models):
        return -np.inf, 0.0, 0.0, 0.0, (0.0, 0.0), (0.0, 0.0)
    count = _shortlist(bits, chances, words)
    powers = (
        max(levels[SPACE_POWER] / levels[NOISE], WEAKEST),
        max(levels[MARK_POWER] / levels[NOISE], WEAKEST),
    )
    for m in range(len(models)):
        _try_words(
            bits,
            words[:count],
            stop_bits,
            gap_bits,
            powers,
            index + levels[INDEX],
            models[m],
            trials[m],
        )
    nats = _fold(trials, count, words, models, chances) - math.log(len(chances))
    coherence = independence = space_turn = mark_turn = index_error = 0.0
    for model in models:
        coherence += model["chance"] * (model["keep"] > 0.9)
        independence += model["chance"] * (not model["one_oscillator"])
        index_error += model["chance"] * model["index_error"]
        space_turn += model["chance"] * model["turn"][0]
        mark_turn += model["chance"] * model["turn"][1]
    levels[INDEX] += 0.15 * index_error - 0.05 * independence * levels[INDEX]
    _mix(models)
    space, space_slope, space_null = _learn(bits, words[:count], chances, levels, 0)
    mark, mark_slope, mark_null = _learn(bits, words[:count], chances, levels, 1)
    # One tone alone is a carrier or Morse, however well it fits.
    evidence = min(nats - space_null - mark_null, 2 * (min(space, mark) - 2))
    scale = max((space + mark) / 2, (powers[0] + powers[1]) / 2)
    return (
        evidence,
        (space + mark) / 2 - 1,
        coherence,
        independence,
        (space_turn / scale, mark_turn / scale),
        (2 * space_slope / scale, 2 * mark_slope / scale),
    )


class Detector:
    def __init__(self, keying: Keying) -> None:
        losses, errors = np.array(MODELS).T
        self._models = np.zeros(len(MODELS), _MODEL)
        self._models["keep"] = 1 - losses
        self._models["one_oscillator"] = ~np.isnan(errors)
        self._models["index_error"] = np.nan_to_num(errors)
        self._models["chance"] = 1 / len(MODELS)
        self._trials = np.zeros((len(MODELS), MOST_WORDS + 1), _TRIAL)
        self._words = np.zeros(MOST_WORDS + 1, np.int64)
        self._levels = np.zeros(4)

    def detect(
        self, bits: Array, stop_bits: float, gap_bits: float, index: float, chances: Array
    ) -> Verdict:
        """Fill `chances` with each word's, from `bits` as Tones.measure gives them."""
        state = self._levels, self._models, self._trials, self._words
        return Verdict(*_detect(bits, stop_bits, gap_bits, index, *state, chances))
