"""The KISS byte stream (Chepponis and Karn, 1987): messages between FENDs, with two escapes."""

import re
from collections.abc import Iterator

from tuimodem.modes.packet.ax25 import MAX_FRAME_BYTES

FEND, FESC = b"\xc0", b"\xdb"
ESCAPED_FEND, ESCAPED_FESC = FESC + b"\xdc", FESC + b"\xdd"
MAX_MESSAGE_BYTES = MAX_FRAME_BYTES + 3  # the command, and the two bytes of ACKMODE
MAX_GREETING_BYTES = 256

_BAD_ESCAPE = re.compile(rb"\xdb(?![\xdc\xdd])")
# A web page can make a browser post any bytes to a local port, but only after a request line.
_WEB_REQUEST = re.compile(rb"[A-Z]+ /")


class RubbishError(ValueError):
    """The other end does not speak KISS."""


def pack(message: bytes) -> bytes:
    return FEND + message.replace(FESC, ESCAPED_FESC).replace(FEND, ESCAPED_FEND) + FEND


class Unpacker:
    """Collects bytes as they arrive, and gives back each message, its command byte first."""

    def __init__(self) -> None:
        self._held = b""
        self._begun = False

    def feed(self, data: bytes) -> Iterator[bytes]:
        *whole, self._held = (self._held + data).split(FEND)
        if not self._begun:
            self._begun = bool(whole)
            _check_greeting(whole.pop(0) if whole else self._held)
        yield from map(_unescaped, filter(None, whole))
        if len(self._held) > 2 * MAX_MESSAGE_BYTES:
            raise RubbishError("a message with no end")


def _check_greeting(text: bytes) -> None:
    """Some programs begin with the words that put a hardware TNC into KISS mode."""
    if len(text) > MAX_GREETING_BYTES or not text.isascii() or _WEB_REQUEST.match(text):
        raise RubbishError("something other than KISS")


def _unescaped(escaped: bytes) -> bytes:
    if _BAD_ESCAPE.search(escaped):
        raise RubbishError("a broken escape")
    message = escaped.replace(ESCAPED_FEND, FEND).replace(ESCAPED_FESC, FESC)
    if len(message) > MAX_MESSAGE_BYTES:
        raise RubbishError(f"a frame of over {MAX_FRAME_BYTES} bytes")
    return message
