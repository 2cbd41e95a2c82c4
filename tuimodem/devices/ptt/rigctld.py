"""Hamlib's rigctld: PTT, the dial and the sideband."""

import io
import math
import socket

from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line

TIMEOUT_S = 1.0
MAX_LINE = 200


class Rigctld:
    """One connection, made again whenever it has failed. rigctld leaves PTT on if we just go."""

    keyed_when_closed = False

    def __init__(self, host: str, port: int) -> None:
        self._address = host, port
        self._name = f"rigctld at {host}:{port}"
        self._link: io.BufferedRWPair | None = None

    def set(self, keyed: bool) -> None:
        try:
            self._ask(f"T {keyed:d}")
        except ModemError as error:
            if not isinstance(error.__cause__, ConnectionError):
                raise
            self._ask(f"T {keyed:d}")  # rigctld may have been restarted since the last over

    def dial_hz(self) -> float:
        answer = self._ask("f")
        try:
            if 0 <= (dial_hz := float(answer)) < math.inf:
                return dial_hz
        except ValueError:
            pass
        self.close()
        raise ModemError(f"{self._name} gave {answer!r} for a frequency; is it really rigctld?")

    def set_dial(self, dial_hz: float) -> None:
        self._ask(f"F {dial_hz:.0f}")

    def sideband(self) -> str:
        """USB, LSB, FM and so on; a rig's data modes count as the sideband they are on."""
        return self._ask("m", lines=2).removeprefix("PKT")[:8]

    def check(self) -> str:
        return f"{self._name} is on {self.dial_hz() / 1000:.3f} kHz {self.sideband()}"

    def _ask(self, command: str, lines: int = 1) -> str:
        """The first line of the answer."""
        try:
            if not self._link:
                with socket.create_connection(self._address, TIMEOUT_S) as connection:
                    self._link = connection.makefile("rwb")
            self._link.write(f"{command}\n".encode())
            self._link.flush()
            if not (line := self._link.readline(MAX_LINE)):
                raise ConnectionResetError("it closed the connection")
            answer = one_line(line.decode(errors="replace")).strip()
            if not answer.startswith("RPRT"):
                for _ in range(lines - 1):
                    self._link.readline(MAX_LINE)
        except (OSError, UnicodeError) as error:
            self.close()
            cause = getattr(error, "strerror", None) or error
            raise ModemError(f"cannot reach {self._name}: {cause}; is it running?") from error
        is_set = command[0].isupper()
        if answer != "RPRT 0" if is_set else answer.startswith("RPRT"):
            raise ModemError(
                f"{self._name} answered {answer!r} to {command!r}; check its rig and PTT settings"
            )
        return answer

    def close(self) -> None:
        link, self._link = self._link, None
        try:
            if link:
                link.close()
        except OSError:
            pass  # what was left unsent does not matter now
