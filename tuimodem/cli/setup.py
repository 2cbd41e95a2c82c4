"""Combines the command line with the settings file."""

import sys
from argparse import Namespace
from pathlib import Path

from tuimodem.devices.sdr.detect import is_dongle, is_rtl_tcp
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line
from tuimodem.station.files.config import Config

_SETTING_OF_FLAG = {
    "call": "station.call",
    "channel": "audio.channel",
    "output": "audio.output",
    "mode": "receive.mode",
    "squelch": "receive.squelch",
    "watch_list": "receive.watch",
    "drive": "transmit.drive_db",
    "timeout": "transmit.timeout_s",
    "idle_timeout": "transmit.idle_timeout_s",
    "ptt": "ptt.device",
    "gain": "sdr.gain_db",
    "ppm": "sdr.ppm",
    "direct_sampling": "sdr.direct_sampling",
    "bias_tee": "sdr.bias_tee",
    "upconverter": "sdr.upconverter_hz",
}


def warn(text: str) -> None:
    print(f"tuimodem: {one_line(text)}", file=sys.stderr, flush=True)


def load_config(args: Namespace, may_be_new: bool = False) -> Config:
    """A screen may name a file that its first-start questions will make."""
    path: Path | None = getattr(args, "config", None)
    config = Config(path and path.expanduser().absolute())
    if path and not config.exists and not may_be_new:
        raise ModemError(f"there is no settings file {path}; check the name")
    config.override({key: getattr(args, flag, None) for flag, key in _SETTING_OF_FLAG.items()})
    return config


def source_spec(name: str, args: Namespace, config: Config) -> SourceSpec:
    is_tuner = is_dongle(name) or is_rtl_tcp(name)
    saved_dial_hz = config["sdr.dial_hz"] if is_tuner and args.center is None else 0
    return SourceSpec(
        name,
        format=args.format,
        rate_hz=args.rate,
        channel=config["audio.channel"],
        iq=args.iq,
        center_hz=args.center,
        dial_hz=(saved_dial_hz or None) if args.dial is None else args.dial,
        demod=args.demod,
        passband_hz=args.passband,
        agc=not args.no_agc,
        squelch_dbfs=SourceSpec.squelch_dbfs if args.rf_squelch is None else args.rf_squelch,
        gain_db=None if config["sdr.gain_db"] < 0 else config["sdr.gain_db"],
        ppm=config["sdr.ppm"],
        direct_sampling=config["sdr.direct_sampling"],
        bias_tee=config["sdr.bias_tee"],
        upconverter_hz=config["sdr.upconverter_hz"],
        listen=args.listen,
        audio_out=args.audio_out,
    )
