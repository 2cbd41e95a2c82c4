"""Recognises HF packet: a steady envelope whose frequency swings 100 Hz either way, and fast."""

from collections.abc import Sequence

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.dsp.filters import moving_mean
from tuimodem.modes.mode import Mode
from tuimodem.modes.packet.presets import HF_SHIFT_HZ
from tuimodem.modes.sighting import Guess, Sighting

RATE_HZ = 1200.0  # four samples a bit
WIDTH_HZ = 400.0
SHORTEST_S = 0.4  # the shortest frame, 17 bytes, lasts 0.45 s
CHANGES_PER_S = 90  # of tone: 150 in text; 75 in flags, which are too lopsided to tune by
KURTOSIS = 1.65  # mean(power^2) / mean(power)^2 is 1 for FSK and 2 for noise


def identify(sighting: Sighting, rows: Sequence[Mode]) -> list[Guess]:
    freq_hz, spread_hz = sighting.centroid(1.2 * HF_SHIFT_HZ)
    if abs(freq_hz - sighting.peak.freq_hz) > WIDTH_HZ / 2:
        return []
    if not sighting.lenient and not 0.25 < spread_hz / HF_SHIFT_HZ < 0.6:
        return []
    for _ in range(2):  # a filter that is off tune sees less of the swing than there is
        off_hz, fits = _swing(sighting.baseband(freq_hz, 340.0, 80.0, RATE_HZ))
        freq_hz += off_hz
        if not fits or abs(off_hz) < 10:
            break
    guess = Guess(rows[0], freq_hz, WIDTH_HZ, channel_hz=1.1 * WIDTH_HZ)
    return [guess] if fits or sighting.lenient else []


def _swing(samples: Baseband) -> tuple[float, bool]:
    """The middle of the frequency's swing in the loudest bursts, and whether it is packet's."""
    power = np.abs(samples) ** 2
    level = moving_mean(power, round(0.2 * RATE_HZ))
    burst = level > 0.6 * np.quantile(level, 0.9)
    turns = moving_mean(samples[1:] * samples[:-1].conj(), 4)[burst[1:]]
    if len(turns) < SHORTEST_S * RATE_HZ:
        return 0.0, False
    # Flags dwell on one tone and so pull the centroid aside; the extremes of the swing stay put.
    swing_hz = np.angle(turns) * RATE_HZ / (2 * np.pi)
    low_hz, high_hz = np.quantile(swing_hz, (0.1, 0.9)).tolist()
    middle_hz = (low_hz + high_hz) / 2
    changes_per_s = np.count_nonzero(np.diff(swing_hz > middle_hz)) / len(turns) * RATE_HZ
    steady = np.mean((power[burst] / level[burst]) ** 2) < KURTOSIS
    wide = 0.7 < (high_hz - low_hz) / HF_SHIFT_HZ < 1.3
    return middle_hz, bool(steady and wide and changes_per_s > CHANGES_PER_S)
