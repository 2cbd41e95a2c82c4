"""The receive pane."""

import time

from rich.cells import cell_len
from textual.events import Key

from tuimodem.station import events
from tuimodem.tui.actions import log
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, index_at, merged
from tuimodem.tui.highlight import mark_calls
from tuimodem.tui.panels.panel import Framed
from tuimodem.tui.reader import Piece
from tuimodem.tui.scrollback import Line, Mark

TIMED_WIDTH = 64  # from this width, each line starts with its time

_INKS = (ink.TEXT, ink.DOUBTFUL, ink.REWOUND, ink.REWOUND_DOUBTFUL, ink.SENT)  # by `Mark`
_MARGINS = (" ", " ", "«", "«", "»")  # so that it can be told without colour too


class ReceivePane(Framed):
    PROMPT = (events.ClearText, events.Contact)
    PACED = (events.Text,)
    HINTS = (
        ("↑↓", "scroll"),
        ("hex_dump", "hex"),
        ("save_rewind", "save rewind"),
        ("record", "record"),
    )

    _shown: tuple[Piece, ...] = ()
    _margin = 1

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.text_s

    def heading(self) -> Row:
        return self.titled("Receive")

    def remark(self) -> Row:
        marks = [
            self.station.scrollback[p.number].marks[p.start : p.start + 1] for p in self._shown
        ]
        rewound = any(Mark.REWOUND in mark or Mark.REWOUND_DOUBTFUL in mark for mark in marks)
        return [("« rewound", ink.REWOUND)] * rewound

    def caption(self) -> Row:
        if self.desk.reader.following:
            return self.key_hints(mode="mode", search="search", pick_call="pick call")
        return [(" held ", ink.YELLOW_BADGE), (" ", ink.TEXT), *self.key_hints(follow="newest")]

    def inside(self, width: int, height: int) -> list[Row]:
        reader = self.desk.reader
        self._margin = 7 if width >= TIMED_WIDTH else 1
        reader.width, reader.height = max(width - self._margin, 1), height
        self._shown = tuple(reader.visible())
        inks = {number: self._inks(number) for number in {piece.number for piece in self._shown}}
        return [self._row(piece, inks[piece.number], width) for piece in self._shown]

    def press(self, key: Key) -> bool:
        if key.key not in ("up", "down"):
            return False
        self.desk.reader.scroll(-1 if key.key == "up" else 1)
        return True

    def wheel(self, direction: int) -> None:
        self.desk.reader.scroll(3 * direction)

    def click_at(self, x: int, y: int) -> None:
        x, y = x - self.INSIDE.x - self._margin, y - self.INSIDE.y
        if not 0 <= y < len(self._shown) or (piece := self._shown[y]).kind != "text":
            return
        if 0 <= x < cell_len(piece.text) and piece.number in self.station.scrollback.numbers:
            line = self.station.scrollback[piece.number]
            if not line.divider:
                log.pick_word(self.desk, line.text, piece.start + index_at(piece.text, x))

    def _inks(self, number: int) -> list[ink.Ink]:
        line, reader = self.station.scrollback[number], self.desk.reader
        inks = [_INKS[mark] for mark in line.marks]
        if not line.sent:
            mark_calls(line.text, inks, self.station)
        for match in reader.pattern.finditer(line.text) if reader.pattern else ():
            style = ink.FOUND if reader.found == (number, match.start()) else ink.SELECTED
            inks[match.start() : match.end()] = [style] * len(match[0])
        return inks

    def _row(self, piece: Piece, inks: list[ink.Ink], width: int) -> Row:
        line = self.station.scrollback[piece.number]
        clock = time.strftime("%H:%M ", time.gmtime(line.utc)) if piece.row == 0 else " " * 6
        start: Row = [(clock[: self._margin - 1], ink.FAINT)]
        if line.divider:
            title = [*start, (" ── ", ink.FAINT), (piece.text, ink.QUIET), (" ", ink.FAINT)]
            return fit(title, min(width - 1, cell_len(piece.text) + 8 + self._margin), _RULE)
        if piece.kind != "text":
            return [*start, (" " + piece.text, ink.NOTE if piece.kind == "note" else ink.QUIET)]
        cells = zip(piece.text, inks[piece.start :], strict=False)
        return [*start, _margin_sign(line, piece.start), *merged(cells)]


_RULE = ("─", ink.FAINT)


def _margin_sign(line: Line, start: int) -> tuple[str, ink.Ink]:
    mark = line.marks[start] if start < len(line.marks) else Mark.RECEIVED
    return _MARGINS[mark], _INKS[mark]
