"""The station's end of its clients' sockets. A slow client holds up nothing but itself."""

import contextlib
import itertools
import selectors
import socket
from collections import deque
from dataclasses import dataclass, field
from typing import Protocol

from tuimodem.plaintext import one_line
from tuimodem.station import events, wire
from tuimodem.station.board import STATES, Board
from tuimodem.station.commands import Command, Hello, Role, Sync
from tuimodem.station.events import Event

MAX_CLIENTS = 32
BEHIND_BYTES = 32 * 1024  # with this much unsent, a client is spared rows and passing states
MAX_UNSENT_BYTES = 32 * 1024 * 1024  # days of text; past it the client is dropped
KEPT_TEXT = 100_000  # events, mostly of one character, for a screen that attaches later
KEPT_ROWS = 600


@dataclass(eq=False)
class Peer:
    link: socket.socket
    id: int
    vital: bool  # the station stops when it leaves
    role: Role | None = None  # until it has said hello
    name: str = ""
    unpacker: wire.Unpacker[Command] = field(
        default_factory=lambda: wire.Unpacker(Command, wire.MAX_COMMAND_BYTES)
    )
    unsent: bytearray = field(default_factory=bytearray)
    stale: set[type] = field(default_factory=set)  # states that it was spared


class Handler(Protocol):
    def joined(self, peer: Peer) -> None: ...

    def obey(self, peer: Peer, command: Command) -> None: ...

    def left(self, peer: Peer) -> None: ...


class Hub:
    """One thread calls `poll`, and the handler runs in it."""

    handler: Handler

    def __init__(self, board: Board) -> None:
        self._board = board
        self.peers: list[Peer] = []
        self._ids = itertools.count(1)
        self._text: deque[bytes] = deque(maxlen=KEPT_TEXT)
        self._rows: deque[bytes] = deque(maxlen=KEPT_ROWS)
        self._warnings: deque[bytes] = deque(maxlen=5)  # given while no screen was there
        self._arrivals: deque[tuple[socket.socket, bool]] = deque()
        self._selector = selectors.DefaultSelector()
        self._bell, self._clapper = socket.socketpair()
        self._clapper.setblocking(False)
        self._selector.register(self._bell, selectors.EVENT_READ)
        board.subscribers.append(self._broadcast)

    @property
    def screens(self) -> list[Peer]:
        return [peer for peer in self.peers if peer.role == "screen"]

    def listen(self, server: socket.socket) -> None:
        server.setblocking(False)
        self._selector.register(server, selectors.EVENT_READ, server)

    def adopt(self, link: socket.socket, vital: bool = False) -> None:
        """Take a connected socket as a client. Any thread may call this."""
        self._arrivals.append((link, vital))
        self._wake()

    def tell(self, peer: Peer, event: Event) -> None:
        with self._board.lock:
            peer.unsent += wire.pack(event)
        self._wake()

    def _wake(self) -> None:
        with contextlib.suppress(OSError):
            self._clapper.send(b"\0")

    def _broadcast(self, event: Event) -> None:
        data = wire.pack(event)
        is_row = isinstance(event, events.WaterfallRow)
        if is_row:
            self._rows.append(data)
        elif isinstance(event, events.Text):
            self._text.append(data)
        elif isinstance(event, events.ClearText):
            self._text.clear()
        elif isinstance(event, events.Notice) and event.level != "info" and not self.screens:
            self._warnings.append(data)
        for peer in self.peers:
            behind = len(peer.unsent) > BEHIND_BYTES
            if peer.role is None or (is_row and (behind or peer.role == "program")):
                continue
            if behind and isinstance(event, STATES):
                peer.stale.add(type(event))
                continue
            if not peer.unsent:
                self._wake()
            peer.unsent += data

    def poll(self, timeout_s: float) -> None:
        for key, ready in self._selector.select(timeout_s):
            if key.data is None:
                self._bell.recv(4096)
            elif isinstance(key.data, socket.socket):
                with contextlib.suppress(OSError):
                    self.adopt(key.data.accept()[0])
            elif ready & selectors.EVENT_READ:
                self._read(key.data)
        while self._arrivals:
            self._admit(*self._arrivals.popleft())
        for peer in list(self.peers):
            self._write(peer)

    def _admit(self, link: socket.socket, vital: bool) -> None:
        link.setblocking(False)
        peer = Peer(link, next(self._ids), vital)
        with self._board.lock:
            self.peers.append(peer)
        self._selector.register(link, selectors.EVENT_READ, peer)
        if len(self.peers) > MAX_CLIENTS:
            self._refuse(peer, f"the station has its limit of {MAX_CLIENTS} clients; close one")

    def _read(self, peer: Peer) -> None:
        try:
            data = peer.link.recv(65536)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self._drop(peer)
        try:
            for command in peer.unpacker.feed(data):
                if peer not in self.peers:
                    break
                if peer.role is None:
                    self._greet(peer, command)
                elif isinstance(command, Sync):
                    self._catch_up(peer)
                    self.tell(peer, events.Synced(command.token))
                else:
                    self.handler.obey(peer, command)
        except wire.WireError as error:
            self._refuse(peer, f"the station did not understand a message ({error}); restart both")

    def _greet(self, peer: Peer, hello: Command) -> None:
        if not isinstance(hello, Hello) or hello.version != wire.VERSION:
            theirs = getattr(hello, "version", "unknown")[:20]
            versions = f"the station is version {wire.VERSION} and this program {theirs!r}"
            self._refuse(peer, f"{versions}; restart `tuimodem serve`")
            return
        with self._board.lock:
            peer.role, peer.name = hello.role, one_line(hello.name)[:40]
            self.tell(peer, events.Welcome(peer.id))
            for state in self._board.states.values():
                self.tell(peer, state)
            if peer.role != "program":
                peer.unsent += b"".join((*self._text, *self._rows))
        self.handler.joined(peer)
        with self._board.lock:
            self._catch_up(peer)
            self.tell(peer, events.Synced(0))
            while peer.role == "screen" and self._warnings:
                peer.unsent += self._warnings.popleft()

    def _catch_up(self, peer: Peer) -> None:
        with self._board.lock:
            while peer.stale:
                self.tell(peer, self._board.states[peer.stale.pop()])

    def _write(self, peer: Peer) -> None:
        gone = False
        with self._board.lock:
            try:
                if peer.unsent:
                    del peer.unsent[: peer.link.send(peer.unsent)]
            except BlockingIOError:
                gone = len(peer.unsent) > MAX_UNSENT_BYTES
            except OSError:
                peer.unsent.clear()  # its last commands may still be there to read
            if len(peer.unsent) <= BEHIND_BYTES:
                self._catch_up(peer)
            wanted = selectors.EVENT_READ | (selectors.EVENT_WRITE if peer.unsent else 0)
        self._selector.modify(peer.link, wanted, peer)
        if gone:
            self._drop(peer)

    def _refuse(self, peer: Peer, reason: str) -> None:
        self.tell(peer, events.Refused(reason))
        if peer in self.peers:
            self._write(peer)
        self._drop(peer)

    def _drop(self, peer: Peer) -> None:
        if peer in self.peers:
            with self._board.lock:
                self.peers.remove(peer)
            self._selector.unregister(peer.link)
            peer.link.close()
            self.handler.left(peer)

    def close(self) -> None:
        for peer in list(self.peers):
            self._write(peer)
            self._drop(peer)
        self._selector.close()
        self._bell.close()
        self._clapper.close()
