"""The box in which the open dialog is shown, over panels that go on moving."""

from textual.geometry import NULL_REGION, Region

from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, key_list
from tuimodem.tui.panels.panel import Framed


class Popup(Framed):
    DEFAULT_CSS = "Popup { layer: dialog; }"

    @property
    def in_focus(self) -> bool:
        return True

    def wanted(self, area: Region) -> Region:
        if (dialog := self.desk.dialog) is None:
            return NULL_REGION
        # A margin of two or three cells would show only slivers of the panels behind.
        width = dialog.width + 4 if dialog.width + 12 <= area.width else area.width
        height = min(dialog.height(width - 4) + 2, area.height)
        y = area.height - height if dialog.AT_FOOT else (area.height - height) // 3
        return Region(area.x + (area.width - width) // 2, area.y + y, width, height)

    def heading(self) -> Row:
        return self.titled(self.desk.dialog.title) if self.desk.dialog else []

    def caption(self) -> Row:
        hints = self.desk.dialog.hints() if self.desk.dialog else {}
        return key_list({self.desk.terminal.spell(key): word for key, word in hints.items()})

    def inside(self, width: int, height: int) -> list[Row]:
        rows = self.desk.dialog.draw(max(width - 2, 1), height) if self.desk.dialog else []
        return [[(" ", ink.TEXT), *row] for row in rows]

    def click_at(self, x: int, y: int) -> None:
        if self.desk.dialog:
            self.desk.dialog.click(y - self.INSIDE.y)

    def wheel(self, direction: int) -> None:
        if self.desk.dialog:
            self.desk.dialog.move(direction)
