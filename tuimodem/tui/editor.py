"""Text being edited in a field.

Textual's own inputs each take keys from a queue of their own, so keys that arrive in a burst, as
they do over a slow link, could overtake the Enter or Tab before them. This one acts at once.
"""

import re

from textual.events import Key

from tuimodem.errors import ModemError
from tuimodem.plaintext import plain
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.ink import Ink
from tuimodem.tui.drawing.rows import Row, fit, tail, wrap

_LAST_WORD = re.compile(r"\s*\S*")  # matched against reversed text


def typed(key: Key) -> str:
    """The character that a key stands for, or ""."""
    if key.key == "space":
        return " "
    return (key.character or "") if key.is_printable else ""


def pasted(text: str) -> str:
    return plain(re.sub(r"\r\n?", "\n", text)).replace("\b", "")


def last_word_length(text: str) -> int:
    found = _LAST_WORD.match(text[::-1])
    return found.end() if found else 0


class Editor:
    def __init__(self, text: str = "", limit: int = 1000, multiline: bool = False) -> None:
        self.text = text
        self.cursor = len(text)
        self.selected = False  # the first character typed replaces all of it
        self.multiline = multiline
        self._limit = limit

    def set(self, text: str) -> None:
        self.text, self.cursor = text, len(text)

    def insert(self, text: str) -> None:
        text = text if self.multiline else text.strip("\n").replace("\n", " ")
        start, stop = (0, len(self.text)) if self.selected else (self.cursor, self.cursor)
        if len(self.text) - (stop - start) + len(text) > self._limit:
            raise ModemError(
                f"this field takes at most {self._limit:,} characters; shorten the text"
            )
        self._replace(start, stop, text)
        self.selected = False

    def press(self, key: Key) -> bool:
        """False if the key means nothing here."""
        if character := "\n" if key.key == "enter" and self.multiline else typed(key):
            self.insert(character)
            return True
        at = self.cursor
        start = self.text.rfind("\n", 0, at) + 1
        end = (self.text + "\n").index("\n", at)
        moves = {"left": at - 1, "right": at + 1, "home": start, "end": end}
        if self.multiline and start > 0:
            moves["up"] = min(self.text.rfind("\n", 0, start - 1) + 1 + at - start, start - 1)
        if self.multiline and end < len(self.text):
            moves["down"] = min(end + 1 + at - start, (self.text + "\n").index("\n", end + 1))
        cuts = {
            "backspace": (max(at - 1, 0), at),
            "delete": (at, at + 1),
            "ctrl+w": (at - last_word_length(self.text[:at]), at),
            "ctrl+u": (start, end),
        }
        if key.key in moves:
            self.cursor = min(max(moves[key.key], 0), len(self.text))
        elif key.key in cuts:
            self._replace(*cuts[key.key], "")
        else:
            return False
        self.selected = False
        return True

    def row(self, width: int, style: Ink = ink.FIELD) -> Row:
        """One row, slid sideways to show the cursor."""
        before = tail(self.text[: self.cursor], width - 1)
        row = _with_cursor(
            before, self.text[self.cursor :], ink.SELECTED if self.selected else style
        )
        return fit(row, width, (" ", style))

    def rows(self, width: int, height: int, active: bool) -> list[Row]:
        """Wrapped, and scrolled to show the cursor."""
        cuts = wrap(self.text, width - 1)
        at = max(index for index, (start, _) in enumerate(cuts) if start <= self.cursor)
        rows = [[(self.text[start:stop].rstrip("\n"), ink.FIELD)] for start, stop in cuts]
        start, stop = cuts[at]
        after = self.text[self.cursor : stop].rstrip("\n")
        if active:
            rows[at] = _with_cursor(self.text[start : self.cursor], after, ink.FIELD)
        shown = (rows[max(0, at + 1 - height) :] + [[]] * height)[:height]
        return [fit(row, width, (" ", ink.FIELD)) for row in shown]

    def _replace(self, start: int, stop: int, text: str) -> None:
        self.text = self.text[:start] + text + self.text[stop:]
        self.cursor = start + len(text)


def _with_cursor(before: str, after: str, style: Ink) -> Row:
    return [(before, style), (after[:1] or " ", ink.CURSOR), (after[1:], style)]
