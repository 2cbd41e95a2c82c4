"""What the packet receiver needs from a modulation, be it tones or pulses."""

from typing import Protocol

from tuimodem.arrays import Array, Baseband


class Detector(Protocol):
    """Decides every bit in several ways at once. Each way is a lane, and the FCS picks the lane."""

    lanes: int
    delay_bits: int

    def process(self, symbols: Array) -> Array:
        """[bit, lane]: the sign is the line level, and the size is how sure the lane is of it."""


class Demodulator(Protocol):
    baud: int
    width_hz: float
    scrambled: bool
    signal_columns: int
    trace_columns: int

    def filter(self, samples: Baseband) -> tuple[Array, Array]:
        """Signals, whose rows at mid-bit are the symbols, and traces that follow the line level."""

    def detector(self) -> Detector:
        """A new one, for each clock."""

    def measure(self, symbols: Array) -> tuple[float, float]:
        """Eb/N0 as a ratio, and how far the signal is off the centre, in Hz."""

    def constellation(self, symbols: Array) -> Array:
        """A complex point for each symbol, at any scale."""
