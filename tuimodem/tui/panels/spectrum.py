"""The spectrum, on the waterfall's scale. What is being received stands out."""

from tuimodem.station import events
from tuimodem.tui.bands import Waveband
from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.axis import Axis
from tuimodem.tui.drawing.contrast import Contrast, pooled_db
from tuimodem.tui.drawing.plot import bars
from tuimodem.tui.drawing.rows import Row
from tuimodem.tui.panels.ruled import Ruled

AVERAGED_ROWS = 5
MARGIN_DB = -1.5  # the noise shows as grass along the bottom


class Spectrum(Ruled):
    PACED = (events.WaterfallRow,)

    def __init__(self, desk: Desk, name: str, band: Waveband) -> None:
        super().__init__(desk, name, band)
        self._contrast = Contrast()

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.spectrum_s

    def plot(self, axis: Axis, height: int) -> list[Row]:
        levels_db = pooled_db(self.band.rows.latest(AVERAGED_ROWS), axis)
        heights = self._contrast.heights(levels_db, MARGIN_DB)
        low_hz, _, high_hz = self.band.tuning()
        start, stop = max(axis.column(low_hz), 0), max(axis.column(high_hz) + 1, 0)
        rows = []
        for y, text in enumerate(bars(heights, height, self.desk.terminal.ascii_only)):
            style = ink.bar(y, height)
            rows.append(
                [(text[:start], style), (text[start:stop], ink.MARKER), (text[stop:], style)]
            )
        return rows
