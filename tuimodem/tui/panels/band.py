"""The band pane: a line for each signal that the monitor follows."""

import re
from collections.abc import Sequence

from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, index_at, joined, key_list, merged, tail, width_of
from tuimodem.tui.highlight import ALERTS, mark_calls, mode_ink
from tuimodem.tui.mirror import mode_label
from tuimodem.tui.panels.listing import Listing

TEXT_LENGTH = 160  # of `Signal.text`
NARROW = 44  # below this width the columns are squeezed

_CQ = re.compile(r"\b(?:CQ|QRZ)\b", re.IGNORECASE)


class BandPane(Listing[events.Signal]):
    EMPTY = "Listening for signals…"
    HINTS = (("↑↓", "choose"), ("Enter", "tune"), ("band_view", "band view"))

    def setting(self) -> object:
        tuned = [
            s.signal for s in self.station[events.Band].signals if self.desk.audio.is_tuned_to(s)
        ]
        return super().setting(), tuned, self.desk.focus

    def heading(self) -> Row:
        return self.titled("Band")

    def remark(self) -> Row:
        active = sum(signal.active for signal in self.station[events.Band].signals)
        return [(f"{active} on the air", ink.QUIET)] * bool(active)

    def caption(self) -> Row:
        keys = " ".join(map(self.desk.key_label, ("seek_down", "seek_up")))
        hint = key_list({keys: "seek"}) if self.desk.focus in ("transmit", "scale") else []
        return joined((hint, super().caption()), ("  ", ink.QUIET))

    def items(self, room: int) -> Sequence[events.Signal]:
        """Unless one is choosing, those that are silent make way when not all fit."""
        signals = self.station[events.Band].signals
        if len(signals) <= room or self.in_focus:
            return signals
        ranked = sorted(
            signals, key=lambda signal: (not self.desk.audio.is_tuned_to(signal), not signal.active)
        )
        return sorted(ranked[:room], key=signals.index) + ranked[room:]

    def identity(self, item: events.Signal) -> object:
        return item.signal

    def choose(self, item: events.Signal) -> None:
        self.desk.audio.tune_signal(item)

    def describe(self, item: events.Signal, width: int, rows: int) -> list[Row]:
        head = self._columns(item, narrow=width < NARROW)
        room = max(width - width_of(head), 1)
        inks = [ink.TEXT if item.active else ink.DOUBTFUL] * len(item.text)
        mark_calls(item.text, inks, self.station)
        for match in _CQ.finditer(item.text) if item.active else ():
            inks[match.start() : match.end()] = [ink.GOOD] * len(match[0])
        # The text slides to the left like a ticker; in the band view, through several rows.
        rows = min(rows, TEXT_LENGTH // room + 1) if self.desk.view == "band" else 1
        count = max(min(rows, len(item.text) // room), 1)
        start, shown = len(item.text) - len(tail(item.text, count * room)), []
        for y in range(rows):
            stop = start + index_at(item.text[start:], room)
            cells = zip(item.text[start:stop], inks[start:stop], strict=True)
            shown.append((fit([], width_of(head)) if y else head) + merged(cells))
            start = stop
        return shown

    def _columns(self, signal: events.Signal, narrow: bool) -> Row:
        signals = self.station[events.Band].signals
        digits = max(len(f"{other.freq_hz:.0f}") for other in signals)
        mode_width = 6 if narrow else max(6, *(len(mode_label(other.mode)) for other in signals))
        call_width = 6 if narrow else max(6, *(len(other.call) for other in signals))
        call = ALERTS.get(signal.alert, ink.CALL if signal.active else ink.QUIET)
        gap = (" " if narrow else "  ", ink.TEXT)
        return [
            ("▶" if self.desk.audio.is_tuned_to(signal) else " ", ink.MARKER),
            (f"{signal.freq_hz:{digits}.0f} ", ink.STRONG if signal.active else ink.QUIET),
            *fit([(mode_label(signal.mode), mode_ink(signal.mode))], mode_width),
            (f"{signal.snr_db:+z{3 if narrow else 4}.0f}", ink.QUIET),
            gap,
            *fit([(signal.call or signal.alert.upper(), call)], call_width),
            gap,
        ]
