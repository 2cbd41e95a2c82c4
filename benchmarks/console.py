"""A program on a terminal of its own, with everything that it writes. Linux only."""

import contextlib
import fcntl
import os
import re
import select
import struct
import subprocess
import tempfile
import termios
import time
from pathlib import Path

import pyte

_KEYBOARD_PROTOCOL = re.compile(rb"\x1b\[[<>]\d*u")  # pyte would print these


@contextlib.contextmanager
def private_home():
    """Keeps the stations that a benchmark starts away from the user's settings and logs."""
    with tempfile.TemporaryDirectory(prefix="tm") as folder:
        for name in ("CONFIG_HOME", "DATA_HOME", "STATE_HOME", "RUNTIME_DIR"):
            os.environ[f"XDG_{name}"] = folder
        yield


class Console:
    def __init__(self, command, columns, lines, environment=(), **options):
        self.output = bytearray()
        self._size = columns, lines
        self._tty, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
        ignored = ("SSH_", "NO_COLOR", "COLORTERM", "COLUMNS", "LINES")
        env = {name: value for name, value in os.environ.items() if not name.startswith(ignored)}
        env |= {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8", **dict(environment)}
        self.process = subprocess.Popen(
            [*map(str, command)], stdin=theirs, stdout=theirs, stderr=theirs, env=env, **options
        )
        os.close(theirs)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(OSError):  # the terminal ends with the program
            self.type("\x11")
            self.watch(10)
        self.process.kill()
        self.process.wait()
        os.close(self._tty)

    def type(self, keys):
        os.write(self._tty, keys.encode())

    def watch(self, seconds, until=None):
        """Read for `seconds`, or until some text is written; returns how long that took."""
        started, start = time.perf_counter(), len(self.output)
        while (left_s := started + seconds - time.perf_counter()) > 0:
            if select.select([self._tty], [], [], left_s)[0]:
                self.output += os.read(self._tty, 1 << 16)
                if until and self.output.find(until.encode(), start) >= 0:
                    return time.perf_counter() - started
        if until:
            raise TimeoutError(f"{until!r} did not appear: {self.output[-500:]!r}")
        return seconds

    def screen(self):
        screen = pyte.Screen(*self._size)
        pyte.ByteStream(screen).feed(_KEYBOARD_PROTOCOL.sub(b"", self.output))
        return screen


def cpu_s(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def memory_mb(process):
    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
