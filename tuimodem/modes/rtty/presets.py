"""The RTTY rows of the table of modes. They differ only in their defaults."""

from dataclasses import replace

from tuimodem.modes.base import Modulator, Receiver
from tuimodem.modes.mode import Mode, Option, Options, Value
from tuimodem.modes.rtty.codes import CODES, PARITIES, Code
from tuimodem.modes.rtty.keying import Keying

OPTIONS = (
    Option("baud", 45.45, "bits a second", low=45, high=300),
    Option("shift", 170.0, "Hz between the two tones", low=10, high=3000),
    Option("reverse", False, "mark is the lower tone, as on LSB"),
    Option("code", "us", "Baudot with US or ITA2 figures, or 7 or 8-bit ASCII", CODES),
    Option("parity", "none", "the parity bit of ASCII", PARITIES),
    Option(
        "stop_bits", 1.5, "stop bits to send; the receiver takes any", (1.0, 1.5, 2.0), sending=True
    ),
    Option("unshift", True, "a space returns Baudot to letters"),
    Option("afc", True, "find and follow the signal's frequency"),
    Option("prior", True, "let letter frequencies tip doubtful bits"),
)


def keying(options: Options) -> Keying:
    code = Code(options["code"], options["parity"], options["unshift"])
    return Keying(options["baud"], options["shift"], options["reverse"], options["stop_bits"], code)


def _receiver(options: Options) -> Receiver:
    from tuimodem.modes.rtty.receiver import RttyReceiver

    return RttyReceiver(keying(options), afc=options["afc"], prior=options["prior"])


def _modulator(options: Options, rate_hz: float) -> Modulator:
    from tuimodem.modes.rtty.modulator import RttyModulator

    return RttyModulator(keying(options), rate_hz)


def _row(name: str, label: str, summary: str, **defaults: Value) -> Mode:
    return Mode(
        name=name,
        label=label,
        family="rtty",
        summary=summary,
        options=tuple(replace(o, default=defaults.get(o.name, o.default)) for o in OPTIONS),
        bandwidth_hz=lambda options: keying(options).bandwidth_hz,
        receiver=_receiver,
        modulator=_modulator,
        can_send=lambda character, options: keying(options).code.can_send(character),
        adif=("RTTY", ""),
    )


# As the German weather service sends, heard on USB.
_WEATHER: dict[str, Value] = {"baud": 50.0, "code": "ita2", "unshift": False, "reverse": True}

MODES: tuple[Mode, ...] = (
    _row("rtty", "RTTY", "amateur radioteletype: 45.45 Bd, 170 Hz shift"),
    _row("rtty75", "RTTY75", "fast amateur radioteletype: 75 Bd, 170 Hz shift", baud=75.0),
    _row("weather450", "WX450", "weather RTTY on HF: 50 Bd, 450 Hz shift", shift=450.0, **_WEATHER),
    _row("weather85", "WX85", "weather RTTY on LF: 50 Bd, 85 Hz shift", shift=85.0, **_WEATHER),
)
