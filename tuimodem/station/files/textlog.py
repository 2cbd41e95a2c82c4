"""Gathers copied characters into lines, and writes lines to one file a UTC day."""

import contextlib
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path

from tuimodem.plaintext import erase

FORMAT_VERSION = 1
WRAP = 72  # a line ends at the first space after this many characters
LONGEST = 200
PAUSE_S = 6.0
RETRY_S = 60.0


@dataclass
class Line:
    label: str
    t: float  # of its first character
    latest_t: float
    text: str = ""


class Lines:
    """Keeps one open line for each stream of text, and hands finished ones to `write`."""

    def __init__(self, write: Callable[[Line], None]) -> None:
        self._write = write
        self._open: dict[Hashable, Line] = {}
        self._lock = threading.RLock()

    def add(self, stream: Hashable, label: str, t: float, text: str, whole: bool = False) -> None:
        """`label` describes the line that this text ends up in. `whole` text is a line itself."""
        with self._lock:
            if stream in self._open and abs(t - self._open[stream].latest_t) > PAUSE_S:
                self._finish(stream)
            for character in text:
                line = self._open.setdefault(stream, Line(label, t, t))
                line.text, line.latest_t, line.label = line.text + character, t, label
                full = len(line.text) > (WRAP if character == " " else LONGEST)
                if character == "\n" or (full and not whole):
                    self._finish(stream)
            if whole:
                self._finish(stream)

    def expire(self, now_t: float = float("inf")) -> None:
        """Finish the lines that have paused; by default, all of them."""
        with self._lock:
            for stream, line in list(self._open.items()):
                if now_t - line.latest_t > 2 * PAUSE_S:  # a receiver's copy comes late
                    self._finish(stream)

    def _finish(self, stream: Hashable) -> None:
        if line := self._open.pop(stream, None):
            line.text = erase(line.text).strip()
            if line.text:
                self._write(line)


class DailyLog:
    """`KIND-YYYY-MM-DD.log` in `folder`. A full disk costs only the log, with one warning."""

    def __init__(
        self, folder: Path, kind: str, keep_days: int, warn: Callable[[str], None]
    ) -> None:
        self._folder, self._kind, self._keep_days, self._warn = folder, kind, keep_days, warn
        self._failed_at: float | None = None

    def write(self, utc: float, text: str) -> None:
        if self._failed_at is not None and time.monotonic() < self._failed_at + RETRY_S:
            return
        path = self._path(utc)
        line = f"{time.strftime('%H:%M:%S', time.gmtime(utc))}Z {text}\n"
        try:
            if not path.exists():
                self._folder.mkdir(parents=True, exist_ok=True)
                self._delete_old(utc)
                line = f"# tuimodem {self._kind} log, format {FORMAT_VERSION}\n{line}"
            with path.open("a", encoding="utf-8") as file:
                file.write(line)
        except OSError as error:
            if self._failed_at is None:
                self._warn(f"cannot write {path}: {error.strerror}; text is not being logged")
            self._failed_at = time.monotonic()
        else:
            self._failed_at = None

    def _path(self, utc: float) -> Path:
        return self._folder / f"{self._kind}-{time.strftime('%Y-%m-%d', time.gmtime(utc))}.log"

    def _delete_old(self, utc: float) -> None:
        if self._keep_days:
            oldest = self._path(max(0, utc - self._keep_days * 86400))
            for path in self._folder.glob(f"{self._kind}-????-??-??.log"):
                if path < oldest:
                    with contextlib.suppress(OSError):
                        path.unlink()
