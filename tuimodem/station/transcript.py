"""Writes the receive pane to the daily log."""

import queue
import threading
import time
from collections.abc import Callable

from tuimodem.station.board import Board
from tuimodem.station.events import Event, Status, Text
from tuimodem.station.files.textlog import DailyLog, Line, Lines


class Transcript:
    """The writing is done in a thread of its own, so a slow disk holds up nothing."""

    def __init__(
        self,
        board: Board,
        log: DailyLog,
        enabled: Callable[[], bool],
        rf_hz: Callable[[float], float | None],
    ) -> None:
        self._board, self._log, self._enabled, self._rf_hz = board, log, enabled, rf_hz
        self._texts: queue.SimpleQueue[tuple[Text, str]] = queue.SimpleQueue()
        board.subscribers.append(self._note)

    def _note(self, event: Event) -> None:
        if isinstance(event, Text) and event.kind != "divider" and self._enabled():
            status = self._board[Status]
            label = (
                f"{'TX' if event.kind == 'sent' else 'RX'} {status.mode} {status.freq_hz:.0f} Hz"
            )
            if rf_hz := self._rf_hz(status.freq_hz):
                label += f" {rf_hz / 1000:.3f} kHz"
            self._texts.put((event, label))

    def run(self, stop: threading.Event) -> None:
        lines, last_label = Lines(self._write), ""
        while not stop.is_set() or not self._texts.empty():
            try:
                text, label = self._texts.get(timeout=0.2)
            except queue.Empty:
                lines.expire(time.time())
                continue
            if label != last_label:
                if text.text == " ":  # as in the pane, a late word gap does not break a line
                    continue
                lines.expire()
            last_label = label
            lines.add(None, label, text.utc, text.text, whole=text.frame is not None)
        lines.expire()

    def _write(self, line: Line) -> None:
        self._log.write(line.t, f"{line.label}: {line.text}")
