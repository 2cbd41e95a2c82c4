"""`tuimodem attach`"""

import contextlib
import os
import sys
from argparse import Namespace

from tuimodem.cli.setup import load_config
from tuimodem.errors import ModemError
from tuimodem.station.client import Client
from tuimodem.station.commands import Role
from tuimodem.station.files.config import Config
from tuimodem.station.rendezvous import socket_path
from tuimodem.tui.run import run_screen


def run(args: Namespace) -> None:
    config = load_config(args, may_be_new=True)
    role: Role = "watcher" if args.watch else "screen"
    show(Client.connect(socket_path(args.socket), role, screen_name()), args, config)


def show(client: Client, args: Namespace, config: Config) -> None:
    if sys.stdout.isatty():
        os.dup2(1, 2)  # Textual draws on standard error, which may have been redirected
    if not sys.stdin.isatty():
        raise ModemError(
            "the screen needs a terminal; use `ssh -t`, or `tuimodem decode` or `serve`"
        )
    ascii_only, low_bandwidth = "ascii" in args, "low_bandwidth" in args
    run_screen(client, ascii_only=ascii_only, low_bandwidth=low_bandwidth, keys=config.keys)


def screen_name() -> str:
    """How the other screens will know this one."""
    terminal = "a screen"
    with contextlib.suppress(OSError, AttributeError):
        terminal = os.ttyname(0).removeprefix("/dev/")
    origin = os.environ.get("SSH_CONNECTION", "").partition(" ")[0]
    return f"{terminal} from {origin}" if origin else terminal
