"""A list that narrows as one types."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from textual.events import Key

from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.dialog import Dialog, scrolled
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, paragraph, spread
from tuimodem.tui.editor import Editor

MAX_ROWS = 16


class Entry(NamedTuple):
    label: str
    choose: Callable[[], None]
    detail: str = ""  # searched too
    keys: str = ""


class Picker(Dialog):
    def __init__(
        self,
        desk: Desk,
        title: str,
        entries: Sequence[Entry],
        *,
        intro: str = "",
        other: Callable[[str], None] | None = None,
        selected: int = 0,
    ) -> None:
        """`other` takes an answer that is typed and not in the list."""
        super().__init__(desk, title)
        self._entries, self._intro, self._other = entries, intro, other
        self._query = Editor(limit=200)
        self._at, self._first, self._list_top = selected, 0, 0

    def matches(self) -> list[Entry]:
        query = self._query.text.strip().lower()
        words = query.split()
        found = [
            e for e in self._entries if all(w in f"{e.label} {e.detail}".lower() for w in words)
        ]
        if query:
            found.sort(key=lambda entry: _distance(entry.label.lower(), query))
        if query and self._other:
            text = self._query.text.strip()
            found.append(Entry(text, partial(self._other, text), "as typed"))
        return found

    def height(self, width: int) -> int:
        listed = min(len(self._entries) + bool(self._other), MAX_ROWS)
        return len(self._head(width)) + listed

    def hints(self) -> dict[str, str]:
        return {"↑↓": "move", "Enter": "choose", "Esc": "close"}

    def draw(self, width: int, height: int) -> list[Row]:
        rows, matches = self._head(width), self.matches()
        self._list_top, self._page = len(rows), max(height - len(rows), 1)
        self._first = scrolled(self._first, self._at, self._page)
        label_width = max((len(entry.label) for entry in matches if entry.detail), default=0)
        for index, entry in list(enumerate(matches))[self._first :][: self._page]:
            chosen = index == self._at
            label, detail, keys = [ink.SELECTED] * 3 if chosen else (ink.TEXT, ink.QUIET, ink.KEY)
            left = [(f" {entry.label:{label_width}}", label), (f"  {entry.detail}", detail)]
            rows.append(spread(left, [(f" {entry.keys} ", keys)], width, (" ", label)))
        return rows if matches or self._other else [*rows, [(" Nothing matches.", ink.QUIET)]]

    def take(self, key: Key) -> bool:
        if key.key == "enter":
            self._choose(self._at)
        elif self._query.press(key):
            self._at = 0
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        self._query.insert(text)
        self._at = 0

    def move(self, rows: int) -> None:
        self._at = max(min(self._at + rows, len(self.matches()) - 1), 0)

    def click(self, row: int) -> None:
        if 0 <= row - self._list_top < self._page:
            self._choose(self._first + row - self._list_top)

    def _head(self, width: int) -> list[Row]:
        intro = paragraph(self._intro, width)
        return [*intro, *[[]] * bool(intro), [("> ", ink.KEY), *self._query.row(width - 2)]]

    def _choose(self, index: int) -> None:
        for entry in self.matches()[index : index + 1]:
            self.close()
            entry.choose()


def _distance(label: str, query: str) -> int:
    """The label itself comes first, then those that start so, then those that hold it."""
    return 3 - (label == query) - label.startswith(query) - (query in label)
