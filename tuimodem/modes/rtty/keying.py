"""The settings that both ends of an RTTY link must share."""

from dataclasses import dataclass, field

from tuimodem.modes.rtty.codes import Code


@dataclass(frozen=True)
class Keying:
    baud: float = 45.45
    shift_hz: float = 170.0
    reverse: bool = False  # mark is the lower tone
    stop_bits: float = 1.5  # for sending; the receiver takes any
    code: Code = field(default_factory=Code)

    @property
    def mark_hz(self) -> float:
        """Off the centre; space lies as far on the other side."""
        return self.shift_hz / (-2 if self.reverse else 2)

    @property
    def bandwidth_hz(self) -> float:
        """The necessary bandwidth of frequency-shift telegraphy, by ITU-R SM.1138."""
        return self.baud + 1.2 * self.shift_hz
