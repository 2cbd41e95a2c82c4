"""The scopes: vector, eye diagram, sync histogram, demodulator trace and input."""

from collections.abc import Sequence
from itertools import pairwise

from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.plot import Canvas, across, bars
from tuimodem.tui.drawing.rows import Row, merged
from tuimodem.tui.layout import SCOPES
from tuimodem.tui.panels.panel import Framed
from tuimodem.tui.panels.status import details

FULL_SCALE = 112  # a point of 100 is 1, and noise carries some a little further


def _values(points: bytes) -> list[float]:
    return [point / FULL_SCALE for point in memoryview(points).cast("b")]


class Scope(Framed):
    """Shows the scope that it is named after. Under any other name, it shows them in turn."""

    PACED = (events.Scopes,)

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.scopes_s

    @property
    def kind(self) -> str:
        return self.id if self.id and self.id in SCOPES else SCOPES[self.desk.scope]

    def heading(self) -> Row:
        return self.titled(self.kind.capitalize())

    def remark(self) -> Row:
        scopes = self.station[events.Scopes]
        if self.kind == "input":
            if scopes.clipping:
                return [("clipping", ink.ERROR)]
            return [(f"{scopes.level_dbfs:.0f} dBFS", ink.QUIET)]
        return [("lock", ink.GOOD)] * (self.kind == "vector" and scopes.locked)

    def caption(self) -> Row:
        if self.id in SCOPES:
            return []
        following = SCOPES[(self.desk.scope + 1) % len(SCOPES)]
        return [(self.desk.key_label("next_scope"), ink.KEY), (f" {following}", ink.QUIET)]

    def click_at(self, x: int, y: int) -> None:
        if self.id not in SCOPES:
            self.desk.run("next_scope")

    def inside(self, width: int, height: int) -> list[Row]:
        scopes = self.station[events.Scopes]
        if self.kind == "vector":
            return self._vector(scopes, width, height)
        if self.kind == "sync":
            return self._sync(scopes, width, height)
        sweeps = {"eye": scopes.eye, "trace": [scopes.trace], "input": [scopes.input]}[self.kind]
        canvas = Canvas(width, height)
        for sweep in sweeps[-2 * height :]:  # more would fill a small eye
            canvas.line(
                across(_values(sweep)[-4 * width :] if len(sweeps) == 1 else _values(sweep))
            )
        style = self._trace_ink(scopes)
        return [[(text, style)] for text in canvas.text(self.desk.terminal.ascii_only)]

    def _trace_ink(self, scopes: events.Scopes) -> ink.Ink:
        if self.kind == "input":
            return ink.ERROR if scopes.clipping else ink.FAMILIES[0]
        return ink.TRACE if scopes.locked else ink.OLD_TRACE

    def _vector(self, scopes: events.Scopes, width: int, height: int) -> list[Row]:
        side = min(width, 2 * height + 1)
        values = _values(scopes.vector)
        canvas = Canvas(side, height)
        canvas.dots(zip(values[::2], values[1::2], strict=False))
        style = self._trace_ink(scopes)
        rows = [
            merged(
                (dots, style) if dots != " " else (_graticule(x, y, side, height), ink.FAINT)
                for x, dots in enumerate(text)
            )
            for y, text in enumerate(canvas.text(self.desk.terminal.ascii_only))
        ]
        if width - side < 14:
            return [[(" " * ((width - side) // 2), ink.FAINT), *row] for row in rows]
        notes: Sequence[str] = [f"quality {scopes.quality:.0f}", *details(scopes)] + [""] * height
        return [
            [("  ", ink.FAINT), *row, (f"   {note}", ink.QUIET)]
            for row, note in zip(rows, notes, strict=False)
        ]

    def _sync(self, scopes: events.Scopes, width: int, height: int) -> list[Row]:
        if not (values := _values(scopes.sync)):
            return []
        edges = [x * len(values) // width for x in range(width + 1)]
        heights = [max(values[a : max(b, a + 1)]) for a, b in pairwise(edges)]
        rows = bars(heights, height, self.desk.terminal.ascii_only)
        return [
            [(text, ink.heat(4 + 5 * (height - 1 - y) // height))] for y, text in enumerate(rows)
        ]


def _graticule(x: int, y: int, width: int, height: int) -> str:
    return "·" if x == width // 2 or (y == height // 2 and x % 2 == width // 2 % 2) else " "
