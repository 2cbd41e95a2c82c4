"""Runs a command, and turns whatever goes wrong with it into one line and an exit status."""

import importlib
import io
import os
import sys

from tuimodem.cli.parser import parse
from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line

FAILED, MISUSED, INTERRUPTED = 1, 2, 130


def main() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads only burn a Pi's cores
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    status = MISUSED
    try:
        args = parse(sys.argv[1:])
        status = FAILED
        status = importlib.import_module(f"tuimodem.cli.{args.module}").run(args) or 0
        sys.stdout.flush()
    except ModemError as error:
        print(f"tuimodem: {one_line(str(error))}", file=sys.stderr)
    except KeyboardInterrupt:
        status = INTERRUPTED
    except OSError as error:
        if isinstance(error, BrokenPipeError):  # `| head` has seen enough
            status = 0
        else:
            print(f"tuimodem: {one_line(str(error))}", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would complain again at exit
    return status
