"""The last five minutes of audio. One thread writes; each reader follows at its own position."""

import threading
import time

import numpy as np

from tuimodem.arrays import Audio

REWIND_S = 300.0
SLACK_S = 15.0  # so that what a reader has just rewound to is not overwritten at once
MAX_SAMPLES = 24_000_000  # about 100 MB; only audio faster than 76 kHz is kept for less long


class Tape:
    """Positions count samples since the tape began. A jump in the source starts a new tape."""

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz
        self._ring = np.zeros(min(round((REWIND_S + SLACK_S) * rate_hz), MAX_SAMPLES), np.float32)
        self._grown = threading.Condition()
        self._written_utc = time.time()
        self.end = 0
        self.ended = False
        self.readers: dict[str, int] = {}  # how far each has got, so that a recording can wait

    @property
    def start(self) -> int:
        """The earliest position worth rewinding to."""
        return max(0, self.end - len(self._ring) + round(SLACK_S * self.rate_hz))

    @property
    def backlog_s(self) -> float:
        return (self.end - min(self.readers.copy().values(), default=self.end)) / self.rate_hz

    def write(self, audio: Audio) -> None:
        with self._grown:
            at = self.end % len(self._ring)
            first = audio[: len(self._ring) - at]
            self._ring[at : at + len(first)] = first
            self._ring[: len(audio) - len(first)] = audio[len(first) :]
            self.end += len(audio)
            self._written_utc = time.time()
            self._grown.notify_all()

    def finish(self) -> None:
        with self._grown:
            self.ended = True
            self._grown.notify_all()

    def read(self, position: int, most: int, wait_s: float = 0.0) -> "Audio | None":
        """Up to `most` samples, after waiting for the first. None: they are overwritten."""
        with self._grown:
            if position >= self.end and not self.ended:
                self._grown.wait(wait_s)
            if position < self.end - len(self._ring):
                return None
            at, count = position % len(self._ring), max(0, min(most, self.end - position))
            first = self._ring[at : at + count]
            return np.concatenate((first, self._ring[: count - len(first)]))

    def latest(self, count: int) -> Audio:
        with self._grown:
            audio = self.read(max(self.start, self.end - count), count)
        assert audio is not None
        return audio

    def utc(self, t: float) -> float:
        """When the audio `t` seconds into the tape came in."""
        return self._written_utc - (self.end / self.rate_hz - t)
