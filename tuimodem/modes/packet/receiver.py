"""The packet receiver: one set of filters, two clocks, many lanes, and the FCS to choose."""

import math
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.packet.aprs import describe
from tuimodem.modes.packet.ax25 import monitor_line
from tuimodem.modes.packet.carrier import CarrierDetect
from tuimodem.modes.packet.clock import Clock
from tuimodem.modes.packet.deframer import Deframer, Span
from tuimodem.modes.packet.demodulator import Demodulator, Filtered
from tuimodem.modes.packet.filterbank import SAMPLES_PER_BIT
from tuimodem.modes.packet.scopes import Scopes, fitted
from tuimodem.modes.packet.verdict import judge

# The quick clock follows senders that are off speed or jittery, and drives the carrier detect.
# The steady one reads the weakest signals.
QUICK_REACH_BITS, STEADY_REACH_BITS = 32, 160
MEASURED_BITS = 128  # no frame is shorter
SAME_MOMENT = 24 * SAMPLES_PER_BIT  # lanes that end a span this near each other heard one frame
PIECE = 2048 * SAMPLES_PER_BIT  # a longer block is cut, which keeps the work inside the cache
# Only frames wait for the steady clock, so it saves calls by taking small blocks together.
BATCH_BITS, LONGEST_BATCH_S = 256, 0.25
DRAIN = (STEADY_REACH_BITS + BATCH_BITS + 64) * SAMPLES_PER_BIT
SNR_BANDWIDTH_HZ = 2500


class Heard(NamedTuple):
    end: float  # in samples
    span: Span
    symbols: Array  # the last MEASURED_BITS of it


class Chain:
    """One clock, and the lanes that it drives."""

    def __init__(self, demodulator: Demodulator, reach_bits: int) -> None:
        self._clock = Clock(reach_bits, demodulator.signal_columns, demodulator.timing_columns)
        self._detector = detector = demodulator.detector()
        self._deframer = Deframer(detector.lanes, demodulator.scrambled)
        self.carrier_lanes = detector.carrier_lanes
        kept = MEASURED_BITS + detector.delay_bits
        self.symbols: Array = np.zeros((kept, demodulator.signal_columns), np.float32)
        self.instants: Array = np.arange(-kept, 0.0) * SAMPLES_PER_BIT

    def process(self, signals: Array, timing: Array) -> tuple[Array, list[Heard]]:
        """The soft bits of every lane, and the spans that they complete."""
        new_instants, new_symbols = self._clock.process(signals, timing)
        soft = self._detector.process(new_symbols)
        instants = np.concatenate((self.instants, new_instants))
        symbols = np.concatenate((self.symbols, new_symbols))
        self.instants, self.symbols = instants[len(soft) :], symbols[len(soft) :]
        return soft, [
            Heard(instants[span.end + MEASURED_BITS], span, symbols[span.end :][:MEASURED_BITS])
            for span in self._deframer.process(soft)
        ]

    @property
    def reached(self) -> float:
        """The sample before which no more spans will end."""
        return float(self.instants[MEASURED_BITS])


class PacketReceiver:
    """The FCS is its squelch: `squelch` holds back only repairs that are less sure than it."""

    def __init__(self, demodulator: Demodulator, repair: bool) -> None:
        self.rate_hz = float(demodulator.baud * SAMPLES_PER_BIT)
        self.width_hz = demodulator.width_hz
        self.squelch: float = DEFAULT_SQUELCH
        self._demodulator = demodulator
        self._repair = repair
        self._quick = Chain(demodulator, QUICK_REACH_BITS)
        self._steady = Chain(demodulator, STEADY_REACH_BITS)
        self._carrier = CarrierDetect(self._quick.carrier_lanes, demodulator.scrambled)
        self._scopes = Scopes()
        self._batch: list[Filtered] = []
        self._batched = 0  # samples
        self._waiting: list[Heard] = []
        self._last_end = -math.inf

    def feed(self, samples: Baseband) -> list[Copy]:
        for start in range(0, len(samples), PIECE):
            filtered = self._demodulator.filter(samples[start : start + PIECE])
            soft, heard = self._quick.process(filtered.signals, filtered.timing)
            self._waiting += heard + self._heard_steadily(filtered)
            self._carrier.process(soft)
            self._scopes.add(filtered.trace)
        return self._settle()

    def flush(self) -> list[Copy]:
        return self.feed(np.zeros(DRAIN, np.complex64))

    def readings(self) -> Readings:
        symbols, instants = self._quick.symbols, self._quick.instants
        eye, sync, trace = self._scopes.draw(instants)
        locked = self._carrier.locked
        snr_db, freq_hz = self._measure(symbols) if locked else (None, 0.0)
        details = {"baud": self.rate_hz / float(np.median(np.diff(instants)))} if locked else {}
        vector = fitted(self._demodulator.constellation(symbols))
        quality = self._carrier.quality
        return Readings(freq_hz, snr_db, quality, locked, details, vector, eye, sync, trace)

    def _heard_steadily(self, filtered: Filtered) -> list[Heard]:
        self._batch.append(filtered)
        self._batched += len(filtered.signals)
        if self._batched < min(BATCH_BITS * SAMPLES_PER_BIT, LONGEST_BATCH_S * self.rate_hz):
            return []
        signals, timing, _ = map(np.concatenate, zip(*self._batch, strict=True))
        self._batch, self._batched = [], 0
        return self._steady.process(signals, timing)[1]

    def _settle(self) -> list[Copy]:
        """Judges each moment that both clocks have passed."""
        copies = []
        self._waiting.sort(key=lambda heard: heard.end)
        while (
            self._waiting and (limit := self._waiting[0].end + SAME_MOMENT) < self._steady.reached
        ):
            moment = [heard for heard in self._waiting if heard.end <= limit]
            del self._waiting[: len(moment)]
            if moment[0].end - self._last_end > 2 * SAME_MOMENT and (copy := self._copy(moment)):
                copies.append(copy)
                self._last_end = moment[0].end
        return copies

    def _copy(self, moment: list[Heard]) -> Copy | None:
        verdict = judge([heard.span for heard in moment], self._demodulator.scrambled, self._repair)
        if verdict is None or 100 * verdict.confidence < self.squelch:
            return None
        clearest = max(moment, key=lambda heard: heard.span.clarity)
        snr_db, freq_hz = self._measure(clearest.symbols)
        frame, confidence, repaired = verdict
        t = float(clearest.end) / self.rate_hz
        return Copy(
            t, monitor_line(frame), freq_hz, snr_db, confidence, frame, repaired, describe(frame)
        )

    def _measure(self, symbols: Array) -> tuple[float, float]:
        eb_n0, freq_hz = self._demodulator.measure(symbols)
        snr = min(max(eb_n0, 0.1), 1e5) * self._demodulator.baud / SNR_BANDWIDTH_HZ
        return 10 * math.log10(snr), freq_hz
