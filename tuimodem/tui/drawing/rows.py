"""A row is a list of pieces of text, each with its ink. Text is never parsed as markup."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len, get_character_cell_size, set_cell_size

from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.ink import Ink

Span = tuple[str, Ink]
Row = list[Span]


def width_of(row: Iterable[Span]) -> int:
    return sum(cell_len(text) for text, _ in row)


def merged(cells: Iterable[Span]) -> Row:
    """Neighbours of one ink as one span: every change of ink costs bytes on the link."""
    return [("".join(t for t, _ in run), style) for style, run in groupby(cells, itemgetter(1))]


def fit(row: Iterable[Span], width: int, fill: Span = (" ", ink.TEXT)) -> Row:
    """`row` cut or filled to exactly `width` cells."""
    fitted: Row = []
    for text, style in row:
        if (size := cell_len(text)) >= width:
            return [*fitted, (set_cell_size(text, max(width, 0)), style)]
        fitted.append((text, style))
        width -= size
    return [*fitted, (fill[0] * width, fill[1])]


def spread(left: Row, right: Row, width: int, fill: Span = (" ", ink.TEXT)) -> Row:
    """`left` and `right` at their ends of a row. When they do not fit, `left` is cut."""
    return fit(fit(left, width - width_of(right), fill) + right, width)


def joined(items: Iterable[Row], gap: Span) -> Row:
    return [span for item in items if item for span in (gap, *item)][1:]


def key_list(words: Mapping[str, str]) -> Row:
    hints = ([(key, ink.KEY), (f" {word}", ink.QUIET)] for key, word in words.items() if key)
    return joined(hints, ("  ", ink.QUIET))


def most_wanted(items: Sequence[tuple[int, Row]], width: int, gap: int) -> list[Row]:
    """The items, in order, with those of the highest rank numbers emptied until the rest fit."""
    kept: list[Row] = [[] for _ in items]
    room = width + gap
    for index in sorted(range(len(items)), key=lambda index: items[index][0]):
        if (row := items[index][1]) and (size := width_of(row) + gap) <= room:
            kept[index] = row
            room -= size
    return kept


def index_at(text: str, column: int) -> int:
    """How many characters of `text` fit wholly before `column`."""
    if text.isascii():
        return max(0, min(column, len(text)))
    for index, character in enumerate(text):
        column -= get_character_cell_size(character)
        if column < 0:
            return index
    return len(text)


def tail(text: str, width: int) -> str:
    """As much of the end of `text` as fits."""
    return text[len(text) - index_at(text[::-1], width) :]


def wrap(text: str, width: int) -> list[tuple[int, int]]:
    """Where each row starts and stops. Rows break after a newline or a space, and lose nothing."""
    cuts: list[tuple[int, int]] = []
    start = 0
    while True:
        stop = start + max(1, index_at(text[start : start + 2 * width], width))
        if (newline := text.find("\n", start, stop + 1)) >= 0:
            stop = newline + 1
        elif stop >= len(text):
            return [*cuts, (start, len(text))]
        elif (space := text.rfind(" ", start, stop + 1)) > start:
            stop = space + 1
        cuts.append((start, stop))
        start = stop


def paragraph(text: str, width: int, style: Ink = ink.TEXT) -> list[Row]:
    return [[(text[start:stop].rstrip(), style)] for start, stop in wrap(text, width) if text]


def gauge(fraction: float, width: int, full: Ink, empty: Ink) -> Row:
    """A bar, as one span for each cell."""
    filled = round(width * min(1.0, max(0.0, fraction)))
    return [("■", full)] * filled + [("·", empty)] * (width - filled)
