"""Reads whatever else libsndfile knows: FLAC, Ogg, MP3, AU, AIFF and compressed WAV."""

import contextlib
import os
from collections.abc import Iterator

import numpy as np
import soundfile

from tuimodem.arrays import Array

_UNKNOWN_LENGTH = 2**62


class _Forward(soundfile.SoundFile):  # type: ignore[misc]
    """soundfile seeks after every read, which garbles MP3 and fails on FLAC of unknown length."""

    def seekable(self) -> bool:
        return False


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """The MP3 decoder prints its complaints about a foreign file straight to standard error."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as null:  # noqa: PTH123
            os.dup2(null.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


class CompressedReader:
    """Raises ValueError for a file that it does not know. The name's extension plays no part."""

    def __init__(self, descriptor: int) -> None:
        os.lseek(descriptor, 0, os.SEEK_SET)
        try:
            with _silenced():
                self._file = _Forward(os.dup(descriptor))
        except soundfile.SoundFileError as error:
            raise ValueError(str(error)) from error
        self.rate_hz: float = self._file.samplerate
        self.channels: int = self._file.channels
        self.frames: int | None = self._file.frames if self._file.frames < _UNKNOWN_LENGTH else None

    def seek(self, frame: int) -> None:
        with contextlib.suppress(soundfile.SoundFileError):  # past the cut in a cut-off file
            self._file.seek(frame)

    def read(self, count: int) -> Array:
        frames = np.full((count, self.channels), np.nan, np.float32)
        try:
            return np.asarray(self._file.read(out=frames))
        except soundfile.SoundFileError:  # cut off: keep what came before the cut
            return frames[: np.count_nonzero(~np.isnan(frames[:, 0]))]

    def close(self) -> None:
        self._file.close()
