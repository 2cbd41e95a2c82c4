"""Turns the signals that ask a process to end into an orderly stop."""

import signal
import threading


def stop_on_signals(stop: threading.Event) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        under_nohup = name == "SIGHUP" and number and signal.getsignal(number) == signal.SIG_IGN
        if number and not under_nohup:
            # In a thread, since the handler may interrupt a holder of the event's own lock.
            signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
