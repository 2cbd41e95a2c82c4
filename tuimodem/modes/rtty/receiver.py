"""The RTTY receiver: tones, framer, detector and reader, wired together."""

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

HOP_BITS = 8  # the receiver moves in steps of this size, however its input is cut
HOLD_BITS = 48  # from a character's end until it is printed, at the next step


class RttyReceiver:
    def __init__(self, keying: Keying, afc: bool = True, prior: bool = True) -> None:
        self._keying, self._steering = keying, afc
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
        self._waiting: deque[float] = deque()  # the tick at which each undecided character ends
        self._frames = deque([Frame(-1e9, TICKS, 1.0, 0)], maxlen=2)
        self._places = range(len(self._bits))
        self._input_end = math.inf
        self._snr = 0.0

    def feed(self, samples: Baseband) -> list[Copy]:
        self._tones.append(samples)
        copies = []
        while self._tones.scan(self._hop):
            for frame in self._framer.advance(self._hop):
                self._detect(frame)
            while self._waiting and self._waiting[0] <= self._tones.tick - HOLD_BITS * TICKS:
                copies += self._decide()
        return copies

    def flush(self) -> list[Copy]:
        self._input_end = self._tones.end_tick
        silence_s = (HOLD_BITS + 2 * HOP_BITS) / self._keying.baud
        return self.feed(np.zeros(round(silence_s * self.rate_hz), np.complex64))

    def readings(self) -> Readings:
        now = self._presence.now
        first = self._tones.tick - RING
        trace = self._framer.contrast(first, RING)
        middles = [f.tick - first + k * f.bit_ticks for f in self._frames for k in self._places]
        sweeps = scope.eye(trace, middles)
        space_turn, mark_turn = (hz / self.rate_hz for hz in self._afc.tones_hz)
        return Readings(
            freq_hz=self._afc.home_hz,
            snr_db=self._snr_db(),
            quality=self._quality(now),
            locked=now > 0.5,
            vector=scope.crossed_ellipses(
                self._tones.recent(scope.POINTS + 64), space_turn, mark_turn
            ),
            eye=sweeps,
            sync=scope.sync(sweeps),
            trace=trace[-scope.TRACE_TICKS :],
        )

    def _detect(self, frame: Frame) -> None:
        end = frame.tick + (len(self._bits) - 0.5) * frame.bit_ticks
        if end - TICKS > self._input_end:
            return
        last = self._frames[-1]
        self._frames.append(frame)
        gap_bits = (frame.tick - last.tick) / frame.bit_ticks - len(self._bits) + 1 - last.stop_bits
        gap_bits = abs(gap_bits) if abs(gap_bits) > 0.3 else 0.0
        h = 2 * self._afc.mark_hz / self._keying.baud * frame.bit_ticks / TICKS
        self._tones.measure(frame.tick, frame.bit_ticks, frame.stop_bits, self._bits)
        verdict = self._detector.detect(
            self._bits, gap_bits, frame.stop_bits, h, self._reader.vacancy()
        )
        if verdict.evidence == -math.inf:
            return
        self._reader.push()
        self._presence.push(verdict)
        self._waiting.append(end)
        self._snr = verdict.snr
        if self._steering:
            self._afc.update(verdict, self._presence.now)
            self._tones.tune(*self._afc.tones_hz)

    def _decide(self) -> list[Copy]:
        t = self._waiting.popleft() / TICKS / self._keying.baud
        presence = self._presence.pop()
        text, chance = self._reader.pop(presence)
        if not text or self._quality(presence) < self.squelch:
            return []
        return [
            Copy(
                t, text, self._afc.center_hz, self._snr_db(), chance * presence * self._presence.fit
            )
        ]

    def _snr_db(self) -> float:
        return 10 * math.log10(max(self._snr, 0.1) * self._tones.noise_hz / 2500)

    def _quality(self, presence: float) -> float:
        return presence * min(100.0, 40 + 30 * math.log10(max(self._snr / 2, 1)))
