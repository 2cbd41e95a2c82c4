"""A place in the scrollback: wrapping, scrolling back and searching."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Literal, NamedTuple

from tuimodem.tui.drawing.rows import wrap
from tuimodem.tui.scrollback import Scrollback

Place = tuple[int, int]  # a line's number, and a row or a character within it


class Piece(NamedTuple):
    """One row of the pane."""

    number: int  # of its line
    row: int  # within that line
    kind: Literal["text", "note", "hex"]
    text: str
    start: int = 0  # where `text` starts in the line


def hex_dump(frame: bytes, width: int) -> list[str]:
    count = next((n for n in (16, 8) if 6 + 4 * n <= width), 4)
    return [
        f"{at:03x}: {chunk.hex(' '):{3 * count}} "
        + "".join(chr(byte) if 32 <= byte < 127 else "." for byte in chunk)
        for at in range(0, len(frame), count)
        if (chunk := frame[at : at + count])
    ]


class Reader:
    """Only the lines on show are wrapped, so a full scrollback costs no more than an empty one."""

    def __init__(self, scrollback: Scrollback) -> None:
        self.width, self.height = 80, 10
        self.show_hex = False
        self.pattern: re.Pattern[str] | None = None
        self.found: Place | None = None
        self._scrollback = scrollback
        self._top: Place | None = None  # None follows the newest text

    @property
    def following(self) -> bool:
        return self._top is None

    def visible(self) -> list[Piece]:
        if self._top is None or not self._scrollback.numbers:
            newest = self._before((self._scrollback.numbers.stop, 0))
            return list(islice(newest, self.height))[::-1]
        return list(islice(self._from(self._top), self.height))

    def follow(self) -> None:
        self._top = self.pattern = self.found = None

    def to_start(self) -> None:
        self._top = (self._scrollback.first, 0)

    def scroll(self, rows: int) -> None:
        if not (shown := self.visible()):
            return
        top = shown[0][:2]
        if rows < 0:
            for piece in islice(self._before(top), -rows):
                self._top = piece[:2]
        else:
            ahead = list(islice(self._from(top), rows + self.height + 1))
            self._top = ahead[rows][:2] if len(ahead) > rows + self.height else None

    def search(self, text: str) -> None:
        """Show the newest place that holds `text`, in either letter case."""
        self.follow()
        if text:
            self.pattern = re.compile(re.escape(text), re.IGNORECASE)
            self.find_next(older=True)

    def matches(self) -> list[Place]:
        if self.pattern is None:
            return []
        return [
            (number, match.start())
            for number in self._scrollback.numbers
            for match in self.pattern.finditer(self._scrollback[number].text)
        ]

    def find_next(self, older: bool) -> None:
        """Go on from the place last found, and round again at either end."""
        places = self.matches()[:: -1 if older else 1]
        last = self.found
        beyond = (p for p in places if last and (p < last if older else p > last))
        self.found = next(chain(beyond, places), None)
        if self.found:
            number, start = self.found
            pieces = self._pieces(number)
            self._top = (
                number,
                max(p.row for p in pieces if p.kind == "text" and p.start <= start),
            )
            self.scroll(-(self.height // 2))

    def _from(self, place: Place) -> Iterator[Piece]:
        number, row = max(place, (self._scrollback.first, 0))
        for later in range(number, self._scrollback.numbers.stop):
            pieces = self._pieces(later)
            yield from pieces[min(row, len(pieces) - 1) if later == number else 0 :]

    def _before(self, place: Place) -> Iterator[Piece]:
        for number in reversed(range(self._scrollback.first, place[0] + bool(place[1]))):
            yield from (p for p in reversed(self._pieces(number)) if p[:2] < place)

    def _pieces(self, number: int) -> list[Piece]:
        line = self._scrollback[number]
        cuts = [(0, len(line.text))] if line.divider else wrap(line.text, self.width)
        if len(cuts) > 1 and cuts[-1][0] == len(line.text):
            cuts.pop()
        pieces = [Piece(number, n, "text", line.text[a:b], a) for n, (a, b) in enumerate(cuts)]
        for start, stop in wrap(line.note, self.width - 2) if line.note else ():
            pieces.append(Piece(number, len(pieces), "note", "  " + line.note[start:stop]))
        for text in hex_dump(line.frame, self.width) if self.show_hex and line.frame else ():
            pieces.append(Piece(number, len(pieces), "hex", text))
        return pieces
