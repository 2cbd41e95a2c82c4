"""The waterfall. Each line of cells holds two steps of time."""

from collections import deque

from tuimodem.station import events
from tuimodem.tui.bands import Waveband
from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.axis import Axis
from tuimodem.tui.drawing.contrast import Contrast, pooled_db
from tuimodem.tui.drawing.rows import Row, merged
from tuimodem.tui.panels.ruled import Ruled

# On a slow link the noise is kept under the first colour, since a flat floor costs no bytes.
SWEEP_MARGIN_DB = 2.5
SCROLL_MARGIN_DB = -0.5

_ASCII_SHADES = " ..::-=+**##%%@@"
_MONO_SHADES = "  ░░░░▒▒▒▒▓▓▓███"


class Waterfall(Ruled):
    PROMPT = (events.WaterfallRow,)

    def __init__(self, desk: Desk, name: str, band: Waveband) -> None:
        super().__init__(desk, name, band)
        self._shape: tuple[Axis, int] | None = None
        self._contrast = Contrast()
        self._steps = 0  # how many have been painted
        self._previous: list[int] = []
        self._lines: deque[Row] = deque()  # newest first

    def take_note(self, changed: set[type], now: float) -> None:
        if self.band.rows.count // self.desk.terminal.pace.rows_per_step == self._steps:
            changed = set()
        super().take_note(changed, now)

    def plot(self, axis: Axis, height: int) -> list[Row]:
        pace = self.desk.terminal.pace
        steps = self.band.rows.count // pace.rows_per_step
        if self._shape != (axis, height):
            self._shape, self._contrast, self._steps = (axis, height), Contrast(), 0
            self._previous, self._lines = [0] * axis.width, deque(maxlen=2 * height)
        for step in range(max(self._steps, steps - 2 * height - 1), steps):
            self._paint(step, axis)
        self._steps = steps
        dark = self._line([0] * axis.width, [0] * axis.width)
        if not pace.sweep:
            return (list(self._lines)[::2] + [dark] * height)[:height]
        rows, newest = [dark] * height, steps // 2 - 1
        for age, line in enumerate(list(self._lines)[:height]):
            rows[(newest - age) % height] = line
        if height > 1:
            rows[(newest + 1) % height] = [("-" * axis.width, ink.FAINT)]
        return rows

    def _paint(self, step: int, axis: Axis) -> None:
        pace = self.desk.terminal.pace
        rows = self.band.rows.between(step * pace.rows_per_step, (step + 1) * pace.rows_per_step)
        margin_db = SWEEP_MARGIN_DB if pace.sweep else SCROLL_MARGIN_DB
        heights = self._contrast.heights(pooled_db(rows, axis), margin_db)
        levels = [int(height * (ink.HEAT_LEVELS - 0.01)) for height in heights]
        if not pace.sweep:
            self._lines.appendleft(self._line(levels, self._previous))
        elif step % 2:
            self._lines.appendleft(self._line(self._previous, levels))
        self._previous = levels

    def _line(self, upper: list[int], lower: list[int]) -> Row:
        terminal = self.desk.terminal
        if terminal.colors and not terminal.ascii_only:
            return merged(map(ink.heat_cell, upper, lower))
        shades = _ASCII_SHADES if terminal.ascii_only else _MONO_SHADES
        return merged((shades[level], ink.heat(level)) for level in map(max, upper, lower))
