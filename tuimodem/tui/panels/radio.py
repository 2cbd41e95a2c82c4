"""An SDR's row: dial, demodulator, passband, gain and S-meter."""

from functools import partial

from msgspec.structs import replace

from tuimodem.station import events
from tuimodem.tui.actions.radio import OPEN_SQUELCH_DBFS
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, gauge, most_wanted, width_of
from tuimodem.tui.panels.panel import Panel

METER_RANGE_DB = 110  # down from full scale; a dongle is not calibrated in S units


class RadioBar(Panel):
    PACED = (events.RadioState,)

    @property
    def period_s(self) -> float:
        return self.desk.terminal.pace.meters_s

    def setting(self) -> object:
        return replace(self.station[events.RadioState], signal_dbfs=0.0)

    def draw(self, width: int, height: int) -> list[Row]:
        radio = self.station[events.RadioState]
        low_hz, high_hz = radio.passband_hz
        gain = "auto" if radio.gain_db is None or radio.gain_db < 0 else f"{radio.gain_db:g} dB"
        squelch = "open" if radio.squelch_dbfs <= OPEN_SQUELCH_DBFS else f"{radio.squelch_dbfs:.0f}"
        items: dict[str, tuple[int, Row]] = {
            "dial": (0, [(f"{radio.dial_hz / 1e6:.6f}", ink.STRONG), (" MHz", ink.QUIET)]),
            "demodulator": (0, [(radio.demod.upper() + " stereo" * radio.stereo, ink.KEY)]),
            "scan": (0, [(" SCANNING ", ink.YELLOW_BADGE)] * radio.scanning),
            "radio_squelch": (1, _meter(radio, 10 if width < 120 else 24)),
            "passband": (2, [(f"{low_hz:.0f}-{high_hz:.0f}", ink.TEXT), (" Hz", ink.QUIET)]),
            "gain": (3, [("gain ", ink.QUIET), (gain, ink.TEXT)]),
            "agc": (4, [("AGC", ink.GOOD)] if radio.agc else [("no AGC", ink.QUIET)]),
            "usual_frequencies": (6, [(f"{radio.rate_hz / 1e6:g} MS/s", ink.QUIET)]),
            "": (5, [("squelch ", ink.QUIET), (squelch, ink.TEXT)]),
        }
        row: Row = [(" ", ink.TEXT)]
        for action, item in zip(
            items, most_wanted(list(items.values()), width - 1, 2), strict=True
        ):
            if item:
                run = partial(self.desk.run, action or "radio_squelch")
                self.target(width_of(row), 0, width_of(item), run)
                row += [*item, ("  ", ink.TEXT)]
        return [row]


def _meter(radio: events.RadioState, width: int) -> Row:
    style = ink.GOOD if radio.signal_dbfs >= radio.squelch_dbfs else ink.WARNING
    cells = gauge(1 + radio.signal_dbfs / METER_RANGE_DB, width, style, ink.FAINT)
    return [("S ", ink.QUIET), *cells, (f" {radio.signal_dbfs:4.0f} dBFS", ink.TEXT)]
