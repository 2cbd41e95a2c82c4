"""The base of the panels that have frequency across them."""

from tuimodem.tui.bands import Waveband
from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing.axis import Axis
from tuimodem.tui.drawing.rows import Row
from tuimodem.tui.panels.panel import Panel


class Ruled(Panel):
    """A click tunes and the wheel zooms. Neither takes the focus from someone who is typing."""

    def __init__(self, desk: Desk, name: str, band: Waveband) -> None:
        super().__init__(desk, name)
        self.band = band
        self._axis: Axis | None = None

    def plot(self, axis: Axis, height: int) -> list[Row]:
        raise NotImplementedError

    def setting(self) -> object:
        return (self.band.axis(self.place.width),)

    def draw(self, width: int, height: int) -> list[Row]:
        self._axis = self.band.axis(width)
        return self.plot(self._axis, height) if self._axis else []

    def click_at(self, x: int, y: int) -> None:
        if self._axis:
            self.band.point_at(self._axis.freq_hz(x), self._axis.cell_hz)

    def wheel(self, direction: int) -> None:
        self.band.zoom_by(0.5**direction)
