"""The two stretches of frequency that can be looked at and tuned: the audio, and an SDR's RF."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from msgspec.structs import replace

from tuimodem.station import commands, events
from tuimodem.tui.drawing.axis import Axis, Viewport
from tuimodem.tui.mirror import RowHistory

if TYPE_CHECKING:
    from tuimodem.tui.desk import Desk


def khz(freq_hz: float) -> str:
    return f"{freq_hz / 1000:.3f}"


class Waveband(ABC):
    def __init__(self, desk: Desk, rows: RowHistory, viewport: Viewport) -> None:
        self.desk = desk
        self.rows = rows
        self.viewport = viewport

    def axis(self, width: int) -> Axis | None:
        """None until the first row has come."""
        for row in self.rows.latest(1):
            low_hz = row.low_hz - row.bin_hz / 2
            high_hz = low_hz + len(row.levels) * row.bin_hz
            if high_hz > low_hz:
                return self.viewport.axis(low_hz, high_hz, self.tuning()[1], width)
        return None

    def zoom_by(self, factor: float) -> None:
        for row in self.rows.latest(1):
            self.viewport.zoom_by(factor, len(row.levels))

    @abstractmethod
    def tuning(self) -> tuple[float, float, float]:
        """The lower edge of what is received, the frequency tuned to, and the upper edge."""

    @abstractmethod
    def point_at(self, freq_hz: float, cell_hz: float) -> None:
        """Tune to a click, which is only as exact as a cell is wide."""

    @abstractmethod
    def step(self, direction: int, fine: bool = False) -> None: ...

    @abstractmethod
    def label(self, freq_hz: float) -> str: ...


class AudioBand(Waveband):
    USUAL_HZ = (150, 3150)  # what a sideband radio passes
    STEP_HZ = 10
    SNAP_CELLS = 1.5
    NEAR_HZ = 15

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.station.audio_rows, Viewport(self.USUAL_HZ))

    def tuning(self) -> tuple[float, float, float]:
        status = self.desk.station[events.Status]
        half_hz = status.bandwidth_hz / 2
        return status.freq_hz - half_hz, status.freq_hz, status.freq_hz + half_hz

    def tune(self, freq_hz: float, snap_hz: float = 0.0) -> None:
        status = self.desk.station[events.Status]
        self.desk.send(commands.Tune(freq_hz, snap_hz), replace(status, freq_hz=freq_hz))

    def tune_signal(self, signal: events.Signal) -> None:
        assume = replace(self.desk.station[events.Status], freq_hz=signal.freq_hz)
        self.desk.send(commands.TuneSignal(signal.signal), assume)

    def is_tuned_to(self, signal: events.Signal) -> bool:
        return abs(signal.freq_hz - self.tuning()[1]) < max(signal.bandwidth_hz / 2, self.NEAR_HZ)

    def point_at(self, freq_hz: float, cell_hz: float) -> None:
        half_hz = self.desk.station[events.Status].bandwidth_hz / 2  # a click on one RTTY tone
        self.tune(freq_hz, max(self.SNAP_CELLS * cell_hz, half_hz + cell_hz, self.NEAR_HZ))

    def step(self, direction: int, fine: bool = False) -> None:
        self.tune(float(round(self.tuning()[1]) + direction * (1 if fine else self.STEP_HZ)))

    def label(self, freq_hz: float) -> str:
        return f"{freq_hz:g}"


class RadioBand(Waveband):
    # The usual channel spacing; on the sidebands, a third of what the audio waterfall shows.
    STEPS_HZ = (("wfm", 100_000), ("nfm", 2500), ("am", 1000), ("sam", 1000), ("cw", 100))
    SIDEBAND_STEP_HZ = 1000

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.station.rf_rows, Viewport())

    @property
    def step_hz(self) -> int:
        demod = self.desk.station[events.RadioState].demod
        return dict(self.STEPS_HZ).get(demod, self.SIDEBAND_STEP_HZ)

    def tuning(self) -> tuple[float, float, float]:
        radio = self.desk.station.latest(events.RadioState)
        if radio is None:
            return 0.0, 0.0, 0.0
        below_hz, above_hz = radio.edges_hz
        return radio.dial_hz + below_hz, radio.dial_hz, radio.dial_hz + above_hz

    def tune(self, dial_hz: float, demod: str | None = None) -> None:
        radio = self.desk.station.latest(events.RadioState)
        self.desk.send(commands.SetDial(dial_hz, demod), radio and replace(radio, dial_hz=dial_hz))

    def point_at(self, freq_hz: float, cell_hz: float) -> None:
        """Put the strongest bin of the cell in the middle of the passband."""
        for row in self.rows.latest(1):
            middle, reach = (freq_hz - row.low_hz) / row.bin_hz, cell_hz / row.bin_hz / 2
            near = range(len(row.levels))[max(round(middle - reach), 0) : round(middle + reach) + 1]
            if near:
                freq_hz = row.low_hz + row.bin_hz * max(near, key=row.levels.__getitem__)
        low_hz, dial_hz, high_hz = self.tuning()
        freq_hz -= (low_hz + high_hz) / 2 - dial_hz
        self.tune(float(round(freq_hz / self.step_hz) * self.step_hz))

    def step(self, direction: int, fine: bool = False) -> None:
        self.tune(self.tuning()[1] + direction * self.step_hz / (10 if fine else 1))

    def label(self, freq_hz: float) -> str:
        return re.sub("0{1,3}$", "", f"{freq_hz / 1e6:.6f}") + "M"
