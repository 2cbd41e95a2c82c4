"""Searches the receive pane as one types."""

from textual.events import Key

from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.dialog import Dialog
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, width_of
from tuimodem.tui.editor import Editor


class Search(Dialog):
    AT_FOOT = True

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Search", 56)
        self._query = Editor(limit=200)

    def height(self, width: int) -> int:
        return 1

    def hints(self) -> dict[str, str]:
        return {"Enter ↑": "older", "↓": "newer", "Esc": "close"}

    def draw(self, width: int, height: int) -> list[Row]:
        reader = self.desk.reader
        places = reader.matches()
        tally: Row = [(" not found", ink.WARNING)] * bool(self._query.text)
        if reader.found in places:
            tally = [(f" {places.index(reader.found) + 1} of {len(places)}", ink.QUIET)]
        return [self._query.row(width - width_of(tally)) + tally]

    def take(self, key: Key) -> bool:
        if key.key == "enter":
            self.move(-1)
        elif self._query.press(key):
            self.desk.reader.search(self._query.text)
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        self._query.insert(text)
        self.desk.reader.search(self._query.text)

    def move(self, rows: int) -> None:
        self.desk.reader.find_next(older=rows < 0)
