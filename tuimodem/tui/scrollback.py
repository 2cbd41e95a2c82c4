"""The receive pane's text, with how each character came."""

from collections import deque
from dataclasses import dataclass, field
from enum import IntEnum

from tuimodem.station.events import Text

MAX_LINES = 5000
MAX_CHARACTERS = 250_000
LONG_LINE = 1000  # a line with no end is broken at a space after this many characters
DOUBT = 0.8  # characters less likely than this to be right are dimmed


class Mark(IntEnum):
    RECEIVED = 0
    DOUBTFUL = 1
    REWOUND = 2
    REWOUND_DOUBTFUL = 3
    SENT = 4


@dataclass(slots=True)
class Line:
    utc: float
    text: str = ""
    marks: bytearray = field(default_factory=bytearray)  # a `Mark` for each character
    divider: bool = False
    frame: bytes | None = None
    note: str = ""

    @property
    def sent(self) -> bool:
        return bool(self.marks) and self.marks[0] == Mark.SENT


class Scrollback:
    """Lines keep their numbers as old ones are dropped, so a reader's place stays put."""

    def __init__(self) -> None:
        self.first = 0
        self._lines: deque[Line] = deque()
        self._characters = 0
        self._open = False  # the last line has not ended

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + len(self._lines))

    def __getitem__(self, number: int) -> Line:
        return self._lines[number - self.first]

    def clear(self) -> None:
        self.first += len(self._lines)
        self._lines.clear()
        self._characters = 0
        self._open = False

    def add(self, event: Text) -> None:
        mark = _mark(event)
        if event.kind == "divider" or event.frame is not None:
            self._add_whole(event, mark)
        else:
            for character in event.text:
                self._add_character(character, mark, event.utc)
        while len(self._lines) > MAX_LINES or self._characters > MAX_CHARACTERS:
            self._characters -= len(self._lines.popleft().text)
            self.first += 1

    def _add_whole(self, event: Text, mark: Mark) -> None:
        text, divider = event.text.strip("\n"), event.kind == "divider"
        if divider and self._lines and self._lines[-1].divider:  # nothing was heard there
            self._characters -= len(self._lines.pop().text)
        note = " ".join(filter(None, (event.note, "(repaired)" * event.repaired)))
        marks = bytearray([mark]) * len(text)
        self._lines.append(Line(event.utc, text, marks, divider, event.frame, note))
        self._characters += len(text)
        self._open = False

    def _add_character(self, character: str, mark: Mark, utc: float) -> None:
        if self._open and self._lines[-1].text and self._lines[-1].sent != (mark == Mark.SENT):
            if character == " ":  # CW's last word gap is known only after our over has begun
                return
            self._open = False
        if character == "\b":
            self._erase()
        elif character == "\n":
            # Senders pad their overs with line feeds, and the pane may be five rows high.
            self._open = False
        else:
            if not self._open:
                self._lines.append(Line(utc))
            line = self._lines[-1]
            line.text += character
            line.marks.append(mark)
            self._characters += 1
            self._open = len(line.text) < (LONG_LINE if character == " " else 2 * LONG_LINE)

    def _erase(self) -> None:
        if self._open and (line := self._lines[-1]).text:
            line.text = line.text[:-1]
            line.marks.pop()
            self._characters -= 1


def _mark(event: Text) -> Mark:
    if event.kind == "sent":
        return Mark.SENT
    if event.kind == "rewound":
        return Mark.REWOUND_DOUBTFUL if event.confidence < DOUBT else Mark.REWOUND
    return Mark.DOUBTFUL if event.confidence < DOUBT else Mark.RECEIVED
