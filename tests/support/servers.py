"""A station with both servers on, which hears whatever a test plays to it."""

import contextlib
import os
import socket
import tempfile
import xmlrpc.client
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from tests.support.programs import free_port
from tests.support.signals import RATE
from tests.support.station import Remote, Served, serving


@dataclass
class Servers:
    served: Served
    screen: Remote
    air: BinaryIO
    kiss_port: int
    xmlrpc_port: int

    def rpc(self):
        url = f"http://127.0.0.1:{self.xmlrpc_port}/RPC2"
        proxy = xmlrpc.client.ServerProxy(url, use_builtin_types=True)
        return self.served.clients.enter_context(proxy)

    def play(self, audio):
        self.air.write(_in_noise(audio))


def _in_noise(audio):
    audio = np.pad(0.5 * audio, (RATE // 2, RATE))
    audio += np.random.default_rng(0).normal(0, 0.01, len(audio))
    return (audio * 32767).astype("<i2").tobytes()


@contextlib.contextmanager
def station_with_servers(*flags):
    ports = free_port(), free_port()
    flags += ("--source", "-", "--format", "s16", "--rate", RATE, "--output", "null")
    flags += ("--kiss-port", ports[0], "--xmlrpc-port", ports[1])
    reading, writing = os.pipe()
    with (
        # It outlives one test, and so cannot use the folders that each test is given.
        tempfile.TemporaryDirectory(prefix="sv", ignore_cleanup_errors=True) as home,
        os.fdopen(reading, "rb") as source,
        os.fdopen(writing, "wb", buffering=0) as air,
    ):
        air.write(_in_noise(np.zeros(0)))  # a station starts once its source has begun
        folders = ("CONFIG_HOME", "DATA_HOME", "STATE_HOME", "RUNTIME_DIR")
        env = os.environ | {f"XDG_{name}": home for name in folders}
        with serving(*flags, stdin=source, env=env) as served:
            yield Servers(served, served.attach(), air, *ports)


def connect(port):
    return socket.create_connection(("127.0.0.1", port), timeout=30)


def last_words(link, data):
    """Send `data`, and return all that the server says until it hangs up."""
    said = b""
    with contextlib.suppress(ConnectionError):
        link.sendall(data)
        while more := link.recv(65536):
            said += more
    return said
