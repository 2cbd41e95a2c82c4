"""A framed list from which a row can be chosen."""

from collections.abc import Sequence
from functools import partial
from typing import Generic, TypeVar

from textual.events import Key

from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, paragraph
from tuimodem.tui.panels.panel import Framed

Item = TypeVar("Item")


class Listing(Framed, Generic[Item]):
    """The selection stays with its item while others come and go around it."""

    PACED = (events.Band,)
    EMPTY = ""

    _selected: object = None
    _first = 0
    _hidden = 0

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.band_s

    def setting(self) -> object:
        return self.in_focus, self._first, self.desk.view

    def items(self, room: int) -> Sequence[Item]:
        raise NotImplementedError

    def identity(self, item: Item) -> object:
        raise NotImplementedError

    def describe(self, item: Item, width: int, rows: int) -> list[Row]:
        """An item in at most `rows` rows."""
        raise NotImplementedError

    def choose(self, item: Item) -> None:
        raise NotImplementedError

    def caption(self) -> Row:
        return [(f"{self._hidden} more", ink.QUIET)] * (self._hidden > 0)

    def inside(self, width: int, height: int) -> list[Row]:
        items = self.items(height)
        self._hidden = len(items) - height
        if not items:
            return [[(" ", ink.TEXT), *row] for row in paragraph(self.EMPTY, width - 2, ink.FAINT)]
        at = self._index(items)
        if self.in_focus:
            self._first = min(max(self._first, at + 1 - height), at)
        self._first = max(min(self._first, len(items) - height), 0)
        rows: list[Row] = []
        for index, item in list(enumerate(items))[self._first :][:height]:
            for n, row in enumerate(self.describe(item, width, max(height // len(items), 1))):
                if self.in_focus and index == at and n == 0:
                    row = [(text, ink.SELECTED) for text, _ in fit(row, width)]
                self.target(0, len(rows), width, partial(self.choose, item))
                rows.append(row)
        return rows

    def press(self, key: Key) -> bool:
        height = self.place.height - 2
        moves = {"up": -1, "down": 1, "pageup": -height, "pagedown": height, "enter": 0}
        if key.key not in moves:
            return False
        if items := self.items(height):
            item = items[min(max(self._index(items) + moves[key.key], 0), len(items) - 1)]
            self._selected = self.identity(item)
            if key.key == "enter":
                self.choose(item)
        return True

    def wheel(self, direction: int) -> None:
        self._first += direction

    def _index(self, items: Sequence[Item]) -> int:
        return next((n for n, item in enumerate(items) if self.identity(item) == self._selected), 0)
