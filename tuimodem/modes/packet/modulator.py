"""Sends frames as phase-continuous tones, or as the shaped pulses of G3RUH."""

import math
from typing import Protocol

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.modes.packet.ax25 import frame_from_line
from tuimodem.modes.packet.hdlc import FLAG_BITS, LineCoder, stuffed_bits

FADE_S = 0.005  # at either end of the over, on flags that are sent for the purpose
MIN_OPENING_FLAGS = 4  # a descrambler needs 17 bits before it sees the first one
MIN_CLOSING_FLAGS = 2
ROLL_OFF = 0.5  # of the raised cosine: nothing is sent above 7200 Hz
PULSE_REACH = 4  # bits on either side; the pulse has fallen below 0.2 % by then
PULSE_PEAK = 1.49  # the most that such pulses can add up to


class Waveform(Protocol):
    baud: float
    scrambled: bool

    def render(self, levels: Array, instants: Array) -> Array:
        """The signal at `instants`, which count bits from the start of the first of `levels`."""


class Tones:
    """Frequency-shift keying about zero."""

    scrambled = False

    def __init__(self, baud: float, shift_hz: float) -> None:
        self.baud = baud
        self._turns_per_bit = shift_hz / 2 / baud
        self._turns = 0.0

    def render(self, levels: Array, instants: Array) -> Array:
        edges = self._turns + self._turns_per_bit * np.concatenate(([0], np.cumsum(levels)))
        self._turns = edges[-1] % 1
        turns: Array = np.interp(instants, np.arange(len(edges)), edges)
        return np.exp(2j * np.pi * turns)


class Pulses:
    """Raised-cosine pulses for the modulator input of an FM transmitter, PULSE_REACH bits late."""

    scrambled = True

    def __init__(self, baud: float) -> None:
        self.baud = baud
        self._earlier: Array = np.zeros(2 * PULSE_REACH)

    def render(self, levels: Array, instants: Array) -> Array:
        levels = np.concatenate((self._earlier, levels))
        self._earlier = levels[-2 * PULSE_REACH :]
        near = instants.astype(int)[:, None] + np.arange(1, 2 * PULSE_REACH + 1)
        t = instants[:, None] + PULSE_REACH - near
        # cos(pi b t) / (1 - (2 b t)^2), in a form that never divides by zero
        taper = np.pi / 4 * (np.sinc(ROLL_OFF * t + 0.5) + np.sinc(ROLL_OFF * t - 0.5))
        return np.asarray((levels[near] * np.sinc(t) * taper).sum(axis=1) / PULSE_PEAK)


class PacketModulator:
    """Flags for the transmit delay, then frames with flags between them, then the tail."""

    def __init__(
        self, waveform: Waveform, rate_hz: float, txdelay_s: float, txtail_s: float
    ) -> None:
        self._waveform = waveform
        self._rate_hz = rate_hz
        self._opening_flags = max(MIN_OPENING_FLAGS, self._flags_in(txdelay_s))
        self._closing_flags = max(MIN_CLOSING_FLAGS, self._flags_in(txtail_s))
        self._coder = LineCoder(waveform.scrambled)
        self._bits_sent = 0
        self._samples_sent = 0

    def opening(self) -> Baseband:
        piece = self._render(FLAG_BITS * (self._flags_in(FADE_S) + self._opening_flags))
        return self._faded_in(piece)

    def send(self, unit: str | bytes) -> Baseband:
        frame = frame_from_line(unit) if isinstance(unit, str) else unit
        return self._render(stuffed_bits(frame) + FLAG_BITS * 2)

    def idle(self) -> Baseband:
        return self._render(FLAG_BITS)

    def closing(self) -> Baseband:
        piece = self._render(FLAG_BITS * (self._closing_flags + self._flags_in(FADE_S)))
        return self._faded_in(piece[::-1])[::-1]

    def _flags_in(self, seconds: float) -> int:
        return math.ceil(seconds * self._waveform.baud / len(FLAG_BITS))

    def _faded_in(self, piece: Baseband) -> Baseband:
        count = int(FADE_S * self._rate_hz)
        piece[:count] *= np.sin(np.pi / 2 * np.arange(count) / count) ** 2
        return piece

    def _render(self, bits: list[int]) -> Baseband:
        baud = self._waveform.baud
        end = math.ceil((self._bits_sent + len(bits)) * self._rate_hz / baud)
        instants = np.arange(self._samples_sent, end) * baud / self._rate_hz - self._bits_sent
        self._bits_sent += len(bits)
        self._samples_sent = end
        levels = np.array(self._coder.levels(bits))
        return np.asarray(self._waveform.render(levels, instants), np.complex64)
