"""The station's hold on the PTT, through the guard process."""

import contextlib
import queue
import subprocess
import sys
import threading
from typing import IO

from tuimodem.devices.ptt.spec import parse_ptt
from tuimodem.errors import ModemError

ANSWER_S = 8.0  # a new guard has to start, and perhaps to reach a port across the network
_DIED = "error the PTT guard process died"


class Ptt:
    """While keyed, call `beat` from the very loop that sends: if that hangs, the PTT drops."""

    def __init__(self, setting: str) -> None:
        self.setting = setting
        self._wired = parse_ptt(setting) is not None
        self._guard: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[str] = queue.SimpleQueue()
        if self._wired:
            self._start()

    def _start(self) -> None:
        self.close()
        self._guard = subprocess.Popen(
            [sys.executable, "-P", "-m", "tuimodem.station.transmit.guard", self.setting],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers = queue.SimpleQueue()
        threading.Thread(
            target=_relay, args=(self._guard.stdout, self._answers), daemon=True
        ).start()

    def key(self, limit_s: float) -> None:
        """The guard releases after `limit_s` whatever else happens."""
        self._order(f"on {limit_s}")

    def release(self) -> None:
        try:
            self._order("off")
        except ModemError as error:
            raise ModemError(f"THE RADIO MAY STILL BE KEYED: {error}") from error

    def beat(self) -> None:
        """Raises ModemError if the guard has let go."""
        self._send("beat")
        if not self._answers.empty():
            kind, _, cause = (answer := self._answers.get()).partition(" ")
            if answer == _DIED:
                self.close()
            raise ModemError(f"the guard released the PTT: {cause}" if kind == "dropped" else cause)

    def _order(self, order: str) -> None:
        if not self._wired:
            return
        if not self._guard or self._guard.poll() is not None:
            self._start()
        self._send(order)
        try:
            while (answer := self._answers.get(timeout=ANSWER_S)).startswith("dropped"):
                pass
        except queue.Empty:
            self.close()
            raise ModemError(f"PTT {self.setting} does not answer; run `tuimodem doctor`") from None
        if answer != "ok":
            raise ModemError(answer.removeprefix("error "))

    def _send(self, line: str) -> None:
        if self._guard and self._guard.stdin:
            with contextlib.suppress(OSError):  # its death shows among the answers
                self._guard.stdin.write(f"{line}\n".encode())

    def close(self) -> None:
        """The guard releases the PTT, if it is keyed, and exits."""
        guard, self._guard = self._guard, None
        if guard and guard.stdin:
            guard.stdin.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                guard.wait(2)


def _relay(lines: IO[bytes], answers: "queue.SimpleQueue[str]") -> None:
    with lines:
        for line in lines:
            answers.put(line.decode(errors="replace").strip())
    answers.put(_DIED)
