"""The top row: how the receiver is set, what it hears, and whether we are on the air."""

import time

from tuimodem.station import events
from tuimodem.tui.bands import khz
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, gauge, joined, most_wanted, spread, width_of
from tuimodem.tui.mirror import mode_label
from tuimodem.tui.panels.panel import Panel

CLIP_HOLD_S = 2.0
LEVEL_RANGE_DB = 60

_STATES = {
    "receiving": (" RX ", ink.GREEN_BADGE),
    "waiting": (" WAIT ", ink.YELLOW_BADGE),
    "sending": (" TX ", ink.RED_BADGE),
    "finishing": (" TX>RX ", ink.RED_BADGE),
    "tuning": (" TUNE ", ink.RED_BADGE),
}
_DETAILS = {"imd_db": "IMD {:.0f}", "clock_ppm": "{:+.0f} ppm", "baud": "{:.4g} Bd"}
_SWITCHES = {"afc": "AFC", "reverse": "REV"}


def details(scopes: events.Scopes) -> list[str]:
    """What only this mode measures."""
    return [
        _DETAILS.get(name, "{:.0f} {}").format(value, name.replace("_", " "))
        for name, value in scopes.details.items()
    ]


class StatusBar(Panel):
    PACED = (events.Scopes,)

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.meters_s

    def setting(self) -> object:
        return (
            self.station.ready,
            self._tuning(),
            self._state(),
            self.station[events.Status].squelch,
        )

    def draw(self, width: int, height: int) -> list[Row]:
        gap = (" " if width < 100 else "  ", ink.BAR)
        if not self.station.ready:
            return [spread([(" tuimodem", ink.BAR_STRONG)], [], width, (" ", ink.BAR))]
        left = [*self._tuning(), *self._readings(5 if width < 100 else 10)]
        items = most_wanted([*left, *self._state()], width - 2, len(gap[0]))
        start, end = joined(items[: len(left)], gap), joined(items[len(left) :], gap)
        if not self.station[events.Status].simulated and width_of(start + end) < width - 1:
            start.insert(0, (" ", ink.BAR))
        return [spread(start, end, width, (" ", ink.BAR))]

    def _tuning(self) -> list[tuple[int, Row]]:
        status = self.station[events.Status]
        dial = [] if status.dial_hz is None else [(khz(status.dial_hz), ink.BAR_STRONG)]
        mode = [("auto ", ink.BAR_QUIET)] * status.auto + [(mode_label(status.mode), ink.BAR_KEY)]
        switches = [label for name, label in _SWITCHES.items() if status.options.get(name)]
        return [
            (0, [(" SIMULATED ", ink.YELLOW_BADGE)] * status.simulated),
            (6, [(status.call, ink.BAR_STRONG)] * bool(status.call)),
            (4, dial and [*dial, (f" {status.sideband}".rstrip(), ink.BAR_QUIET)]),
            (1, mode),
            (1, [(f"{status.freq_hz:.0f}", ink.BAR_STRONG), (" Hz", ink.BAR_QUIET)]),
            (4, [(" ".join(switches), ink.BAR_GOOD)] * bool(switches)),
        ]

    def _readings(self, gauge_width: int) -> list[tuple[int, Row]]:
        scopes = self.station[events.Scopes]
        snr = " --" if scopes.snr_db is None else f"{scopes.snr_db:+z3.0f}"
        level = gauge(1 + scopes.level_dbfs / LEVEL_RANGE_DB, 6, ink.BAR_GOOD, ink.BAR_QUIET)
        return [
            (3, [("S/N ", ink.BAR_QUIET), (snr, ink.BAR_STRONG if scopes.locked else ink.BAR)]),
            (2, [("SQL ", ink.BAR_QUIET), *self._squelch_bar(gauge_width)]),
            (8, [("IN ", ink.BAR_QUIET), *level]),
            *[(9, [(text, ink.BAR)]) for text in details(scopes)],
        ]

    def _squelch_bar(self, width: int) -> Row:
        """The signal's quality, with a post where the squelch opens."""
        quality, squelch = self.station[events.Scopes].quality, self.station[events.Status].squelch
        style = ink.BAR_GOOD if quality >= squelch else ink.BAR_WARNING
        cells = gauge(quality / 100, width, style, ink.BAR_QUIET)
        cells.insert(round(width * squelch / 100), ("│", ink.BAR_STRONG))
        return cells

    def _state(self) -> list[tuple[int, Row]]:
        status, transmit = self.station[events.Status], self.station[events.Transmit]
        clipping = time.monotonic() - self.station.clipped_at < CLIP_HOLD_S
        lost = status.lost_samples
        return [
            (10, [(status.source, ink.BAR_QUIET)] * (not status.simulated)),
            (2, [(f"{lost:,} lost", ink.BAR_WARNING)] * bool(lost)),
            (0, [(" CLIP ", ink.RED_BADGE)] * clipping),
            (0, [(" NO INPUT ", ink.RED_BADGE)] * bool(status.fault)),
            (1, [(" ● REC ", ink.PINK_BADGE)] * status.recording),
            (1, [(" WATCHING ", ink.BLUE_BADGE)] * self.desk.link.watching),
            (5, [(time.strftime("%H:%MZ", time.gmtime()), ink.BAR)]),
            (0, [_STATES[transmit.state]]),
        ]
