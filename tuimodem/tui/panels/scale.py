"""The frequency scale, with the tuning marker. It holds the focus for its waterfall."""

from typing import ClassVar

from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.axis import Axis
from tuimodem.tui.drawing.rows import Row, Span, merged
from tuimodem.tui.panels.panel import Hints
from tuimodem.tui.panels.ruled import Ruled


class Scale(Ruled):
    HINTS: ClassVar[Hints] = (
        ("←→", "tune"),
        ("zoom_in", "zoom"),
        ("mode", "mode"),
        ("frequency", "frequency"),
        ("next_view", "view"),
        ("next_scope", "scope"),
    )

    def setting(self) -> object:
        locked_hz = self.station[events.Transmit].locked_hz
        return (
            super().setting(),
            self.band.tuning(),
            self.band.viewport.zoom,
            self.in_focus,
            locked_hz,
        )

    def plot(self, axis: Axis, height: int) -> list[Row]:
        line, figures = (ink.FOCUS, ink.FOCUS) if self.in_focus else (ink.BORDER, ink.QUIET)
        cells: list[Span] = [("─", line)] * axis.width
        marks = self._marks(axis)

        def write(column: int, text: str) -> None:
            """Half a number would mislead, so one that the marker touches is left out."""
            span = range(column, column + len(text))
            if span.stop <= axis.width and marks.keys().isdisjoint(span):
                cells[span.start : span.stop] = [(character, figures) for character in text]

        for freq_hz in axis.ticks(len(self.band.label(round(axis.high_hz, -2))) + 6):
            if 0 <= (column := axis.column(freq_hz)) < axis.width:
                cells[column] = ("┬", line)
                write(column + 1, self.band.label(freq_hz))
        if (zoom := self.band.viewport.zoom) > 1:
            badge = f" ×{zoom:g} "[-axis.width :]
            cells[-len(badge) :] = [(character, ink.BLUE_BADGE) for character in badge]
        return [merged(marks.get(column, cell) for column, cell in enumerate(cells))]

    def _marks(self, axis: Axis) -> dict[int, Span]:
        low, tuned, high = map(axis.column, self.band.tuning())
        low, high = max(min(low, tuned) - 1, -1), min(max(high, tuned) + 1, axis.width)
        marks: dict[int, Span] = dict.fromkeys(range(low, high), ("━", ink.MARKER))
        marks |= {low: ("[", ink.MARKER), high: ("]", ink.MARKER), tuned: ("▼", ink.MARKER)}
        locked_hz = self.station[events.Transmit].locked_hz
        if locked_hz is not None and self.band is self.desk.audio:
            marks[axis.column(locked_hz)] = ("T", ink.YELLOW_BADGE)
        return marks


class RadioScale(Scale):
    HINTS = (
        ("←→", "dial"),
        ("dial", "type"),
        ("usual_frequencies", "list"),
        ("demodulator", "demod"),
        ("scan", "scan"),
        ("zoom_in", "zoom"),
        ("passband", "passband"),
        ("gain", "gain"),
        ("next_view", "view"),
    )
