"""A small process that alone touches the PTT, and releases it when the station falls silent.

It runs in a session of its own, so it outlives a station that is killed or stopped. It reads
lines: `on SECONDS`, `beat` and `off`. It answers `on` and `off` with `ok` or `error CAUSE`, and
says `dropped CAUSE` when it has released the PTT by itself.
"""

import contextlib
import math
import os
import queue
import signal
import sys
import threading
import time

from tuimodem.devices.ptt.spec import Switch, parse_ptt
from tuimodem.errors import ModemError

HEARTBEAT_S = 1.2  # leaves time, out of two seconds, for a slow release
TICK_S = 0.05
RETRY_S = 0.25
LAST_TRIES_S = 30.0  # how long to go on trying to release once the station has gone


class Guard:
    def __init__(self, switch: Switch) -> None:
        self._switch = switch
        self._maybe_keyed = False
        self._beat_due = self._over_due = math.inf  # finite only while it should be keyed
        self._retry_due = 0.0
        self.signalled = False

    def run(self, orders: "queue.SimpleQueue[str | None]") -> None:
        try:
            if self._switch.keyed_when_closed:
                self._release()
            while True:
                with contextlib.suppress(queue.Empty):
                    if (order := orders.get(timeout=TICK_S)) is None:
                        return
                    self._obey(*order.split())
                self._watch()
        finally:
            give_up = time.monotonic() + LAST_TRIES_S
            while self._maybe_keyed and self._release() and time.monotonic() < give_up:
                time.sleep(RETRY_S)
            self._switch.close()

    def _obey(self, order: str, seconds: str = "") -> None:
        if order == "on":
            _answer(self._key(float(seconds)))
        elif order == "off":
            _answer(self._release())
        elif self._beat_due < math.inf:
            self._beat_due = time.monotonic() + HEARTBEAT_S

    def _key(self, seconds: float) -> str:
        self.signalled = False
        was_keyed, self._maybe_keyed = self._maybe_keyed, True
        try:
            self._switch.set(True)
        except ModemError as error:
            # A command that timed out may yet be carried out; one that was refused was not.
            self._release()
            self._maybe_keyed &= was_keyed or isinstance(error.__cause__, TimeoutError)
            return str(error)
        now = time.monotonic()
        self._beat_due, self._over_due = now + HEARTBEAT_S, now + seconds
        return ""

    def _release(self) -> str:
        """The cause, if it failed; then it will be tried again."""
        self._beat_due = self._over_due = math.inf
        try:
            self._switch.set(False)
        except ModemError as error:
            self._maybe_keyed, self._retry_due = True, time.monotonic() + RETRY_S
            return str(error)
        self._maybe_keyed = False
        return ""

    def _watch(self) -> None:
        now = time.monotonic()
        if self._beat_due == math.inf:
            if self._maybe_keyed and now > self._retry_due:
                self._release()
            return
        causes = {
            "the station stopped answering": now > self._beat_due,
            "the transmit time-out passed": now > self._over_due,
            "it was told to stop": self.signalled,
        }
        if any(causes.values()):
            self._release()
            _say("dropped " + next(cause for cause, holds in causes.items() if holds))


def _answer(problem: str) -> None:
    _say(f"error {problem}" if problem else "ok")


def _say(line: str) -> None:
    with contextlib.suppress(OSError):  # the station may be dead
        os.write(1, f"{line}\n".encode())


def main(setting: str) -> None:
    switch = parse_ptt(setting)
    assert switch
    guard = Guard(switch)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: setattr(guard, "signalled", True))
    orders: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            orders.put(line)
        orders.put(None)

    threading.Thread(target=listen, daemon=True).start()
    guard.run(orders)


if __name__ == "__main__":
    main(sys.argv[1])
