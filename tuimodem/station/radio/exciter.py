"""Makes an over into I/Q, for a transmitter that plays a file."""

from collections.abc import Iterable, Iterator

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.dsp.radio.resampler import Resampler
from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode, Options
from tuimodem.modes.transmitter import Transmitter, Unit, whole_over

MODULATOR_RATE_HZ = 48_000.0
LEAST_FM_RATE_HZ = 24_000.0
DEVIATION_HZ = 3000.0  # the usual for packet at 1200 and at 9600 Bd
RAMP_S = 0.005  # in which FM's carrier comes and goes
BLOCK_S = 0.05
EDGE = 0.47  # of the modulator's rate: flat this far


def iq_over(
    mode: Mode,
    content: Iterable[Unit],
    rate_hz: float,
    freq_hz: float | None = None,
    options: Options | None = None,
) -> Iterator[Baseband]:
    """Blocks with a peak of 1. The centre is the dial: that of upper sideband, or FM's carrier."""
    fm = mode.demod == "nfm"
    if fm and rate_hz < LEAST_FM_RATE_HZ:
        raise ModemError(f"FM needs more room; give a --rate of at least {LEAST_FM_RATE_HZ:g} Hz")
    low_rate_hz = min(rate_hz, MODULATOR_RATE_HZ)
    blocks = _blocks(whole_over(mode, content, low_rate_hz, freq_hz, options), low_rate_hz)
    return _raised(_on_fm(blocks, low_rate_hz) if fm else blocks, low_rate_hz, rate_hz)


def _blocks(transmitter: Transmitter, rate_hz: float) -> Iterator[Baseband]:
    while len(block := transmitter.read(round(BLOCK_S * rate_hz))):
        yield block


def _on_fm(blocks: Iterator[Baseband], rate_hz: float) -> Iterator[Baseband]:
    ramp = np.sin(np.linspace(0, np.pi / 2, round(RAMP_S * rate_hz))) ** 2
    yield ramp.astype(np.complex64)
    turns = 0.0
    for block in blocks:
        phase = turns + np.cumsum(block.real, dtype=np.float64) * DEVIATION_HZ / rate_hz
        turns = phase[-1] % 1.0
        yield np.exp(2j * np.pi * phase).astype(np.complex64)
    yield (ramp[::-1] * np.exp(2j * np.pi * turns)).astype(np.complex64)


def _raised(blocks: Iterator[Baseband], rate_hz: float, out_rate_hz: float) -> Iterator[Baseband]:
    resampler = Resampler(rate_hz, out_rate_hz, EDGE * rate_hz)
    yield from map(resampler.process, blocks)
    yield resampler.process(np.zeros(round(BLOCK_S * rate_hz), np.complex64))
