"""How messages cross the socket: a 32-bit length, then that many bytes of MessagePack."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import msgspec

from tuimodem import __version__

VERSION = f"{__version__}/1"  # a client and a station must agree on this exactly
MAX_COMMAND_BYTES = 256 * 1024
MAX_EVENT_BYTES = 16 * 1024 * 1024

M = TypeVar("M")


class WireError(ValueError):
    """The other end does not speak our protocol."""


def pack(message: msgspec.Struct) -> bytes:
    body = msgspec.msgpack.encode(message)
    return len(body).to_bytes(4) + body


class Unpacker(Generic[M]):
    """Collects bytes as they arrive and gives back whole, type-checked messages."""

    def __init__(self, kinds: Any, limit: int) -> None:
        self._decoder: msgspec.msgpack.Decoder[M] = msgspec.msgpack.Decoder(kinds)
        self._limit = limit
        self._held = bytearray()

    def feed(self, data: bytes) -> Iterator[M]:
        self._held += data
        while len(self._held) >= 4:
            size = int.from_bytes(self._held[:4])
            if size > self._limit:
                raise WireError(f"a message of {size} bytes is over the limit of {self._limit}")
            if len(self._held) < 4 + size:
                return
            body = bytes(self._held[4 : 4 + size])
            del self._held[: 4 + size]
            try:
                message = self._decoder.decode(body)
            except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
                raise WireError(str(error)) from error
            yield message
