"""Recognises PSK by the line that its symbol rate makes in the spectrum of its power."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.filters import moving_mean
from tuimodem.modes.mode import Mode
from tuimodem.modes.sighting import Guess, Sighting

SAMPLES = 4  # for each symbol
FEWEST_SYMBOLS = 32
MOST_SYMBOLS = 1024  # looked at; more would prove nothing new
CLOCK_ERROR = 0.008  # sound cards are off by up to 7000 ppm
LINE_OVER_NOISE = 10.0  # noise passes this in one bin of 20,000
KURTOSIS = 1.62  # mean(power^2) / mean(power)^2 of the symbols: 1 for PSK, 1.9 for noise
LINE_DEPTH = 0.04  # clean text has 0.14; the harmonics of a slower signal have far less
SPREAD = (0.16, 0.52)  # of the spectrum, in bauds: 0.29 for random bits, 0.5 for idle


@dataclass(frozen=True)
class _Fit:
    baud: float
    freq_hz: float
    depth: float
    binary: float  # 1 if the phase only ever turns by 0 or 180 degrees; 0 if as often by 90


def identify(sighting: Sighting, rows: Sequence[Mode]) -> list[Guess]:
    bauds = {_baud(row) for row in rows}
    fits = [fit for baud in sorted(bauds) if (fit := _fit(sighting, baud))]
    if not fits:
        return []
    fit = max(fits, key=lambda fit: fit.depth)
    guesses = []
    for row in (row for row in rows if _baud(row) == fit.baud):
        if row.name.startswith("bpsk") and (fit.binary > 0.12 or sighting.lenient):
            guesses.append(Guess(row, fit.freq_hz, 2 * fit.baud, cheap="et"))
        if row.name.startswith("qpsk") and (fit.binary < 0.6 or sighting.lenient):
            # Only the code tells the two senses apart, and that is the receiver's work.
            guesses += [
                Guess(row, fit.freq_hz, 2 * fit.baud, {"reverse": reverse}, cheap="et")
                for reverse in (False, True)
            ]
    return guesses


def _baud(row: Mode) -> float:
    return row.bandwidth_hz(row.settle()) / 2


def _fit(sighting: Sighting, baud: float) -> _Fit | None:
    freq_hz, spread_hz = sighting.centroid(0.95 * baud)
    if sighting.lenient:
        return _Fit(baud, freq_hz, 0, 0)
    symbols = (sighting.end_s - sighting.start_s) * baud
    if symbols < FEWEST_SYMBOLS or abs(freq_hz - sighting.peak.freq_hz) > 0.65 * baud:
        return None
    if not SPREAD[0] < spread_hz / baud < SPREAD[1]:
        return None
    recent = sighting.last(MOST_SYMBOLS / baud)
    samples = recent.baseband(freq_hz, baud, 0.45 * baud, SAMPLES * baud)
    if not (line := _symbol_line(samples)):
        return None
    depth, instants = line
    values = np.interp(instants, np.arange(len(samples)), samples)
    power = np.abs(values) ** 2
    level = moving_mean(power, 16)
    if np.sum(power**2 / (level + 1e-30)) > KURTOSIS * level.sum():
        return None
    turns = values[1:] * values[:-1].conj()
    if turns.real.sum() > 0.7 * np.abs(turns).sum():  # a keyed carrier, which never reverses
        return None
    # Idle is the same in BPSK and QPSK, so only the stretches whose turns vary can tell.
    turns = turns[np.abs(moving_mean(turns, 16)) < 0.75 * moving_mean(np.abs(turns), 16)]
    if len(turns) < FEWEST_SYMBOLS:
        return None
    doubled = (turns**2 / (np.abs(turns) + 1e-30)).sum() / np.abs(turns).sum()
    if abs(doubled) > 0.3:  # what is left of the tuning error turns each symbol alike
        freq_hz += float(np.angle(doubled)) / (4 * np.pi) * baud
    return _Fit(baud, freq_hz, depth, float(abs(doubled)))


def _symbol_line(samples: Baseband) -> tuple[float, Array] | None:
    """The depth of the line, if there is one, and the instants of the symbols' centres."""
    power = np.abs(samples) ** 2
    size = 2 << len(power).bit_length()
    spectrum = np.fft.rfft(power - 1, size) / len(power)
    middle = size // SAMPLES
    low = round(middle * (1 - CLOCK_ERROR))
    top = low + int(np.abs(spectrum[low : 2 * middle - low + 1]).argmax())
    around = np.abs(spectrum[round(0.75 * middle) : round(1.25 * middle)]) ** 2
    noise = np.partition(around, len(around) // 2)[len(around) // 2] / np.log(2)
    depth = float(abs(spectrum[top]))
    if depth < LINE_DEPTH or depth**2 < LINE_OVER_NOISE * noise:
        return None
    period = size / top
    first = -np.angle(spectrum[top]) / (2 * np.pi) % 1 * period
    return depth, np.arange(first, len(power) - 1, period)
