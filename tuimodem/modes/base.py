"""What every receiver and modulator looks like from outside. Loads neither numpy nor numba."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from tuimodem.arrays import Array, Baseband

DEFAULT_SQUELCH = 30


@dataclass(frozen=True, slots=True)
class Copy:
    """Something decoded: one character, or one whole packet.

    A new line is "\\n" and an erasure "\\b". A packet's `text` is its monitor line with no newline.
    """

    t: float  # seconds from the first sample to the end of the character
    text: str
    freq_hz: float  # from a Receiver, off the channel's centre; from a Listener, in the audio
    snr_db: float  # in 2500 Hz
    confidence: float = 1.0  # the chance that `text` is right; under 0.8 it is shown dimmed
    frame: bytes | None = None  # without the FCS
    repaired: bool = False  # weak bits were flipped to pass the FCS
    note: str = ""  # the meaning in plain words, such as an APRS position


@dataclass(frozen=True, slots=True)
class Readings:
    """A receiver's present state, for every display. Scope points lie within about +-1."""

    freq_hz: float = 0.0  # where the signal really is, measured as for `Copy.freq_hz`
    snr_db: float | None = None
    quality: float = 0.0  # 0 to 100; text is printed while this reaches the squelch
    locked: bool = False  # a signal of this mode is present, whatever the squelch
    details: Mapping[str, float] = field(default_factory=dict)  # imd_db, clock_ppm, wpm, baud
    vector: Array | None = None  # up to 256 complex points, oldest first
    eye: Array | None = None  # up to 16 real sweeps of equal length, each two symbols long
    sync: Array | None = None  # a histogram of up to 32 bars from 0 to 1
    trace: Array | None = None  # up to 256 recent outputs of the demodulator, oldest first


class Receiver(Protocol):
    """Turns one channel into text. It is pure: no clock, thread, device, global or print.

    The input may have any level, digital silence included, and any way of cutting it into blocks,
    empty ones included, gives the same copy.
    """

    rate_hz: float  # the sample rate that it wants
    width_hz: float  # the width around zero that must arrive intact; at most 0.8 of the rate
    squelch: float  # 0 (open) to 100; may be changed between blocks

    def feed(self, samples: Baseband) -> list[Copy]: ...

    def flush(self) -> list[Copy]:
        """The input has ended: decide whatever is still open."""

    def readings(self) -> Readings: ...


class Modulator(Protocol):
    """Makes one over, piece by piece, as complex baseband at the audio rate with a peak of 1.

    Pieces join without a step, and the over starts and ends at zero. Modulators use numpy alone,
    so nothing compiles while a radio is keyed.
    """

    def opening(self) -> Baseband: ...

    def send(self, unit: str | bytes) -> Baseband:
        """One character that the mode can send; in a framed mode, a monitor line or a frame."""

    def idle(self) -> Baseband:
        """A short filler, never empty, for when there is nothing to send."""

    def closing(self) -> Baseband: ...
