"""An I/Q source with a receiver behind it, which the modems read like any source of audio."""

import contextlib
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from tuimodem.arrays import Audio, Baseband
from tuimodem.devices.sdr.iq_file import IqFile
from tuimodem.devices.sdr.sigmf import SigmfWriter
from tuimodem.devices.sdr.tuner import check_gain
from tuimodem.devices.source import SourceSpec
from tuimodem.dsp.radio.demods import DEMODS, Demod, find_demod
from tuimodem.dsp.radio.demodulator import Demodulator, carrying_rate_hz
from tuimodem.dsp.radio.resampler import Resampler
from tuimodem.dsp.radio.sound import Sound
from tuimodem.errors import ModemError
from tuimodem.station.commands import Scan, SetDial, SetRadio
from tuimodem.station.events import RadioState, WaterfallRow
from tuimodem.station.radio.capture import Capture
from tuimodem.station.radio.outlets import Outlets, sequel
from tuimodem.station.radio.panorama import Panorama
from tuimodem.station.radio.scanner import Scanner

BLOCK_S = 0.05
MAX_BLOCK = 1 << 17  # samples, so that a fast capture's block stays in the processor's cache
TAIL_S = 0.1  # more than all the filters hold back
AUDIO_EDGE = 0.47  # of the audio rate: what stays flat when the channel is wider than the audio
MIN_SPAN_HZ, MAX_SPAN_HZ = 500, 200_000


