"""Runs a macro: all of it is checked first, so that a fault never leaves half of one on the air."""

import time
from dataclasses import dataclass
from pathlib import Path

from tuimodem import __version__
from tuimodem.modes.table import find_mode
from tuimodem.plaintext import plain
from tuimodem.station.board import Board
from tuimodem.station.desk import Desk
from tuimodem.station.events import ClearText, Contact, Event, Scopes, Text
from tuimodem.station.files.config import Config
from tuimodem.station.files.logbook import band_of
from tuimodem.station.files.text import read_text
from tuimodem.station.macros.tags import VALUES, Tag, parse
from tuimodem.station.receive.tuning import Tuning
from tuimodem.station.rig import Rig
from tuimodem.station.transmit.outbox import END, Pause
from tuimodem.station.transmit.sender import Request, Sender

MAX_REPEATS = 20  # so that a forgotten or cut-off screen does not call all night
ANSWER_CHARACTERS = 4  # copied with confidence: someone is answering
SURE = 0.8
LISTEN_S = 3.0  # a character may show this long after it was sent
DEFAULT_REPORT = "599"
_KEYING = ("TX", "TX/RX", "TUNE", "CWID")


@dataclass
class _Repeat:
    text: str
    owner: int
    period_s: float
    count: int
    due: float | None = None  # set when the over has ended
    heard: int = 0


