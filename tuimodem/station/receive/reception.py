"""The thread behind the receive pane.

After every change of tuning, one new receiver starts at the beginning of the tape and runs on into
the present. That is why nothing is lost or doubled where rewound text joins live text.
"""

import math
import threading
import time
from collections import deque
from dataclasses import dataclass

from tuimodem.errors import ModemError
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.station.board import Board
from tuimodem.station.events import Status, Text
from tuimodem.station.receive.feed import Feed
from tuimodem.station.receive.scopes import scopes
from tuimodem.station.receive.tape import Tape
from tuimodem.station.receive.tuning import Target, Tuning

SETTLE_S = 0.25  # while a tuning key is held down, no receiver is started
STRIDE_S = 4.0  # of audio at a time, while catching up
RUN_UP_S = 15.0  # lets a receiver lock before it reaches text that has not been shown yet
SCOPES_S = 0.19
SAME_CHARACTER_S = 0.04  # two receivers' stamps for one character agree within this


@dataclass
class _Shown:
    """The pane has had this signal's text up to `until_t`."""

    target: Target
    until_t: float

    def covers(self, other: Target) -> bool:
        mine = self.target
        width_hz = mine.mode.bandwidth_hz(mine.mode.settle(mine.options))
        near = abs(mine.freq_hz - other.freq_hz) <= width_hz / 2
        return near and mine.mode is other.mode and mine.options == other.options


class Reception:
    def __init__(self, board: Board, feed: Feed, tuning: Tuning) -> None:
        self._board, self._feed, self._tuning = board, feed, tuning
        self._shown: deque[_Shown] = deque(maxlen=50)
        self._divided = False  # the pane has been told whose text follows
        self._scopes_due = 0.0
        self.busy = False  # carrier detect

    def run(self, stop: threading.Event) -> None:
        tape, first = self._feed.tape, True
        while not stop.is_set():
            if tape is not self._feed.tape:
                tape, self._divided = self._feed.tape, False
                self._shown.clear()
            target = self._tuning.target
            join_t = 0.0 if first else tape.end / tape.rate_hz
            if not first and not stop.wait(SETTLE_S) and not self._wanted(tape, target):
                continue
            self._divided |= first
            first, lapped = False, False
            try:
                lapped = self._follow(tape, target, join_t, stop)
            except ModemError as error:
                self._board.notice(str(error), "error")
            self.busy = False
            tape.readers.pop("pane", None)
            while not lapped and self._wanted(tape, target) and not stop.wait(0.05):
                pass

    def _wanted(self, tape: Tape, target: Target) -> bool:
        return tape is self._feed.tape and target == self._tuning.target

    def _follow(self, tape: Tape, target: Target, join_t: float, stop: threading.Event) -> bool:
        """Copy until the tuning changes or the tape ends. True if the tape outran the receiver."""
        from tuimodem.modes.listener import Listener  # loads numba, which the screen need not await

        seen_t = max((s.until_t for s in self._shown if s.covers(target)), default=-math.inf)
        self._divided &= not self._shown or self._shown[-1].covers(target)
        self._shown.append(shown := _Shown(target, seen_t))
        listener = Listener(target.mode, tape.rate_hz, target.freq_hz, target.options)
        start = position = max(tape.start, round(max(0, seen_t - RUN_UP_S) * tape.rate_hz))
        join, stride = round(join_t * tape.rate_hz), round(STRIDE_S * tape.rate_hz)

        def show(copies: list[Copy]) -> None:
            for copy in copies if self._wanted(tape, target) else ():
                if (t := start / tape.rate_hz + copy.t) > seen_t + SAME_CHARACTER_S:
                    shown.until_t = t
                    self._show(copy, target, tape.utc(t), rewound=t < join_t)

        while self._wanted(tape, target) and not stop.is_set():
            tape.readers["pane"] = max(position, join)
            squelch, most = self._board[Status].squelch, stride
            if position < join:  # an open squelch would bury the text in five minutes of noise
                squelch, most = max(squelch, DEFAULT_SQUELCH), min(stride, join - position)
            listener.receiver.squelch = squelch
            if (audio := tape.read(position, most, wait_s=0.1)) is None:
                return True
            if len(audio):
                position += len(audio)
                show(listener.feed(audio))
                if position >= join:
                    self._report(listener.readings(), tape, target)
            elif tape.ended and position >= tape.end:
                show(listener.flush())
                break
        return False

    def _report(self, readings: Readings, tape: Tape, target: Target) -> None:
        self.busy = readings.locked
        if readings.locked and target.mode.tunable:
            self._tuning.follow(target, readings.freq_hz)
        if (now := time.monotonic()) >= self._scopes_due:
            self._scopes_due = now + SCOPES_S
            recent = tape.latest(round(SCOPES_S * tape.rate_hz))
            self._board.post(scopes(readings, recent, tape.rate_hz))

    def _show(self, copy: Copy, target: Target, utc: float, rewound: bool) -> None:
        if not self._divided:
            self._divided = True
            where = f" at {target.freq_hz:.0f} Hz" if target.mode.tunable else ""
            self._board.post(Text(target.mode.label + where, utc, "divider"))
        self._board.post(
            Text(
                copy.text,
                utc,
                "rewound" if rewound else "received",
                float(copy.confidence),
                copy.frame,
                copy.repaired,
                copy.note,
            )
        )
