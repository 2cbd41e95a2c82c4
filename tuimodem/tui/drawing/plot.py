"""Dots, lines and bars in character cells."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

Point = tuple[float, float]  # from -1 to 1, with y upward

# A braille cell is two dots wide and four high; this is each dot's bit, by row and column.
_DOT_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
_UPPER_DOTS, _LOWER_DOTS = 0x1B, 0xE4


def _ascii_dots(bits: int) -> str:
    if bits.bit_count() > 4:
        return "#"
    return " '.:"[bool(bits & _UPPER_DOTS) + 2 * bool(bits & _LOWER_DOTS)]


_BRAILLE = " " + "".join(chr(0x2800 + bits) for bits in range(1, 256))
_ASCII = "".join(map(_ascii_dots, range(256)))


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self._cells = [bytearray(width) for _ in range(height)]
        self._half_x = (2 * width - 1) / 2
        self._half_y = (4 * height - 1) / 2

    def dots(self, points: Iterable[Point]) -> None:
        cells = self._cells
        for x, y in self._placed(points):
            cells[y >> 2][x >> 1] |= _DOT_BITS[y & 3][x & 1]

    def line(self, points: Iterable[Point]) -> None:
        cells = self._cells
        for (x0, y0), (x1, y1) in pairwise(self._placed(points)):
            steps = max(abs(x1 - x0), abs(y1 - y0), 1)
            for step in range(steps + 1):
                x = x0 + ((x1 - x0) * step + steps // 2) // steps
                y = y0 + ((y1 - y0) * step + steps // 2) // steps
                cells[y >> 2][x >> 1] |= _DOT_BITS[y & 3][x & 1]

    def text(self, ascii_only: bool) -> list[str]:
        glyphs = _ASCII if ascii_only else _BRAILLE
        return [cells.decode("latin-1").translate(glyphs) for cells in self._cells]

    def _placed(self, points: Iterable[Point]) -> list[tuple[int, int]]:
        return [
            (
                round((1 + (x if -1 < x < 1 else 1 if x > 0 else -1)) * self._half_x),
                round((1 - (y if -1 < y < 1 else 1 if y > 0 else -1)) * self._half_y),
            )
            for x, y in points
        ]


def across(values: Sequence[float]) -> list[Point]:
    """Values spread evenly from the left edge to the right."""
    step = 2 / max(len(values) - 1, 1)
    return [(index * step - 1, value) for index, value in enumerate(values)]


def bars(heights: Sequence[float], rows: int, ascii_only: bool) -> list[str]:
    """A column for each height from 0 to 1, top row first."""
    glyphs = " __..::|#" if ascii_only else " ▁▂▃▄▅▆▇█"
    eighths = [round(height * rows * 8) for height in heights]
    return [
        "".join(glyphs[0 if e <= base else 8 if e >= base + 8 else e - base] for e in eighths)
        for base in range(8 * (rows - 1), -1, -8)
    ]
