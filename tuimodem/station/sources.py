"""Opens a SOURCE as mono audio, whatever it is, and reads it to its end."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tuimodem.arrays import Audio
from tuimodem.devices.mono import Mono
from tuimodem.devices.recording import Recording
from tuimodem.devices.sdr.detect import is_dongle, is_iq, is_rtl_tcp
from tuimodem.devices.soundcard import CardInput
from tuimodem.devices.source import Source, SourceSpec
from tuimodem.errors import ModemError
from tuimodem.modes.table import AUTO, find_mode

if TYPE_CHECKING:
    from tuimodem.station.radio.radio import Radio

CARD_PREFIX = "audio:"
WIDE_RATE_HZ = 48000.0  # carries every mode that a sound card can
RETRY_S = 2.0
LIVE_BLOCK_S = 0.1
FILE_BLOCK = 1 << 16


def is_card(spec: SourceSpec) -> bool:
    return spec.name.lower().startswith(CARD_PREFIX)


def is_tuner(spec: SourceSpec) -> bool:
    return is_dongle(spec.name) or is_rtl_tcp(spec.name)


class Input:
    """A source, and how to open it again after it has failed.

    I/Q comes out as audio at `audio_rate_hz` or more; with `span_hz`, that much above the dial.
    """

    def __init__(
        self, spec: SourceSpec, audio_rate_hz: float, span_hz: float | None = None
    ) -> None:
        self.spec, self.audio_rate_hz, self._span_hz = spec, audio_rate_hz, span_hz
        self.source: Source | None = None
        self.radio: Radio | None = None  # the source again, if it is I/Q

    def open(self) -> Source:
        self.close()
        self.source = self._make()
        return self.source

    def _make(self) -> Source:
        spec = self.spec
        if is_card(spec):
            return Mono(CardInput(spec.name[len(CARD_PREFIX) :]), spec.channel)
        if not is_iq(spec):
            return Mono(Recording(spec), spec.channel)
        from tuimodem.station.radio.radio import Radio

        self.radio = Radio(spec, audio_rate_hz=self.audio_rate_hz, span_hz=self._span_hz)
        return self.radio

    def close(self) -> None:
        source, radio, self.source, self.radio = self.source, self.radio, None, None
        if radio:
            self.spec = radio.spec
        if source:
            source.close()

    def blocks(self, warn: Callable[[str], None]) -> Iterator[Audio]:
        """The open source's audio. A live one that fails is waited for, after one warning."""
        source = self.source
        assert source
        lost = 0
        while True:
            try:
                audio = source.read(
                    round(LIVE_BLOCK_S * source.rate_hz) if source.live else FILE_BLOCK
                )
            except ModemError as error:
                if not source.live:
                    raise
                # The wait as silence, so that the receivers give up their last characters now.
                yield np.zeros(round(RETRY_S * source.rate_hz), np.float32)
                warn(f"{error}; trying again every {RETRY_S:g} s")
                source, lost = self._reopened(source.rate_hz), 0
                warn(f"{self.spec.name} is back")
                continue
            for warning in self.radio.take_warnings() if self.radio else ():
                warn(warning)
            if source.lost_samples > 2 * lost:
                warn(f"{(lost := source.lost_samples)} samples lost so far")
            if not len(audio):
                return
            yield audio

    def _reopened(self, rate_hz: float) -> Source:
        while True:
            time.sleep(RETRY_S)
            try:
                source = self.open()
            except ModemError:
                continue
            if source.rate_hz != rate_hz:
                raise ModemError(f"{self.spec.name} came back at another sample rate; start again")
            return source

    def rf_hz(self, audio_hz: float) -> float | None:
        """Where on the air an audio frequency is. Plain audio with a dial is upper sideband."""
        if radio := self.radio:
            return radio.rf_hz(audio_hz)
        if self.spec.dial_hz:
            return self.spec.dial_hz + (-audio_hz if self.spec.demod == "lsb" else audio_hz)
        return None


def input_for(spec: SourceSpec, mode_name: str, least_rate_hz: float = 0) -> Input:
    """An input that, if it is I/Q, has the demodulator and the audio rate that the mode needs."""
    if mode_name.strip().lower() == AUTO:
        return Input(spec, WIDE_RATE_HZ)
    mode = find_mode(mode_name)
    demod = spec.demod or mode.demod
    return Input(replace(spec, demod=demod), max(least_rate_hz, mode.audio_rate_hz))
