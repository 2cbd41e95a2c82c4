"""Reads a PTT setting. Nothing is opened until the switch is first set."""

import re
from typing import Protocol

from tuimodem.devices.ptt.cm108 import Cm108
from tuimodem.devices.ptt.rigctld import Rigctld
from tuimodem.devices.ptt.serial_lines import SerialLines
from tuimodem.errors import ModemError

NONE = "none"


class Switch(Protocol):
    keyed_when_closed: bool  # so it must be opened, and set idle, as soon as the station starts

    def set(self, keyed: bool) -> None:
        """Raises ModemError. The next call opens the device afresh."""

    def check(self) -> str:
        """Say what was found, or raise ModemError, without any risk of keying."""

    def close(self) -> None: ...


def parse_ptt(text: str) -> Switch | None:
    """None for VOX."""
    kind, _, rest = text.strip().partition(":")
    match kind.lower():
        case "none" | "vox" | "" if not rest:
            return None
        case "serial" if rest:
            port, *words = (word.strip() for word in rest.split(","))
            return SerialLines(port, words)
        case "cm108":
            return Cm108(rest)
        case "rigctld":
            found = re.fullmatch(r"(?://)?(\[[\w:.]+\]|[\w.-]*)(?::(\d{1,5}))?/?", rest, re.ASCII)
            if found and int(found[2] or 0) < 65536:
                return Rigctld(found[1].strip("[]") or "127.0.0.1", int(found[2] or 4532))
    raise ModemError(
        f"unknown PTT {text!r}; use none, serial:PORT, rigctld://HOST:PORT or cm108[:PATH]"
    )
