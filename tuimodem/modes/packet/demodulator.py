"""What the packet receiver needs from a modulation, be it tones or pulses."""

from typing import NamedTuple, Protocol

from tuimodem.arrays import Array, Baseband


class Filtered(NamedTuple):
    """Each has a row for every sample."""

    signals: Array  # the rows at mid-bit are the symbols
    timing: Array  # columns that swing with the line level, for the clocks
    trace: Array  # the line level, for the scopes


class Detector(Protocol):
    """Decides every bit in several ways at once. Each way is a lane, and the FCS picks the lane."""

    lanes: int
    carrier_lanes: int  # the first so many are unsure of anything but a packet signal
    delay_bits: int

    def process(self, symbols: Array) -> Array:
        """[bit, lane]: the sign is the line level, and the size is how sure the lane is of it."""


class Demodulator(Protocol):
    baud: int
    width_hz: float
    scrambled: bool
    signal_columns: int
    timing_columns: int

    def filter(self, samples: Baseband) -> Filtered: ...

    def detector(self) -> Detector:
        """A new one, for each clock."""

    def measure(self, symbols: Array) -> tuple[float, float]:
        """Eb/N0 as a ratio, and how far the signal is off the centre, in Hz."""

    def constellation(self, symbols: Array) -> Array:
        """A complex point for each symbol, at any scale."""
