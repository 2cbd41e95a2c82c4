"""The band pane: a line for each signal that the monitor follows."""

import re
from collections.abc import Sequence

from tuimodem.station import commands, events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, index_at, merged, width_of
from tuimodem.tui.highlight import ALERTS, mark_calls, mode_ink
from tuimodem.tui.mirror import mode_label
from tuimodem.tui.panels.listing import Listing

NARROW = 44  # below this width the columns are squeezed
MIN_TUNED_HZ = 15

_CQ = re.compile(r"\b(?:CQ|QRZ)\b", re.IGNORECASE)


class BandPane(Listing[events.Signal]):
    EMPTY = "Listening for signals…"
    HINTS = (("↑↓", "choose"), ("Enter", "tune"), ("band_view", "full screen"))

    def setting(self) -> object:
        tuned = [s.signal for s in self.station[events.Band].signals if self._tuned(s)]
        return super().setting(), tuned

    def heading(self) -> Row:
        return self.titled("Band")

    def remark(self) -> Row:
        active = sum(signal.active for signal in self.station[events.Band].signals)
        return [(f"{active} on the air", ink.QUIET)] * bool(active)

    def items(self, room: int) -> Sequence[events.Signal]:
        """Unless one is choosing, those that are silent make way when not all fit."""
        signals = self.station[events.Band].signals
        if len(signals) <= room or self.in_focus:
            return signals
        ranked = sorted(signals, key=lambda signal: (not self._tuned(signal), not signal.active))
        return sorted(ranked[:room], key=signals.index) + ranked[room:]

    def identity(self, item: events.Signal) -> object:
        return item.signal

    def choose(self, item: events.Signal) -> None:
        self.desk.send(commands.TuneSignal(item.signal))

    def describe(self, item: events.Signal, width: int, rows: int) -> list[Row]:
        head = self._columns(item, narrow=width < NARROW)
        room = max(width - width_of(head), 1)
        inks = [ink.TEXT if item.active else ink.DOUBTFUL] * len(item.text)
        mark_calls(item.text, inks, self.station)
        for match in _CQ.finditer(item.text) if item.active else ():
            inks[match.start() : match.end()] = [ink.GOOD] * len(match[0])
        cells = list(zip(item.text, inks, strict=True))
        # The text slides to the left, like a ticker, through as many rows as can be spared.
        pieces: list[Row] = []
        while cells and len(pieces) < (rows if self.desk.view == "band" else 1):
            count = max(index_at(item.text[: len(cells)][::-1], room), 1)
            pieces.insert(0, merged(cells[-count:]))
            del cells[-count:]
        indent: Row = [(" " * width_of(head), ink.TEXT)]
        return [(indent if n else head) + piece for n, piece in enumerate(pieces or [[]])]

    def _tuned(self, signal: events.Signal) -> bool:
        away_hz = abs(signal.freq_hz - self.station[events.Status].freq_hz)
        return away_hz < max(signal.bandwidth_hz / 2, MIN_TUNED_HZ)

    def _columns(self, signal: events.Signal, narrow: bool) -> Row:
        signals = self.station[events.Band].signals
        digits = max(len(f"{other.freq_hz:.0f}") for other in signals)
        mode_width = 6 if narrow else max(6, *(len(mode_label(other.mode)) for other in signals))
        call_width = 6 if narrow else max(6, *(len(other.call) for other in signals))
        call = ALERTS.get(signal.alert, ink.CALL if signal.active else ink.QUIET)
        gap = (" " if narrow else "  ", ink.TEXT)
        return [
            ("▶" if self._tuned(signal) else " ", ink.MARKER),
            (f"{signal.freq_hz:{digits}.0f} ", ink.STRONG if signal.active else ink.QUIET),
            *fit([(mode_label(signal.mode), mode_ink(signal.mode))], mode_width),
            (f"{round(signal.snr_db):+{3 if narrow else 4}d}", ink.QUIET),
            gap,
            *fit([(signal.call or signal.alert.upper(), call)], call_width),
            gap,
        ]
