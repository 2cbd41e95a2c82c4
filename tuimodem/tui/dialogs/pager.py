"""Rows to read."""

from collections.abc import Callable
from functools import lru_cache

from textual.events import Key

from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.dialog import Dialog
from tuimodem.tui.drawing.rows import Row


class Pager(Dialog):
    def __init__(
        self, desk: Desk, title: str, rows: Callable[[int], list[Row]], width: int
    ) -> None:
        """`rows` lays the text out for a width."""
        super().__init__(desk, title, width)
        self._rows = lru_cache(2)(rows)
        self._first = 0
        self._more = False

    def height(self, width: int) -> int:
        return len(self._rows(width))

    def hints(self) -> dict[str, str]:
        return ({"↓ PgDn": "more"} if self._more else {}) | {"Esc": "close"}

    def draw(self, width: int, height: int) -> list[Row]:
        rows = self._rows(width)
        self._page, self._first = height, max(min(self._first, len(rows) - height), 0)
        self._more = self._first + height < len(rows)
        return rows[self._first :][:height]

    def take(self, key: Key) -> bool:
        if key.key in ("enter", "q"):
            self.close()
        elif key.key == "space":
            self.move(self._page)
        else:
            return False
        return True

    def move(self, rows: int) -> None:
        self._first = max(self._first + rows, 0)
