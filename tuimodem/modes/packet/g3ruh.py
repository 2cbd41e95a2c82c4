"""G3RUH at 9600 Bd: scrambled pulses, straight from the discriminator of an FM receiver."""

import itertools

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.jit import kernel
from tuimodem.modes.packet.demodulator import Filtered
from tuimodem.modes.packet.filterbank import FilterBank, taps_for

# Low-pass filters, as the frequencies in bauds where each starts to fall and where it ends.
FILTERS = ((0.0, 1.0), (0.3, 0.7), (0.5, 0.9))
# The clock listens this far around half the baud: the rest of the band would only make it jitter.
TIMING_REACH = 0.4
# How fast a lane follows the baseline, and how fast it learns what a bit's neighbours add to it.
# Doppler shift moves the baseline slowly; a coupling capacitor moves it with the data.
TRACKING = ((1 / 512, 1 / 512), (1 / 32, 1 / 64), (1 / 8, 0.0))
LEVEL_STEP = 1 / 64
# A decision explains only this much of a sample, so a lost baseline comes back instead of sticking.
TRUST = 0.85
LIMIT = 2.0  # a sample counts for no more than this: an FM click is large and says nothing
MOST_INTERFERENCE = 0.4


@kernel
def _slice(symbols: Array, columns: Array, steps: Array, states: Array, soft: Array) -> None:
    """Runs once a bit, one bit late. Takes out the baseline and the pull of three neighbours."""
    for lane in range(len(columns)):
        baseline, level, sample, last, older, by_next, by_last, by_older = states[lane]
        baseline_step, pull_step = steps[lane, 0], steps[lane, 1]
        for k in range(len(symbols)):
            coming, scale = symbols[k, columns[lane]], 1 / level
            following = min(1.0, max(-1.0, 2 * (coming - baseline) * scale))
            pull = by_next * following + by_last * last + by_older * older
            soft[k, lane] = value = min(LIMIT, max(-LIMIT, (sample - baseline) * scale - pull))
            bit = np.copysign(1.0, value)
            change = pull_step * (value - bit)
            by_next = min(MOST_INTERFERENCE, max(-MOST_INTERFERENCE, by_next + change * following))
            by_last = min(MOST_INTERFERENCE, max(-MOST_INTERFERENCE, by_last + change * last))
            by_older = min(MOST_INTERFERENCE, max(-MOST_INTERFERENCE, by_older + change * older))
            height = sample - baseline + 1e-30
            baseline += baseline_step * (height - TRUST * level * (bit + pull))
            level += LEVEL_STEP * (abs(height) + 1e-30 - level)
            sample, last, older = coming, min(1.0, max(-1.0, 2 * value)), last
        for n, kept in enumerate(
            (baseline, level, sample, last, older, by_next, by_last, by_older)
        ):
            states[lane, n] = kept


class PulseDetector:
    """A lane for each filter with each speed of tracking."""

    delay_bits = 1

    def __init__(self) -> None:
        columns, steps = zip(*itertools.product(range(len(FILTERS)), TRACKING), strict=True)
        self.lanes = self.carrier_lanes = len(columns)
        self._columns, self._steps = np.array(columns), np.array(steps)
        self._states = np.zeros((self.lanes, 8))
        self._states[:, 1] = 1e-30

    def process(self, symbols: Array) -> Array:
        soft = np.empty((len(symbols), self.lanes), np.float32)
        _slice(symbols, self._columns, self._steps, self._states, soft)
        return soft


def _responses(bauds: Array) -> Array:
    falls = np.array([np.interp(np.abs(bauds), edges, (0, 1)) for edges in FILTERS])
    timing = np.minimum(1, np.abs(np.abs(bauds) - 0.5) / TIMING_REACH)
    return np.asarray(np.cos(np.pi / 2 * np.vstack((falls, timing))) ** 2)


class G3ruh:
    baud = 9600
    width_hz = 2.0 * baud
    scrambled = True
    signal_columns = len(FILTERS)
    timing_columns = 1

    def __init__(self) -> None:
        self._bank = FilterBank(taps_for(_responses).real)

    def filter(self, samples: Baseband) -> Filtered:
        signals = self._bank.process(samples.real)
        return Filtered(signals[:, :-1], signals[:, -1:], signals[:, 0])

    def detector(self) -> PulseDetector:
        return PulseDetector()

    def measure(self, symbols: Array) -> tuple[float, float]:
        """The noise is what a baseline, the bit and its two neighbours do not explain."""
        samples = symbols[:, 0].astype(np.float64)
        bits = np.sign(samples - samples.mean())
        causes = np.column_stack((bits[1:-1], bits[:-2], bits[2:], np.ones(len(bits) - 2)))
        effects = np.linalg.lstsq(causes, samples[1:-1])[0]
        noise = np.mean((samples[1:-1] - causes @ effects) ** 2)
        return float(effects[0] ** 2 / (2 * noise + 1e-60)), 0.0

    def constellation(self, symbols: Array) -> Array:
        """Each bit against the one before: four dots, which interference pulls out of square."""
        samples = symbols[:, 0] - symbols[:, 0].mean()
        return np.asarray(samples[1:] + 1j * samples[:-1])
