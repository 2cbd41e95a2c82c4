"""The whole command line. Building it loads nothing heavy, so `--help` is quick."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from tuimodem import __version__
from tuimodem.cli import flags
from tuimodem.errors import ModemError, suggestion

# Each command's module in this package, and what it does.
COMMANDS = {
    "demo": ("screen", "the screen, on a simulated band; needs no hardware"),
    "replay": ("screen", "the screen, on a recording"),
    "decode": ("decode", "print the text of one signal"),
    "monitor": ("monitor", "print the text of every signal in the passband"),
    "encode": ("encode", "turn standard input into a sound or I/Q file"),
    "send": ("send", "transmit standard input"),
    "serve": ("serve", "keep the station running with no terminal"),
    "attach": ("attach", "show a station that is being served"),
    "devices": ("devices", "list sound cards and PTT ports"),
    "doctor": ("doctor", "check the set-up, and say how to mend it"),
    "import-macros": ("import_macros", "take over the macros of a Fldigi .mdf file"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **details: Any) -> None:
        super().__init__(allow_abbrev=False, **details)  # so that a new flag breaks no script

    def error(self, message: str) -> NoReturn:
        unknown = re.match(r"unrecognized arguments: (--[\w-]+)", message)
        known = (flag for action in self._actions for flag in action.option_strings)
        cure = suggestion(unknown[1], known) if unknown else ""
        if not re.search(r"[;?]", message):
            message += f"; {cure}" if cure.endswith("?") else f"; see `{self.prog} --help`"
        raise ModemError(message)


def parse(words: list[str]) -> argparse.Namespace:
    """The command may stand anywhere among the flags; with none, it is the screen."""
    words, command = list(words), None
    for index, word in enumerate(words):
        before = words[index - 1] if index else ""
        if word in COMMANDS and before not in ("--source", "--config", "--output", "--listen"):
            command = words.pop(index)
            break
    else:
        if words and not words[0].startswith("-"):
            cure = "to read a file, `tuimodem replay FILE`" if Path(words[0]).suffix else ""
            raise ModemError(
                f"unknown command {words[0]!r}; {cure or suggestion(words[0], COMMANDS)}"
            )
    args = _parser(command).parse_intermixed_args(words)
    args.command, args.module = command, COMMANDS[command][0] if command else "screen"
    return args


def _parser(command: str | None) -> argparse.ArgumentParser:
    if command:
        parser = _Parser(prog=f"tuimodem {command}", description=COMMANDS[command][1])
    else:
        listed = "\n".join(f"  {name:15}{text}" for name, (_, text) in COMMANDS.items())
        parser = _Parser(
            prog="tuimodem",
            usage="tuimodem [COMMAND] [flags]",
            description="An amateur-radio digital modem for the terminal. With no command: the "
            f"screen,\non the configured source.\n\ncommands, each with its own --help:\n{listed}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("--version", action="version", version=f"tuimodem {__version__}")
    flags.add_config(parser)
    _ARGUMENTS.get(command, lambda parser: None)(parser)
    return parser


def _station(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--speed", type=flags.number(0.0, 0.1, 100), default=1.0, metavar="N",
                        help="of a recording; 1 is real time")  # fmt: skip
    flags.add_mode(parser, sending=True)
    flags.add_source(parser)
    flags.add_radio(parser)
    flags.add_servers(parser)


def _screen(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--station-link", type=int, help=argparse.SUPPRESS)
    flags.add_screen(parser)
    _station(parser)


def _live(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", help=flags.SOURCE_HELP)
    _screen(parser)


def _replay(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE")
    _screen(parser)


def _serve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", help=f"{flags.SOURCE_HELP}; or demo")
    flags.add_socket(parser)
    _station(parser)


def _attach(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--watch", action="store_true", help="look on, changing nothing")
    flags.add_socket(parser)
    flags.add_screen(parser)


def _decode(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help=flags.SOURCE_HELP)
    parser.add_argument("--json", action="store_true", help="one object a line")
    parser.add_argument("--hex", action="store_true", help="dump each packet's bytes")
    parser.add_argument("--aprs", action="store_true", help="explain APRS, as on a terminal")
    flags.add_mode(parser)
    flags.add_source(parser)


def _monitor(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=flags.SOURCE_HELP)
    add("--json", action="store_true", help="one object a line")
    add("--span", type=flags.hertz, metavar="HZ", help="of I/Q: read this much above --dial")
    add("--mode", type=flags.typed(flags.mode_name), metavar="M", help="look for this mode alone")
    add("--watch", dest="watch_list", metavar="CALLS", help="mark lines that hold these")
    add("--log", action=argparse.BooleanOptionalAction,
        help="also write daily files; by default, for a live source")  # fmt: skip
    flags.add_squelch(parser)
    flags.add_source(parser)


def _encode(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", dest="file", required=True, metavar="FILE", help=".wav, .flac, .ogg, .mp3, .au, or -")
    add("--rate", type=flags.hertz, metavar="N", help="the sample rate")
    add("--format", type=str.lower, choices=flags.FORMATS, help="write headerless audio or I/Q")
    add("--drive", metavar="DB", help="the level, from -40 to 0")
    flags.add_mode(parser, sending=True, receiving=False)


def _send(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", help="where packet listens for a clear channel")
    flags.add_mode(parser, sending=True, receiving=False)
    flags.add_radio(parser)


def _doctor(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--key", action="store_true", help="key the radio, silently, for a second")
    flags.add_radio(parser)


def _import_macros(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")


_ARGUMENTS = {
    None: _live,
    "demo": _screen,
    "replay": _replay,
    "decode": _decode,
    "monitor": _monitor,
    "encode": _encode,
    "send": _send,
    "serve": _serve,
    "attach": _attach,
    "doctor": _doctor,
    "import-macros": _import_macros,
}
