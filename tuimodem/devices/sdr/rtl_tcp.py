"""An RTL-SDR on another machine, through rtl_tcp."""

import select
import socket
import struct
import time
from enum import IntEnum
from urllib.parse import urlsplit

from tuimodem.arrays import Baseband
from tuimodem.devices.sdr import tuner
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

DEFAULT_PORT = 1234
GREETING = b"RTL0"
GREETING_BYTES = 12  # with the tuner's type and its number of gains


class _Set(IntEnum):
    FREQUENCY = 1
    RATE = 2
    MANUAL_GAIN = 3
    GAIN = 4
    PPM = 5
    DIRECT_SAMPLING = 9
    BIAS_TEE = 14


def address(name: str) -> tuple[str, int]:
    """The host and the port in `rtltcp://HOST:PORT`."""
    try:
        parts = urlsplit(name.partition(":")[2])
        if parts.hostname and parts.hostname.encode("idna") and parts.hostname.isprintable():
            return parts.hostname, parts.port or DEFAULT_PORT
    except ValueError:
        pass
    raise ModemError(f"{name!r} is not an address; write it like rtltcp://HOST:{DEFAULT_PORT}")


class RtlTcp:
    """The server keeps its settings from the last client, so every one of ours is sent."""

    live = True
    duration_s: float | None = None
    format = "cu8"

    def __init__(self, spec: SourceSpec, center_hz: float) -> None:
        self._spec = spec
        self.rate_hz: float = tuner.checked_rate_hz(spec)
        self.center_hz: float | None = center_hz
        self._loss = tuner.LossMeter(self.rate_hz)
        self._odd = b""
        try:
            self._socket = socket.create_connection(address(spec.name), tuner.STALL_S)
        except OSError as error:
            raise ModemError(
                f"cannot connect to {spec.name}: {error.strerror or error}; is rtl_tcp running?"
            ) from error
        try:
            self._greet()
            self._send(_Set.DIRECT_SAMPLING, tuner.DIRECT_SAMPLING[spec.direct_sampling])
            self._send(_Set.RATE, round(self.rate_hz))
            self._send(_Set.PPM, spec.ppm)
            self.tune(center_hz)
            self.set_gain(spec.gain_db)
            self._send(_Set.BIAS_TEE, spec.bias_tee)
        except ModemError:
            self.close()
            raise

    @property
    def lost_samples(self) -> int:
        return self._loss.lost_samples

    def read(self, count: int) -> Baseband:
        data = self._odd
        waited = not select.select([self._socket], [], [], 0)[0]
        while len(data) < 2:
            data += self._receive(2 * count - len(data))
        whole = len(data) // 2
        self._odd = data[2 * whole :]
        self._loss.arrived(whole, time.monotonic() if waited else None)
        return tuner.unpack(data[: 2 * whole])

    def tune(self, center_hz: float) -> None:
        self._send(_Set.FREQUENCY, tuner.tuned_hz(center_hz, self._spec))
        self.center_hz = center_hz

    def set_gain(self, gain_db: float | None) -> None:
        self._send(_Set.MANUAL_GAIN, gain_db is not None)
        if gain_db is not None:
            self._send(_Set.GAIN, round(10 * gain_db))

    def close(self) -> None:
        self._socket.close()

    def _greet(self) -> None:
        greeting = b""
        while len(greeting) < GREETING_BYTES:
            greeting += self._receive(GREETING_BYTES - len(greeting))
        if not greeting.startswith(GREETING):
            raise ModemError(f"{self._spec.name} is not an rtl_tcp server; check the port")

    def _send(self, command: _Set, value: int) -> None:
        try:
            self._socket.sendall(struct.pack(">BI", command, value % 2**32))
        except OSError as error:
            raise self._gone() from error

    def _receive(self, most: int) -> bytes:
        try:
            data = self._socket.recv(most)
        except TimeoutError as error:
            raise ModemError(
                f"{self._spec.name} sends nothing; check its dongle, and that no other program "
                "is connected to it"
            ) from error
        except OSError as error:
            raise self._gone() from error
        if not data:
            raise self._gone()
        return data

    def _gone(self) -> ModemError:
        return ModemError(f"{self._spec.name} has closed the connection; start rtl_tcp again")
