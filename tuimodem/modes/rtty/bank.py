"""A bank of models of the path and the sender, each with a Kalman filter for either tone's gain.

A model says how fast the gains change, and what a tone's phase does while the other is sent. Run
through one word, its filters' surprises give that word's exact likelihood. The trials are then
folded back into one state for each model: an interacting multiple-model filter.
Gains are in units of the noise.
"""

import math

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.levels import power

# The share of a gain that is lost in one bit. 1 is for phase that jumps between bits, 0.2 for
# flutter and for pulling in, 0.007 for ordinary fading, and the least for a steady path.
TWO_OSCILLATORS = (1.0, 0.2, 0.06, 0.02, 0.007, 0.002, 0.0004)  # as in Fldigi: each tone runs on
# A sender with one oscillator turns the silent tone by h = shift / baud turns in each bit.
# These are (loss, error in h); the errors lead the bank to the true h.
ONE_OSCILLATOR = (
    *((loss, 0.0) for loss in (0.2, 0.04, 0.008, 0.001)),
    *((0.002, error) for error in (-0.025, 0.025)),
    *((0.015, error) for error in (-0.1, 0.1)),
)
SWITCH = 2e-4  # the chance, for each character, that a given other model takes over
# To save time, a model this far behind sits out some characters. Those that keep less than
# COHERENT never do, since they must catch a new station's first character.
BEATEN, REST, COHERENT = 1e-5, 4, 0.9

_STATE = [
    ("chance", "f8"),
    ("gain", "c16", 2),
    ("doubt", "f8", 2),  # the gain's variance
    ("turn", "f8", 2),  # how far the last character pulled its phase, times its power
]
TRIAL = np.dtype(_STATE)
_MODEL = np.dtype(
    [*_STATE, ("keep", "f8"), ("h_error", "f8"), ("one_oscillator", "i8"), ("rest", "i8")]
)


def new_models() -> Array:
    losses, errors = np.array([*((loss, 0.0) for loss in TWO_OSCILLATORS), *ONE_OSCILLATOR]).T
    models = np.zeros(len(losses), _MODEL)
    models["chance"], models["keep"], models["h_error"] = 1 / len(models), 1 - losses, errors
    models["one_oscillator"][len(TWO_OSCILLATORS) :] = 1
    return models


@kernel
def _try_frames(
    bits: Array,
    frames: Array,
    timing: tuple[float, float, float],
    powers: tuple[float, float],
    model: Array,
    trials: Array,
) -> float:
    """Run one model through each frame: start, word and stop. `timing` is (gap, stop, h).

    Each trial's chance is left as its log-likelihood against noise, and the best is returned.
    The gains are kept in plain variables because this is the receiver's inner loop.
    """
    (gap_bits, stop_bits, h), keep, last = timing, model["keep"], len(bits) - 1
    spin = stop_spin = 1 + 0j
    if model["one_oscillator"]:
        angle = np.pi * (h + model["h_error"])
        half = complex(math.cos(angle), math.sin(angle))
        spin = stop_spin = half * half
        for _ in range(int(2 * stop_bits) - 2):
            stop_spin *= half
    stop_noise = (3 - stop_bits) / 2  # of the mean of two sums that overlap
    # A gap of unknown length leaves nothing of the space tone's phase, if one oscillator makes it.
    mark_keep = keep**gap_bits if gap_bits else 1.0
    space_keep = 0.0 if gap_bits and model["one_oscillator"] else mark_keep
    best = -np.inf
    for f in range(len(frames)):
        space, mark = model["gain"][0] * space_keep, model["gain"][1] * mark_keep
        space_doubt = powers[0] + space_keep**2 * (model["doubt"][0] - powers[0])
        mark_doubt = powers[1] + mark_keep**2 * (model["doubt"][1] - powers[1])
        nats, spread, space_turn, mark_turn = 0.0, 1.0, 0.0, 0.0
        for k in range(last + 1):
            space, mark = space * keep, mark * keep
            space_doubt = powers[0] + keep * keep * (space_doubt - powers[0])
            mark_doubt = powers[1] + keep * keep * (mark_doubt - powers[1])
            bit = frames[f] >> k & 1
            z, noise = bits[k, bit, 0], stop_noise if k == last else 1.0
            gain, doubt = (mark, mark_doubt) if bit else (space, space_doubt)
            trust = 1 / (doubt + noise)
            nats += power(z) / noise - power(z - gain) * trust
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
        trial = trials[f]
        trial["chance"] = nats + math.log(spread * model["chance"])
        trial["gain"][0], trial["gain"][1] = space, mark
        trial["doubt"][0], trial["doubt"][1] = space_doubt, mark_doubt
        trial["turn"][0], trial["turn"][1] = space_turn, mark_turn
        best = max(best, trial["chance"])
    return best


@kernel
def _merge(states: Array, tone: int, total: float) -> tuple[complex, float, float]:
    """The mean gain, its variance and the mean turn of `states`, whose chances sum to `total`."""
    gain, moment, turn = 0j, 0.0, 0.0
    for state in states:
        share = state["chance"] / total
        gain += share * state["gain"][tone]
        moment += share * (state["doubt"][tone] + power(state["gain"][tone]))
        turn += share * state["turn"][tone]
    return gain, moment - power(gain), turn


@kernel
def weigh(
    bits: Array,
    frames: Array,
    timing: tuple[float, float, float],
    powers: tuple[float, float],
    models: Array,
    trials: Array,
    shares: Array,
) -> float:
    """Share the belief among models and frames, and give each model the mean of its trials.

    Returns the log-likelihood of the whole bank against noise.
    """
    count, best, total = len(frames), -np.inf, 0.0
    for m in range(len(models)):
        if not models[m]["rest"]:
            best = max(best, _try_frames(bits, frames, timing, powers, models[m], trials[m]))
    shares[:] = 0
    for m in range(len(models)):
        model = models[m]
        model["chance"] = 0
        if model["rest"]:
            continue
        for f in range(count):
            chance = trials[m, f]["chance"] = math.exp(max(trials[m, f]["chance"] - best, -200.0))
            model["chance"] += chance
            shares[f] += chance
        total += model["chance"]
        for tone in range(2):
            merged = _merge(trials[m, :count], tone, model["chance"])
            model["gain"][tone], model["doubt"][tone], model["turn"][tone] = merged
    for f in range(count):
        shares[f] /= total
    for model in models:
        model["chance"] /= total
        if model["rest"]:
            model["rest"] -= 1
        elif model["chance"] < BEATEN and model["keep"] > COHERENT:
            model["rest"] = REST
    return best + math.log(total)


@kernel
def mix(models: Array, scale: float) -> None:
    """Let each model take over from the rest, so that one long out of favour starts afresh.

    `scale` is the old unit of power over the new.
    """
    for tone in range(2):
        gain, doubt, _ = _merge(models, tone, 1.0)
        for model in models:
            share, step = SWITCH / (SWITCH + model["chance"]), gain - model["gain"][tone]
            own = model["doubt"][tone] + share * power(step)
            model["doubt"][tone] = scale * ((1 - share) * own + share * doubt)
            model["gain"][tone] = math.sqrt(scale) * (model["gain"][tone] + share * step)
    for model in models:
        model["chance"] = (model["chance"] + SWITCH) / (1 + SWITCH * len(models))
