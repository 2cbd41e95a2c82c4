"""KISS over TCP: the station as the TNC of APRS programs and of Pat."""

import contextlib
import itertools
import math
import selectors
import socket
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from tuimodem.errors import ModemError
from tuimodem.modes.packet.ax25 import MAX_FRAME_BYTES, MIN_FRAME_BYTES
from tuimodem.servers.kiss_framing import RubbishError, Unpacker, pack
from tuimodem.servers.link import Connect, Link
from tuimodem.servers.tcp import Port, hang_up
from tuimodem.station.commands import SendFrame, SetChannelAccess
from tuimodem.station.events import Event, FrameSent, Text, Transmit

# Command bytes. The high four bits are the TNC's port, and we have only port 0.
DATA, ACKMODE = b"\x00", b"\x0c"
# Times are given in hundredths of a second.
TIMING: dict[int, Callable[[int], SetChannelAccess]] = {
    1: lambda value: SetChannelAccess(txdelay_s=value / 100),
    2: lambda value: SetChannelAccess(persistence=(value + 1) / 256),
    3: lambda value: SetChannelAccess(slot_s=value / 100),
    4: lambda value: SetChannelAccess(txtail_s=value / 100),
    5: lambda value: SetChannelAccess(full_duplex=bool(value)),
}
MAX_WAITING = 32  # frames of one client; past this it is not read until some have left
UNREAD_BYTES = 64 * 1024  # the socket's buffer is the queue of a client that reads slowly
COMPLAINT_GAP_S = 1.0  # a flood of bad frames must not become one of warnings
FRESH_S = 5.0  # a digipeater or a gateway must never be handed an old frame as new


@dataclass
class Waiting:
    """A frame on its way to the air."""

    client: socket.socket
    receipt: bytes  # what the client is told when it has left
    queued: bool = False  # the station has taken it


class KissServer(contextlib.ExitStack):
    """Serves while it is entered."""

    def __init__(self, connect: Connect, host: str, port: int) -> None:
        super().__init__()
        self._connect, self._address = connect, (host, port)
        self._lock = threading.Lock()
        self._clients: set[socket.socket] = set()
        self._waiting: dict[int, Waiting] = {}
        self._tokens = itertools.count()
        self._complained_at = -math.inf

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            self._link = Link(self._connect("KISS"), self._hear)
            stack.callback(self._link.close)
            self._link.start()
            port = Port(self._serve, oldest_yields=False)
            stack.enter_context(port.listening("KISS", *self._address))
            self.push(stack.pop_all())
        return self

    def _serve(self, client: socket.socket) -> None:
        client.setblocking(False)
        client.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, UNREAD_BYTES)
        with self._lock:
            self._clients.add(client)
        try:
            self._read(client)
        except RubbishError as error:
            self._complain(f"dropped a client that sent {error}")
        finally:
            with self._lock:
                self._clients.discard(client)

    def _read(self, client: socket.socket) -> None:
        unpacker = Unpacker()
        with selectors.DefaultSelector() as selector:
            selector.register(client, selectors.EVENT_READ)
            while selector.select() and (data := client.recv(4096)):
                for message in unpacker.feed(data):
                    try:
                        self._obey(client, message)
                    except ModemError as error:
                        self._complain(str(error))

    def _obey(self, client: socket.socket, message: bytes) -> None:
        """Like a TNC, it ignores other ports and commands that it does not know."""
        if message.startswith(DATA):
            self._transmit(message[1:], Waiting(client, b""))
        elif message.startswith(ACKMODE):
            self._transmit(message[3:], Waiting(client, message[:3]))
        elif message[0] in TIMING and len(message) > 1:
            self._link.do(TIMING[message[0]](message[1]))

    def _transmit(self, frame: bytes, waiting: Waiting) -> None:
        if not MIN_FRAME_BYTES <= len(frame) <= MAX_FRAME_BYTES:
            raise ModemError(f"a frame must have {MIN_FRAME_BYTES} to {MAX_FRAME_BYTES} bytes")
        self._link.wait(lambda: self._count_waiting(waiting.client) < MAX_WAITING)
        with self._lock:
            token = next(self._tokens)
            self._waiting[token] = waiting
        try:
            self._link.do(SendFrame(frame, token))
        finally:
            waiting.queued = True

    def _count_waiting(self, client: socket.socket) -> int:
        """Once the station is back to receive, what it did not send was refused or aborted."""
        with self._lock:
            if self._link[Transmit].state == "receiving":
                self._waiting = {t: w for t, w in self._waiting.items() if not w.queued}
            return sum(waiting.client is client for waiting in self._waiting.values())

    def _hear(self, event: Event) -> None:
        with self._lock:
            if isinstance(event, Text) and event.frame and _is_news(event):
                for client in list(self._clients):
                    self._tell(client, DATA + event.frame)
            elif isinstance(event, FrameSent):
                waiting = self._waiting.pop(event.token, None)
                if waiting and waiting.receipt and waiting.client in self._clients:
                    self._tell(waiting.client, waiting.receipt)

    def _tell(self, client: socket.socket, message: bytes) -> None:
        try:
            client.sendall(pack(message))
        except OSError:  # it has gone, or its buffer is full
            self._clients.discard(client)
            hang_up(client)

    def _complain(self, complaint: str) -> None:
        """KISS has no way to tell a client of an error, so the operator is told."""
        if time.monotonic() - self._complained_at > COMPLAINT_GAP_S:
            self._complained_at = time.monotonic()
            self._link.report(f"KISS: {complaint}")


def _is_news(text: Text) -> bool:
    return text.kind == "received" or (text.kind == "rewound" and time.time() - text.utc < FRESH_S)