class MacroRunner:
    def __init__(
        self, board: Board, config: Config, sender: Sender, tuning: Tuning, rig: Rig, desk: Desk
    ) -> None:
        self._board, self._config, self._sender = board, config, sender
        self._tuning, self._rig, self._desk = tuning, rig, desk
        self._repeat: _Repeat | None = None
        board.subscribers.append(self._listen)

    def run(self, text: str, owner: int, count: int = 1) -> None:
        pieces = [self._loaded(piece) for piece in parse(text)]
        self._check(pieces)
        self.cancel()
        sender = self._sender
        request, keyed = Request(owner, text=False), False
        with sender.changed:
            for piece in pieces:
                if isinstance(piece, str) or piece.name in VALUES:
                    sender.type(self._text(piece), self._tuning.channel())
                elif piece.name == "TIMER":
                    self._repeat = _Repeat(text, owner, piece.number, count)
                else:
                    keyed |= self._act(piece, request)
            if keyed:
                self._tuning.settle()
                sender.start(request)
            sender.repeating = self._repeat is not None
            sender.announce()

    def _loaded(self, piece: str | Tag) -> str | Tag:
        if isinstance(piece, Tag) and piece.name == "FILE":
            return plain(read_text(self._config.path.parent / Path(piece.argument).expanduser()))
        return piece

    def _check(self, pieces: list[str | Tag]) -> None:
        mode = self._tuning.channel().mode
        for tag in (piece for piece in pieces if isinstance(piece, Tag)):
            if tag.name in _KEYING:
                self._sender.check_available()
            elif tag.name == "LOG":
                self._desk.check()
            elif tag.name == "MODEM":
                mode = find_mode(tag.argument)
            elif tag.name == "WPM":
                mode.settle({"wpm": tag.argument})
        texts = (self._text(p) for p in pieces if isinstance(p, str) or p.name in VALUES)
        self._sender.outbox.check_room(sum(map(len, texts)) + len(pieces))

    def _act(self, tag: Tag, request: Request) -> bool:
        """Whether the radio is to be keyed."""
        sender, tuning, name = self._sender, self._tuning, tag.name
        sending = request.text or bool(sender.request and sender.request.text)
        match "RX" if name == "TX/RX" and sending else name:
            case "TX" | "TX/RX":
                sender.outbox.forget_ends()
                request.text = True
            case "RX":
                sender.queue([END] if sending else [])
                return False
            case "TUNE":
                request.carrier_s = tag.number
            case "CWID":
                request.cw_id = True
            case "IDLE":
                sender.queue([Pause(tag.number)])
            case "WAIT":
                request.delay_s = tag.number
            case "GOFREQ":
                tuning.tune(tag.number)
            case "MODEM":
                tuning.set_mode(tag.argument)
            case "WPM":
                tuning.set_option("wpm", tag.argument)
            case "INCR" | "DECR":
                self._desk.count(1 if name == "INCR" else -1)
            case "LOG":
                self.log()
            case "CLRQSO":
                self._desk.clear()
            case "CLRTX":
                sender.clear()
            case "CLRRX":
                self._board.post(ClearText())
        return name in _KEYING

    def log(self) -> None:
        channel = self._tuning.channel()
        self._desk.log(channel.mode, self._rig.rf_hz(channel.freq_hz))

    def _text(self, piece: str | Tag) -> str:
        if isinstance(piece, str):
            return piece
        contact = self._board[Contact]
        if piece.name == "CNTR":
            self._desk.serial_sent = contact.serial
        elif piece.name == "RST" and not contact.rst_sent:
            self._desk.set("rst_sent", DEFAULT_REPORT)  # what is sent is what is logged
        return self._values()[piece.name]

    def _values(self) -> dict[str, str]:
        config, contact, channel = self._config, self._board[Contact], self._tuning.channel()
        rf_hz = self._rig.rf_hz(channel.freq_hz)
        scopes = self._board.states.get(Scopes)
        snr_db, imd_db = None, None
        if isinstance(scopes, Scopes):
            snr_db, imd_db = scopes.snr_db, scopes.details.get("imd_db")
        utc, local = time.gmtime(), time.localtime()
        return {
            "MYCALL": config["station.call"],
            "MYNAME": config["station.name"],
            "MYQTH": config["station.qth"],
            "MYLOC": config["station.locator"],
            "ANTENNA": config["station.antenna"],
            "MYRST": contact.rst_received,
            "CALL": contact.call,
            "NAME": contact.name,
            "QTH": contact.qth,
            "LOC": contact.locator,
            "RST": contact.rst_sent,
            "CNTR": f"{contact.serial:03d}",
            "FREQ": f"{rf_hz / 1000:.3f}" if rf_hz else "",
            "BAND": band_of(rf_hz or 0),
            "MODE": channel.mode.label,
            "INFO1": "" if snr_db is None else f"S/N {snr_db:.0f} dB",
            "INFO2": "" if imd_db is None else f"IMD {imd_db:.0f} dB",
            "ZT": time.strftime("%H%MZ", utc),
            "ZD": time.strftime("%Y-%m-%d", utc),
            "ZDT": time.strftime("%Y-%m-%d %H%MZ", utc),
            "LT": time.strftime("%H%M", local),
            "LD": time.strftime("%Y-%m-%d", local),
            "LDT": time.strftime("%Y-%m-%d %H%M", local),
            "VER": f"tuimodem {__version__}",
        }

    # Repeating until answered

    def cancel(self, owner: int | None = None) -> None:
        """Stop repeating; given `owner`, only if that client started it."""
        if self._repeat and owner in (None, self._repeat.owner):
            self._repeat, self._sender.repeating = None, False
            self._sender.announce()

    def _listen(self, event: Event) -> None:
        repeat = self._repeat
        if repeat and repeat.due and isinstance(event, Text) and event.kind == "received":
            repeat.heard += len(event.text.strip()) if event.confidence >= SURE else 0

    def tick(self, busy: bool) -> None:
        """Call this several times a second. While the channel is `busy`, a repeat holds back."""
        repeat, now = self._repeat, time.monotonic()
        if not repeat:
            return
        if not self._sender.repeating:  # it was aborted, or failed
            self._repeat = None
        elif self._sender.active:
            repeat.due = None
        elif repeat.due is None:
            repeat.due = now + repeat.period_s
        elif repeat.heard >= ANSWER_CHARACTERS or repeat.count >= MAX_REPEATS:
            why = "someone is there" if repeat.count < MAX_REPEATS else f"{MAX_REPEATS} calls made"
            self._board.notice(f"stopped repeating: {why}")
            self.cancel()
        elif busy:
            repeat.due = max(repeat.due, now + LISTEN_S)
        elif now >= repeat.due:
            self.cancel()
            self.run(repeat.text, repeat.owner, repeat.count + 1)
