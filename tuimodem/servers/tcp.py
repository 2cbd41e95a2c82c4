"""A listening port with a thread for each client, and a limit on how many there are."""

import contextlib
import errno
import selectors
import socket
import threading
from collections.abc import Callable, Iterator

from tuimodem.errors import ModemError

MAX_CLIENTS = 32
POLL_S = 0.2


def hang_up(client: socket.socket) -> None:
    """Any thread may call this; the client's own thread then finds the connection closed."""
    with contextlib.suppress(OSError):
        client.shutdown(socket.SHUT_RDWR)


class Port:
    """`serve` talks to one client until it returns or the connection fails.

    With the port full, a newcomer is turned away, or if `oldest_yields` takes the oldest's place.
    """

    def __init__(self, serve: Callable[[socket.socket], object], oldest_yields: bool) -> None:
        self._serve, self._oldest_yields = serve, oldest_yields
        self._clients: list[socket.socket] = []
        self._lock = threading.Lock()
        self._stop = threading.Event()

    @contextlib.contextmanager
    def listening(self, what: str, host: str, port: int) -> Iterator[None]:
        with _bound(what, host, port) as listener:
            accepting = threading.Thread(target=self._accept, args=(listener,), daemon=True)
            accepting.start()
            try:
                yield
            finally:
                self._stop.set()
                accepting.join()
                with self._lock:
                    for client in self._clients:
                        hang_up(client)

    def _accept(self, listener: socket.socket) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(listener, selectors.EVENT_READ)
            while not self._stop.is_set():
                try:
                    if selector.select(POLL_S):
                        self._admit(listener.accept()[0])
                except OSError:  # the caller gave up, or there are no descriptors left for now
                    self._stop.wait(POLL_S)

    def _admit(self, client: socket.socket) -> None:
        with self._lock:
            if len(self._clients) >= MAX_CLIENTS:
                if not self._oldest_yields:
                    client.close()
                    return
                hang_up(self._clients.pop(0))
            self._clients.append(client)
        threading.Thread(target=self._attend, args=(client,), daemon=True).start()

    def _attend(self, client: socket.socket) -> None:
        try:
            with contextlib.suppress(OSError):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
                self._serve(client)
        finally:
            with self._lock:
                if client in self._clients:
                    self._clients.remove(client)
                client.close()


def _bound(what: str, host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if not 0 < port < 65536:
        raise ModemError(f"there is no port {port} for {what}; choose one from 1 to 65535")
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        cause = {
            errno.EADDRINUSE: "the port is in use; close what has it, or choose another",
            errno.EACCES: "the port is reserved; choose one above 1023",
        }.get(getattr(error, "errno", 0), "give --bind an address of this machine")
        raise ModemError(f"cannot serve {what} on {host}:{port}: {cause}") from error
    listener.setblocking(False)
    return listener
