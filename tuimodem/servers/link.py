"""A server's line to the station, as calls that wait for their outcome."""

import contextlib
import itertools
import threading
from collections.abc import Callable
from typing import TypeVar, cast

from tuimodem.errors import ModemError
from tuimodem.station.client import Client
from tuimodem.station.commands import Command, Report, Sync
from tuimodem.station.events import Event, Notice, Synced

Connect = Callable[[str], Client]  # given the name that the screens will show
ANSWER_S = 20.0

E = TypeVar("E")


class Link:
    """`link[Status]` is the latest event of that kind. `listen` runs in the link's own thread."""

    def __init__(self, client: Client, listen: Callable[[Event], None]) -> None:
        self._client, self._listen = client, listen
        self._latest: dict[type, Event] = {}
        self._errors: list[str] = []
        self._tokens = itertools.count(1)
        self._turn = threading.Lock()
        self._changed = threading.Condition()
        self._ended = False

    def start(self) -> None:
        """Returns once the station's present state is known."""
        threading.Thread(target=self._read, daemon=True).start()
        self.do()

    def close(self) -> None:
        self._client.close()

    def __getitem__(self, kind: type[E]) -> E:
        return cast(E, self._latest[kind])

    def do(self, *commands: Command) -> None:
        """Returns when the state shows their effect. Raises the station's reason for refusing."""
        with self._turn:
            self._errors = []
            done = Synced(next(self._tokens))
            for command in (*commands, Sync(done.token)):
                self._client.send(command)
            if not self.wait(lambda: self._latest.get(Synced) == done, ANSWER_S):
                raise ModemError("the station does not answer; restart it")
            if self._errors:
                raise ModemError(self._errors[0])

    def report(self, text: str) -> None:
        self._client.send(Report(text))

    def wait(self, condition: Callable[[], bool], seconds: float | None = None) -> bool:
        """Until `condition` holds after some event. False if the time or the link runs out."""
        with self._changed:
            self._changed.wait_for(lambda: self._ended or condition(), seconds)
            return condition()

    def _read(self) -> None:
        with contextlib.suppress(ModemError):
            for event in self._client.events():
                if isinstance(event, Notice) and event.level == "error":
                    self._errors.append(event.text)
                self._listen(event)
                with self._changed:
                    self._latest[type(event)] = event
                    self._changed.notify_all()
        with self._changed:
            self._ended = True
            self._changed.notify_all()
