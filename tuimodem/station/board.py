"""Where the station's parts post events, and read the present state."""

import threading
from collections.abc import Callable
from typing import Any, Literal, TypeVar, cast

import msgspec

from tuimodem.plaintext import one_line
from tuimodem.station import events
from tuimodem.station.events import Event

# Events that describe a state, so that only the latest of each kind matters.
STATES = (
    events.Status, events.Transmit, events.Settings, events.Macros, events.Contact,
    events.Playback, events.RadioState, events.Band, events.Scopes,
)  # fmt: skip

E = TypeVar("E", bound=msgspec.Struct)


class Board:
    """Any thread may post. Subscribers run in that thread, under `lock`: they must be quick."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.subscribers: list[Callable[[Event], None]] = []
        self.states: dict[type, Event] = {}

    def post(self, event: Event) -> None:
        with self.lock:
            if isinstance(event, STATES):
                if self.states.get(type(event)) == event:
                    return
                self.states[type(event)] = event
            for subscriber in self.subscribers:
                subscriber(event)

    def __getitem__(self, kind: type[E]) -> E:
        return cast(E, self.states[kind])

    def update(self, kind: type[Event], **changes: Any) -> None:
        with self.lock:
            self.post(msgspec.structs.replace(self.states[kind], **changes))

    def notice(self, text: str, level: Literal["info", "warning", "error"] = "info") -> None:
        self.post(events.Notice(one_line(text), level))

    def warn(self, text: str) -> None:
        self.notice(text, "warning")
