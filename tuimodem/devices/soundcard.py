"""A sound card's input."""

import queue
from typing import Any

from tuimodem.arrays import Array
from tuimodem.devices import portaudio
from tuimodem.errors import ModemError

LATENCY_S = 0.2  # the callback needs the interpreter, which a busy thread may hold for a while
BLOCK = 2048
BACKLOG_BLOCKS = 1500  # about a minute
SILENT_S = 3.0


class CardInput:
    """Frames as they arrive. Those that the reader is too slow for are counted, not hidden."""

    live = True
    duration_s: float | None = None

    def __init__(self, name: str) -> None:
        self._name = name or portaudio.DEFAULT
        self._blocks: queue.Queue[Array] = queue.Queue(BACKLOG_BLOCKS)
        self.lost_samples = 0
        self._stream = portaudio.open_stream(
            name, output=False, callback=self._arrived, latency=LATENCY_S, blocksize=BLOCK
        )
        self.rate_hz: float = self._stream.samplerate
        self.channels: int = self._stream.channels
        portaudio.start(self._stream, self._name)

    def _arrived(self, frames: Array, count: int, time: Any, status: Any) -> None:
        if status.input_overflow:  # PortAudio does not say how many
            self.lost_samples += count
        try:
            self._blocks.put_nowait(frames.copy())
        except queue.Full:
            self.lost_samples += count

    def read_frames(self, count: int) -> Array:
        try:
            return self._blocks.get(timeout=SILENT_S)
        except queue.Empty:
            raise ModemError(f"sound card {self._name!r} has stopped; plug it in again") from None

    def close(self) -> None:
        self._stream.close()
