"""The RTTY receiver: tones, framer, detector and reader, wired together. See docs/rtty.md."""

import math
from collections import deque

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.rtty import scope
from tuimodem.modes.rtty.afc import Afc
from tuimodem.modes.rtty.detector import Detector
from tuimodem.modes.rtty.framer import RING, Frame, Framer
from tuimodem.modes.rtty.keying import Keying
from tuimodem.modes.rtty.presence import Presence
from tuimodem.modes.rtty.reader import Reader
from tuimodem.modes.rtty.tones import TICKS, Tones

HOP_BITS = 16  # the receiver moves in steps of this size, however its input is cut
HOLD_BITS = 40  # from a character's end until it is printed, at the next step
GAP_BITS = 0.3  # a character further than this from its beat was sent after a pause
PATIENCE_S = 10.0  # after so long without a character, a steady tone is no longer RTTY


class RttyReceiver:
    def __init__(self, keying: Keying, afc: bool = True, prior: bool = True) -> None:
        self._baud, self._steering = keying.baud, afc
        self._tones = Tones(keying)
        self._framer = Framer(keying.code.word_bits)
        self._detector = Detector(keying.code.word_bits)
        self._afc = Afc(keying, self._tones.hz_per_slope)
        self._presence = Presence()
        self._reader = Reader(keying.code, prior)
        self.rate_hz, self.width_hz = self._tones.rate_hz, self._tones.width_hz
        self.squelch: float = DEFAULT_SQUELCH
        self._hop = np.empty((HOP_BITS * TICKS, 2))
        self._bits = np.empty((keying.code.word_bits + 2, 2, 2), np.complex128)
        # Of each undecided character: the tick at which it ends, and its frequency and S/N.
        self._waiting: deque[tuple[float, float, float]] = deque()
        self._frames = deque([Frame(-RING, TICKS, 1.0)], maxlen=2)  # the latest
        self._input_end = math.inf
        self._snr = 0.0  # a bit's energy over the noise

    def feed(self, samples: Baseband) -> list[Copy]:
        self._tones.append(samples)
        copies = []
        while self._tones.scan(self._hop):
            for frame in self._framer.advance(self._hop):
                self._detect(frame)
            tick = self._tones.tick
            while self._waiting and self._waiting[0][0] <= tick - HOLD_BITS * TICKS:
                if copy := self._decide():
                    copies.append(copy)
            if tick - self._frames[-1].tick > PATIENCE_S * self._baud * TICKS:
                self._presence.now = 0.0
        return copies

    def flush(self) -> list[Copy]:
        self._input_end = self._tones.end_tick
        silence_s = (HOLD_BITS + 2 * HOP_BITS) / self._baud
        return self.feed(np.zeros(round(silence_s * self.rate_hz), np.complex64))

    def readings(self) -> Readings:
        first = self._tones.tick - RING
        trace = self._framer.contrast(first, RING)
        middles = [
            frame.tick - first + k * frame.bit_ticks
            for frame in self._frames
            for k in range(len(self._bits))
        ]
        sweeps = scope.eye(trace, middles)
        samples = self._tones.recent(scope.SAMPLES)
        presence = self._presence.now if samples.any() else 0.0
        locked = presence > 0.5
        details = {
            "baud": self._baud * TICKS / self._frames[-1].bit_ticks,
            "shift_hz": 2 * abs(self._afc.mark_hz),
        }
        return Readings(
            freq_hz=self._afc.home_hz,
            snr_db=self._snr_db(self._snr) if locked else None,
            quality=self._quality(presence, self._snr),
            locked=locked,
            details=details if locked else {},
            vector=scope.crossed_ellipses(samples, *(f / self.rate_hz for f in self._afc.tones_hz)),
            eye=sweeps,
            sync=scope.sync(sweeps),
            trace=trace[-scope.POINTS :],
        )

    def _detect(self, frame: Frame) -> None:
        stop_tick = frame.tick + (len(self._bits) - 1) * frame.bit_ticks
        if stop_tick - TICKS / 2 > self._input_end:
            return
        last = self._frames[-1]
        beat_bits = len(self._bits) - 1 + last.stop_bits
        gap_bits = abs((frame.tick - last.tick) / frame.bit_ticks - beat_bits)
        h = 2 * self._afc.mark_hz / self._baud * frame.bit_ticks / TICKS
        timing = gap_bits * (gap_bits > GAP_BITS), frame.stop_bits, h
        lead = self._tones.measure(frame.tick, frame.bit_ticks, frame.stop_bits, self._bits)
        verdict = self._detector.detect(self._bits, lead, timing, self._reader.vacancy())
        if verdict is None:
            return
        self._frames.append(frame)
        self._waiting.append((stop_tick + TICKS / 2, self._afc.center_hz, verdict.snr))
        self._reader.push()
        self._presence.push(verdict)
        self._snr = verdict.snr
        if self._steering:
            self._afc.update(verdict, self._presence.now)
            self._tones.tune(*self._afc.tones_hz)

    def _decide(self) -> Copy | None:
        end_tick, freq_hz, snr = self._waiting.popleft()
        presence = self._presence.pop()
        text, chance = self._reader.pop(presence)
        if not text or self._quality(presence, snr) < self.squelch:
            return None
        confidence = chance * presence * self._presence.fit
        return Copy(end_tick / TICKS / self._baud, text, freq_hz, self._snr_db(snr), confidence)

    def _snr_db(self, snr: float) -> float:
        return 10 * math.log10(max(snr, 0.1) * self._tones.noise_hz / 2500)

    def _quality(self, presence: float, snr: float) -> float:
        """40 for the weakest signal that is surely there, and 100 from about +7 dB."""
        return presence * min(100.0, 40 + 30 * math.log10(max(snr / 3, 1)))
