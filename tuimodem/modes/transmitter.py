"""Turns a mode's modulator into a stream of samples that is pulled while text is still typed."""

from collections import deque
from collections.abc import Callable, Iterable

import numpy as np

from tuimodem.arrays import Audio, Baseband
from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode, Options

Unit = str | bytes  # a character; in a framed mode, a monitor line or a frame
FADE_S = 0.02  # how long an abort takes; long enough to make no click


class Transmitter:
    """One over. It asks `supply` for each unit as late as it can, and idles when there is none."""

    def __init__(
        self,
        mode: Mode,
        rate_hz: float,
        supply: Callable[[], Unit | None],
        freq_hz: float | None = None,
        options: Options | None = None,
    ) -> None:
        if mode.modulator is None:
            raise ModemError(f"{mode.name} can only be received; choose another mode to send")
        options = mode.settle(options)
        self._turn = mode.place(freq_hz, options, rate_hz) / rate_hz
        self._modulator = mode.modulator(options, rate_hz)
        self._rate_hz = rate_hz
        self._supply = supply
        self._ready = self._modulator.opening()
        self._closed = False
        self.finishing = False  # set this to close the over once `supply` runs dry
        self.position = 0  # samples read so far
        self.marks: deque[tuple[int, Unit]] = deque()  # the sample at which each unit ends

    def read(self, count: int) -> Baseband:
        """The next samples, whose real part is the audio; fewer than `count` only at the end."""
        pieces, length = [self._ready], len(self._ready)
        while length < count and not self._closed:
            if (unit := self._supply()) is not None:
                piece = self._modulator.send(unit)
                self.marks.append((self.position + length + len(piece), unit))
            elif self.finishing:
                piece, self._closed = self._modulator.closing(), True
            else:
                piece = self._modulator.idle()
            pieces.append(piece)
            length += len(piece)
        ready = np.concatenate(pieces) if len(pieces) > 1 else self._ready
        block, self._ready = ready[:count], ready[count:]
        turns = self._turn * (self.position + np.arange(len(block)))
        self.position += len(block)
        return np.asarray(block * np.exp(2j * np.pi * turns), np.complex64)

    def abort(self) -> None:
        """End the over with a short fade, wherever it stands."""
        count = round(FADE_S * self._rate_hz)
        while len(self._ready) < count and not self._closed:
            self._ready = np.concatenate((self._ready, self._modulator.idle()))
        ready = self._ready[:count]
        self._ready = ready * (np.cos(np.pi / 2 * np.arange(len(ready)) / count) ** 2)
        self._closed = True


def units(mode: Mode, text: str, options: Options | None = None) -> list[Unit]:
    """`text` cut into what the mode sends. Raises if some of it cannot be sent."""
    if mode.frame_from_line:
        return [mode.frame_from_line(line) for line in text.split("\n") if line.strip()]
    options = mode.settle(options)
    if unsendable := [c for c in dict.fromkeys(text) if not mode.can_send(c, options)]:
        listed = " ".join(map(repr, unsendable[:10]))
        raise ModemError(f"{mode.name} cannot send {listed}; take it out of the text")
    return list(text)


def whole_over(
    mode: Mode,
    content: Iterable[Unit],
    rate_hz: float,
    freq_hz: float | None = None,
    options: Options | None = None,
) -> Transmitter:
    """A transmitter that sends `content` and closes."""
    queue = iter(content)
    transmitter = Transmitter(mode, rate_hz, lambda: next(queue, None), freq_hz, options)
    transmitter.finishing = True
    return transmitter


def modulate(
    mode: Mode,
    text: str,
    rate_hz: float,
    freq_hz: float | None = None,
    options: Options | None = None,
) -> Audio:
    """The audio of a whole over, with a peak of 1."""
    transmitter = whole_over(mode, units(mode, text, options), rate_hz, freq_hz, options)
    return np.ascontiguousarray(transmitter.read(2**62).real)
