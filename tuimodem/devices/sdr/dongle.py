"""An RTL-SDR on USB, through pyrtlsdr."""

import contextlib
import queue
import threading
import time
from collections.abc import Iterator
from typing import Any

from tuimodem.arrays import Baseband
from tuimodem.devices.sdr import tuner
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

TRANSFER_S = 0.03
TRANSFER_STEP_BYTES = 16384  # librtlsdr wants a multiple of this
BACKLOG_S = 10.0  # covers the compiling of a mode; older samples count as lost
_CANNOT_OPEN = {  # by libusb's error number
    -3: "may not be opened by this user; install its udev rules (`apt install rtl-sdr`)",
    -6: "is busy; close the other SDR program, or unload the TV driver (`rmmod dvb_usb_rtl28xxu`)",
}
_ABSENT = "was not found; plug it in, and check that `lsusb` shows it"


def _open(name: str) -> Any:
    index = name.partition(":")[2] or "0"
    if not (index.isascii() and index.isdigit() and len(index) < 4):
        raise ModemError(f"{name!r} names no dongle; write rtlsdr, or rtlsdr:1 for the second one")
    try:
        from rtlsdr import RtlSdr
    except (ImportError, AttributeError, OSError) as error:  # AttributeError: a librtlsdr too old
        raise ModemError(
            "an RTL-SDR needs pyrtlsdr with its own library; run `pip install 'pyrtlsdr[lib]'`"
        ) from error
    try:
        return RtlSdr(int(index))
    except OSError as error:
        why = _CANNOT_OPEN.get(error.errno or 0, _ABSENT)
        raise ModemError(f"RTL-SDR dongle {index} {why}") from error


class Dongle:
    """Reads in a thread, since the dongle drops whatever is not fetched at once."""

    live = True
    duration_s: float | None = None
    format = "cu8"

    def __init__(self, spec: SourceSpec, center_hz: float) -> None:
        rate_hz, tuned_hz = tuner.checked_rate_hz(spec), tuner.tuned_hz(center_hz, spec)
        self._spec = spec
        self._device = device = _open(spec.name)
        self.center_hz: float | None = center_hz
        self._transfers: queue.Queue[bytes] = queue.Queue(round(BACKLOG_S / TRANSFER_S))
        self._held = b""
        self._dropped = 0
        self._loss = tuner.LossMeter(rate_hz)
        self._stopping = False
        self._thread: threading.Thread | None = None
        with self._paused():
            if spec.direct_sampling != "off":
                device.set_direct_sampling(tuner.DIRECT_SAMPLING[spec.direct_sampling])
            device.set_sample_rate(rate_hz)
            if spec.ppm:  # setting it to its present value is an error
                device.set_freq_correction(spec.ppm)
            device.set_center_freq(tuned_hz)
            device.set_gain("auto" if spec.gain_db is None else spec.gain_db)
            if spec.bias_tee:
                device.set_bias_tee(True)
            self.rate_hz: float = device.get_sample_rate()

    @property
    def lost_samples(self) -> int:
        return self._dropped + self._loss.lost_samples

    def read(self, count: int) -> Baseband:
        if not self._held and self._thread:
            with contextlib.suppress(queue.Empty):
                self._held = self._transfers.get(self._thread.is_alive(), tuner.STALL_S)
        if not self._held:
            raise self._gone()
        data, self._held = self._held[: 2 * count], self._held[2 * count :]
        return tuner.unpack(data)

    def tune(self, center_hz: float) -> None:
        tuned_hz = tuner.tuned_hz(center_hz, self._spec)
        with self._paused():
            self._device.set_center_freq(tuned_hz)
        self.center_hz = center_hz

    def set_gain(self, gain_db: float | None) -> None:
        with self._paused():
            self._device.set_gain("auto" if gain_db is None else gain_db)

    def close(self) -> None:
        if self._stop():
            if self._spec.bias_tee:  # it would stay on
                with contextlib.suppress(OSError):
                    self._device.set_bias_tee(False)
            self._device.close()

    @contextlib.contextmanager
    def _paused(self) -> Iterator[None]:
        """pyrtlsdr closes the device when a setting fails, and that hangs while it is streaming."""
        if not self._stop():
            raise self._gone()
        try:
            yield
        except OSError as error:
            self.close()
            raise ModemError(
                f"the RTL-SDR refused a setting ({error}); most tune from 24 to 1766 MHz, "
                "and need --direct-sampling q or --upconverter below that"
            ) from error
        self._loss.restart()
        self._stopping = False
        self._thread = threading.Thread(target=self._stream, name="rtlsdr", daemon=True)
        self._thread.start()

    def _stop(self) -> bool:
        """End the stream and forget its samples. True if the device may still be used."""
        self._stopping = True
        if thread := self._thread:
            thread.join(0.5)
            if thread.is_alive() and self._device.device_opened:  # no transfer came to cancel it
                with contextlib.suppress(OSError):
                    self._device.cancel_read_async()
                thread.join(tuner.STALL_S)
            if thread.is_alive():
                return False
        self._thread, self._held = None, b""
        self._transfers = queue.Queue(self._transfers.maxsize)
        return bool(self._device.device_opened)

    def _stream(self) -> None:
        steps = max(1, round(2 * TRANSFER_S * self.rate_hz / TRANSFER_STEP_BYTES))
        with contextlib.suppress(OSError):
            self._device.read_bytes_async(self._take, steps * TRANSFER_STEP_BYTES)
        with contextlib.suppress(queue.Full):
            self._transfers.put_nowait(b"")  # wakes the reader at once

    def _take(self, transfer: Any, context: object) -> None:
        if self._stopping:
            self._device.cancel_read_async()
            return
        count = len(transfer) // 2
        self._loss.arrived(count, time.monotonic())
        try:
            if count:
                self._transfers.put_nowait(bytes(transfer)[: 2 * count])
        except queue.Full:
            self._dropped += count

    def _gone(self) -> ModemError:
        return ModemError("the RTL-SDR dongle has stopped; plug it in again")
