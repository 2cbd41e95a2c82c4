"""A client's end of the station's socket."""

import contextlib
import socket
import threading
from collections.abc import Iterator
from pathlib import Path

from tuimodem.errors import ModemError
from tuimodem.station import wire
from tuimodem.station.commands import Command, Hello, Role
from tuimodem.station.events import Event, Refused, Welcome

GREETING_TIMEOUT_S = 30.0


class Client:
    """Any thread may `send`; one thread reads `events`."""

    def __init__(self, link: socket.socket, role: Role, name: str) -> None:
        self.role = role
        self._link = link
        self._sending = threading.Lock()
        self.send(Hello(wire.VERSION, role, name))

    @classmethod
    def connect(cls, path: Path, role: Role, name: str) -> "Client":
        link = socket.socket(socket.AF_UNIX)
        try:
            link.connect(str(path))
        except OSError as error:
            link.close()
            if isinstance(error, FileNotFoundError):
                cause = "no station is running"
            elif isinstance(error, ConnectionRefusedError):
                cause = f"the station at {path} has died and left a stale socket"
            else:
                cause = f"cannot reach a station at {path}: {error.strerror or error}"
            raise ModemError(f"{cause}; start one with `tuimodem serve`") from error
        return cls(link, role, name)

    def send(self, command: Command) -> None:
        """A station that has gone shows as the end of `events`, not as an error here."""
        with self._sending, contextlib.suppress(OSError):
            self._link.sendall(wire.pack(command))

    def events(self) -> Iterator[Event]:
        """Every event, `Welcome` first, until either end closes. A refusal raises ModemError."""
        unpacker = wire.Unpacker[Event](Event, wire.MAX_EVENT_BYTES)
        try:
            self._link.settimeout(GREETING_TIMEOUT_S)
            while data := self._link.recv(65536):
                for event in unpacker.feed(data):
                    if isinstance(event, Refused):
                        raise ModemError(event.reason)
                    if isinstance(event, Welcome):
                        self._link.settimeout(None)
                    yield event
        except wire.WireError as error:
            raise ModemError("the station is of another version; restart it") from error
        except TimeoutError as error:
            raise ModemError("the station does not answer; restart it") from error
        except OSError:
            return

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._link.shutdown(socket.SHUT_RDWR)
        self._link.close()
