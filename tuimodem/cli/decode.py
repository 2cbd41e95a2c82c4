"""`tuimodem decode`"""

import contextlib
import sys
from argparse import Namespace

from tuimodem.cli.flags import mode_options
from tuimodem.cli.printing import Eraser, Page, json_line, note_compiling, readable
from tuimodem.cli.setup import load_config, source_spec, warn
from tuimodem.dsp.jit import on_compiling
from tuimodem.errors import ModemError
from tuimodem.modes.table import AUTO, find_mode
from tuimodem.station.decoder import Decoded, Decoder
from tuimodem.station.files.config import Config
from tuimodem.station.sources import input_for

ERASABLE = 80  # characters of a file's copy that are held back in case of a backspace


def run(args: Namespace) -> int:
    """One bad source does not stop the others."""
    config, failed = load_config(args), False
    args.mode = args.mode or AUTO
    args.options = mode_options(args)
    if args.mode != AUTO:
        args.options = config.options(find_mode(args.mode)) | args.options
    with on_compiling(note_compiling):
        for name in args.sources:
            if len(args.sources) > 1 and not args.json:
                warn(f"{name}:")
            try:
                _decode(name, args, config)
            except ModemError as error:
                warn(str(error))
                failed = True
    return int(failed)


def _decode(name: str, args: Namespace, config: Config) -> None:
    with contextlib.closing(input_for(source_spec(name, args, config), args.mode)) as source:
        stream = source.open()
        squelch = config["receive.squelch"]
        decoder = Decoder(stream.rate_hz, args.mode, args.freq, squelch=squelch, **args.options)
        eraser, page = Eraser(), Page(stream.duration_s)
        explain = args.aprs or sys.stdout.isatty()

        def line(event: Decoded) -> str:
            if args.json:
                return json_line(name, event, rf_hz=source.rf_hz(round(event.freq_hz, 1)))
            return readable(event, explain, args.hex)

        position_s, keep = 0.0, ERASABLE if stream.duration_s else 0
        try:
            for audio in source.blocks(warn):
                page.write("".join(map(line, eraser.process(decoder.feed(audio), keep))))
                page.progress(position_s := position_s + len(audio) / stream.rate_hz)
        finally:
            page.write("".join(map(line, eraser.process(decoder.flush(), 0))))
            page.close()
        if page.blank and sys.stderr.isatty():
            warn(f"nothing was copied from {name}; `tuimodem replay` shows what is in a recording")
