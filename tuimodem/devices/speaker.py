"""Plays a stream whose clock is not the sound card's, without gaps and without a growing lag."""

import time
from collections import deque
from typing import Any

import numpy as np
import soxr

from tuimodem.arrays import Array
from tuimodem.devices import portaudio
from tuimodem.devices.source import Stream
from tuimodem.errors import ModemError

RESERVE_S = 0.3  # of sound in hand; grows for a source that comes in longer bursts
MAX_RESERVE_S = 1.2
MAX_CORRECTION = 0.01  # sound cards are up to 7000 ppm off
SETTLING_S = 10.0  # the time in which an error in the reserve is made good
SMOOTHING_S = 2.0  # of the reserve's reading, so that bursts do not make the pitch waver
STALL_S = 2.0


class ElasticBuffer:
    """Resamples a little faster or slower so as to hold a steady reserve.

    One thread may `put` while another calls `take`: each counter has only one writer.
    """

    def __init__(self, rate_hz: float, out_rate_hz: float) -> None:
        self._rate_hz, self._out_rate_hz = rate_hz, out_rate_hz
        fastest_hz = rate_hz * (1 + 2 * MAX_CORRECTION)
        self._resampler = soxr.ResampleStream(fastest_hz, out_rate_hz, 2, vr=True)
        self._blocks: deque[Array] = deque()
        self._put = self._taken = 0
        self._playing = False
        self._excess_s = 0.0
        self.reserve_s = RESERVE_S

    @property
    def held_s(self) -> float:
        return (self._put - self._taken) / self._out_rate_hz

    def put(self, frames: Array) -> None:
        correction = min(MAX_CORRECTION, max(-MAX_CORRECTION, self._excess_s / SETTLING_S))
        self._resampler.set_io_ratio(self._rate_hz * (1 + correction), self._out_rate_hz)
        block = self._resampler.resample_chunk(frames)
        if self.held_s < self.reserve_s + MAX_RESERVE_S:  # else a backlog: skip rather than lag
            self._blocks.append(block)
            self._put += len(block)

    def take(self, frames: Array) -> None:
        """Fill `frames`, which has one or two columns; with silence until the reserve is there."""
        frames.fill(0)
        if not self._playing and self.held_s < self.reserve_s:
            return
        done = 0
        while done < len(frames) and self._blocks:
            block = self._blocks.popleft()
            if len(block) > len(frames) - done:
                self._blocks.appendleft(block[len(frames) - done :])
                block = block[: len(frames) - done]
            fitted = block if frames.shape[1] == 2 else np.mean(block, axis=1, keepdims=True)
            frames[done : done + len(block)] = fitted
            done += len(block)
        self._taken += done
        share = min(1.0, len(frames) / self._out_rate_hz / SMOOTHING_S)
        self._excess_s += share * (self.held_s - self.reserve_s - self._excess_s)
        self._playing = done == len(frames)
        if not self._playing:
            self.reserve_s = min(MAX_RESERVE_S, 1.5 * self.reserve_s)


class Speaker:
    """A file has no clock of its own, and is held to the card's pace.

    A pipe may have one or not, so it is held only when resampling cannot keep up with it.
    """

    def __init__(self, name: str, rate_hz: float, source: Stream) -> None:
        self._name, self._live = name, source.live
        self._slack_s = 2 * MAX_CORRECTION * SETTLING_S if source.duration_s is None else 0.0
        self._stream = portaudio.open_stream(name, output=True, callback=self._fill, latency=0.1)
        self._buffer = ElasticBuffer(rate_hz, self._stream.samplerate)
        self._called_at = time.monotonic()
        portaudio.start(self._stream, name)

    def write(self, frames: Array) -> None:
        """Play frames of left and right. Raises ModemError if the card is lost."""
        if time.monotonic() - self._called_at > STALL_S:
            raise ModemError(f"sound card {self._name!r} has stopped; plug it in again")
        self._buffer.put(frames)
        if not self._live:
            time.sleep(max(0.0, self._buffer.held_s - self._buffer.reserve_s - self._slack_s))

    def drain(self) -> None:
        """The source has ended: wait while what is in hand is played."""
        self._buffer.reserve_s = 0.0
        time.sleep(self._buffer.held_s + self._stream.latency)

    def close(self) -> None:
        self._stream.close()

    def _fill(self, frames: Array, count: int, clock: Any, status: Any) -> None:
        self._called_at = time.monotonic()
        self._buffer.take(frames)
