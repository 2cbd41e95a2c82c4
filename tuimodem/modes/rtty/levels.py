"""Follows the power of the noise and of each tone, in the units of the tone filters."""

import math

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel

LEAKAGE = 0.004  # of a tone's power: the least that spills into neighbouring bits
NOISE_GAIN, POWER_GAIN, METER_GAIN = 0.07, 0.06, 0.05  # how much one character moves each mean

LEVELS = np.dtype(
    [
        ("noise", "f8"),  # in the silent tone, spill from neighbouring bits included
        ("unit", "f8"),  # the noise by which the last character was scaled
        ("power", "f8", 2),
        # For the meter, sums over only those bits that lie between two like them, free of spill.
        ("pure_bits", "f8"),
        ("pure_on", "f8"),
        ("pure_off", "f8"),
    ]
)


@kernel
def power(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@kernel
def rescale(bits: Array, levels: Array) -> bool:
    """Put `bits` in units of the noise, unless they are silence. A new station is taken at once."""
    weaker = stronger = 0.0
    for k in range(len(bits)):
        space, mark = power(bits[k, 0, 0]), power(bits[k, 1, 0])
        weaker += min(space, mark) / len(bits)
        stronger += max(space, mark) / len(bits)
    if not 1e-30 < stronger < np.inf:
        return False
    # The bounds are wide enough that chance and fading seldom reach them.
    floor = max(weaker, LEAKAGE * stronger)
    levels["noise"] = min(max(levels["noise"] or 1.3 * floor, floor / 1.7), floor * 4)
    if not stronger / 5 < (levels["power"][0] + levels["power"][1]) / 2 < stronger * 12:
        levels["power"][0] = levels["power"][1] = stronger
        levels["pure_bits"] = levels["pure_on"] = levels["pure_off"] = 0
    scale = 1 / math.sqrt(levels["noise"])
    for k in range(len(bits)):
        for tone in range(2):
            bits[k, tone, 0] *= scale
            bits[k, tone, 1] *= scale
    return True


@kernel
def learn(bits: Array, marks: Array, tone: int, levels: Array) -> tuple[float, float, float]:
    """Move the means by one tone of a character, given each bit's chance of being mark.

    Returns the tone's power while sent, its slope, and the log-likelihood of the rival to RTTY:
    mere noise at this tone, of whatever strength fits best.
    """
    count = on = off = slope = 0.0
    for k in range(len(bits)):
        z, sent = bits[k, tone, 0], marks[k] if tone else 1 - marks[k]
        count += sent
        on += sent * power(z)
        off += (1 - sent) * power(z)
        slope += sent * (bits[k, tone, 1] * z.conjugate()).imag
    surprise = (on / count - 1) * levels["noise"] - levels["power"][tone]
    levels["power"][tone] += POWER_GAIN * 2 * count / len(bits) * surprise
    levels["noise"] *= 1 + NOISE_GAIN * (off - len(bits) + count) / len(bits)
    mean = (on + off) / len(bits) + 1e-9
    return on / count, slope / len(bits), len(bits) * (mean - 1 - math.log(mean))


@kernel
def meter(bits: Array, marks: Array, levels: Array) -> float:
    """The mean energy of a bit over that of the noise."""
    count, on, off = levels["pure_bits"], levels["pure_on"], levels["pure_off"]
    for k in range(1, len(bits) - 1):
        for tone in range(2):
            alike = 1.0
            for j in range(k - 1, k + 2):
                alike *= marks[j] if tone else 1 - marks[j]
            count += alike
            on += alike * power(bits[k, tone, 0]) * levels["noise"]
            off += alike * power(bits[k, 1 - tone, 0]) * levels["noise"]
    keep = 1 - METER_GAIN
    levels["pure_bits"], levels["pure_on"], levels["pure_off"] = keep * count, keep * on, keep * off
    if count < 2:  # as in RYRY
        return float((levels["power"][0] + levels["power"][1]) / 2 / levels["noise"])
    return float(on / (off + 1e-6 * on) - 1)
