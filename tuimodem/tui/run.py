"""Starts the screen. Textual reads its settings when imported, so that happens late."""

import contextlib
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping

from tuimodem.errors import ModemError
from tuimodem.station.client import Client
from tuimodem.tui.terminal import detect


def run_screen(
    client: Client, *, ascii_only: bool, low_bandwidth: bool, keys: Mapping[str, str]
) -> None:
    """Show the station until the user quits, and close `client`. `keys` rebinds actions by id."""
    with contextlib.closing(client), _errors_on_the_terminal():
        terminal = detect(
            os.environ, sys.stderr.encoding, ascii_only=ascii_only, low_bandwidth=low_bandwidth
        )
        os.environ["TEXTUAL_COLOR_SYSTEM"] = "256" if terminal.colors == 256 else "standard"
        os.environ.setdefault("TEXTUAL_FPS", "120")  # a repaint waits for the next frame
        for name in ("COLUMNS", "LINES"):  # exported, they would hide every change of size
            os.environ.pop(name, None)
        from tuimodem.tui.app import ModemApp

        app = ModemApp(client, terminal, keys)
        gc.freeze()  # or a collection walks all that was imported, in the middle of a key press
        with _on_termination(app.desk.link.close):
            app.run()
    if app.return_value:
        raise ModemError(app.return_value)
    if app.return_code:
        raise SystemExit(app.return_code)


@contextlib.contextmanager
def _errors_on_the_terminal() -> Iterator[None]:
    """Textual draws on standard error, which may have been sent to a file."""
    if not os.isatty(1) and not os.isatty(2):
        raise ModemError("the screen needs a terminal; do not redirect its output")
    saved = os.dup(2)
    try:
        os.dup2(2 if os.isatty(2) else 1, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


@contextlib.contextmanager
def _on_termination(close: Callable[[], None]) -> Iterator[None]:
    """Closing the link ends our over even while the terminal is stalled; then the app leaves.

    If it cannot, a second SIGTERM has its usual effect.
    """

    def terminate(*_: object) -> None:
        signal.signal(signal.SIGTERM, before)
        close()

    before = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
