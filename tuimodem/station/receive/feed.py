"""The thread that owns the source: it reads, paces, reconnects, and writes the tape."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable

import numpy as np
from msgspec.structs import replace

from tuimodem.arrays import Audio
from tuimodem.devices.source import Seekable, Source, SourceSpec
from tuimodem.dsp.spectrum import Spectrum
from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode
from tuimodem.station.board import Board
from tuimodem.station.commands import Scan, SetDial, SetPlayback, SetRadio
from tuimodem.station.events import WATERFALL_DB_PER_STEP, Playback, Status, WaterfallRow
from tuimodem.station.receive.capture import Capture
from tuimodem.station.receive.tape import Tape
from tuimodem.station.sources import RETRY_S, WIDE_RATE_HZ, Input

TICK_S = 0.1
MIN_SPEED, MAX_SPEED = 0.1, 100.0
MAX_BACKLOG_S = 60.0  # a recording waits for receivers that are this far behind


class Feed:
    """Other threads `ask` for its methods to be run; they then apply between two blocks."""

    def __init__(self, board: Board, source: Input, capture: Capture, speed: float = 1.0) -> None:
        self._board, self.input, self._capture = board, source, capture
        self.muted: Callable[[], bool] = lambda: False  # while we send, we do not copy ourselves
        self._jobs: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._playback = Playback(0.0, None, _checked(speed), paused=False, ended=False)
        self._due = 0.0
        self._row_credit_s = 0.0
        self._dial: tuple[float, str] | None = None
        self.tape = Tape(WIDE_RATE_HZ)  # until the source is open
        self.spectrum = Spectrum(WIDE_RATE_HZ)

    def ask(self, job: Callable[[], None]) -> None:
        self._jobs.put(job)

    def open(self) -> None:
        source = self.input.open()
        if source.rate_hz != self.tape.rate_hz:
            self._new_tape(source.rate_hz)
        self._board.update(Status, fault="")
        self._report(source)

    def fail(self, error: ModemError) -> None:
        """Show why there is no input, and try again later."""
        self.input.close()
        self._due = time.monotonic() + RETRY_S
        if not self._board[Status].fault:
            self._board.notice(str(error), "error")
        self._board.update(Status, fault=str(error))

    def run(self, stop: threading.Event) -> None:
        try:
            while not stop.is_set():
                if self._do_job():
                    continue
                try:
                    self._step(self.input.source) if self.input.source else self.open()
                except ModemError as error:
                    self.fail(error)
        finally:
            self._capture.stop(self.input.radio)
            self.input.close()

    def _do_job(self) -> bool:
        """Wait until the next block is due, unless a job comes first."""
        try:
            job = self._jobs.get(timeout=min(TICK_S, max(0.0, self._due - time.monotonic())))
        except queue.Empty:
            return time.monotonic() < self._due
        try:
            job()
        except ModemError as error:
            self._board.notice(str(error), "error")
        return True

    def _step(self, source: Source) -> None:
        playback, now = self._playback, time.monotonic()
        speed = 1.0 if source.live else playback.speed
        if not source.live and (
            playback.paused or playback.ended or self.tape.backlog_s > MAX_BACKLOG_S
        ):
            self._due = now + TICK_S
            return
        audio = source.read(round(TICK_S * speed * source.rate_hz))
        seconds = len(audio) / source.rate_hz
        if not source.live:
            behind = max(self._due, now - 2 * TICK_S)
            is_pipe = source.duration_s is None  # which may have a clock of its own, a little fast
            self._due = behind + seconds / speed * (0.98 if is_pipe else 1)
            position_s = playback.position_s + seconds
            self._playback = Playback(position_s, source.duration_s, speed, False, not seconds)
        if not seconds:
            self.tape.finish()
        else:
            self._capture.write(audio)
            self.tape.write(np.zeros_like(audio) if source.live and self.muted() else audio)
        self._row_credit_s += seconds / speed
        if self._row_credit_s >= 0.99 * TICK_S or not seconds:
            self._row_credit_s = min(TICK_S, max(0.0, self._row_credit_s - TICK_S))
            self._draw(self.tape.latest(self.spectrum.size))
            self._report(source)

    def _draw(self, audio: Audio) -> None:
        steps = self.spectrum.row_db(audio) / WATERFALL_DB_PER_STEP
        levels = np.clip(steps, 0, 255).astype(np.uint8).tobytes()
        self._board.post(WaterfallRow(levels, 0.0, self.spectrum.bin_hz))
        if self.input.radio and (row := self.input.radio.waterfall_row()):
            self._board.post(row)

    def _report(self, source: Source) -> None:
        radio = self.input.radio
        recording = self._capture.recording or bool(radio and radio.recording_iq)
        self._board.update(Status, lost_samples=source.lost_samples, recording=recording)
        if not source.live:
            self._change_playback(duration_s=source.duration_s)
        if not radio:
            return
        for warning in radio.take_warnings():
            self._board.warn(warning)
        self._board.post(state := radio.state())
        if not state.scanning and (dial := (state.dial_hz, state.demod)) != self._dial:
            if self._dial:  # what is on the tape came from elsewhere
                self._new_tape(source.rate_hz)
            self._dial = dial
        dial_hz = None if radio.rf_hz(0) is None else state.dial_hz
        self._board.update(Status, dial_hz=dial_hz, sideband=state.demod.upper())

    def _new_tape(self, rate_hz: float) -> None:
        if rate_hz != self.tape.rate_hz:
            self._capture.stop(None)
        self.tape, self.spectrum = Tape(rate_hz), Spectrum(rate_hz)
        if self._playback.ended:
            self.tape.finish()

    def _change_playback(self, **changes: float | None) -> None:
        self._playback = replace(self._playback, **changes)
        self._board.post(self._playback)

    # Jobs

    def steer(self, command: SetPlayback) -> None:
        source = self.input.source
        if not source or source.live:
            raise ModemError("only a recording can be paused or wound")
        if command.speed is not None:
            self._change_playback(speed=_checked(command.speed))
        if command.paused is not None:
            self._change_playback(paused=command.paused)
        if command.position_s is not None:
            if not isinstance(source, Seekable) or source.duration_s is None:
                raise ModemError("a pipe cannot be wound; save it to a file first")
            position_s = min(max(0.0, command.position_s), source.duration_s)
            source.seek(position_s)
            self._change_playback(position_s=position_s, ended=False)
            self._new_tape(source.rate_hz)

    def adjust(self, command: SetDial | SetRadio | Scan) -> None:
        if not self.input.radio:
            raise ModemError("this needs an SDR; start with --source rtlsdr")
        self.input.radio.apply(command)
        self._report(self.input.radio)

    def suit(self, mode: Mode) -> None:
        """Give an SDR the demodulator and the audio rate that `mode` needs."""
        if not (radio := self.input.radio):
            return
        if mode.demod != "usb" or radio.state().demod.endswith("fm"):
            radio.apply(SetRadio(demod=mode.demod))
        if mode.audio_rate_hz > radio.rate_hz:
            self.input.audio_rate_hz = mode.audio_rate_hz
            self.open()
            with contextlib.suppress(ModemError):
                self.steer(SetPlayback(position_s=self._playback.position_s))

    def record(self, on: bool, iq: bool) -> None:
        self._capture.stop(self.input.radio)
        if on:
            self._capture.start(self.tape.rate_hz, self.input.radio, iq)
        self._board.update(Status, recording=on)

    def switch(self, name: str, channel: str) -> None:
        self.input.close()
        self.input.spec = SourceSpec(name, channel=channel)
        self._board.update(Status, source=name, fault="")
        self._due = 0.0


def _checked(speed: float) -> float:
    if not MIN_SPEED <= speed <= MAX_SPEED:
        raise ModemError(f"the speed must be from {MIN_SPEED:g} to {MAX_SPEED:g}, not {speed:g}")
    return speed
