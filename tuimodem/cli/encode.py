"""`tuimodem encode`"""

import contextlib
import itertools
import struct
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tuimodem.arrays import Array
from tuimodem.cli.setup import load_config
from tuimodem.cli.text_in import channel_to_send, whole_text
from tuimodem.devices.mono import MAX_RATE_HZ, MIN_RATE_HZ
from tuimodem.devices.recorder import Recorder
from tuimodem.devices.sdr.detect import ENCODINGS
from tuimodem.devices.sdr.packing import pack
from tuimodem.errors import ModemError
from tuimodem.modes.transmitter import units, whole_over

BLOCK = 16384
IQ_RATE_HZ = 2_000_000  # the lowest that a HackRF plays
MAX_IQ_RATE_HZ = 20_000_000
MARGIN_S = 0.25  # of silence at either end, which other programs' decoders need


def run(args: Namespace) -> None:
    config = load_config(args)
    channel = channel_to_send(args, config)
    mode, is_iq = channel.mode, args.format in ENCODINGS
    rate_hz = (IQ_RATE_HZ if is_iq else mode.audio_rate_hz) if args.rate is None else args.rate
    if not MIN_RATE_HZ <= rate_hz <= (top_hz := MAX_IQ_RATE_HZ if is_iq else MAX_RATE_HZ):
        raise ModemError(f"--rate must be from {MIN_RATE_HZ} to {top_hz}, not {rate_hz:.0f}")
    content = units(mode, whole_text(), channel.options)
    if is_iq:
        from tuimodem.station.radio.exciter import iq_over

        over: Iterator[Array] = iq_over(mode, content, rate_hz, channel.freq_hz, channel.options)
    else:
        transmitter = whole_over(mode, content, rate_hz, channel.freq_hz, channel.options)
        over = itertools.takewhile(len, (transmitter.read(BLOCK).real for _ in itertools.count()))
    gain, margin = 10 ** (config["transmit.drive_db"] / 20), np.zeros(round(MARGIN_S * rate_hz))
    blocks = (gain * block for block in itertools.chain([margin], over, [margin]))
    if args.format or args.file == "-":
        _write_bytes(args.file, args.format, blocks, round(rate_hz))
        return
    with contextlib.closing(Recorder(Path(args.file), rate_hz)) as recorder:
        for block in blocks:
            recorder.write(block)


def _write_bytes(name: str, format: str | None, blocks: Iterator[Array], rate_hz: int) -> None:
    if name == "-" and sys.stdout.isatty():
        raise ModemError("samples would garble the terminal; give -o a file, or pipe them on")
    with (
        contextlib.nullcontext(sys.stdout.buffer) if name == "-" else Path(name).open("wb") as file
    ):
        if format is None:  # WAV of unknown length, as on any pipe
            layout = struct.pack("<IHHIIHH", 16, 1, 1, rate_hz, 2 * rate_hz, 2, 16)
            file.write(b"RIFF\xff\xff\xff\x7fWAVEfmt " + layout + b"data\x00\xf0\xff\x7f")
        for block in blocks:
            if format in ENCODINGS:
                file.write(pack(block, format))
            elif format == "f32":
                file.write(block.astype("<f4").tobytes())
            else:
                file.write(np.rint(np.clip(block, -1, 1) * 32767).astype("<i2").tobytes())
