"""The base of every dialog. One is open at a time, and it gets all keys but the urgent ones."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from textual.events import Key

from tuimodem.tui.drawing.rows import Row

if TYPE_CHECKING:
    from tuimodem.tui.desk import Desk


class Dialog(ABC):
    AT_FOOT = False  # keep clear of the panes

    def __init__(self, desk: Desk, title: str, width: int = 72) -> None:
        self.desk = desk
        self.title = title
        self.width = width
        self._page = 1  # rows of the list that were last shown

    def open(self) -> None:
        self.desk.dialog = self

    def close(self) -> None:
        self.desk.dialog = None

    def cancel(self) -> None:
        self.close()

    def press(self, key: Key) -> None:
        moves = {"up": -1, "down": 1, "pageup": -self._page, "pagedown": self._page}
        moves |= {"shift+tab": -1, "tab": 1}
        if key.key == "escape":
            self.cancel()
        elif not self.take(key) and key.key in moves:
            self.move(moves[key.key])

    @abstractmethod
    def height(self, width: int) -> int:
        """The rows that it would like."""

    @abstractmethod
    def draw(self, width: int, height: int) -> list[Row]: ...

    @abstractmethod
    def hints(self) -> dict[str, str]: ...

    @abstractmethod
    def take(self, key: Key) -> bool:
        """False if the key means nothing special here."""

    @abstractmethod
    def move(self, rows: int) -> None: ...

    def paste(self, text: str) -> None:  # noqa: B027 - a page to read takes none
        pass

    def click(self, row: int) -> None:  # noqa: B027
        pass


def scrolled(first: int, at: int, height: int) -> int:
    """The first row to show so that row `at` is seen, moving as little as can be."""
    return min(max(first, at + 1 - height), at)
