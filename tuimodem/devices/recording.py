"""A sound file or a pipe, recognised by its content and streamed."""

import contextlib
import io
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tuimodem.arrays import Array
from tuimodem.devices.pcm import Layout, PcmReader, is_wav, read_wav_header
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

if TYPE_CHECKING:
    from tuimodem.devices.compressed import CompressedReader

MAX_CHANNELS = 64
MAX_RATE_HZ = 100e6  # of I/Q; audio has a lower limit of its own
MAX_SAMPLE = 2.0**31  # some programs store floats at the scale of integers
RAW_ENCODINGS = {"s16": "<i2", "f32": "<f4"}
_FOREIGN = {
    rb"....ftyp": "MP4 or M4A",
    rb"\x1aE\xdf\xa3": "WebM or Matroska",
    rb"0&\xb2u": "WMA",
    rb"#!AMR": "AMR",
    rb"\xff[\xf1\xf9]": "AAC",
    rb"wvpk": "WavPack",
    rb"RIFF....AVI ": "AVI",
}
_RAW_CURE = "for headerless samples give --format and --rate"


class Recording:
    """Frames with all their channels. Samples that are not finite come out as silence."""

    lost_samples = 0
    live = False

    def __init__(self, spec: SourceSpec, raw: Layout | None = None) -> None:
        """`raw` describes headerless samples, in place of `spec.format`."""
        self._name = "standard input" if spec.name == "-" else spec.name
        self._reader: PcmReader | CompressedReader
        with contextlib.ExitStack() as self._opened:
            try:
                self._open(spec, raw)
            except OSError as error:
                cure = "check the name" if isinstance(error, FileNotFoundError) else "give a file"
                raise ModemError(f"cannot read {self._name}: {error.strerror}; {cure}") from error
            except ValueError as error:
                raise ModemError(f"cannot read {self._name}: {error}") from error
            self._opened = self._opened.pop_all()
        frames = self._reader.frames
        self.duration_s = None if frames is None else frames / self.rate_hz

    def _open(self, spec: SourceSpec, raw: Layout | None) -> None:
        stream: io.BufferedReader
        if spec.name == "-":
            stream = io.BufferedReader(io.FileIO(sys.stdin.fileno(), closefd=False))
        else:
            stream = self._opened.enter_context(Path(spec.name).open("rb"))  # noqa: SIM115
        if stream.isatty():
            raise ValueError("it is a terminal; pipe audio into it, or name a file")
        head = stream.read(12)
        if not head:
            raise ValueError("it is empty; record it again")
        if is_wav(head):
            try:
                layout, head = read_wav_header(stream), b""
            except ValueError as error:
                raise ValueError(f"{error}; {_RAW_CURE}") from error
        else:
            layout = raw or _raw_layout(spec)
        if layout:
            self._accept(layout.rate_hz, layout.channels)
            self._reader = PcmReader(stream, layout, head)
        elif stream.seekable():
            self._open_compressed(stream, head)
        else:
            raise ValueError(
                f"a pipe must carry plain WAV (`sox FILE -t wav -b 16 -`); {_RAW_CURE}"
            )
        if self._reader.frames == 0:
            raise ValueError("it is empty but for its header; record it again")

    def _open_compressed(self, stream: io.BufferedReader, head: bytes) -> None:
        from tuimodem.devices.compressed import CompressedReader

        convert = "convert it with `ffmpeg -i FILE out.wav`"
        for signature, kind in _FOREIGN.items():
            if re.match(signature, head, re.DOTALL):
                raise ValueError(f"it is {kind}; {convert}")
        try:
            self._reader = reader = CompressedReader(stream.fileno())
        except ValueError as error:
            kinds = "WAV, FLAC, Ogg, MP3 or AU"
            raise ValueError(f"it is not sound in {kinds}; {convert}, or {_RAW_CURE}") from error
        self._opened.callback(reader.close)
        self._accept(reader.rate_hz, reader.channels)

    def _accept(self, rate_hz: float, channels: int) -> None:
        if not 1 <= channels <= MAX_CHANNELS:
            raise ValueError(f"it has {channels} channels; keep from 1 to {MAX_CHANNELS} of them")
        if not 0 < rate_hz <= MAX_RATE_HZ:
            raise ValueError(f"no recording has a sample rate of {rate_hz:g} Hz; {_RAW_CURE}")
        self.rate_hz, self.channels = float(rate_hz), channels

    def read_frames(self, count: int) -> Array:
        """From one to `count` rows of float32, one column a channel; none only at the end."""
        try:
            frames = self._reader.read(count)
        except OSError as error:
            raise ModemError(f"cannot read on in {self._name}: {error.strerror}") from error
        frames[~(np.abs(frames) <= MAX_SAMPLE)] = 0
        return frames

    def seek(self, position_s: float) -> None:
        if self._reader.frames is not None:
            self._reader.seek(min(max(0, round(position_s * self.rate_hz)), self._reader.frames))

    def close(self) -> None:
        self._opened.close()


def _raw_layout(spec: SourceSpec) -> Layout | None:
    if spec.format is None:
        return None
    if spec.format not in RAW_ENCODINGS:
        raise ValueError(f"{spec.format} is not a format of audio; give --format s16 or f32")
    if spec.rate_hz is None:
        raise ValueError("headerless samples do not tell their rate; give --rate")
    return Layout(RAW_ENCODINGS[spec.format], 2 if spec.iq else 1, spec.rate_hz)
