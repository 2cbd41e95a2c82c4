"""One transform of a whole band, from which any channel can be cut, now or in the recent past."""

import math
from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array, Audio, Baseband
from tuimodem.dsp.crashes import without_crashes
from tuimodem.dsp.jit import kernel

HOP_S = 0.128  # frames are two hops long, so bins are 3.9 Hz apart: an eighth of a PSK31 signal
MIN_SKIRT_HZ = 12.0  # a steeper filter would ring for longer than a frame


@dataclass(frozen=True, slots=True)
class Channel:
    """Flat over `width_hz`, and falling to nothing in `skirt_hz` more on either side."""

    center_hz: float
    width_hz: float
    skirt_hz: float
    rate_hz: float


@kernel
def _synthesize(
    hops: Array,
    low: int,
    gains: Array,
    first: int,
    step: float,
    low_bin: int,
    center_bin: float,
    out: Baseband,
) -> None:
    """The inverse DFT at arbitrary instants, by Horner's rule; `step` is hops per output sample.

    Each pass of the outer loop makes the samples of one hop, all at once so that it vectorises.
    """
    work = np.empty((4, int(1 / step) + 2), np.float32)
    turn_real, turn_imag, real, imag = work[0], work[1], work[2], work[3]
    done = 0
    while done < len(out):
        instant = (first + done) * step
        hop = int(instant)
        count = min(len(out) - done, int((hop + 1 - instant) / step - 1e-6) + 1)
        turn, advance = np.exp(1j * np.pi * (instant - hop)), np.exp(1j * np.pi * step)
        for m in range(count):
            turn_real[m], turn_imag[m], real[m], imag[m] = turn.real, turn.imag, 0, 0
            turn *= advance
        row = hops[hop % len(hops)]
        for k in range(len(gains) - 1, -1, -1):
            term_real, term_imag = row[low + k].real * gains[k], row[low + k].imag * gains[k]
            for m in range(count):
                x, y = real[m], imag[m]
                real[m] = x * turn_real[m] - y * turn_imag[m] + term_real
                imag[m] = x * turn_imag[m] + y * turn_real[m] + term_imag
        mixer = np.exp(1j * np.pi * (low_bin * (instant - hop) - center_bin * instant % 2.0))
        advance = np.exp(1j * np.pi * (low_bin - center_bin) * step)
        for m in range(count):
            out[done + m] = complex(real[m], imag[m]) * mixer
            mixer *= advance
        done += count


class Channelizer:
    """Keeps the last `keep_s` of a band as Hann-windowed spectra that overlap by half.

    Those windows add up to one, so the same frames give a power spectrum and, transformed back,
    the signal itself. Cutting a channel holds no state and costs the same whatever the input rate.
    A tone of amplitude A comes out with magnitude A/2, as from a `Downconverter`.
    Static crashes are taken out on the way in.
    """

    def __init__(self, rate_hz: float, low_hz: float, high_hz: float, keep_s: float) -> None:
        self.hop = _smooth_number(rate_hz * HOP_S)
        self.hop_s = self.hop / rate_hz
        self.bin_hz = rate_hz / (2 * self.hop)
        self._low = min(self.hop - 1, max(0, int(low_hz / self.bin_hz)))
        self._high = max(self._low + 1, min(self.hop, math.ceil(high_hz / self.bin_hz)))
        self._freqs_hz = np.arange(self._low, self._high) * self.bin_hz
        self.top_hz = float(self._freqs_hz[-1])
        self._window = (np.hanning(2 * self.hop + 1)[:-1] / (2 * self.hop)).astype(np.float32)
        self._half_turn = (1 - 2 * (np.arange(self._low, self._high) % 2)).astype(np.float32)
        shape = (math.ceil(keep_s / self.hop_s), self._high - self._low)
        self._hops = np.zeros(shape, np.complex64)  # the sum of the two frames that span each hop
        self._power = np.zeros(shape, np.float32)  # of the frame centred on each hop's end
        self._audio = np.zeros(2 * self.hop, np.float32)
        self._frame = np.zeros(shape[1], np.complex64)
        self._count = -1

    @property
    def now_s(self) -> float:
        """Channels can be cut up to here, which is one hop behind the input."""
        return max(0, self._count) * self.hop_s

    @property
    def oldest_s(self) -> float:
        return max(0, self._count - len(self._hops) + 1) * self.hop_s

    def push(self, audio: Audio) -> None:
        """Take in exactly `hop` samples."""
        self._audio = np.concatenate((self._audio[self.hop :], audio))
        frame = without_crashes(np.fft.rfft(self._audio * self._window)[self._low : self._high])
        if self._count >= 0:
            row = self._count % len(self._hops)
            self._hops[row] = self._frame * self._half_turn + frame
            self._power[row] = frame.real**2 + frame.imag**2
        self._frame = frame
        self._count += 1

    def cut(self, channel: Channel, start_s: float, end_s: float) -> Baseband:
        """Each sample m with `start_s` <= m / rate < `end_s`, so that cuts join without a seam."""
        first, last = (math.ceil(t * channel.rate_hz) for t in (start_s, end_s))
        skirt_hz = max(channel.skirt_hz, MIN_SKIRT_HZ)
        reach_hz = channel.width_hz / 2 + skirt_hz
        bins = self._bins(channel.center_hz - reach_hz, channel.center_hz + reach_hz)
        inside = (reach_hz - np.abs(self._freqs_hz[bins] - channel.center_hz)) / skirt_hz
        gains = (np.sin(np.pi / 2 * np.minimum(inside, 1)) ** 2).astype(np.float32)
        out = np.empty(max(0, last - first), np.complex64)
        # Shortened a hair, so that rounding never puts the last sample into a hop not yet made.
        step = (1 - 1e-15) / (channel.rate_hz * self.hop_s)
        center_bin = channel.center_hz / self.bin_hz
        _synthesize(
            self._hops, bins.start, gains, first, step, self._low + bins.start, center_bin, out
        )
        return out

    def spectrogram(
        self, low_hz: float, high_hz: float, start_s: float, end_s: float
    ) -> tuple[Array, Array]:
        """The frequencies of the bins, and their power in one row for each hop."""
        bins = self._bins(low_hz, high_hz)
        hops = np.arange(round(max(start_s, self.oldest_s) / self.hop_s), round(end_s / self.hop_s))
        return self._freqs_hz[bins], self._power[hops % len(self._power), bins]

    def _bins(self, low_hz: float, high_hz: float) -> slice:
        low = max(0, math.ceil(low_hz / self.bin_hz) - self._low)
        return slice(low, max(low, math.floor(high_hz / self.bin_hz) + 1 - self._low))


def _smooth_number(near: float) -> int:
    """The nearest length with no prime factor above 7, for which the FFT is quick."""
    odd = {3**a * 5**b * 7**c for a in range(4) for b in range(4) for c in range(3)}
    return int(min((n << shift for n in odd for shift in range(20)), key=lambda n: abs(n - near)))
