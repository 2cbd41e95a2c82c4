"""Radios to key: Hamlib's dummy rig, and a serial port across an RFC 2217 connection."""

import contextlib
import socket
import threading
import time

from serial import rfc2217
from serial.urlhandler import protocol_loop

from tests.support.programs import free_port, need, running, wait_for


class DummyRig:
    def __init__(self, port):
        self.port, self.setting = port, f"rigctld://127.0.0.1:{port}"
        self.link = None

    def ask(self, command):
        """Over one lasting connection: rigctld sometimes drops a new one as another closes."""
        if not self.link:
            with socket.create_connection(("127.0.0.1", self.port), 5) as connection:
                self.link = connection.makefile("rw")
        print(command, file=self.link, flush=True)
        return self.link.readline().strip()

    def answers(self):
        with contextlib.suppress(OSError):
            return self.ask("f")

    def keyed(self):
        return self.ask("t") != "0"


@contextlib.contextmanager
def dummy_rig():
    need("rigctld")
    rig = DummyRig(free_port())
    command = ["rigctld", "-m", 1, "-P", "RIG", "-T", "127.0.0.1", "-t", rig.port]
    with running(command, quiet=True):
        wait_for(rig.answers, "rigctld")
        with rig.link:
            yield rig


class FarPort(protocol_loop.Serial):
    """Keeps its lines as they are when the client goes. `changes` holds (time, RTS, DTR)."""

    def __init__(self, port_number):
        super().__init__(None)
        self.port, self.rts, self.dtr = "loop://", False, False
        self.url = f"rfc2217://127.0.0.1:{port_number}"
        self.setting = f"serial:{self.url},rts"
        self.changes = []
        self.open()
        self.changes.clear()

    def _update_rts_state(self):
        self.changes.append((time.monotonic(), self.rts, self.dtr))

    _update_dtr_state = _update_rts_state

    def keyed(self):
        return self.rts

    def serve(self, server):
        with contextlib.suppress(OSError):
            while True:
                with server.accept()[0] as link, contextlib.suppress(ConnectionError):
                    manager = rfc2217.PortManager(self, link.makefile("wb", 0))
                    while data := link.recv(1024):
                        list(manager.filter(data))


@contextlib.contextmanager
def far_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = FarPort(server.getsockname()[1])
        threading.Thread(target=port.serve, args=(server,), daemon=True).start()
        yield port
        server.shutdown(socket.SHUT_RDWR)


def assert_released(radio, within_s=2.0):
    wait_for(lambda: not radio.keyed(), "the PTT to be released", within_s)
