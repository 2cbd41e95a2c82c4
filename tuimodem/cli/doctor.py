"""`tuimodem doctor`. Only `--key` opens a PTT port."""

import contextlib
import os
import time
from argparse import Namespace
from collections.abc import Callable

import numpy as np

from tuimodem.cli.setup import load_config
from tuimodem.devices import portaudio
from tuimodem.devices.output import NULL
from tuimodem.devices.ptt.spec import parse_ptt
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line
from tuimodem.station.files.config import Config
from tuimodem.station.files.logbook import Logbook
from tuimodem.station.macros import tags
from tuimodem.station.macros.book import KEYS, MacroBook
from tuimodem.station.preferences import NO_CALL
from tuimodem.station.receive.scopes import CLIPPED
from tuimodem.station.rendezvous import claim_ptt
from tuimodem.station.sources import CARD_PREFIX, input_for
from tuimodem.station.transmit.ptt import Ptt

LISTEN_S = KEY_S = 1.0


def run(args: Namespace) -> int:
    config = load_config(args)
    checks: dict[str, Callable[[Config], str]] = {
        "settings": lambda c: (
            str(c.path) if c.exists else "the defaults; `tuimodem` asks for yours"
        ),
        "call sign": _call,
        "macros": _macros,
        "logs": _logs,
        "input": _input,
        "output": _output,
        "PTT": lambda config: _switch(config["ptt.device"]),
    }
    if config["ptt.rig"]:
        checks["rig"] = lambda config: _switch(config["ptt.rig"])
    if args.key:
        checks["keying"] = _key
    failed = False
    for name, check in checks.items():
        try:
            verdict, finding = "ok", check(config)
        except ModemError as error:
            verdict, finding, failed = "MEND", str(error), True
        print(f"{verdict:5}{name:10}{one_line(finding)}", flush=True)
    return int(failed)


def _call(config: Config) -> str:
    if not config["station.call"]:
        raise ModemError(NO_CALL)
    return str(config["station.call"])


def _macros(config: Config) -> str:
    macros = MacroBook(config.macros_path).macros
    for index, (_, text) in enumerate(macros):
        try:
            tags.parse(text)
        except ModemError as error:
            raise ModemError(f"bank {index // KEYS + 1}, F{index % KEYS + 1}: {error}") from error
    return f"{sum(bool(text) for _, text in macros)} defined"


def _logs(config: Config) -> str:
    there = next(folder for folder in (config.folder, *config.folder.parents) if folder.exists())
    if not there.is_dir() or not os.access(there, os.W_OK):
        raise ModemError(f"cannot write in {config.folder}; set log.folder to another place")
    Logbook(config.folder / "logbook.adi").last_serial()
    return str(config.folder)


def _input(config: Config) -> str:
    name = config["receive.source"] or CARD_PREFIX + config["audio.input"]
    spec = SourceSpec(name, channel=config["audio.channel"])
    with contextlib.closing(input_for(spec, config["receive.mode"])) as source:
        stream, peak, count = source.open(), 0.0, 0
        while count < LISTEN_S * stream.rate_hz and len(audio := stream.read(4096)):
            peak, count = max(peak, float(np.abs(audio).max())), count + len(audio)
    if not peak:
        raise ModemError(f"{name} is silent; check the cable, the radio's level and `alsamixer`")
    if peak >= CLIPPED:
        raise ModemError(f"{name} is clipping; turn down the radio's level or the capture gain")
    return f"{name} at {stream.rate_hz:.0f} Hz, peaks at {20 * np.log10(peak):.0f} dBFS"


def _output(config: Config) -> str:
    if (name := config["audio.output"]) == NULL:
        return "null: nothing is played"
    return portaudio.find_device(name.removeprefix(CARD_PREFIX), output=True).name


def _switch(setting: str) -> str:
    if not (switch := parse_ptt(setting)):
        return "none: the radio must key itself by VOX"
    with contextlib.closing(switch):
        return switch.check()


def _key(config: Config) -> str:
    _call(config)
    if not parse_ptt(setting := config["ptt.device"]):
        raise ModemError("there is no PTT to key; set ptt.device, or give --ptt")
    with claim_ptt(setting), contextlib.closing(Ptt(setting)) as ptt:
        ptt.key(2 * KEY_S)
        for _ in range(10):
            time.sleep(KEY_S / 10)
            ptt.beat()
        ptt.release()
    return f"keyed for {KEY_S:g} s; if the radio did not transmit, try the other line"
