"""Reads plain samples from a file or a pipe, and the WAV header in front of them."""

import io
import re
import struct
from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_ENCODINGS = {
    (_PCM, 1): "u1", (_PCM, 2): "<i2", (_PCM, 3): "<i3", (_PCM, 4): "<i4",
    (_FLOAT, 4): "<f4", (_FLOAT, 8): "<f8",
}  # fmt: skip
MAX_HEADER_BYTES = 64 * 1024 * 1024  # room for cover art
# What may follow the samples: a chunk under 16 MiB (after a pad byte perhaps), or an ID3 tag.
_TRAILER = re.compile(rb"\0?[A-Za-z_][A-Za-z0-9 ]{3}...\0|ID3[\2\3\4]\0|TAG[ -~\0]{5}", re.DOTALL)
_TRAILER_BYTES = 9


@dataclass(frozen=True)
class Layout:
    encoding: str  # as numpy spells it, and "<i3"
    channels: int
    rate_hz: float
    size: int | None = None  # bytes of samples, if a header claims to know

    @property
    def frame_bytes(self) -> int:
        return int(self.encoding[-1]) * self.channels


def is_wav(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RF64", b"BW64") and head[8:12] == b"WAVE"


def read_wav_header(stream: io.BufferedIOBase) -> Layout | None:
    """Read from byte 12 up to the samples. None: they are compressed. ValueError: it is broken."""
    description = b""
    long_size = None
    passed = 0
    while len(header := stream.read(8)) == 8:
        name, size = struct.unpack("<4sI", header)
        if name == b"data":
            return _layout(description, long_size if size == 0xFFFFFFFF else size)
        if (passed := passed + 8 + size) > MAX_HEADER_BYTES:
            break
        body = stream.read(size + size % 2)
        if name == b"fmt ":
            description = body
        elif name == b"ds64":
            long_size = int.from_bytes(body[8:16], "little")
    raise ValueError("its WAV header ends before any samples")


def _layout(description: bytes, size: int | None) -> Layout | None:
    if len(description) < 16:
        raise ValueError("its WAV header does not say how the samples are stored")
    kind, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", description)
    if kind == _EXTENSIBLE:
        kind = int.from_bytes(description[24:26], "little")
    encoding = _ENCODINGS.get((kind, (bits + 7) // 8))
    return Layout(encoding, channels, rate_hz, size) if encoding else None


class PcmReader:
    """Frames from the stream's present position on.

    A header's size is believed only if a chunk or a tag follows there: recorders that crash, write
    to a pipe or pass 4 GiB leave it zero, too small or too large.
    """

    def __init__(self, stream: io.BufferedIOBase, layout: Layout, head: bytes = b"") -> None:
        self._stream, self._layout = stream, layout
        self._held = head  # read, but not yet a whole frame
        self._position = len(head)
        self._claimed = layout.size  # None once it has been put to the test
        self._end: int | None = None
        self.frames: int | None = None
        if stream.seekable():
            self._start = stream.tell() - len(head)
            self._end = stream.seek(0, io.SEEK_END) - self._start
            if self._claimed is not None and self._claimed < self._end:
                stream.seek(self._start + self._claimed)
                if _TRAILER.match(stream.read(_TRAILER_BYTES)):
                    self._end = self._claimed
            self._claimed = None
            self.frames = self._end // layout.frame_bytes
            self.seek(0)

    def seek(self, frame: int) -> None:
        self._held, self._position = b"", frame * self._layout.frame_bytes
        self._stream.seek(self._start + self._position)

    def read(self, count: int) -> Array:
        """Up to `count` frames; from a pipe, as many as have arrived."""
        size = self._layout.frame_bytes
        while len(self._held) < size and (data := self._bytes(count * size - len(self._held))):
            self._held += data
        whole = min(count, len(self._held) // size) * size
        data, self._held = self._held[:whole], self._held[whole:]
        return to_float(data, self._layout.encoding).reshape(-1, self._layout.channels)

    def _bytes(self, most: int) -> bytes:
        if self._position == self._claimed:
            data, self._claimed = self._stream.read(_TRAILER_BYTES), None
            if _TRAILER.match(data):
                self._end, data = self._position, b""
        else:
            limit = self._end if self._claimed is None else self._claimed
            most = most if limit is None else min(most, limit - self._position)
            data = self._stream.read1(most) if most > 0 else b""
        self._position += len(data)
        return data


def to_float(data: bytes, encoding: str) -> Array:
    if encoding == "<i3":
        wide = np.zeros((len(data) // 3, 4), np.uint8)
        wide[:, 1:] = np.frombuffer(data, np.uint8).reshape(-1, 3)
        data, encoding = wide.tobytes(), "<i4"
    stored = np.frombuffer(data, encoding)
    with np.errstate(all="ignore"):
        samples = stored.astype(np.float32)
    if encoding == "u1":
        samples -= 128
    if stored.dtype.kind != "f":
        samples *= 2.0 ** (1 - 8 * stored.itemsize)
    return samples
