"""Pictures of the filtered signal, made from the tape when a screen asks for them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.psk.pulse import AFTER, BEFORE, ECHO, SILENCE, SYMBOL, TAPS, Tape
from tuimodem.modes.psk.tracker import Tracker

SYMBOLS = 48
SWEEPS = 16
STEPS = 16  # points to a symbol
# The receive filter without its echo, at two points to a sample.
_ECHO_OUT = np.kron((-ECHO) ** np.arange(3), np.eye(SYMBOL)[0])[: 2 * SYMBOL + 1]
_FILTERS = [np.convolve(TAPS[row][::-1], _ECHO_OUT) for row in (0, len(TAPS) // 2)]


class Scopes(NamedTuple):
    vector: Array | None = None
    eye: Array | None = None
    sync: Array | None = None
    trace: Array | None = None


def scopes(tape: Tape, tracker: Tracker, quadrature: bool) -> Scopes:
    instants = np.array(tracker.instants)[-SYMBOLS - 3 : -3]
    if len(instants) < 2:
        return Scopes()
    start = (int(instants[0]) // SYMBOL - 1) * SYMBOL
    wave = _filtered(tape, start, (int(instants[-1]) // SYMBOL + 3) * SYMBOL, tracker.freq)
    peaks = np.floor((instants - start) * STEPS / SYMBOL + 0.5).astype(int)
    usual = np.sqrt(np.mean(np.abs(wave[peaks]) ** 2) + SILENCE)
    wave /= max(1.25 * usual, np.abs(wave).max())
    turns = wave[peaks[1:]] * wave[peaks[:-1]].conj()
    energy = np.sum(np.abs(wave.reshape(-1, STEPS)) ** 2, axis=0)
    return Scopes(
        vector=1j * turns / np.sqrt(np.abs(turns) + SILENCE),  # no turn points up
        eye=_eye(wave, peaks[-SWEEPS:], quadrature),
        sync=energy / (energy.max() + SILENCE),
        trace=2 * np.abs(wave[::2][-256:]) - 1,
    )


def _filtered(tape: Tape, start: int, stop: int, freq: float) -> Array:
    samples = tape.cut(start - BEFORE - 2 * SYMBOL, stop + AFTER - 1)
    mixed = samples * np.exp(-2j * np.pi * freq / SYMBOL * np.arange(len(samples)))
    return np.stack([np.convolve(mixed, taps, "valid") for taps in _FILTERS], axis=1).ravel()


def _eye(wave: Array, peaks: Array, quadrature: bool) -> Array:
    """Raising M-PSK to the power M leaves the carrier's phase. QPSK is seen along a diagonal."""
    order, axis = (4, 1 + 1j) if quadrature else (2, 1)
    carrier = np.exp(-1j * np.angle(np.sum(wave[peaks] ** order)) / order)
    sweeps: Array = wave[peaks[:, None] + np.arange(-STEPS, STEPS + 1)] * carrier * axis
    return sweeps.real
