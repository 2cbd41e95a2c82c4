"""The flags that several commands share. Those of the modes are made from the table."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from tuimodem.errors import ModemError
from tuimodem.modes.mode import Option, Value
from tuimodem.modes.table import AUTO, MODES, find_mode
from tuimodem.units import parse_hz

T = TypeVar("T")
SOURCE_HELP = "a file, - for a pipe, audio:NAME, rtlsdr[:INDEX] or rtltcp://HOST:PORT"
FORMATS = ("s16", "f32", "cu8", "cs8", "cs16", "cf32")
DEMODS = ("usb", "lsb", "cw", "am", "sam", "nfm", "wfm")
_OPTION = "option_"


def typed(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Lets argparse put the flag's name in front of our message."""

    def convert(text: str) -> T:
        try:
            return parse(text)
        except ModemError as error:
            raise ArgumentTypeError(str(error)) from error

    return convert


def number(default: float, low: float, high: float) -> Callable[[str], Value]:
    """A number of the same type as `default`."""
    return typed(Option("it", default, "", low=low, high=high).parse)


hertz = typed(parse_hz)


def mode_name(text: str) -> str:
    return AUTO if text.strip().lower() == AUTO else find_mode(text).name


def _passband(text: str) -> tuple[float, float]:
    low, dash, high = text.partition("-")
    if not dash:
        raise ModemError(f"{text!r} is not a passband; write it like 300-2700")
    return parse_hz(low), parse_hz(high)


def add_config(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--config", type=Path, default=SUPPRESS, metavar="FILE", help="the settings file to use"
    )


def add_mode(parser: ArgumentParser, *, sending: bool = False, receiving: bool = True) -> None:
    names = [mode.name for mode in MODES if receiving or mode.modulator]
    group = parser.add_argument_group("mode")
    group.add_argument(
        "--mode",
        type=typed(mode_name),
        required=not receiving,
        metavar="M",
        help=", ".join(names) + (f", or {AUTO} to work it out" if receiving else ""),
    )
    group.add_argument("--freq", type=hertz, metavar="HZ", help="the signal's audio centre")
    if receiving:
        add_squelch(parser)
    families: dict[str, dict[str, Option]] = {}
    for mode in MODES:
        for option in mode.options:
            if sending or not option.sending:
                families.setdefault(option.name, {}).setdefault(mode.family, option)
    for name, users in families.items():
        option, flag = next(iter(users.values())), "--" + name.replace("_", "-")
        text = f"{option.help} ({', '.join(users)})".replace("%", "%%")
        if isinstance(option.default, bool):
            group.add_argument(flag, dest=_OPTION + name, action=BooleanOptionalAction, help=text)
        else:
            choices = "|".join(str(choice).removesuffix(".0") for choice in option.choices)
            group.add_argument(flag, dest=_OPTION + name, metavar=choices or "N", help=text)


def add_squelch(parser: ArgumentParser) -> None:
    parser.add_argument("--squelch", type=number(0.0, 0, 100), metavar="0..100", help="0 is open")


def mode_options(args: Namespace) -> dict[str, Value]:
    """Only those that were given."""
    given = {k.removeprefix(_OPTION): v for k, v in vars(args).items() if k.startswith(_OPTION)}
    options = {name: value for name, value in given.items() if value is not None}
    if args.mode not in (None, AUTO):
        find_mode(args.mode).settle(options)
    return options


def add_source(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("source").add_argument
    add("--format", type=str.lower, choices=FORMATS, help="of headerless samples")
    add("--rate", type=hertz, metavar="N", help="the sample rate of headerless samples or a dongle")
    add("--channel", type=str.lower, choices=("auto", "left", "right", "mix"), help="of stereo")
    add = parser.add_argument_group("SDR").add_argument
    add("--iq", action="store_true", help="the two channels of a recording are I and Q")
    add("--center", type=hertz, metavar="HZ", help="the middle of the capture")
    add("--dial", type=hertz, metavar="HZ", help="where to listen, such as 14.070M")
    add("--demod", type=str.lower, choices=DEMODS, help="by default, the mode's usual one")
    add("--passband", type=typed(_passband), metavar="LOW-HIGH", help="of the audio, in Hz")
    add("--gain", metavar="DB", help="the tuner's gain; by default its own AGC")
    add("--ppm", metavar="N", help="the dongle's crystal error")
    add("--direct-sampling", metavar="off|i|q", help="for HF on older dongles")
    add("--bias-tee", action=BooleanOptionalAction, help="put power on the antenna socket")
    add("--upconverter", metavar="HZ", help="what an up-converter adds, such as 125M")
    add("--listen", nargs="?", const="default", metavar="CARD", help="play the audio")
    add("--audio-out", metavar="FILE", help="write the audio to a file")
    add("--no-agc", action="store_true", help="in what is played or written")
    add("--rf-squelch", type=number(0.0, -150, 0), metavar="DBFS", help="likewise")


def add_radio(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("transmitting").add_argument
    add("--call", help="your call sign")
    add("--output", metavar="DEVICE|null", help="the sound card that feeds the radio")
    add("--ptt", help="none, serial:PORT[,rts|dtr|...], rigctld://HOST:PORT or cm108[:PATH]")
    add("--drive", metavar="DB", help="the audio level, from -40 to 0")
    add("--timeout", metavar="S", help="the longest over")
    add("--idle-timeout", metavar="S", help="the longest idling with nothing to send")


def add_servers(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("servers, which can key the radio").add_argument
    add("--kiss-port", type=number(0, 1, 65535), metavar="N", help="be a KISS TNC; usually 8001")
    add("--xmlrpc-port", type=number(0, 1, 65535), metavar="N", help="act as Fldigi; usually 7362")
    add("--bind", default="127.0.0.1", metavar="HOST", help="listen here instead of on loopback")


def add_socket(parser: ArgumentParser) -> None:
    parser.add_argument("--socket", type=Path, metavar="PATH", help="of a second station")


def add_screen(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("screen").add_argument
    add("--ascii", action="store_true", default=SUPPRESS, help="draw with ASCII alone")
    add("--low-bandwidth", action="store_true", default=SUPPRESS, help="for a very slow link")
