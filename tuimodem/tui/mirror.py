"""The screen's picture of the station, built from its events."""

import math
import time
from collections import deque
from typing import TypeVar, cast

from tuimodem.modes.mode import Mode
from tuimodem.modes.table import MODES
from tuimodem.station import events
from tuimodem.station.commands import Value
from tuimodem.tui.scrollback import Scrollback

KEPT_ROWS = 600  # a minute: enough to fill a tall waterfall at the slowest pace

E = TypeVar("E", bound=events.Event)

_MODES = {mode.name: mode for mode in MODES}
# The source is steered between two blocks, which may be after the station has answered.
_LATE_S: dict[type, float] = {events.Playback: 0.3, events.RadioState: 0.3}
_BEFORE_WELCOME: tuple[events.Event, ...] = (
    events.Status("", "", {}, 0.0, 0.0, 0.0),
    events.Scopes(0.0, None, 0.0, False, {}, b"", [], b"", b"", b"", -120.0, False),
    events.Transmit(),
    events.Contact(),
    events.Band([], []),
    events.Macros([("", "")] * 48),
    events.Settings([], "", False),
)


def mode_label(name: str) -> str:
    return _MODES[name].label if name in _MODES else name.upper()


class RowHistory:
    """The latest waterfall rows, numbered from the first that ever came."""

    def __init__(self) -> None:
        self.count = 0
        self._rows: deque[events.WaterfallRow] = deque(maxlen=KEPT_ROWS)

    def add(self, row: events.WaterfallRow) -> None:
        self._rows.append(row)
        self.count += 1

    def between(self, start: int, stop: int) -> list[events.WaterfallRow]:
        oldest = self.count - len(self._rows)
        return [self._rows[n - oldest] for n in range(max(start, oldest), min(stop, self.count))]

    def latest(self, count: int) -> list[events.WaterfallRow]:
        return self.between(self.count - count, self.count)


class Mirror:
    """The latest event of each kind, with the text and the waterfalls.

    A record can be assumed ahead of the station's word. That is how a key is echoed at once, and
    how the second of two quick steps starts from where the first ends.
    """

    def __init__(self) -> None:
        self.ready = False  # the station has told its whole state
        self.scrollback = Scrollback()
        self.audio_rows = RowHistory()
        self.rf_rows = RowHistory()
        self.clipped_at = -math.inf  # by the monotonic clock
        self._changed: set[type] = set()
        self._settle_at: dict[type, float] = {}
        self._told: dict[type, events.Event] = {type(event): event for event in _BEFORE_WELCOME}
        self._assumed: dict[type, events.Event] = {}

    def apply(self, event: events.Event) -> None:
        self._changed.add(type(event))
        match event:
            case events.Text():
                self.scrollback.add(event)
            case events.ClearText():
                self.scrollback.clear()
            case events.WaterfallRow():
                (self.rf_rows if event.rf else self.audio_rows).add(event)
            case events.Synced():
                self.ready = True
            case events.Scopes(clipping=True):
                self._told[type(event)], self.clipped_at = event, time.monotonic()
            case _:
                self._told[type(event)] = event

    def assume(self, record: events.Event) -> None:
        self._assumed[type(record)] = record
        self._settle_at.pop(type(record), None)
        self._changed.add(type(record))

    def settle(self, record: events.Event) -> None:
        """Go back to the station's word, unless something newer has been assumed since."""
        if self._assumed.get(kind := type(record)) is record:
            self._settle_at[kind] = time.monotonic() + _LATE_S.get(kind, 0.0)

    def take_changes(self) -> set[type]:
        """The kinds of event that have changed since the last call."""
        for kind in [kind for kind, at in self._settle_at.items() if at <= time.monotonic()]:
            del self._settle_at[kind], self._assumed[kind]
            self._changed.add(kind)
        changed, self._changed = self._changed, set()
        return changed

    def latest(self, kind: type[E]) -> E | None:
        return cast(E | None, self._assumed.get(kind) or self._told.get(kind))

    def __getitem__(self, kind: type[E]) -> E:
        """The latest record of a kind that is known to be there."""
        return cast(E, self._assumed.get(kind) or self._told[kind])

    @property
    def mode(self) -> Mode | None:
        return _MODES.get(self[events.Status].mode)

    @property
    def holds_transmitter(self) -> bool:
        """Is the transmitter ours, or free to be taken?"""
        welcome = self.latest(events.Welcome)
        return self[events.Transmit].holder in (None, welcome and welcome.client)

    def setting(self, key: str) -> Value | None:
        return next((s.value for s in self[events.Settings].settings if s.key == key), None)
