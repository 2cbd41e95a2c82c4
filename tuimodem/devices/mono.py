"""Makes one channel of audio out of a recording or a sound card, wherever the signal is wired."""

from typing import Protocol

import numpy as np

from tuimodem.arrays import Array, Audio
from tuimodem.devices.source import Seekable, Stream
from tuimodem.errors import ModemError

MIN_RATE_HZ, MAX_RATE_HZ = 4000, 768_000
CHUNK_S = 0.1  # decisions are made on a fixed grid, so the size of reads never changes a sample
MEMORY = 0.97  # of a channel's score, from chunk to chunk: about 3 s
LEAD = 2.0  # how much better another channel must score to take over
VOICE_BAND_HZ = (250, 3500)


class Frames(Stream, Protocol):
    channels: int

    def read_frames(self, count: int) -> Array: ...


class Mono:
    """A `Source` without DC. `channel` is auto, left, right or mix.

    Auto takes one channel and never a sum, which would cancel channels in opposite phase.
    """

    def __init__(self, frames: Frames, channel: str = "auto") -> None:
        if not MIN_RATE_HZ <= frames.rate_hz <= MAX_RATE_HZ:
            frames.close()
            cure = "give --iq if it is I/Q" if frames.rate_hz > MAX_RATE_HZ else "resample it"
            raise ModemError(
                f"audio must have a sample rate from {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz, "
                f"not {frames.rate_hz:.0f}; {cure}"
            )
        self._frames, self._channel = frames, channel
        self.rate_hz, self.live, self.duration_s = frames.rate_hz, frames.live, frames.duration_s
        self.lost_samples = 0
        self._size = round(CHUNK_S * self.rate_hz)
        self._scores = np.zeros(frames.channels)
        self._chosen = min(1, frames.channels - 1) if channel == "right" else 0
        self._forget()

    def _forget(self) -> None:
        self._held: Array = np.zeros((0, self._frames.channels), np.float32)
        self._ready: Audio = np.zeros(0, np.float32)

    def read(self, count: int) -> Audio:
        while not len(self._ready):
            frames = self._frames.read_frames(count)
            self.lost_samples = self._frames.lost_samples
            held = np.concatenate((self._held, frames))
            size = self._size if len(frames) else len(held)  # the last chunk is short
            if not size:
                break
            whole = len(held) // size * size
            self._held = held[whole:]
            if whole:
                chunks = held[:whole].reshape(-1, size, self._frames.channels)
                self._ready = _without_dc(self._one_channel(chunks)).ravel()
        audio, self._ready = self._ready[:count], self._ready[count:]
        return audio

    def _one_channel(self, chunks: Array) -> Array:
        if self._channel == "mix":
            return np.asarray(chunks.mean(axis=2))
        if self._channel != "auto" or self._frames.channels == 1:
            return chunks[:, :, self._chosen]
        return np.stack([chunk[:, self._best(chunk)] for chunk in chunks])

    def _best(self, chunk: Array) -> int:
        """Signals count for far more than hiss, and hum below the voice band for nothing."""
        self._scores *= MEMORY
        if len(chunk) == self._size and not (chunk == chunk[:, :1]).all():
            low, high = (round(edge_hz * CHUNK_S) for edge_hz in VOICE_BAND_HZ)
            spectrum = np.fft.rfft(chunk * np.hanning(self._size)[:, None], axis=0)
            power = np.abs(spectrum[low:high]) ** 2
            peaks = np.maximum(0, power - 12 * np.median(power, axis=0))
            self._scores += (peaks + 0.001 * power).sum(axis=0)
        if self._scores.max() > LEAD * self._scores[self._chosen]:
            self._chosen = int(self._scores.argmax())
        return self._chosen

    def seek(self, position_s: float) -> None:
        if isinstance(self._frames, Seekable):
            self._frames.seek(position_s)
            self._forget()

    def close(self) -> None:
        self._frames.close()


def _without_dc(chunks: Array) -> Array:
    """Only an offset that rivals the signal is taken out, so ordinary audio passes unchanged."""
    size = chunks.shape[1]
    mean, power = np.einsum("ij->i", chunks) / size, np.einsum("ij,ij->i", chunks, chunks) / size
    shifted = mean**2 > (power - mean**2) / 16  # a quarter of the standard deviation
    if not shifted.any():
        return chunks
    exact = chunks.mean(axis=1, dtype=np.float64).astype(np.float32)
    return np.asarray(chunks - (exact * shifted)[:, None])
