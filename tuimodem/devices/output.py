"""Where transmitted audio goes: a sound card, or nowhere."""

import time
from collections import deque
from typing import Any, Protocol

from tuimodem.arrays import Array, Audio
from tuimodem.devices import portaudio
from tuimodem.errors import ModemError

NULL = "null"
LATENCY_S = 0.15
STALL_S = 1.0  # a card that takes nothing for this long is lost; PTT must be off within two


class Output(Protocol):
    """Open for one over. Nothing here blocks, so its user can keep watch while it plays."""

    rate_hz: float
    torn: bool  # the device ran dry in the middle of the audio

    def write(self, audio: Audio) -> None: ...

    def waiting(self) -> int:
        """Samples written that the device has not taken yet."""

    def played(self) -> int:
        """Samples that have really left. Raises ModemError if the device is lost."""

    def close(self) -> None: ...


def open_output(name: str) -> Output:
    return NullOutput() if name.lower() == NULL else CardOutput(name.removeprefix("audio:"))


class NullOutput:
    """Takes as long as a sound card would."""

    torn = False

    def __init__(self, rate_hz: float = 48000.0) -> None:
        self.rate_hz = rate_hz
        self._written = 0
        self._ends_at = 0.0

    def write(self, audio: Audio) -> None:
        self._written += len(audio)
        self._ends_at = max(self._ends_at, time.monotonic()) + len(audio) / self.rate_hz

    def waiting(self) -> int:
        return max(0, round((self._ends_at - time.monotonic()) * self.rate_hz))

    def played(self) -> int:
        return self._written - self.waiting()

    def close(self) -> None:
        pass


class CardOutput:
    """Plays the same audio on both channels, and silence when there is none."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._blocks: deque[Audio] = deque()
        self._written = self._taken = self._played = 0
        self.torn = self._dry = False
        self._inside: deque[tuple[float, int]] = deque()  # when each count will have left the card
        self._stream = portaudio.open_stream(
            name, output=True, callback=self._fill, latency=LATENCY_S
        )
        self.rate_hz: float = self._stream.samplerate
        self._latency_s: float = self._stream.latency
        self._called_at = time.monotonic()
        portaudio.start(self._stream, name)

    def _fill(self, frames: Array, count: int, clock: Any, status: Any) -> None:
        frames.fill(0)
        done = 0
        while done < count and self._blocks:
            block = self._blocks.popleft()
            if len(block) > count - done:
                self._blocks.appendleft(block[count - done :])
                block = block[: count - done]
            frames[done : done + len(block)] = block[:, None]
            done += len(block)
        if done and self._taken and (self._dry or status.output_underflow):
            self.torn = True
        self._dry = done < count
        self._taken += done
        self._called_at = time.monotonic()
        if done:
            # A sound server's delay shows only in the time stamps, and some hosts give none.
            stamped_s = min(clock.outputBufferDacTime - clock.currentTime, STALL_S)
            delay_s = max(self._latency_s, stamped_s) + done / self.rate_hz
            self._inside.append((self._called_at + delay_s, self._taken))

    def write(self, audio: Audio) -> None:
        self._written += len(audio)
        self._blocks.append(audio)

    def waiting(self) -> int:
        return self._written - self._taken

    def played(self) -> int:
        now = time.monotonic()
        if now - self._called_at > STALL_S:
            raise ModemError(f"sound card {self._name!r} has stopped; plug it in again")
        while self._inside and self._inside[0][0] <= now:
            self._played = self._inside.popleft()[1]
        return self._played

    def close(self) -> None:
        self._stream.close()
