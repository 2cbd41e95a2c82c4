"""There is no dongle in a test: a loopback rtl_tcp server, and a stand-in for librtlsdr."""

import contextlib
import ctypes
import select
import socket
import struct
import threading
import time

from tests.sdr.air import cu8, noise, tone

GREETING = b"RTL0" + struct.pack(">II", 5, 29)  # an R820T, with its 29 gains


def band(station_hz, center_hz, rate_hz, seconds=0.02):
    """Noise, a DC spike and one carrier. It repeats without a jump for multiples of 50 Hz."""
    samples = noise(round(seconds * rate_hz), 0.01, time.monotonic_ns()) + 0.05
    if abs(station_hz - center_hz) < rate_hz / 2:
        samples = samples + tone(station_hz - center_hz, rate_hz, seconds)
    return cu8(samples)


class RtlTcpServer:
    """Serves one client at a time with `blocks(server)`, and then hangs up."""

    def __init__(self, blocks, port=0, greeting=GREETING):
        self.commands = []
        self._blocks, self._greeting = blocks, greeting
        self._listener = socket.create_server(("127.0.0.1", port))
        self.port = self._listener.getsockname()[1]
        self.url = f"rtltcp://127.0.0.1:{self.port}"
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._thread.join(10)
        self._listener.close()

    def setting(self, command):
        return dict(self.commands).get(command)

    def _serve(self):
        while not self._stopping.is_set():
            if select.select([self._listener], [], [], 0.02)[0]:
                with self._listener.accept()[0] as client, contextlib.suppress(OSError):
                    self._stream(client)

    def _stream(self, client):
        client.sendall(self._greeting)
        self._obey(client, 0.2)
        for block in self._blocks(self):
            while block and not self._stopping.is_set():
                if select.select([], [client], [], 0.02)[1]:
                    block = block[client.send(block, socket.MSG_DONTWAIT) :]
            self._obey(client, 0)
            if self._stopping.is_set():
                return

    def _obey(self, client, wait_s):
        while select.select([client], [], [], wait_s)[0]:
            if len(command := client.recv(5, socket.MSG_WAITALL)) < 5:
                raise ConnectionError
            self.commands.append(struct.unpack(">BI", command))


def on_air(station_hz):
    """Blocks for a server whose tuner obeys, in real time."""

    def blocks(server):
        while True:
            yield band(station_hz, server.setting(1), server.setting(2))
            time.sleep(0.02)

    return blocks


class Librtlsdr:
    """Takes the C library's place under the real pyrtlsdr, with the library's habits."""

    def __init__(self, station_hz):
        self.station_hz = station_hz
        self.open_result = 0
        self.settings = {"freq_correction": 0}
        self.is_open = self.streaming = self.unplugged = False
        self.misuse = []  # what would have hung or crashed

    def __getattr__(self, name):
        def setter(device, value=None):
            key = name.removeprefix("rtlsdr_set_")
            if not self.is_open:
                self.misuse.append(f"{name} after close")
            if self.unplugged or self._refuses(key, value):
                return -2
            self.settings[key] = value
            return 0

        return setter

    def _refuses(self, key, value):
        if key == "center_freq":
            return not (24e6 <= value <= 1766e6 or self.settings.get("direct_sampling"))
        return key == "freq_correction" and value == self.settings[key]

    def rtlsdr_open(self, device, index):
        result = self.open_result if index == 0 else -1
        self.is_open = result == 0
        return result

    def rtlsdr_close(self, device):
        if self.streaming:
            self.misuse.append("close while streaming")
        self.is_open = False

    def rtlsdr_get_tuner_gains(self, device, gains):
        gains[:4] = [0, 197, 297, 496]
        return 4

    def rtlsdr_get_sample_rate(self, device):
        return self.settings["sample_rate"]

    def rtlsdr_cancel_async(self, device):
        was, self._cancelled = self.streaming, True
        return 0 if was else -2

    def rtlsdr_read_async(self, device, callback, context, buffers, size):
        if size % 512:
            self.misuse.append("a transfer that is no multiple of 512 bytes")
        self.streaming, self._cancelled, data = True, False, b""
        while not (self._cancelled or self.unplugged):
            center_hz, rate_hz = self.settings["center_freq"], self.settings["sample_rate"]
            while len(data) < size:
                data += band(self.station_hz, center_hz, rate_hz)
            callback((ctypes.c_ubyte * size).from_buffer_copy(data), size, context)
            data = data[size:]
            time.sleep(size / 2 / rate_hz / 4)
        self.streaming = False
        return -5 if self.unplugged else 0
