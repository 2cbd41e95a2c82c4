"""Names over the waterfall, each pointing at its signal."""

from functools import partial

from tuimodem.station import commands, events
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
        cells: dict[int, Span] = {column: ("▼", _ink(signal)) for column, signal in signals}
        for column, signal in sorted(signals, key=lambda s: (not s[1].active, -s[1].snr_db)):
            name = signal.call or mode_label(signal.mode)
            style = ALERTS.get(signal.alert, _ink(signal))
            tune = partial(self.desk.send, commands.TuneSignal(signal.signal))
            self.target(column, 0, 1, tune)
            for start in (column + 1, column - len(name)):
                clear = set(range(start - 1, start + len(name) + 1)) - {column}
                if 0 <= start <= axis.width - len(name) and clear.isdisjoint(cells):
                    cells |= {start + n: (character, style) for n, character in enumerate(name)}
                    self.target(start, 0, len(name), tune)
                    break
        return [merged(cells.get(column, (" ", ink.TEXT)) for column in range(axis.width))]


def _ink(signal: events.Signal) -> ink.Ink:
    return mode_ink(signal.mode) if signal.active else ink.DOUBTFUL
