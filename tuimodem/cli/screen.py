"""`tuimodem`, `demo` and `replay`: a screen, with a station of its own in a second process."""

import contextlib
import os
import socket
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator

from tuimodem.cli.attach import screen_name, show
from tuimodem.cli.setup import load_config
from tuimodem.errors import ModemError
from tuimodem.station.client import Client

READY = b"ready\n"


def run(args: Namespace) -> None:
    if args.station_link is not None:
        _be_the_station(args)
        return
    config = load_config(args, may_be_new=True)
    with _own_station() as link:
        if getattr(args, "source", None) == "-" and sys.platform != "win32":
            with contextlib.suppress(OSError):  # the pipe is the station's; keys come from the tty
                os.dup2(os.open("/dev/tty", os.O_RDONLY), 0)
        show(Client(link, "screen", screen_name()), args, config)


@contextlib.contextmanager
def _own_station() -> Iterator[socket.socket]:
    """The station runs this same command line. It stops when its link closes, however we end."""
    ours, theirs = socket.socketpair()
    windows = sys.platform == "win32"
    with ours, theirs, tempfile.TemporaryFile() as complaints:
        flag = f"--station-link={theirs.fileno()}"
        station = subprocess.Popen(
            [sys.executable, "-P", "-m", "tuimodem", *sys.argv[1:], flag],
            stdin=subprocess.PIPE if windows else None,
            stdout=subprocess.PIPE,
            stderr=complaints,
            pass_fds=() if windows else (theirs.fileno(),),
            start_new_session=True,
        )
        if sys.platform == "win32" and station.stdin:
            with station.stdin:
                station.stdin.write(theirs.share(station.pid))
        try:
            assert station.stdout
            if station.stdout.readline() != READY:
                raise ModemError("the station did not start; run `tuimodem doctor`")
            theirs.close()
            yield ours
        finally:
            ours.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                station.wait(5)
            if station.returncode and station.returncode > 0:
                complaints.seek(0)
                lines = complaints.read().decode(errors="replace").strip().splitlines()
                raise ModemError("".join(lines[-1:]).removeprefix("tuimodem: "))


def _be_the_station(args: Namespace) -> None:
    from tuimodem.cli.serve import build, operate

    if sys.platform == "win32":
        link = socket.fromshare(sys.stdin.buffer.read())
    else:
        link = socket.socket(fileno=args.station_link)
        link.set_inheritable(False)
    station = build(args)
    station.hub.adopt(link, vital=True)
    operate(station, args, lambda: print(READY.decode(), end="", flush=True))
