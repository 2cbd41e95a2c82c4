"""Starts the screen. Textual reads its settings when imported, so that happens late."""

import gc
import os
import signal
import sys
from collections.abc import Mapping

from tuimodem.errors import ModemError
from tuimodem.station.client import Client
from tuimodem.tui.terminal import detect


def run_screen(
    client: Client, *, ascii_only: bool, low_bandwidth: bool, keys: Mapping[str, str]
) -> None:
    """Show the station until the user quits, and close `client`. `keys` rebinds actions by id."""
    # Textual draws on standard error.
    terminal = detect(
        os.environ, sys.stderr.encoding, ascii_only=ascii_only, low_bandwidth=low_bandwidth
    )
    os.environ["TEXTUAL_COLOR_SYSTEM"] = "256" if terminal.colors == 256 else "standard"
    os.environ.setdefault("TEXTUAL_FPS", "120")  # a repaint waits for the next frame
    from tuimodem.tui.app import ModemApp

    def terminate(*_: object) -> None:
        # Closing ends our over even while the terminal is stalled; then the app sees the end.
        signal.signal(signal.SIGTERM, before)
        app.desk.link.close()

    before = signal.getsignal(signal.SIGTERM)
    try:
        app = ModemApp(client, terminal, keys)
        signal.signal(signal.SIGTERM, terminate)
        gc.freeze()  # or a collection walks all that was imported, in the middle of a key press
        app.run()
    finally:
        signal.signal(signal.SIGTERM, before)
        client.close()
    if app.return_value:
        raise ModemError(app.return_value)
    if app.return_code:
        raise SystemExit(app.return_code)
