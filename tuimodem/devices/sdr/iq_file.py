"""I/Q from a file or a pipe: headerless, two-channel WAV, or SigMF."""

from bisect import bisect_right
from dataclasses import replace
from pathlib import Path

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.devices.pcm import Layout
from tuimodem.devices.recording import Recording
from tuimodem.devices.sdr import sigmf
from tuimodem.devices.sdr.detect import ENCODINGS, is_sigmf
from tuimodem.devices.sdr.names import Hints, hints
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

MIN_RATE_HZ = 4000


class IqFile:
    """A flag counts for more than metadata or the file's name."""

    live = False
    lost_samples = 0

    def __init__(self, spec: SourceSpec) -> None:
        told = hints(spec.name) or Hints()
        format = spec.format or told.format
        self.format = format if format in ENCODINGS else "cf32"
        encoding, rate_hz = ENCODINGS.get(format or ""), told.rate_hz
        self._captures = [sigmf.Capture(0, told.center_hz)]
        if is_sigmf(spec.name):
            metadata, data = sigmf.pair(Path(spec.name))
            if not (encoding and spec.rate_hz and not metadata.exists()):
                described = sigmf.describe(Path(spec.name))
                encoding, rate_hz = encoding or described.encoding, described.rate_hz
                self._captures = described.captures or self._captures
            spec = replace(spec, name=str(data))
        if spec.center_hz is not None:
            self._captures = [sigmf.Capture(0, spec.center_hz)]
        self._recording = _open(spec, encoding, rate_hz if spec.rate_hz is None else spec.rate_hz)
        self.rate_hz, self.duration_s = self._recording.rate_hz, self._recording.duration_s
        self._position = 0
        self.center_hz = self._captures[0].frequency

    def read(self, count: int) -> Baseband:
        """Samples of one capture, whose centre `center_hz` then is."""
        following = bisect_right(self._captures, self._position, key=lambda c: c.sample_start)
        self.center_hz = self._captures[max(0, following - 1)].frequency
        if following < len(self._captures):
            count = min(count, self._captures[following].sample_start - self._position)
        frames = np.ascontiguousarray(self._recording.read_frames(count))
        self._position += len(frames)
        return frames.view(np.complex64)[:, 0]

    def seek(self, position_s: float) -> None:
        if self.duration_s is not None:
            self._recording.seek(position_s)
            self._position = round(min(max(0, position_s), self.duration_s) * self.rate_hz)

    def close(self) -> None:
        self._recording.close()


def _open(spec: SourceSpec, encoding: str | None, rate_hz: float | None) -> Recording:
    if encoding and rate_hz is None:
        raise ModemError("headerless I/Q does not tell its sample rate; give --rate, such as 2.4M")
    layout = Layout(encoding, 2, rate_hz) if encoding and rate_hz is not None else None
    recording = Recording(replace(spec, iq=True), layout)
    if recording.channels != 2:
        recording.close()
        raise ModemError(
            f"I/Q needs two channels, and {spec.name} has {recording.channels}; leave out --iq"
        )
    if recording.rate_hz < MIN_RATE_HZ:
        recording.close()
        raise ModemError(
            f"{recording.rate_hz:g} Hz is too low a sample rate for I/Q; "
            f"give a --rate of at least {MIN_RATE_HZ} Hz, such as 2.4M"
        )
    return recording
