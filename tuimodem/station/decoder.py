"""Audio in, text out, for whoever has no screen: the command line and other people's scripts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tuimodem.errors import ModemError
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import AUTO, find_mode


@dataclass(frozen=True, slots=True)
class Decoded:
    """One character, or one packet. "\\b" in place of a character erases the one before."""

    t: float  # seconds into the audio
    mode: str
    freq_hz: float
    snr_db: float  # in 2500 Hz
    text: str
    confidence: float  # the chance that `text` is right
    frame: bytes | None  # a packet's bytes, without the FCS
    repaired: bool  # weak bits were flipped to pass the FCS
    note: str  # a packet's meaning in plain words


def decoded(mode: str, c: Copy) -> Decoded:
    return Decoded(
        c.t, mode, c.freq_hz, c.snr_db, c.text, c.confidence, c.frame, c.repaired, c.note
    )


class Decoder:
    """Copies one signal from mono audio, fed in blocks of any size.

    With `mode` "auto" it works the mode out. With no `freq_hz` it takes the strongest signal.
    """

    def __init__(
        self,
        rate_hz: float,
        mode: str = AUTO,
        freq_hz: float | None = None,
        *,
        squelch: float = DEFAULT_SQUELCH,
        **options: Any,
    ) -> None:
        row = None if mode.strip().lower() == AUTO else find_mode(mode)
        self._tuned = None
        if row and (freq_hz is not None or not row.tunable):
            self._tuned = Listener(row, rate_hz, freq_hz, options, squelch)
            return
        from tuimodem.station.monitor.auto import AutoListener

        if row:
            row.settle(options)  # to refuse an option that it does not have
        if freq_hz is not None and not 0 < freq_hz < rate_hz / 2:
            raise ModemError(
                f"there is no {freq_hz:g} Hz in {rate_hz:g} Hz audio; "
                f"give an audio frequency from 0 to {rate_hz / 2:g} Hz"
            )
        self._seeker = AutoListener(rate_hz, row, freq_hz, options, squelch)

    def feed(self, audio: ArrayLike) -> list[Decoded]:
        samples = np.asarray(audio, np.float32)
        if samples.ndim != 1:
            raise ModemError("audio must have one channel; pass one column of it")
        if not np.isfinite(samples).all():
            samples = np.nan_to_num(samples, posinf=0, neginf=0)
        if tuned := self._tuned:
            return [decoded(tuned.mode.name, copy) for copy in tuned.feed(samples)]
        return [decoded(found.mode.name, found.copy) for found in self._seeker.feed(samples)]

    def flush(self) -> list[Decoded]:
        """The audio has ended: decide whatever is still open."""
        if tuned := self._tuned:
            return [decoded(tuned.mode.name, copy) for copy in tuned.flush()]
        return [decoded(found.mode.name, found.copy) for found in self._seeker.flush()]
