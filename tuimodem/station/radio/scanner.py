"""Steps the dial through a range until a channel is in use."""

import math

from tuimodem.arrays import Array, Baseband
from tuimodem.errors import ModemError
from tuimodem.station.commands import Scan
from tuimodem.station.radio.capture import Capture, Edges
from tuimodem.station.radio.panorama import Panorama

ACTIVE_DB = 6.0  # over the noise floor; averaged noise never gets there
SETTLE_S = 0.4  # after retuning, samples from the old frequency are still on their way
MAX_STEPS = 1_000_000


class Scanner:
    """Judges all the steps inside the capture from one spectrum, and only then moves the tuner.

    It starts after the present dial, so a second scan finds the next signal, and it goes round.
    """

    def __init__(self, scan: Scan, capture: Capture, edges: Edges, dial_hz: float) -> None:
        steps = (scan.high_hz - scan.low_hz) / scan.step_hz if scan.step_hz > 0 else math.nan
        if not 1 <= steps <= MAX_STEPS:
            raise ModemError(
                f"cannot scan that; give a low end, a high end, and from 1 to {MAX_STEPS} steps"
            )
        if not capture.tuner:
            capture.check(scan.low_hz, "the scan's start")
            capture.check(scan.high_hz, "the scan's end")
        self._scan, self._capture, self._edges = scan, capture, edges
        self._count = math.floor(steps + 1e-9) + 1
        following = math.floor((dial_hz - scan.low_hz) / scan.step_hz + 0.5) + 1
        self._step = following if 0 <= following < self._count else 0
        self._panorama = Panorama(capture.rate_hz)
        self._waited = 0
        self.found = False

    @property
    def dial_hz(self) -> float:
        return self._dial_hz(self._step)

    def feed(self, samples: Baseband) -> None:
        """Samples taken while the capture holds `dial_hz`, which may then move."""
        self._waited += len(samples)
        if self._capture.tuner and self._waited < SETTLE_S * self._capture.rate_hz:
            return
        self._panorama.feed(samples)
        if self._panorama.full and (heights_db := self._panorama.heights_db()) is not None:
            self._advance(heights_db)
            self._panorama.clear()
            self._waited = 0

    def _advance(self, heights_db: Array) -> None:
        first, best_db = self._step, ACTIVE_DB
        for step in range(first, self._count):
            dial_hz = self._dial_hz(step)
            if step > first and not self._capture.covers(dial_hz, self._edges):
                self._step = self._step if self.found else step
                return
            height_db = self._height_db(heights_db, dial_hz)
            if height_db > best_db:  # go on while it rises, from a wide signal's skirt to its top
                self._step, best_db, self.found = step, height_db, True
            elif self.found:
                return
        if not self.found:
            self._step = 0

    def _dial_hz(self, step: int) -> float:
        return self._scan.low_hz + step * self._scan.step_hz

    def _height_db(self, heights_db: Array, dial_hz: float) -> float:
        """The peak in the middle of the channel. No signal counts for two steps."""
        low_hz, high_hz = self._edges
        middle_hz = dial_hz + (low_hz + high_hz) / 2 - self._capture.center_hz
        half_hz = min(high_hz - low_hz, self._scan.step_hz) / 2
        first, last = (
            max(0, round(len(heights_db) / 2 + (middle_hz + side) / self._panorama.bin_hz))
            for side in (-half_hz, half_hz)
        )
        return float(heights_db[first : max(last, first + 1)].max(initial=0.0))
