"""Names over the waterfall, each pointing at its signal."""

from functools import partial

from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.axis import Axis
from tuimodem.tui.drawing.rows import Row, Span, merged
from tuimodem.tui.highlight import ALERTS, mode_ink
from tuimodem.tui.mirror import mode_label
from tuimodem.tui.panels.panel import Panel
from tuimodem.tui.panels.ruled import Ruled


class Labels(Ruled):
    PACED = (events.Band,)

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.band_s

    def click_at(self, x: int, y: int) -> None:
        Panel.click_at(self, x, y)

    def plot(self, axis: Axis, height: int) -> list[Row]:
        """Every signal gets a pointer; the strongest get the room for a name."""
        signals = [
            (column, signal)
            for signal in self.station[events.Band].signals
            if 0 <= (column := axis.column(signal.freq_hz)) < axis.width
        ]
        foot = height - 1
        cells: dict[tuple[int, int], Span] = {(x, foot): ("▾", _ink(s)) for x, s in signals}
        for column, signal in sorted(signals, key=lambda s: (not s[1].active, -s[1].snr_db)):
            name = signal.call or mode_label(signal.mode)
            style = ALERTS.get(signal.alert, _ink(signal))
            tune = partial(self.desk.audio.tune_signal, signal)
            self.target(column, foot, 1, tune)
            above = [(column - len(name) // 2, y) for y in reversed(range(foot))]
            for x, y in ((column + 1, foot), *above, (column - len(name), foot)):
                clear = {(n, y) for n in range(x - 1, x + len(name) + 1)} - {(column, foot)}
                if 0 <= x <= axis.width - len(name) and clear.isdisjoint(cells):
                    cells |= {(x + n, y): (character, style) for n, character in enumerate(name)}
                    self.target(x, y, len(name), tune)
                    break
        blank = (" ", ink.TEXT)
        return [merged(cells.get((x, y), blank) for x in range(axis.width)) for y in range(height)]


def _ink(signal: events.Signal) -> ink.Ink:
    return mode_ink(signal.mode) if signal.active else ink.DOUBTFUL
