"""Writes audio to a sound file."""

from pathlib import Path

import numpy as np
import soundfile

from tuimodem.arrays import Array
from tuimodem.errors import ModemError

_FORMATS = {".flac": "FLAC", ".ogg": "OGG", ".mp3": "MP3", ".au": "AU"}


class Recorder:
    """16-bit WAV, unless the name's extension asks for another format."""

    def __init__(self, path: Path, rate_hz: float, channels: int = 1) -> None:
        self.path = path
        kind = _FORMATS.get(path.suffix.lower(), "WAV")
        try:
            path.touch()  # libsndfile would not say why it cannot
            self._file = soundfile.SoundFile(path, "w", round(rate_hz), channels, format=kind)
        except OSError as error:
            raise ModemError(
                f"cannot write {path}: {error.strerror}; choose another place"
            ) from error
        except soundfile.LibsndfileError as error:
            raise ModemError(f"cannot write {path}: {error.error_string}") from error

    def write(self, audio: Array) -> None:
        try:
            self._file.write(np.clip(audio, -1, 1))
        except (soundfile.SoundFileError, AssertionError) as error:  # it asserts on a short write
            raise ModemError(f"cannot write on in {self.path}; is the disk full?") from error

    def close(self) -> None:
        self._file.close()
