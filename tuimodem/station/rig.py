"""The dial and the sideband: from an SDR, from rigctld, or as the operator gave them."""

import math
import queue
import threading

from tuimodem.devices.ptt.rigctld import Rigctld
from tuimodem.devices.ptt.spec import parse_ptt
from tuimodem.errors import ModemError
from tuimodem.station.board import Board
from tuimodem.station.commands import SetDial
from tuimodem.station.events import Status, Transmit
from tuimodem.station.files.config import Config
from tuimodem.station.receive.feed import Feed

POLL_S = 1.0


def configured_rig(config: Config) -> Rigctld | None:
    switch = parse_ptt(config["ptt.rig"] or config["ptt.device"])
    return switch if isinstance(switch, Rigctld) else None


class Rig:
    """`connected` is False for a demo or a replay, which never touch a real radio."""

    def __init__(self, board: Board, config: Config, feed: Feed, connected: bool) -> None:
        self._board, self._config, self._feed, self._connected = board, config, feed, connected
        self._wanted: queue.SimpleQueue[float] = queue.SimpleQueue()
        self._rig: Rigctld | None = None
        self.refresh()

    def refresh(self) -> None:
        """The settings have changed."""
        config = self._config
        self._rig = configured_rig(config) if self._connected else None
        if not self._feed.input.radio:
            dial_hz = self._feed.input.spec.dial_hz or config["station.dial_hz"] or None
            self._board.update(Status, dial_hz=dial_hz, sideband=config["station.sideband"].upper())

    def rf_hz(self, audio_hz: float) -> float | None:
        if radio := self._feed.input.radio:
            return radio.rf_hz(audio_hz)
        status = self._board[Status]
        sense = {"USB": 1, "LSB": -1}.get(status.sideband, 0)
        return status.dial_hz and status.dial_hz + sense * audio_hz

    def set_dial(self, command: SetDial) -> None:
        if not math.isfinite(command.dial_hz):
            raise ModemError("the dial must be a number of hertz")
        if self._feed.input.radio:
            self._feed.ask(lambda: self._feed.adjust(command))
        elif not 0 < command.dial_hz < 1e12:
            raise ModemError(f"no dial shows {command.dial_hz:g} Hz; write it like 14.070M")
        else:
            if self._rig:
                self._wanted.put(command.dial_hz)
            self._board.update(Status, dial_hz=command.dial_hz)

    def run(self, stop: threading.Event) -> None:
        """Some rigs refuse a read just after a write, so a set is never followed by one at once."""
        failures = 0
        while not stop.is_set():
            try:
                wanted_hz = self._wanted.get(timeout=POLL_S)
            except queue.Empty:
                wanted_hz = None
            if not (rig := self._rig):
                continue
            try:
                if wanted_hz:
                    rig.set_dial(wanted_hz)
                elif self._board[Transmit].state == "receiving" and not self._feed.input.radio:
                    dial_hz, sideband = rig.dial_hz(), rig.sideband()
                    if self._wanted.empty():
                        self._board.update(Status, dial_hz=dial_hz, sideband=sideband)
                    failures = 0
            except ModemError as error:
                failures += 1
                if wanted_hz or failures == 2:
                    self._board.warn(str(error))
