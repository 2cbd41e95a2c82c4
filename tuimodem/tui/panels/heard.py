"""The heard list: who, where, when and how strong."""

import time
from collections.abc import Sequence

from tuimodem.station import events
from tuimodem.tui.actions import log
from tuimodem.tui.bands import khz
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row
from tuimodem.tui.highlight import mode_ink
from tuimodem.tui.mirror import mode_label
from tuimodem.tui.panels.listing import Listing


class HeardPane(Listing[events.Heard]):
    EMPTY = "A call is listed once it has been copied beyond doubt."
    HINTS = (("↑↓", "choose"), ("Enter", "pick call"), ("band_view", "back"))

    def heading(self) -> Row:
        return self.titled("Heard")

    def remark(self) -> Row:
        count = len(self.station[events.Band].heard)
        return [(f"{count} call{'s' * (count != 1)}", ink.QUIET)] * bool(count)

    def items(self, room: int) -> Sequence[events.Heard]:
        return self.station[events.Band].heard

    def identity(self, item: events.Heard) -> object:
        return item.call, item.mode

    def choose(self, item: events.Heard) -> None:
        log.set_field(self.desk, log.CALL, item.call)

    def describe(self, item: events.Heard, width: int, rows: int) -> list[Row]:
        where = f"{item.freq_hz:4.0f} Hz" if item.rf_hz is None else khz(item.rf_hz)
        return [
            [
                (time.strftime(" %H:%M ", time.gmtime(item.utc)), ink.QUIET),
                (f"{item.call:9} ", ink.CALL),
                (f"{where} ", ink.TEXT),
                (f"{mode_label(item.mode):8} ", mode_ink(item.mode)),
                (f"{item.snr_db:+z3.0f} dB", ink.TEXT),
                (f"  ×{item.count}" if width > 50 else "", ink.QUIET),
            ]
        ]
