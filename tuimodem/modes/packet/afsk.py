"""Audio FSK at 300 and 1200 Bd: a pair of tone filters for each guess at what the path did."""

from functools import cache
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.modes.packet import sequence, tones
from tuimodem.modes.packet.demodulator import Filtered
from tuimodem.modes.packet.filterbank import FilterBank, taps_for

CENTER_HZ = 1700.0
PASS_BAUDS, STOP_BAUDS = 1.0, 1.35  # the band that is kept on either side of the centre
TILTED_BAND_HZ = (500.0, 3000.0)  # a radio's emphasis follows its slope no further
# What is left of a survivor's phase reference after one bit.
TEXTBOOK_MEMORY = 0.85
LEARNT_MEMORY = 0.65


class Branch(NamedTuple):
    offset_hz: float = 0.0
    tilt: float = (
        0.0  # the power of frequency in its gain: 1 undoes a de-emphasis of 6 dB an octave
    )


# SSB gets the pitch wrong, and FM the balance.
BRANCHES = {
    300: tuple(Branch(offset_hz) for offset_hz in (0, -25, 25, -60, 60)),
    1200: tuple(Branch(tilt=tilt) for tilt in (0, 1, -1)),
}


@cache
def _tone_taps(baud: int, shift_hz: float, branch: Branch) -> Array:
    """Filters matched to one bit of the lower and of the upper tone."""

    def response(bauds: Array) -> Array:
        near = bauds - branch.offset_hz / baud
        band = np.interp(np.abs(near), (PASS_BAUDS, STOP_BAUDS), (1, 0))
        slope = (np.clip(CENTER_HZ + bauds * baud, *TILTED_BAND_HZ) / CENTER_HZ) ** branch.tilt
        return np.asarray(
            band * slope * np.sinc(near - np.array([[-0.5], [0.5]]) * shift_hz / baud)
        )

    return taps_for(response)


class AfskDetector:
    """Four lanes a branch, from the one that assumes least to the most sensitive.

    1. Bit by bit, the stronger tone. It has nothing to learn.
    2. Bit by bit, the tone that is further above its own midpoint. It too ignores phase.
    3. A sequence search with the levels and the turns of phase that this sender has shown.
    4. The same search expecting textbook tones: continuous phase, right pitch, equal level.
    """

    delay_bits = tones.REACH + sequence.DELAY

    def __init__(self, nominal_turns: Array) -> None:
        branches = len(nominal_turns)
        self.lanes = 4 * branches
        self.carrier_lanes = 2 * branches  # a search takes a whistle between the tones for data
        self._nominal_turns = nominal_turns[None]
        self._learner = tones.ToneLearner(nominal_turns)
        self._textbook = sequence.SequenceDetector(branches, TEXTBOOK_MEMORY)
        self._adapted = sequence.SequenceDetector(branches, LEARNT_MEMORY)

    def process(self, symbols: Array) -> Array:
        heard, weights, midpoints, turns = self._learner.process(_as_tones(symbols))
        sizes = np.abs(heard)
        scores = weights * (sizes - midpoints)
        nominal_turns = self._nominal_turns.repeat(len(heard), axis=0)
        lanes = (
            sizes[..., 1] - sizes[..., 0],
            scores[..., 1] - scores[..., 0],
            self._adapted.process(weights * heard, weights * midpoints, turns),
            self._textbook.process(heard, np.zeros_like(sizes), nominal_turns),
        )
        return np.concatenate(lanes, axis=1)


class Afsk:
    scrambled = False

    def __init__(self, baud: int, shift_hz: float) -> None:
        self.baud = baud
        branches = BRANCHES[baud]
        self._offsets_hz = np.array([branch.offset_hz for branch in branches])
        self.width_hz = 2 * (STOP_BAUDS * baud + float(self._offsets_hz.max()))
        self.signal_columns, self.timing_columns = 4 * len(branches), len(branches)
        self._bank = FilterBank(np.concatenate([_tone_taps(baud, shift_hz, b) for b in branches]))
        # From the middle of one bit to the next, half a bit of each tone goes by.
        half_turns = (self._offsets_hz[:, None] + np.array([-0.5, 0.5]) * shift_hz) / baud
        self._turns = np.exp(1j * np.pi * (half_turns[:, :, None] + half_turns[:, None, :]))

    def filter(self, samples: Baseband) -> Filtered:
        signals = self._bank.process(samples)
        sizes = np.abs(signals.view(np.complex64))
        differences = sizes[:, 1::2] - sizes[:, ::2]
        return Filtered(signals, differences, differences[:, 0])

    def detector(self) -> AfskDetector:
        return AfskDetector(self._turns)

    def measure(self, symbols: Array) -> tuple[float, float]:
        """In the branch with the clearest eye. Noise is what the other tone's filter hears."""
        heard = _as_tones(symbols).astype(np.complex128)
        sizes = np.abs(heard)
        eyes = np.abs(sizes[..., 1] - sizes[..., 0])
        best = int(np.argmax(eyes.mean(axis=0) / (eyes.std(axis=0) + 1e-30)))
        on = heard[:, best] * (sizes[:, best] >= sizes[:, best, ::-1])
        off = (heard[:, best] - on)[:, ::-1]
        energy = (np.abs(on) ** 2).sum(axis=0) + 1e-60
        leak = (off * on.conj()).sum(axis=0) / energy  # of the sent tone into the other filter
        noise = (np.abs(off - leak * on) ** 2).sum(axis=0) / (1 + 1e-9 - np.abs(leak) ** 2)
        turned = (on[1:] * on[:-1].conj()).sum(axis=0) / self._turns[best].diagonal()
        offset_hz = self._offsets_hz[best] + np.angle(turned.sum()) / (2 * np.pi) * self.baud
        return float(energy.sum() / (noise.sum() + 1e-60) - 1), float(offset_hz)

    def constellation(self, symbols: Array) -> Array:
        """The lower tone lies along one axis and the upper along the other, each in its phase."""
        heard = _as_tones(symbols)[:, 0]
        return np.asarray(np.copysign(np.abs(heard), heard.real) @ np.array([1, 1j]))


def _as_tones(symbols: Array) -> Array:
    return symbols.view(np.complex64).reshape(len(symbols), symbols.shape[1] // 4, 2)
