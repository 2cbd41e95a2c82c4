"""Recordings that the operator asks for: from now on, or of what is already on the tape."""

import contextlib
import itertools
import time
from pathlib import Path
from typing import TYPE_CHECKING

from tuimodem.arrays import Audio
from tuimodem.devices.recorder import Recorder
from tuimodem.errors import ModemError
from tuimodem.station.board import Board
from tuimodem.station.receive.tape import Tape

if TYPE_CHECKING:
    from tuimodem.station.radio.radio import Radio


class Capture:
    def __init__(self, board: Board, folder: Path) -> None:
        self._board, self._folder = board, folder
        self._recorder: Recorder | None = None

    @property
    def recording(self) -> bool:
        return self._recorder is not None

    def start(self, rate_hz: float, radio: "Radio | None", iq: bool) -> None:
        if not iq:
            self._recorder = Recorder(path := self._new_path("audio", ".wav"), rate_hz)
        elif radio:
            radio.record_iq(path := self._new_path("capture", ".sigmf-data"))
        else:
            raise ModemError("only an SDR has I/Q to record")
        self._board.notice(f"recording to {path}")

    def write(self, audio: Audio) -> None:
        try:
            if self._recorder:
                self._recorder.write(audio)
        except ModemError as error:
            self._board.warn(f"recording stopped: {error}")
            self.stop(None)

    def stop(self, radio: "Radio | None") -> None:
        if radio:
            radio.record_iq(None)
        recorder, self._recorder = self._recorder, None
        if recorder:
            recorder.close()
            self._board.notice(f"saved {recorder.path}")

    def save(self, tape: Tape) -> None:
        path = self._new_path("rewind", ".wav")
        with contextlib.closing(Recorder(path, tape.rate_hz)) as recorder:
            recorder.write(tape.latest(tape.end))
        self._board.notice(f"saved {path}")

    def _new_path(self, kind: str, extension: str) -> Path:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ModemError(
                f"cannot make {self._folder}: {error.strerror}; set log.folder"
            ) from error
        stem = f"{kind}-{time.strftime('%Y-%m-%d-%H%M%S', time.gmtime())}"
        names = (f"{stem}{f'-{n}' if n > 1 else ''}{extension}" for n in itertools.count(1))
        return next(self._folder / name for name in names if not (self._folder / name).exists())
