"""The thread behind the band pane. It also chooses the signal when the station is to do that."""

import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from tuimodem.arrays import Audio
from tuimodem.errors import ModemError
from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.station.board import Board
from tuimodem.station.events import Band, Heard, Signal
from tuimodem.station.files.config import Config
from tuimodem.station.monitor.alerts import alert
from tuimodem.station.receive.feed import Feed
from tuimodem.station.receive.tape import Tape
from tuimodem.station.receive.tuning import Search, Tuning

if TYPE_CHECKING:
    from tuimodem.station.monitor.band import BandMonitor

STRIDE_S = 2.0
PAUSE_S = 0.25  # between two helpings of audio: larger blocks cost less
REPORT_S = 0.5
SEARCH_BACK_S = 30.0
MAX_HEARD = 200
ALERT_CHARACTERS = 60


class BandWatch:
    def __init__(
        self, board: Board, config: Config, feed: Feed, rf_hz: Callable[[float], float | None]
    ) -> None:
        self._board, self._config, self._feed, self._rf_hz = board, config, feed, rf_hz
        self._heard: dict[str, Heard] = {}  # outlasts a change of dial; the newest is last
        self._heard_t: dict[str, float] = {}
        board.post(Band([], []))

    def run(self, stop: threading.Event) -> None:
        from tuimodem.station.monitor.band import BandMonitor

        while not stop.is_set():
            tape = self._feed.tape
            monitor, origin, due = BandMonitor(tape.rate_hz), tape.start, 0.0
            for audio in _helpings(self._feed, tape, "band", origin, lambda: not stop.is_set()):
                monitor.flush() if audio is None else monitor.feed(audio)
                if time.monotonic() >= due or audio is None:
                    due = time.monotonic() + REPORT_S
                    self._report(monitor, tape, origin / tape.rate_hz)

    def _report(self, monitor: "BandMonitor", tape: Tape, origin_t: float) -> None:
        call, watched = self._config["station.call"], self._config.watch_list
        signals = [
            Signal(
                track.signal,
                round(float(track.freq_hz), 1),
                float(track.bandwidth_hz),
                track.mode.name,
                dict(track.options),
                round(float(track.snr_db), 0),
                track.call,
                track.text,
                bool(track.active),
                alert(track.text[-ALERT_CHARACTERS:], call, watched),
            )
            for track in sorted(monitor.signals(), key=lambda track: track.freq_hz)
        ]
        entries = monitor.heard()[:MAX_HEARD]
        for entry in reversed(entries):
            if self._heard_t.get(entry.call) != entry.t:
                freq_hz, utc = float(entry.freq_hz), tape.utc(origin_t + float(entry.t))
                self._heard.pop(entry.call, None)
                self._heard[entry.call] = Heard(
                    entry.call, entry.mode, freq_hz, self._rf_hz(freq_hz), utc,
                    float(entry.snr_db), entry.count,
                )  # fmt: skip
        self._heard_t = {entry.call: entry.t for entry in entries}
        self._heard = dict(list(self._heard.items())[-MAX_HEARD:])
        self._board.post(Band(signals, list(reversed(self._heard.values()))))


def run_search(board: Board, feed: Feed, tuning: Tuning, stop: threading.Event) -> None:
    """Whenever the tuning holds a search, tell it which signal to copy."""
    while not stop.wait(0.1):
        if search := tuning.search:
            try:
                _search(feed, tuning, search, stop)
            except ModemError as error:
                board.notice(str(error), "error")
                tuning.settle()


def _search(feed: Feed, tuning: Tuning, search: Search, stop: threading.Event) -> None:
    from tuimodem.station.monitor.auto import AutoListener

    tape, chosen = feed.tape, None
    seeker = AutoListener(
        tape.rate_hz, search.mode, search.freq_hz, search.options, DEFAULT_SQUELCH
    )
    start = max(tape.start, tape.end - round(SEARCH_BACK_S * tape.rate_hz))

    def wanted() -> bool:
        return tuning.search is search and not stop.is_set()

    for audio in _helpings(feed, tape, "search", start, wanted):
        seeker.flush() if audio is None else seeker.feed(audio)
        if (choice := seeker.choice) and (choice.signal, choice.mode, choice.options) != chosen:
            chosen = choice.signal, choice.mode, dict(choice.options)
            tuning.found(search, choice.mode, float(choice.freq_hz), choice.options)


def _helpings(
    feed: Feed, tape: Tape, reader: str, position: int, wanted: Callable[[], bool]
) -> "Iterator[Audio | None]":
    """The tape from `position` on, then None if it ends. Stops when the tape is replaced."""
    most, flushed = round(STRIDE_S * tape.rate_hz), False
    try:
        while wanted() and tape is feed.tape and (audio := tape.read(position, most)) is not None:
            position = tape.readers[reader] = position + len(audio)
            if len(audio):
                yield audio
            elif tape.ended and position >= tape.end and not flushed:
                flushed = True
                yield None
            if len(audio) < most:
                time.sleep(PAUSE_S)
    finally:
        tape.readers.pop(reader, None)
