"""One keying of the radio: PTT on, lead, audio until the last sample has played, tail, PTT off."""

import contextlib
import gc
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from tuimodem.devices.output import Output
from tuimodem.errors import ModemError
from tuimodem.modes.transmitter import Transmitter, Unit
from tuimodem.station.transmit.ptt import Ptt

BLOCK_S = 0.04
AHEAD_S = 0.2  # kept ready for the card; an abort is heard this much later
TICK_S = 0.015
GUARD_MARGIN_S = 1.5  # the guard's own time-out is the backstop to ours
DRIVE_DB_PER_S = 100.0


@dataclass(frozen=True)
class Timing:
    lead_s: float
    tail_s: float
    timeout_s: float


@contextlib.contextmanager
def _no_full_collections() -> Iterator[None]:
    """While a mode compiles, one stops every thread for longer than the card's buffer lasts."""
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, 2**30)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, old)


class Airing:
    """`stop`, from any thread, fades the audio and ends it. `sent` hears of units as they leave."""

    def __init__(
        self,
        output: Output,
        ptt: Ptt,
        timing: Timing,
        stop: threading.Event,
        drive_db: Callable[[], float],
        sent: Callable[[Unit], None],
    ) -> None:
        self._output, self._ptt, self._timing = output, ptt, timing
        self._stop, self._drive_db, self._sent = stop, drive_db, sent
        self._level_db = drive_db()
        self._written = 0
        self._marks: deque[tuple[int, Unit]] = deque()
        self._deadline = 0.0
        self._timed_out = False

    @_no_full_collections()
    def run(self, parts: Iterable[Transmitter]) -> None:
        """Raises ModemError, with the PTT released, if the over was cut short by a fault."""
        self._ptt.key(self._timing.timeout_s + GUARD_MARGIN_S)
        try:
            self._deadline = time.monotonic() + self._timing.timeout_s
            self._pause(self._timing.lead_s)
            for part in parts:
                if not self._stop.is_set():
                    self._play(part)
            while self._output.played() < self._written:
                self._tick()
            self._tick()
            self._pause(self._timing.tail_s)
        finally:
            self._ptt.release()
        if self._timed_out:
            raise ModemError(
                f"it reached the time-out of {self._timing.timeout_s:g} s (transmit.timeout_s)"
            )

    def _pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while time.monotonic() < until and not self._stop.is_set():
            self._tick()

    def _play(self, part: Transmitter) -> None:
        rate_hz, start = self._output.rate_hz, self._written
        size, aborted = round(BLOCK_S * rate_hz), False
        while True:
            while self._output.waiting() > AHEAD_S * rate_hz:
                self._tick()
            if self._stop.is_set() and not aborted:
                part.abort()
                part.marks.clear()  # these units are cut short
                aborted = True
            audio = part.read(size).real
            self._output.write(audio * self._gain(len(audio)))
            self._written += len(audio)
            while part.marks and part.marks[0][0] <= part.position:
                end, unit = part.marks.popleft()
                self._marks.append((start + end, unit))
            if len(audio) < size:
                return

    def _gain(self, count: int) -> "np.typing.NDArray[np.float32]":
        """Slides to a new drive level, since a step would click."""
        old_db, most_db = self._level_db, DRIVE_DB_PER_S * BLOCK_S
        self._level_db += min(max(self._drive_db() - old_db, -most_db), most_db)
        return (10 ** (np.linspace(old_db, self._level_db, count) / 20)).astype(np.float32)

    def _tick(self) -> None:
        self._ptt.beat()
        played = self._output.played()
        while self._marks and self._marks[0][0] <= played:
            self._sent(self._marks.popleft()[1])
        if time.monotonic() > self._deadline and not self._stop.is_set():
            self._timed_out = True
            self._stop.set()
        time.sleep(TICK_S)
