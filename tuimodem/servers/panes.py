"""The station's text, behaving as Fldigi's receive and transmit panes do."""

import re
import threading

from tuimodem.errors import ModemError
from tuimodem.servers.link import Link
from tuimodem.station import commands
from tuimodem.station.events import ClearText, Event, Text, Transmit

KEPT_BYTES = 256 * 1024  # of each text: about half a day of PSK31
STOP_S = 2.0  # an aborted over is off the air by then
_RETURN = re.compile(r"\^r", re.IGNORECASE)
_LAST_CHARACTER = re.compile(rb"[^\n\x80-\xbf][\x80-\xbf]*\Z")


class ReceivePane:
    """Offsets count UTF-8 bytes since the pane was cleared, so they hold when old text goes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._text = bytearray()
        self._forgotten = 0
        self._unread = {"received": bytearray(), "sent": bytearray()}

    def note(self, event: Event) -> None:
        if isinstance(event, ClearText):
            self.clear()
        elif isinstance(event, Text) and event.kind != "divider":
            data = (event.text + "\n" * (event.frame is not None)).encode()
            with self._lock:
                self._show(data)
                unread = self._unread["sent" if event.kind == "sent" else "received"]
                unread += data
                del unread[:-KEPT_BYTES]

    def _show(self, data: bytes) -> None:
        first, *after_backspaces = data.split(b"\b")
        self._text += first
        for piece in after_backspaces:
            self._text[-4:] = _LAST_CHARACTER.sub(b"", self._text[-4:]) + piece
        self._forgotten += max(0, len(self._text) - KEPT_BYTES)
        del self._text[:-KEPT_BYTES]

    def clear(self) -> None:
        with self._lock:
            self._text.clear()
            self._forgotten = 0

    def length(self) -> int:
        with self._lock:
            return self._forgotten + len(self._text)

    def read(self, start: int, count: int) -> bytes:
        """A negative `count` reads to the end."""
        with self._lock:
            start = max(0, start) - self._forgotten
            return bytes(self._text[max(0, start) : max(0, start + count) if count >= 0 else None])

    def take_unread(self, kind: str) -> bytes:
        with self._lock:
            data, self._unread[kind] = self._unread[kind], bytearray()
        return bytes(data)


class TransmitPane:
    """Some loggers start the over and then give its text, and others do it the other way round."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._returns = False  # the text ends by returning to receive
        self._spent = False  # that has been passed on, and counts only while the text is unsent

    @property
    def on_air(self) -> bool:
        return self._link[Transmit].state != "receiving"

    def add(self, text: str) -> None:
        """`^r` returns to receive, and what follows it is dropped."""
        text, *rest = _RETURN.split(text, maxsplit=1)
        self._forget_spent_return()
        self._link.do(commands.Type(text))
        if rest:
            self._return_at_end()

    def queue(self, text: str) -> None:
        """A whole message: the over ends with it."""
        self._link.do(commands.Type(text.removesuffix("^r")))
        self._return_at_end()

    def _return_at_end(self) -> None:
        self._returns, self._spent = True, self.on_air
        if self._spent:
            self._link.do(commands.FinishSending())

    def _forget_spent_return(self) -> None:
        if self._spent and not self._link[Transmit].unsent:
            self._returns = False

    def start(self) -> None:
        self._forget_spent_return()
        self._link.do(commands.StartSending(), *[commands.FinishSending()] * self._returns)
        self._spent = True

    def clear(self) -> None:
        self._link.do(commands.ClearTransmit())
        self._returns = False

    def stop(self) -> None:
        """Drop what is unsent, and close the over in the mode's own way."""
        if not self.on_air:
            return
        try:
            self.clear()
            self._link.do(commands.FinishSending())
        except ModemError:  # the over is a screen's: anybody may stop it, but its text stays
            self._link.do(commands.Abort())

    def abort(self) -> None:
        self._link.do(commands.Abort())
        self._link.wait(lambda: not self.on_air, STOP_S)
        self.clear()
