"""The stretch of spectrum that an I/Q source gives, and where a dial may lie in it."""

from tuimodem.devices.sdr.detect import is_dongle, is_rtl_tcp
from tuimodem.devices.sdr.dongle import Dongle
from tuimodem.devices.sdr.iq_file import IqFile
from tuimodem.devices.sdr.rtl_tcp import RtlTcp
from tuimodem.devices.sdr.tuner import Tuner, checked_rate_hz
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

Edges = tuple[float, float]  # the lower and upper end of a channel, from the dial

USABLE = 0.42  # of the rate, on either side: beyond it a dongle's own filter droops and aliases
CLEARANCE = 0.05  # of the rate, between a channel and the DC spike with its flicker noise
SPIKE_HZ = 2000.0  # a tuner is moved if a channel comes this near its centre
# Where a tuner starts when it is told no frequency: PSK31 on 20 m, or else the 2 m band.
DEFAULT_HF_HZ, DEFAULT_VHF_HZ = 14_070_000.0, 144_800_000.0


class Capture:
    """A tuner follows the dial; a recording confines it. `dial_hz` is where to start."""

    def __init__(self, spec: SourceSpec, edges: Edges) -> None:
        self.source: Dongle | RtlTcp | IqFile
        if is_dongle(spec.name) or is_rtl_tcp(spec.name):
            center_hz, dial_hz = spec.center_hz, spec.dial_hz
            if center_hz is None:
                if dial_hz is None:
                    on_hf = spec.direct_sampling != "off" or spec.upconverter_hz
                    dial_hz = DEFAULT_HF_HZ if on_hf else DEFAULT_VHF_HZ
                center_hz = _clear_center_hz(dial_hz, edges, checked_rate_hz(spec))
            self.source = (Dongle if is_dongle(spec.name) else RtlTcp)(spec, center_hz)
        else:
            self.source, dial_hz = IqFile(spec), spec.dial_hz
        self.tuner = self.source if isinstance(self.source, Tuner) else None
        self.rate_hz = self.source.rate_hz
        self.dial_hz = self.center_hz if dial_hz is None else dial_hz

    @property
    def center_hz(self) -> float:
        """Zero where it is not known, so that a dial is then an offset."""
        return self.source.center_hz or 0.0

    def holds(self, freq_hz: float) -> bool:
        return abs(freq_hz - self.center_hz) <= self.rate_hz / 2

    def check(self, freq_hz: float, what: str = "the dial") -> None:
        if self.holds(freq_hz):
            return
        low_hz, high_hz = self.center_hz - self.rate_hz / 2, self.center_hz + self.rate_hz / 2
        unknown = self.source.center_hz is None
        cure = "give the capture's centre with --center" if unknown else "choose one inside it"
        raise ModemError(
            f"{what} at {freq_hz:.0f} Hz is outside the capture, {low_hz:.0f} to {high_hz:.0f} Hz; "
            + cure
        )

    def covers(self, dial_hz: float, edges: Edges) -> bool:
        """Whether the channel lies in the good part of the capture."""
        if not self.tuner:
            return self.holds(dial_hz)
        return all(abs(dial_hz + edge - self.center_hz) <= USABLE * self.rate_hz for edge in edges)

    def reach(self, dial_hz: float, edges: Edges) -> None:
        """Move the tuner if the channel needs that; refuse a dial that a recording lacks."""
        on_spike = edges[0] - SPIKE_HZ < self.center_hz - dial_hz < edges[1] + SPIKE_HZ
        if self.tuner and (on_spike or not self.covers(dial_hz, edges)):
            self.tuner.tune(_clear_center_hz(dial_hz, edges, self.rate_hz))
        self.check(dial_hz)


def _clear_center_hz(dial_hz: float, edges: Edges, rate_hz: float) -> float:
    """Just above the channel, which keeps it positive on long wave; a wide one is straddled."""
    low_hz, high_hz = edges
    above_hz = min(high_hz + CLEARANCE * rate_hz, low_hz + USABLE * rate_hz)
    return round(dial_hz + max(above_hz, (low_hz + high_hz) / 2), 0)
