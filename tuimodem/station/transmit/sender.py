"""The transmitter as its users see it: a pane of text, a queue of frames, start, finish, abort."""

import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode, Options
from tuimodem.plaintext import plain
from tuimodem.station.board import Board
from tuimodem.station.events import Transmit
from tuimodem.station.transmit.outbox import END, Item, Outbox

MAX_FRAMES = 200
MAX_FRAME_BYTES = 4096


@dataclass(frozen=True)
class Channel:
    """Where and how to send."""

    mode: Mode
    options: Options
    freq_hz: float


@dataclass
class Request:
    """An over that has been asked for."""

    owner: int | None = None  # the client; if it goes, so does the over
    delay_s: float = 0.0
    carrier_s: float = 0.0  # of plain carrier, before the text
    text: bool = True
    cw_id: bool = False
    finishing: bool = False
    stop: threading.Event = field(default_factory=threading.Event)


class Sender:
    """Holds what is to be sent. A `Keyer` thread does the sending; both work under `changed`."""

    def __init__(self, board: Board, drive_db: float) -> None:
        self._board = board
        self.changed = threading.Condition()
        self.outbox = Outbox()
        self.frames: deque[tuple[bytes, int | None]] = deque()
        self.current: Request | None = None  # the keyer has taken it
        self.next: Request | None = None
        self.on_air = ""  # "sending" or "tuning" while the radio is keyed
        self.repeating = False  # a macro is waiting to run again
        board.post(Transmit(drive_db=drive_db))

    @property
    def request(self) -> Request | None:
        """The over that a command is about: the coming one, or else one that is still open."""
        current = self.current
        return self.next or (current if current and not current.stop.is_set() else None)

    @property
    def active(self) -> bool:
        return bool(self.next or self.current or self.frames)

    @property
    def owners(self) -> set[int | None]:
        return {request.owner for request in (self.current, self.next) if request}

    def check_available(self) -> None:
        if reason := self._board[Transmit].unavailable:
            raise ModemError(reason)

    def type(self, text: str, channel: Channel) -> None:
        text = plain(text.replace("\r\n", "\n").replace("\r", "\n"))
        with self.changed:
            self.outbox.check_room(len(text) - text.count("\b"))
            erasable = self.on_air == "sending" and channel.mode.can_send("\b", channel.options)
            for character in text:
                if character == "\b":
                    self.outbox.backspace(erasable and not channel.mode.framed)
                else:
                    self.outbox.waiting.append(character)
            self.announce()

    def queue(self, items: Sequence[Item]) -> None:
        with self.changed:
            self.outbox.check_room(len(items))
            self.outbox.waiting.extend(items)
            self.announce()

    def clear(self) -> None:
        with self.changed:
            self.outbox.clear()
            self.announce()

    def start(self, request: Request) -> None:
        """Begin an over, or keep open the one that is about to end."""
        self.check_available()
        with self.changed:
            running = self.request
            if running and running.text and request.text:
                running.finishing = request.finishing
                running.cw_id |= request.cw_id
                self.outbox.forget_ends()
            elif running and running.text and request.cw_id:
                running.cw_id = True
            else:
                self.next = request
            self.announce()

    def finish(self) -> None:
        with self.changed:
            if request := self.request:
                request.finishing = True
                if request.carrier_s and not request.text:
                    request.stop.set()
            self.announce()

    def abort(self) -> None:
        with self.changed:
            self.next, self.repeating = None, False
            self.frames.clear()
            self.outbox.forget_ends()
            if self.current:
                self.current.stop.set()
            self.announce()

    def send_frame(self, frame: bytes, token: int | None, channel: Channel) -> None:
        self.check_available()
        if not channel.mode.framed:
            raise ModemError(f"{channel.mode.name} cannot send a frame; change to a packet mode")
        if not 0 < len(frame) <= MAX_FRAME_BYTES:
            raise ModemError(f"a frame must have from 1 to {MAX_FRAME_BYTES} bytes")
        with self.changed:
            if len(self.frames) >= MAX_FRAMES:
                raise ModemError(f"{MAX_FRAMES} frames are waiting already; this one was dropped")
            self.frames.append((frame, token))
            self.announce()

    def announce(self, **changes: Any) -> None:
        """Tell the keyer and the clients what has changed."""
        with self.changed:
            state = self.on_air or ("waiting" if self.active or self.repeating else "receiving")
            request = self.request
            closing = not request or request.finishing or END in self.outbox.waiting
            if state == "sending" and closing:
                state = "finishing"
            sent, unsent = self.outbox.shown()
            self._board.update(Transmit, state=state, sent=sent, unsent=unsent, **changes)
            self.changed.notify_all()
