"""The pictures in the scopes. Values lie from -1 to 1."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.ink import Ink
from tuimodem.tui.drawing.plot import Canvas, across, bars
from tuimodem.tui.drawing.rows import Row, merged

SPOKES = 16
MAX_SYMBOLS = 128  # more points than this are a curve; fewer are symbols, each with its spoke


def vector(values: Sequence[float], height: int, style: Ink, ascii_only: bool) -> list[Row]:
    """`values` are x, y, x, y and so on. The picture is square, with a ring where it has room."""
    canvas = Canvas(2 * height, height)
    points = list(zip(values[::2], values[1::2], strict=False))
    canvas.dots(points)
    for point in points[-SPOKES:] if len(points) <= MAX_SYMBOLS else ():
        canvas.line(((0, 0), point))
    return [
        merged(
            (ring, ink.FAINT) if dots == " " else (dots, style)
            for dots, ring in zip(*texts, strict=True)
        )
        for texts in zip(canvas.text(ascii_only), _ring(height, ascii_only), strict=True)
    ]


@lru_cache(4)
def _ring(height: int, ascii_only: bool) -> list[str]:
    canvas, count = Canvas(2 * height, height), 0 if ascii_only else 6 * height
    angles = (2 * math.pi * n / count for n in range(count))
    canvas.dots((math.cos(angle), math.sin(angle)) for angle in angles)
    return canvas.text(ascii_only)


def sweeps(
    curves: Sequence[Sequence[float]], width: int, height: int, style: Ink, ascii_only: bool
) -> list[Row]:
    canvas = Canvas(width, height)
    for curve in curves:
        canvas.line(across(curve))
    return [[(text, style)] for text in canvas.text(ascii_only)]


def histogram(values: Sequence[float], width: int, height: int, ascii_only: bool) -> list[Row]:
    """A bar in every other column."""
    count = (width + 1) // 2
    edges = [n * len(values) // count for n in range(count + 1)]
    heights = [
        max(values[start : max(stop, start + 1)], default=0) for start, stop in pairwise(edges)
    ]
    rows = bars(heights, height, ascii_only)
    return [[(" ".join(text), ink.bar(y, height))] for y, text in enumerate(rows)]
