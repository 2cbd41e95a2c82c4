"""The text that `encode` and `send` take from standard input, and the mode to send it in."""

import codecs
import os
import queue
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator

from tuimodem.cli.flags import mode_options
from tuimodem.errors import ModemError
from tuimodem.modes.table import AUTO, find_mode
from tuimodem.station.files.config import Config
from tuimodem.station.files.text import MAX_TEXT_BYTES, decode, encoding_of
from tuimodem.station.transmit.sender import Channel

PAUSE_S = 0.3  # input that stops for this long is being typed


def channel_to_send(args: Namespace, config: Config) -> Channel:
    if args.mode == AUTO:
        raise ModemError("only a receiver can work out its mode; name one, such as bpsk31")
    mode = find_mode(args.mode)
    if not mode.modulator:
        raise ModemError(f"{mode.name} can only be received; choose another mode to send")
    options = mode.settle(config.options(mode) | mode_options(args))
    return Channel(mode, options, mode.center_hz if args.freq is None else args.freq)


def _checked(data: bytes) -> bytes:
    if len(data) > MAX_TEXT_BYTES:
        raise ModemError(f"the text is over the limit of {MAX_TEXT_BYTES // 1024} KiB; split it")
    return data


def _sendable(text: str) -> str:
    if not text.strip():
        raise ModemError("there is no text on standard input; pipe some in")
    return text.replace("\t", " ")


def whole_text() -> str:
    return _sendable(decode(_checked(sys.stdin.buffer.read(MAX_TEXT_BYTES + 1))))


def text_as_it_comes() -> Iterator[str]:
    """First all that is there already, so that it can be checked before keying; then the rest."""
    chunks: queue.Queue[bytes] = queue.Queue(16)

    def read() -> None:
        while chunk := os.read(0, 65536):
            chunks.put(chunk)
        chunks.put(b"")

    threading.Thread(target=read, daemon=True).start()
    data = chunk = chunks.get()
    try:
        while chunk:
            data = _checked(data + (chunk := chunks.get(timeout=PAUSE_S)))
    except queue.Empty:
        decoder = codecs.getincrementaldecoder(encoding_of(data))("replace")
        while data:
            yield decoder.decode(data).replace("\r\n", "\n").replace("\t", " ").lstrip("\ufeff")
            data = chunks.get()
    else:
        yield _sendable(decode(data))
