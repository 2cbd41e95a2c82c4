"""The scopes: vector, eye diagram, sync histogram, demodulator trace and input."""

from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing import scopes as pictures
from tuimodem.tui.drawing.rows import Row
from tuimodem.tui.layout import SCOPES
from tuimodem.tui.panels.panel import Framed
from tuimodem.tui.panels.status import details

FULL_SCALE = 112  # a point of 100 is 1, and noise carries some a little further
NOTES_WIDTH = 14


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

    def setting(self) -> object:
        return self.kind, self.caption()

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
        return self.key_hints(next_scope=following)

    def click_at(self, x: int, y: int) -> None:
        if self.id not in SCOPES:
            self.desk.run("next_scope")

    def inside(self, width: int, height: int) -> list[Row]:
        scopes, ascii_only = self.station[events.Scopes], self.desk.terminal.ascii_only
        style = ink.TRACE if scopes.locked else ink.OLD_TRACE
        match self.kind:
            case "vector":
                return self._vector(scopes, width, height, style)
            case "sync":
                return pictures.histogram(_values(scopes.sync), width, height, ascii_only)
            case "eye":
                curves = scopes.eye[-2 * height :]  # more would fill a small eye
            case "trace":
                curves = [scopes.trace[-4 * width :]]
            case _:
                curves = [scopes.input[-width:]]
                style = ink.ERROR if scopes.clipping else ink.INPUT
        return pictures.sweeps([*map(_values, curves)], width, height, style, ascii_only)

    def _vector(self, scopes: events.Scopes, width: int, height: int, style: ink.Ink) -> list[Row]:
        """In a wide panel, the mode's own readings stand beside it."""
        height = max(min(height, width // 2), 1)
        spare = width - 2 * height
        rows = pictures.vector(_values(scopes.vector), height, style, self.desk.terminal.ascii_only)
        if spare < NOTES_WIDTH:
            return [[(" " * (spare // 2), ink.FAINT), *row] for row in rows]
        notes = [f"quality {scopes.quality:.0f}", *details(scopes)] + [""] * height
        return [
            [("  ", ink.FAINT), *row, (f"   {note}", ink.QUIET)]
            for row, note in zip(rows, notes, strict=False)
        ]
