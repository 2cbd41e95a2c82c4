"""Carries messages between the station and the screen's one thread."""

import queue
import threading
from collections.abc import Callable, Iterator

from tuimodem.errors import ModemError
from tuimodem.station import commands, events
from tuimodem.station.client import Client

# When this many wait, the reader stops. The station then drops rows for us and keeps the text.
MAX_WAITING_EVENTS = 2000


class Link:
    def __init__(self, client: Client) -> None:
        self.watching = client.role == "watcher"
        self.ended: str | None = None  # why nothing more will come; "" if we closed it ourselves
        self._client = client
        self._closed = False
        self._inbox: queue.Queue[events.Event | str] = queue.Queue()
        self._token = 0
        self._waiting: dict[int, Callable[[str], None]] = {}
        self._error = ""

    def start(self) -> None:
        threading.Thread(target=self._read, name="station-reader", daemon=True).start()

    def close(self) -> None:
        self._closed = True
        self._client.close()

    def send(self, command: commands.Command, then: Callable[[str], None]) -> None:
        """`then` is called when the station has dealt with it, with its objection or ""."""
        self._token += 1
        self._waiting[self._token] = then
        self._client.send(command)
        self._client.send(commands.Sync(self._token))

    def arrivals(self) -> Iterator[events.Event]:
        """The events that are waiting now."""
        for _ in range(self._inbox.qsize()):
            event = self._inbox.get()
            if isinstance(event, str):
                self.ended = "" if self._closed else event
                return
            if isinstance(event, events.Notice) and event.level == "error" and self._waiting:
                self._error = event.text
            elif isinstance(event, events.Synced) and event.token in self._waiting:
                error, self._error = self._error, ""
                self._waiting.pop(event.token)(error)
            yield event

    def _read(self) -> None:
        reason = "the station has stopped; start it again"
        try:
            for event in self._client.events():
                self._inbox.put(event)
                if isinstance(event, events.Synced):  # the greeting is large, but has its own limit
                    self._inbox.maxsize = MAX_WAITING_EVENTS
        except ModemError as error:
            reason = str(error)
        finally:
            self._inbox.put(reason)
