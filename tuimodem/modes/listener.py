"""Wires a mode's receiver to real audio: splicer, blanker, downconverter, receiver."""

from dataclasses import replace

from tuimodem.arrays import Audio
from tuimodem.dsp.blanker import Blanker
from tuimodem.dsp.downconverter import Downconverter
from tuimodem.dsp.splicer import Splicer
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.mode import Mode, Options
from tuimodem.plaintext import one_line, plain


class Listener:
    """Copies one signal out of audio at any sample rate. Its text is safe to show."""

    def __init__(
        self,
        mode: Mode,
        rate_hz: float,
        freq_hz: float | None = None,
        options: Options | None = None,
        squelch: float = DEFAULT_SQUELCH,
    ) -> None:
        self.mode = mode
        self.options = mode.settle(options)
        self.freq_hz = mode.place(freq_hz, self.options, rate_hz)
        self.receiver = receiver = mode.receiver(self.options)
        receiver.squelch = squelch
        self._splicer = Splicer(rate_hz) if mode.continuous else None
        self._blanker = Blanker(rate_hz) if mode.blanked else None
        self._channel = Downconverter(rate_hz, self.freq_hz, receiver.rate_hz, receiver.width_hz)

    def feed(self, audio: Audio) -> list[Copy]:
        return self._placed(self._receive(self._splicer.process(audio) if self._splicer else audio))

    def flush(self) -> list[Copy]:
        """The audio has ended: decide whatever is still open."""
        copies = self._receive(self._splicer.flush()) if self._splicer else []
        if self._blanker:
            copies += self.receiver.feed(self._channel.process(self._blanker.flush()))
        copies += self.receiver.feed(self._channel.flush())
        return self._placed(copies + self.receiver.flush())

    def _receive(self, audio: Audio) -> list[Copy]:
        if self._blanker:
            audio = self._blanker.process(audio)
        return self.receiver.feed(self._channel.process(audio))

    def _placed(self, copies: list[Copy]) -> list[Copy]:
        if self._splicer:
            copies = [replace(copy, t=self._splicer.input_s(copy.t)) for copy in copies]
        return published(copies, self.freq_hz)

    def readings(self) -> Readings:
        readings = self.receiver.readings()
        return replace(readings, freq_hz=self.freq_hz + readings.freq_hz)


def published(copies: list[Copy], center_hz: float, start_s: float = 0.0) -> list[Copy]:
    """A receiver's copies as plain text, placed in the audio that its channel was cut from."""
    return [
        Copy(
            start_s + c.t,
            text,
            center_hz + c.freq_hz,
            c.snr_db,
            c.confidence,
            c.frame,
            c.repaired,
            c.note and one_line(c.note),
        )
        for c in copies
        if (text := plain(c.text)) or c.frame
    ]
