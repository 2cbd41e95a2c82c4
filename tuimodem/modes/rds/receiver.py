"""The RDS receiver: symbols, groups, programme."""

import math

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.rds.groups import Group, GroupSync
from tuimodem.modes.rds.programme import Programme
from tuimodem.modes.rds.symbols import BAUD, RATE_HZ, Chunk, SymbolDetector

QUALITY_SHARE = 0.3  # of each group in the quality
SNR_BANDWIDTH_HZ = 2500.0


class RdsReceiver:
    """Each copy is one line. Quality is the share of blocks that are read, in percent."""

    rate_hz = RATE_HZ
    width_hz = 4800.0

    def __init__(self, rbds: bool) -> None:
        self.squelch: float = DEFAULT_SQUELCH
        self._detector = SymbolDetector()
        self._sync = GroupSync()
        self._programme = Programme(rbds)
        self._held: Array = np.zeros(0, np.complex64)
        self._chunk: Chunk | None = None
        self._chunks = self._symbols = 0
        self._quality = 0.0

    def feed(self, samples: Baseband) -> list[Copy]:
        held, size = np.concatenate((self._held, samples)), self._detector.SAMPLES
        whole = len(held) // size * size
        self._held = held[whole:]
        return [copy for piece in held[:whole].reshape(-1, size) for copy in self._read(piece)]

    def flush(self) -> list[Copy]:
        return self.feed(np.zeros(self._detector.SAMPLES, np.complex64))

    def readings(self) -> Readings:
        if not (chunk := self._chunk):
            return Readings()
        energy = self._detector.energy
        return Readings(
            freq_hz=chunk.freq_hz if self._sync.locked else 0.0,
            snr_db=_snr_db(chunk) if self._sync.locked else None,
            quality=self._quality,
            locked=self._sync.locked,
            details={"baud": BAUD},
            vector=chunk.points,
            eye=chunk.sweeps,
            sync=energy / (energy.max() or 1.0),
            trace=chunk.points.real,
        )

    def _read(self, samples: Array) -> list[Copy]:
        self._chunk = chunk = self._detector.detect(samples)
        self._chunks += 1
        self._symbols += len(chunk.llrs)
        groups = self._sync.feed(chunk.llrs)
        if not self._sync.locked:
            self._quality = 0.0
        return [copy for group in groups for copy in self._copies(group, chunk)]

    def _copies(self, group: Group, chunk: Chunk) -> list[Copy]:
        share = 100 * sum(block.confidence for block in group.blocks) / 4
        self._quality += QUALITY_SHARE * (share - self._quality)
        if max(self._quality, share) < self.squelch:
            return []
        t = self._chunks * self._detector.SAMPLES / RATE_HZ - (self._symbols - group.end) / BAUD
        lines = self._programme.take(group.blocks)
        return [Copy(t, line, chunk.freq_hz, _snr_db(chunk)) for line in lines]


def _snr_db(chunk: Chunk) -> float:
    return 10 * math.log10(chunk.es_n0 * BAUD / SNR_BANDWIDTH_HZ)
