"""How decoded text, and the progress of decoding, reach standard output and the terminal."""

import json
import shutil
import sys
import time
from typing import Any

from tuimodem.plaintext import erase
from tuimodem.station.decoder import Decoded

BAR_S = 0.1
BAR_CELLS = 30
HEX_ROW = 16


def json_line(source: str, event: Decoded, **extra: Any) -> str:
    fields = {
        "file": source,
        "t": round(event.t, 3),
        "mode": event.mode,
        "freq_hz": round(event.freq_hz, 1),
        "snr_db": round(event.snr_db, 1),
        "text": event.text,
        "confidence": round(event.confidence, 3),
    }
    if event.frame is not None:
        fields |= {"frame": event.frame.hex(), "repaired": event.repaired}
    if event.note:
        fields["note"] = event.note
    fields |= {name: value for name, value in extra.items() if value is not None}
    return json.dumps(fields, default=float) + "\n"


def readable(event: Decoded, explain: bool, dump: bool) -> str:
    if event.frame is None:
        return event.text
    lines = [event.text]
    if explain and (event.note or event.repaired):
        lines.append(f"    {'(repaired) ' * event.repaired}{event.note}".rstrip())
    for at in range(0, len(event.frame) if dump else 0, HEX_ROW):
        row = event.frame[at : at + HEX_ROW]
        letters = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)
        lines.append(f"    {at:03x}  {row.hex(' '):{3 * HEX_ROW}} {letters}")
    return "\n".join(lines) + "\n"


class Eraser:
    """Holds back the latest characters, so that a backspace can still take one out."""

    def __init__(self) -> None:
        self._held: list[Decoded] = []

    def process(self, events: list[Decoded], keep: int) -> list[Decoded]:
        held = self._held
        for event in events:
            if event.text != "\b" or not held or held[-1].text == "\b":
                held.append(event)
            elif held[-1].text != "\n" and held[-1].frame is None:
                held.pop()
        cut = max(0, len(held) - keep)
        self._held = held[cut:]
        return held[:cut]


class Page:
    """Standard output. On a terminal, a known `duration_s` puts a progress bar under it."""

    def __init__(self, duration_s: float | None) -> None:
        self._duration_s = duration_s if sys.stderr.isatty() else None
        self._terminal = sys.stdout.isatty()
        self._line = ""  # the last, unfinished one
        self._bar_due = 0.0
        self.blank = True

    def write(self, text: str) -> None:
        if not text:
            return
        self.blank = False
        if self._duration_s and self._terminal:
            self._write_whole_lines(text)
        else:
            sys.stdout.write("".join(map(self._shown, text)) if "\b" in text else text)
            self._line = erase(self._line + text).rpartition("\n")[2][-200:]
        sys.stdout.flush()

    def _shown(self, character: str) -> str:
        """A backspace whose character is out already: rubbed out if possible, or else a sign."""
        if character != "\b":
            return character
        return "\b \b" if self._terminal else "⌫"

    def _write_whole_lines(self, text: str) -> None:
        """The bar has the last row, so a line waits until it is full."""
        width = shutil.get_terminal_size().columns - 1
        done, newline, rest = erase(self._line + text).rpartition("\n")
        done += newline
        while len(rest) > width:
            cut = rest.rfind(" ", 0, width) + 1 or width
            done, rest = f"{done}{rest[:cut]}\n", rest[cut:]
        self._line = rest
        if done:
            self._bar("")
            sys.stdout.write(done)

    def progress(self, position_s: float) -> None:
        if self._duration_s and time.monotonic() > self._bar_due:
            self._bar_due = time.monotonic() + BAR_S
            part = min(1.0, position_s / self._duration_s)
            cells = "#" * round(part * BAR_CELLS)
            self._bar(f"[{cells:-<{BAR_CELLS}}] {part:4.0%} of {self._duration_s:.0f} s")

    def _bar(self, text: str) -> None:
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._duration_s:
            self._bar("")
        if self._line:
            print(self._line if self._duration_s and self._terminal else "", flush=True)


def note_compiling(folder: str) -> None:
    """Only a person at a terminal needs to know why the first run is slow."""
    if folder and sys.stderr.isatty():
        print(f"\r\x1b[Kcompiling {folder}, once only...", end="\r", file=sys.stderr, flush=True)
    elif sys.stderr.isatty():
        print("\x1b[K", end="", file=sys.stderr, flush=True)
