"""Where a radio's sound and samples go besides the modems."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from tuimodem.arrays import Array, Baseband
from tuimodem.devices.sdr.sigmf import SigmfWriter
from tuimodem.devices.source import SourceSpec, Stream
from tuimodem.dsp.radio.sound import SOUND_RATE_HZ
from tuimodem.errors import ModemError

if TYPE_CHECKING:
    from tuimodem.devices.recorder import Recorder
    from tuimodem.devices.speaker import Speaker

Outlet = TypeVar("Outlet", "Speaker", "Recorder", SigmfWriter)


class Outlets:
    """The speaker, the audio file and the I/Q recording. One that fails stops with a warning."""

    def __init__(self, spec: SourceSpec, source: Stream, stereo: bool) -> None:
        self.warnings: list[str] = []
        self.iq: SigmfWriter | None = None
        self._speaker: Speaker | None = None
        self._file: Recorder | None = None
        self._channels = 2 if stereo else 1
        try:
            if spec.listen is not None:
                from tuimodem.devices import speaker

                name = spec.listen.removeprefix("audio:")
                self._speaker = speaker.Speaker(name, SOUND_RATE_HZ, source)
            if spec.audio_out:
                from tuimodem.devices import recorder

                self._file = recorder.Recorder(Path(spec.audio_out), SOUND_RATE_HZ, self._channels)
        except ModemError:
            self.close()
            raise

    @property
    def want_sound(self) -> bool:
        return bool(self._speaker or self._file)

    def play(self, frames: Array) -> None:
        self._speaker = self._tried(self._speaker, lambda speaker: speaker.write(frames))
        self._file = self._tried(self._file, lambda file: file.write(frames[:, : self._channels]))

    def record(self, samples: Baseband, center_hz: float | None) -> None:
        self.iq = self._tried(self.iq, lambda writer: writer.write(samples, center_hz))

    def drain(self) -> None:
        if self._speaker:
            self._speaker.drain()

    def close(self) -> None:
        for outlet in (self._speaker, self._file, self.iq):
            if outlet:
                outlet.close()
        self._speaker = self._file = self.iq = None

    def _tried(self, outlet: Outlet | None, use: Callable[[Outlet], None]) -> Outlet | None:
        if outlet:
            try:
                use(outlet)
            except ModemError as error:
                self.warnings.append(str(error))
                outlet.close()
                return None
        return outlet


def sequel(name: str) -> str:
    """The file in which to go on after a break: out.wav, out.part2.wav, out.part3.wav."""
    path = Path(name)
    stem, _, part = path.stem.rpartition(".part")
    if not (stem and re.fullmatch(r"[0-9]+", part)):
        stem, part = path.stem, "1"
    return str(path.with_stem(f"{stem}.part{int(part) + 1}"))
