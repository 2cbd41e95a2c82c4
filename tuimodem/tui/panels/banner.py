"""Messages, over the foot of the waterfall: a fault for as long as it lasts, the rest briefly."""

import time

from textual.geometry import NULL_REGION, Region

from tuimodem.station import events
from tuimodem.tui.desk import Message
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, paragraph
from tuimodem.tui.panels.panel import Clock, Panel

BRIEF_S = {"info": 3.0, "warning": 6.0, "error": 8.0}
READING_S = 0.03  # more for each character
MAX_ROWS = 5

_INKS = {"info": ink.BLUE_BADGE, "warning": ink.YELLOW_BADGE, "error": ink.RED_BADGE}


def _read_by_now(message: Message) -> bool:
    return time.time() - message.utc > BRIEF_S[message.level] + READING_S * len(message.text)


class Banner(Panel):
    DEFAULT_CSS = "Banner { layer: banner; }"
    PACED = (Clock,)

    def wanted(self, area: Region) -> Region:
        rows = min(len(self.draw(area.width, MAX_ROWS)), area.height)
        return Region(area.x, area.bottom - rows, area.width, rows) if rows else NULL_REGION

    def click_at(self, x: int, y: int) -> None:
        self.desk.fresh_message = None

    def draw(self, width: int, height: int) -> list[Row]:
        return [
            fit([(" ", style), *row], width, (" ", style))
            for text, style in self._messages()
            for row in paragraph(text, width - 2, style)
        ][:height]

    def _messages(self) -> list[tuple[str, ink.Ink]]:
        status, fresh = self.station[events.Status], self.desk.fresh_message
        messages = []
        if not self.station.ready:
            messages.append(("Starting the station…", ink.BLUE_BADGE))
        if fresh and fresh.text != status.fault and not _read_by_now(fresh):
            messages.append((fresh.text, _INKS[fresh.level]))
        if status.fault:
            messages.append((status.fault, ink.RED_BADGE))
        if family := status.compiling:
            text = f"Compiling {family.upper()}… Only the first time after installing takes long."
            messages.append((text, ink.BLUE_BADGE))
        return messages
