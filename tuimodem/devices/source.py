"""What a source of samples is, and how one is asked for. Loads no library."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from tuimodem.arrays import Audio

DEMO = "demo"  # the SOURCE that is the simulated band


@dataclass(frozen=True)
class SourceSpec:
    """SOURCE and the flags that describe it. None means "as the source itself says"."""

    name: str  # a file, "-", "audio:NAME", "rtlsdr[:INDEX]" or "rtltcp://HOST:PORT"
    format: str | None = None  # headerless input: s16, f32, cu8, cs8, cs16 or cf32
    rate_hz: float | None = None
    channel: str = "auto"  # of stereo audio: auto, left, right or mix
    iq: bool = False  # a two-channel recording holds I and Q
    center_hz: float | None = None
    dial_hz: float | None = None
    demod: str | None = None  # usb, lsb, cw, am, sam, nfm or wfm
    passband_hz: tuple[float, float] | None = None  # of the demodulated audio
    agc: bool = True  # of what is played or written; the modems get linear audio
    squelch_dbfs: float = -150.0  # likewise; this is open
    gain_db: float | None = None  # None: the tuner's own AGC
    ppm: int = 0
    direct_sampling: str = "off"  # off, i or q
    bias_tee: bool = False
    upconverter_hz: float = 0.0
    listen: str | None = None  # the sound card on which to play an SDR's audio
    audio_out: str | None = None  # the file to which to write it


class Stream(Protocol):
    """What audio and I/Q sources share. A failure raises ModemError; open it again to recover."""

    rate_hz: float
    live: bool  # it has its own clock, so `read` waits for samples
    duration_s: float | None  # where it is known

    @property
    def lost_samples(self) -> int: ...

    def close(self) -> None: ...


class Source(Stream, Protocol):
    def read(self, count: int) -> Audio:
        """From one to `count` finite mono samples; none only at the end."""


@runtime_checkable
class Seekable(Protocol):
    """A source that can jump, provided that its `duration_s` is known."""

    def seek(self, position_s: float) -> None: ...