class Radio:
    """Gives mono audio at `rate_hz`, which is at least `audio_rate_hz` and never changes.

    That audio is linear: AGC, squelch and de-emphasis act only on what is played or written.
    With `span_hz` it is the upper sideband from the dial to that far above it. `spec` follows every
    change, so that after a failure `Radio(spec, ...)` carries on where this one stopped.
    """

    def __init__(
        self, spec: SourceSpec, *, audio_rate_hz: float, span_hz: float | None = None
    ) -> None:
        self._demod, self._passband_hz = _spanning(spec, span_hz) if span_hz else _chosen(spec)
        least_hz = carrying_rate_hz(span_hz + self._demod.skirt_hz / 2) if span_hz else 0
        self.rate_hz = float(max(audio_rate_hz, least_hz))
        self._capture = capture = Capture(spec, self._edges)
        self._source = capture.source
        self.live, self.duration_s = self._source.live, self._source.duration_s
        with contextlib.ExitStack() as opened:
            opened.callback(self._source.close)
            capture.check(capture.dial_hz)
            capture.check(capture.dial_hz + (span_hz or 0), "the top of the span")
            self._outlets = Outlets(spec, self._source, self._demod.stereo)
            opened.pop_all()
        self.spec = replace(spec, audio_out=spec.audio_out and sequel(spec.audio_out))
        self._panorama = Panorama(capture.rate_hz)
        self._scanner: Scanner | None = None
        self._dial_hz = capture.dial_hz
        self._ready: Audio = np.zeros(0, np.float32)
        self._ended = False
        self._failure: ModemError | None = None  # raised once the audio before it has been read
        self._rewire()

    # As a source of audio

    @property
    def lost_samples(self) -> int:
        """Of the capture, at its rate."""
        return self._source.lost_samples

    def read(self, count: int) -> Audio:
        wanted = 1 if self.duration_s is None else count  # a file's samples are all there already
        pieces, length = [self._ready], len(self._ready)
        while length < wanted and not self._ended:
            pieces.append(self._next_audio())
            length += len(pieces[-1])
        if self._failure and not length:
            raise self._failure
        ready = np.concatenate(pieces)
        self._ready = ready[count:]
        return ready[:count]

    def seek(self, position_s: float) -> None:
        if isinstance(self._source, IqFile):
            self._source.seek(position_s)
            self._ready, self._ended = self._ready[:0], False
            self._rewire()

    def close(self) -> None:
        self._outlets.close()
        self._source.close()

    # As a radio

    def state(self) -> RadioState:
        return RadioState(
            center_hz=self._capture.center_hz,
            rate_hz=float(self._capture.rate_hz),
            dial_hz=self._dial_hz,
            demod=self._demod.name,
            passband_hz=self._passband_hz,
            agc=self.spec.agc,
            squelch_dbfs=self.spec.squelch_dbfs,
            signal_dbfs=round(self._demodulator.meter.dbfs, 1),
            gain_db=self.spec.gain_db,
            stereo=bool(self._sound and self._sound.stereo),
            scanning=self._scanner is not None,
            edges_hz=self._edges,
            demods=[demod.name for demod in DEMODS],
        )

    def apply(self, command: SetDial | SetRadio | Scan) -> None:
        if isinstance(command, Scan):
            scanner = Scanner(command, self._capture, self._edges, self._dial_hz)
            self._turn_dial(scanner.dial_hz)
            self._scanner = scanner
        elif isinstance(command, SetDial):
            self._scanner = None
            self._select(command.dial_hz, command.demod, None)
        else:
            self._adjust(command)

    def waterfall_row(self) -> WaterfallRow | None:
        return self._panorama.row(self._capture.center_hz)

    def record_iq(self, path: Path | None) -> None:
        """Start recording the whole capture as SigMF, or with None stop."""
        if self._outlets.iq:
            self._outlets.iq.close()
        self._outlets.iq = None
        if path:
            self._outlets.iq = SigmfWriter(path, self._source.format, self._capture.rate_hz)

    @property
    def recording_iq(self) -> bool:
        return self._outlets.iq is not None

    def rf_hz(self, audio_hz: float) -> float | None:
        """Where on the air the signal at `audio_hz` is, if the capture's centre is known."""
        if self._source.center_hz is None:
            return None
        return self._dial_hz + self._demod.offset_hz(audio_hz)

    def take_warnings(self) -> list[str]:
        """Why listening or a recording has stopped since the last call. Receiving goes on."""
        warnings, self._outlets.warnings = self._outlets.warnings, []
        return warnings

    # The stream

    def _next_audio(self) -> Audio:
        rate_hz = self._capture.rate_hz
        try:
            samples = self._source.read(min(MAX_BLOCK, math.ceil(BLOCK_S * rate_hz)))
        except ModemError as error:
            self._failure = error
            return self._last_audio()
        if not len(samples):
            return self._last_audio()
        if self._capture.center_hz != self._center_hz:  # a recording of a tuner that was moved
            holds = self._capture.holds(self._dial_hz)
            self._turn_dial(self._dial_hz if holds else self._capture.center_hz)
        self._outlets.record(samples, self._source.center_hz)
        self._panorama.feed(samples)
        audio = self._demodulate(samples)
        if self._scanner:
            self._scan(self._scanner, samples)
        return audio

    def _last_audio(self) -> Audio:
        """What is still inside the filters."""
        self._ended, owed = True, max(0, round(self._owed))
        audio = self._demodulate(np.zeros(math.ceil(TAIL_S * self._capture.rate_hz), np.complex64))
        self._outlets.drain()
        return audio[:owed]

    def _demodulate(self, samples: Baseband) -> Audio:
        detected = self._demodulator.process(samples)
        if self._sound:
            self._outlets.play(self._sound.process(detected, self.spec.agc, self.spec.squelch_dbfs))
        audio = self._resampler.process(detected).real
        self._owed += len(samples) * self.rate_hz / self._capture.rate_hz - len(audio)
        return audio

    def _scan(self, scanner: Scanner, samples: Baseband) -> None:
        scanner.feed(samples)
        if scanner.found:
            self._scanner = None
        if scanner.dial_hz != self._dial_hz:
            self._turn_dial(scanner.dial_hz)

    # Tuning

    @property
    def _edges(self) -> tuple[float, float]:
        return self._demod.edges_hz(self._passband_hz)

    def _adjust(self, command: SetRadio) -> None:
        if command.gain_db is not None:
            if not self._capture.tuner:
                raise ModemError("a recording or a pipe has no gain to set; only a dongle has")
            gain_db = None if command.gain_db < 0 else command.gain_db
            check_gain(gain_db)
            self._capture.tuner.set_gain(gain_db)
            self.spec = replace(self.spec, gain_db=gain_db)
        if command.demod or command.passband_hz:
            self._select(self._dial_hz, command.demod, command.passband_hz)
        if command.agc is not None:
            self.spec = replace(self.spec, agc=command.agc)
        if command.squelch_dbfs is not None:
            self.spec = replace(self.spec, squelch_dbfs=command.squelch_dbfs)

    def _select(
        self, dial_hz: float, name: str | None, passband_hz: tuple[float, float] | None
    ) -> None:
        """A demodulator that is new starts with its own passband."""
        demod = find_demod(name) if name else self._demod
        if demod == self._demod and not passband_hz:
            self._turn_dial(dial_hz)
            return
        spec = replace(self.spec, demod=demod.name, passband_hz=passband_hz)
        demod, passband_hz = _chosen(spec)
        self._capture.reach(dial_hz, demod.edges_hz(passband_hz))
        self.spec, self._demod, self._passband_hz = spec, demod, passband_hz
        self._dial_hz, self._scanner = dial_hz, None
        self._rewire()

    def _turn_dial(self, dial_hz: float) -> None:
        self._capture.reach(dial_hz, self._edges)
        self._dial_hz = dial_hz
        self._demodulator.tune(dial_hz - self._capture.center_hz)
        self._note_tuning()

    def _rewire(self) -> None:
        offset_hz = self._dial_hz - self._capture.center_hz
        self._demodulator = demodulator = Demodulator(
            self._demod, self._passband_hz, self._capture.rate_hz, offset_hz
        )
        edge_hz = min(demodulator.top_hz, AUDIO_EDGE * self.rate_hz)
        self._resampler = Resampler(demodulator.rate_hz, self.rate_hz, edge_hz)
        self._sound = Sound(demodulator) if self._outlets.want_sound or self._demod.stereo else None
        self._owed = 0.0  # audio samples still inside the filters
        self._note_tuning()

    def _note_tuning(self) -> None:
        self._center_hz = self._capture.center_hz
        center_hz = self._center_hz if self._capture.tuner else self.spec.center_hz
        self.spec = replace(
            self.spec, center_hz=center_hz, dial_hz=self._dial_hz, demod=self._demod.name
        )


def _chosen(spec: SourceSpec) -> tuple[Demod, tuple[float, float]]:
    demod = find_demod(spec.demod or "usb")
    return demod, demod.check(spec.passband_hz or demod.passband_hz)


def _spanning(spec: SourceSpec, span_hz: float) -> tuple[Demod, tuple[float, float]]:
    demod = find_demod(spec.demod or "usb")
    if demod.name != "usb":
        raise ModemError(f"a span is read as upper sideband, not {demod.name}; leave out --demod")
    if not MIN_SPAN_HZ <= span_hz <= MAX_SPAN_HZ:
        raise ModemError(f"a span is from {MIN_SPAN_HZ} to {MAX_SPAN_HZ} Hz, not {span_hz:g}")
    return demod, (demod.passband_hz[0], span_hz)
