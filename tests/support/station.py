"""A real station in its own process, and clients that remember what it told them."""

import contextlib
import itertools
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

from tests.support.programs import TUIMODEM, running, wait_for
from tuimodem.errors import ModemError
from tuimodem.station import commands, events
from tuimodem.station.client import Client


class Remote:
    """`remote[events.Status]` is the latest event of a kind; `seen` holds them all."""

    def __init__(self, client):
        self.client, self.seen, self.refusal = client, [], None
        self._tokens = itertools.count(1)
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()
        wait_for(lambda: self.refusal or events.Synced(0) in self.seen, "the greeting")

    def _read(self):
        try:
            for event in self.client.events():
                self.seen.append(event)
        except ModemError as error:
            self.refusal = str(error)

    def all(self, kind):
        return [event for event in self.seen if isinstance(event, kind)]

    def __getitem__(self, kind):
        return wait_for(lambda: self.all(kind), kind.__name__)[-1]

    def do(self, *orders):
        """Send commands, wait until they are taken, and return the errors that they caused."""
        start, token = len(self.seen), next(self._tokens)
        for order in (*orders, commands.Sync(token)):
            self.client.send(order)
        wait_for(lambda: events.Synced(token) in self.seen[start:], "the station's answer")
        return [e.text for e in self.seen[start:] if getattr(e, "level", "") == "error"]

    def text(self, *kinds):
        kinds = kinds or ("received", "rewound")
        return "".join(event.text for event in self.all(events.Text) if event.kind in kinds)

    def notices(self):
        return "\n".join(notice.text for notice in self.all(events.Notice))

    def wait_state(self, state):
        wait_for(lambda: self[events.Transmit].state == state, state)


@dataclass
class Served:
    process: subprocess.Popen
    socket: Path
    log: Path
    clients: contextlib.ExitStack

    def attach(self, role="screen", name="test"):
        client = Client.connect(self.socket, role, name)
        self.clients.callback(client.close)
        return Remote(client)


@contextlib.contextmanager
def serving(*flags, **options):
    """`tuimodem serve` with these flags, on a socket of its own."""
    with tempfile.TemporaryDirectory(prefix="st") as folder, contextlib.ExitStack() as stack:
        path, log = Path(folder, "socket"), Path(folder, "log")
        command = [*TUIMODEM, "serve", "--socket", path, *flags]
        errors = stack.enter_context(log.open("w"))
        process = stack.enter_context(running(command, stderr=errors, **options))
        wait_for(lambda: "serving at" in log.read_text() or process.poll(), "the station")
        assert process.poll() is None, log.read_text()
        yield Served(process, path, log, stack)
        assert "Traceback" not in log.read_text(), log.read_text()
