"""`tuimodem monitor`"""

import contextlib
import signal
import sys
import time
from argparse import Namespace

from tuimodem.cli.printing import Page, json_line, note_compiling
from tuimodem.cli.setup import load_config, source_spec, warn
from tuimodem.devices.sdr.detect import is_iq
from tuimodem.devices.source import Source
from tuimodem.dsp.jit import on_compiling
from tuimodem.errors import ModemError
from tuimodem.modes.table import AUTO, find_mode
from tuimodem.station.decoder import decoded
from tuimodem.station.files.config import Config
from tuimodem.station.files.textlog import DailyLog, Line, Lines
from tuimodem.station.monitor.alerts import alert
from tuimodem.station.monitor.band import BandMonitor
from tuimodem.station.monitor.roster import Finding
from tuimodem.station.sources import Input, input_for

_MARKS = {"": " ", "cq": "+", "watch": "*", "me": "!"}


def run(args: Namespace) -> None:
    config, name = load_config(args), args.mode or AUTO
    spec = source_spec(args.source, args, config)
    if args.span is not None and not args.span > 0:
        raise ModemError("--span must be above zero; give it like 48k")
    source = Input(spec, 0, args.span) if args.span and is_iq(spec) else input_for(spec, name)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that open lines are written
    with contextlib.closing(source), on_compiling(note_compiling):
        stream = source.open()
        modes = None if name == AUTO else [find_mode(name)]
        squelch = config["receive.squelch"]
        monitor = BandMonitor(stream.rate_hz, high_hz=args.span, modes=modes, squelch=squelch)
        report = _Report(args, config, source, stream)
        position_s = 0.0
        try:
            for audio in source.blocks(warn):
                position_s += len(audio) / stream.rate_hz
                report.add(monitor.feed(audio), position_s)
        finally:
            report.add(monitor.flush(), position_s)
            report.close()
    if not args.json and (heard := monitor.heard()):
        warn("heard " + " ".join(sorted({entry.call for entry in heard})))


class _Report:
    """Lines bear the time of day for a live source, and the time into a recording."""

    def __init__(self, args: Namespace, config: Config, source: Input, stream: Source) -> None:
        self._args, self._config, self._source, self._live = args, config, source, stream.live
        self._page, self._lines = Page(stream.duration_s), Lines(self._write)
        self._zero_utc = time.time()
        self._log = None
        if config["log.received"] and stream.live if args.log is None else args.log:
            self._log = DailyLog(config.folder / "logs", "monitor", config["log.keep_days"], warn)

    def add(self, findings: list[Finding], position_s: float) -> None:
        if self._live:  # follows the clock through a slow sound card and through outages
            self._zero_utc = time.time() - position_s
        for found in findings:
            copy = found.copy
            rf_hz = self._source.rf_hz(round(copy.freq_hz, 1))
            if self._args.json:
                event = decoded(found.mode.name, copy)
                self._page.write(
                    json_line(self._args.source, event, signal=found.signal, rf_hz=rf_hz)
                )
            where = f"{copy.freq_hz:5.0f} Hz" if rf_hz is None else f"{rf_hz / 1000:.3f} kHz"
            label = f"{where} {found.mode.name:10} {copy.snr_db:+3.0f} dB"
            self._lines.add(found.signal, label, copy.t, copy.text, whole=copy.frame is not None)
        self._lines.expire(position_s)
        self._page.progress(position_s)

    def _write(self, line: Line) -> None:
        config = self._config
        kind = alert(line.text, config["station.call"], config.watch_list)
        text, utc = f"{line.label} {_MARKS[kind]} {line.text}", self._zero_utc + line.t
        if self._log:
            self._log.write(utc, text)
        if not self._args.json:
            minutes, seconds = divmod(int(max(0, line.t)), 60)
            into = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
            stamp = time.strftime("%H:%M:%SZ", time.gmtime(utc)) if self._live else into
            bell = "\a" if kind and config["screen.bell"] and sys.stdout.isatty() else ""
            self._page.write(f"{bell}{stamp} {text}\n")

    def close(self) -> None:
        self._lines.expire()
        self._page.close()
