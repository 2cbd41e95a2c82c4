"""PTT on a serial port's RTS and DTR lines."""

import contextlib
import os
import sys
from pathlib import Path
from typing import Any

from tuimodem.errors import ModemError, suggestion

# For each word: a line's level while receiving, and while sending. A line that is not named stays
# low, since it is often wired to the CW key.
_WORDS = {
    "rts": {"rts": (False, True)},
    "dtr": {"dtr": (False, True)},
    "-rts": {"rts": (True, False)},
    "-dtr": {"dtr": (True, False)},
    "rts=high": {"rts": (True, True)},
    "dtr=high": {"dtr": (True, True)},
    "rts=low": {"rts": (False, False)},
    "dtr=low": {"dtr": (False, False)},
    "digirig": {"rts": (False, True)},
    "aioc": {"dtr": (False, True), "rts": (False, False)},
}


class SerialLines:
    """`port` is a device or any pyserial URL.

    Linux raises both lines for an instant when a port is opened, so it is opened only when the
    radio is about to be keyed anyway, and then stays open.
    """

    def __init__(self, port: str, words: list[str]) -> None:
        self.port = port
        self._levels = {"rts": (False, False), "dtr": (False, False)}
        for word in words or ["rts"]:
            if word.lower() not in _WORDS:
                raise ModemError(f"unknown PTT line {word!r}; {suggestion(word, _WORDS)}")
            self._levels |= _WORDS[word.lower()]
        if all(idle == keyed for idle, keyed in self._levels.values()):
            raise ModemError(f"no line of {port} would key the radio; add ,rts or ,dtr")
        self.keyed_when_closed = (True, False) in self._levels.values()
        self._serial: Any = None

    def set(self, keyed: bool) -> None:
        try:
            self._serial = self._serial or self._open()
            for line, levels in self._levels.items():
                if levels[0] != levels[1]:
                    setattr(self._serial, line, levels[keyed])
        except (OSError, ValueError) as error:
            self.close()
            cause = (
                os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
            )
            raise ModemError(
                f"cannot set PTT on {self.port}: {cause}; run `tuimodem doctor`"
            ) from error

    def _open(self) -> Any:
        import serial

        port: Any = serial.serial_for_url(self.port, do_not_open=True)
        port.rts, port.dtr = self._levels["rts"][0], self._levels["dtr"][0]
        port.open()
        if sys.platform != "win32" and hasattr(port, "fd"):
            import termios

            # With HUPCL the kernel lowers both lines when the last process holding the port dies.
            modes = termios.tcgetattr(port.fd)
            modes[2] &= ~termios.HUPCL
            modes[2] |= 0 if self.keyed_when_closed else termios.HUPCL
            termios.tcsetattr(port.fd, termios.TCSANOW, modes)
        return port

    def check(self) -> str:
        if not self.port.startswith("/"):
            return f"{self.port} was not opened, since that can key the radio"
        if not Path(self.port).exists():
            raise ModemError(f"there is no serial port {self.port}; `tuimodem devices` lists them")
        if not os.access(self.port, os.R_OK | os.W_OK):
            raise ModemError(
                f"no permission for {self.port}; `sudo adduser $USER dialout`, and log in again"
            )
        return f"{self.port} is there and may be opened"

    def close(self) -> None:
        port, self._serial = self._serial, None
        if port:
            with contextlib.suppress(OSError):
                port.close()


def serial_ports() -> dict[str, str]:
    """Each port's description, by the name that survives a reboot. No port is opened."""
    from serial.tools.list_ports import comports

    lasting = {str(link.resolve()): str(link) for link in Path("/dev/serial/by-id").glob("*")}
    return {lasting.get(port.device, port.device): port.description for port in comports()}
