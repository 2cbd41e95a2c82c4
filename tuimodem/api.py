"""The public functions. Import them from `tuimodem` itself."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from typing import Any

from tuimodem.arrays import Audio
from tuimodem.devices.source import SourceSpec
from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.modes.table import AUTO, find_mode
from tuimodem.modes.transmitter import modulate
from tuimodem.station.decoder import Decoded, Decoder
from tuimodem.station.sources import input_for

__all__ = ["Decoded", "Decoder", "decode_file", "encode"]


def decode_file(
    path: str | os.PathLike[str],
    mode: str = AUTO,
    freq_hz: float | None = None,
    *,
    squelch: float = DEFAULT_SQUELCH,
    **options: Any,
) -> Iterator[Decoded]:
    """Everything copied from a recording, as it is read. The arguments are those of `Decoder`."""
    with contextlib.closing(input_for(SourceSpec(os.fspath(path)), mode)) as source:
        decoder = Decoder(source.open().rate_hz, mode, freq_hz, squelch=squelch, **options)
        for audio in source.blocks(warnings.warn):
            yield from decoder.feed(audio)
        yield from decoder.flush()


def encode(
    text: str, rate_hz: float, mode: str, freq_hz: float | None = None, **options: Any
) -> Audio:
    """The audio of one over, as float32 with a peak of 1."""
    return modulate(find_mode(mode), text, rate_hz, freq_hz, options)
