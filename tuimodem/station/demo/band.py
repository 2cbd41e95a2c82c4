"""The simulated band as a source: real modulators, through fading paths, in noise."""

import itertools
import time
from collections import deque
from collections.abc import Iterable

import numpy as np

from tuimodem.arrays import Array, Audio
from tuimodem.devices.source import DEMO, Source, SourceSpec
from tuimodem.dsp.channel import Noise, Propagation
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import Transmitter, units, whole_over
from tuimodem.station.demo.cast import CAST, DIAL_HZ, Part
from tuimodem.station.sources import Input

RATE_HZ = 8000.0
NOISE_POWER = 3e-4  # in 2500 Hz; leaves room for every station at once
CRASHES_PER_S = 0.1
POLITE_HZ, POLITE_S = 120.0, 240.0  # a station this near the operator stands by for this long


class _Voice:
    def __init__(self, part: Part, overs: Iterable[str], seed: int) -> None:
        self.part, self._overs = part, iter(overs)
        self._path = Propagation(part.path, RATE_HZ, seed)
        self._amplitude = np.sqrt(2 * NOISE_POWER * 10 ** (part.snr_db / 10))
        self._over: Transmitter | None = None
        self._quiet_s = part.first_s

    @property
    def silent(self) -> bool:
        return self._over is None

    def stand_by(self) -> None:
        self._quiet_s = POLITE_S
        if self._over:
            self._over.abort()

    def read(self, count: int) -> Array:
        part = self.part
        if not self._over:
            self._quiet_s -= count / RATE_HZ
            if self._quiet_s > 0 or (text := next(self._overs, None)) is None:
                return np.zeros(count)
            mode = find_mode(part.mode)
            content = units(mode, text, part.options)
            self._over = whole_over(mode, content, RATE_HZ, part.freq_hz, part.options)
        signal = self._over.read(count)
        if len(signal) < count:
            self._over, self._quiet_s = None, max(self._quiet_s, part.gap_s)
        faded = self._path.process(np.pad(signal, (0, count - len(signal))))
        return np.asarray(self._amplitude * faded.real)


class SimulatedBand:
    """It keeps time by itself, like a sound card, unless `paced` is False."""

    rate_hz = RATE_HZ
    duration_s: float | None = None
    lost_samples = 0

    def __init__(self, paced: bool = True) -> None:
        self.live = paced
        self._voices = [_Voice(p, itertools.cycle(p.overs), seed) for seed, p in enumerate(CAST)]
        self._noise = Noise(NOISE_POWER, RATE_HZ, len(CAST), CRASHES_PER_S)
        self._guests: deque[Part] = deque()
        self._due = 0.0

    def join(self, part: Part) -> None:
        """Have `part` sent once, on a frequency that the others then leave clear."""
        self._guests.append(part)

    def read(self, count: int) -> Audio:
        if self.live:
            self._due = max(self._due, time.monotonic() - 1) + count / RATE_HZ
            time.sleep(max(0.0, self._due - time.monotonic()))
        while self._guests:
            guest = self._guests.popleft()
            for voice in self._voices:
                if abs(voice.part.freq_hz - guest.freq_hz) < POLITE_HZ:
                    voice.stand_by()
            self._voices = [
                voice for voice in self._voices if voice.part in CAST or not voice.silent
            ]
            self._voices.append(_Voice(guest, guest.overs, 0))
        audio = self._noise.read(count) + sum(voice.read(count) for voice in self._voices)
        return np.asarray(audio, np.float32)

    def close(self) -> None:
        pass


class DemoInput(Input):
    def __init__(self, paced: bool = True) -> None:
        super().__init__(SourceSpec(DEMO, dial_hz=DIAL_HZ), RATE_HZ)
        self.band = SimulatedBand(paced)

    def _make(self) -> Source:
        return self.band
