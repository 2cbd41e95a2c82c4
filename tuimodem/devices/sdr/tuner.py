"""What an RTL-SDR is like, whether it is plugged in here or served by rtl_tcp."""

import math
from typing import Protocol, runtime_checkable

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.devices.pcm import to_float
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

DEFAULT_RATE_HZ = 2_400_000  # the highest at which USB loses no samples
DIRECT_SAMPLING = {"off": 0, "i": 1, "q": 2}
MAX_TUNED_HZ = 2_200_000_000  # the E4000's limit; the commoner R820T stops at 1766 MHz
MAX_GAIN_DB = 100
MAX_PPM = 1000
STALL_S = 3.0

LOSS_WINDOW_S = 3.0
LOSS_LEAST_S = 0.03  # a smaller slip may be the network's jitter, or the two clocks' difference


@runtime_checkable
class Tuner(Protocol):
    """An I/Q source that can be adjusted."""

    def tune(self, center_hz: float) -> None: ...

    def set_gain(self, gain_db: float | None) -> None:
        """None hands the gain to the tuner's own AGC."""


def checked_rate_hz(spec: SourceSpec) -> int:
    """The sample rate, after checking everything in `spec` that a dongle is set up with."""
    rate_hz = DEFAULT_RATE_HZ if spec.rate_hz is None else spec.rate_hz
    if not (225_000 < rate_hz <= 300_000 or 900_000 < rate_hz <= 3_200_000):
        raise ModemError(
            f"an RTL-SDR cannot sample at {rate_hz:.0f} Hz; give a --rate from 225001 to 300000 "
            "or from 900001 to 3200000, such as 2.4M"
        )
    if spec.direct_sampling not in DIRECT_SAMPLING:
        raise ModemError(f"direct sampling is off, i or q, not {spec.direct_sampling!r}")
    if abs(spec.ppm) > MAX_PPM:
        raise ModemError(f"no crystal is {spec.ppm} ppm off; give at most {MAX_PPM}")
    check_gain(spec.gain_db)
    return round(rate_hz)


def check_gain(gain_db: float | None) -> None:
    if gain_db is not None and not abs(gain_db) <= MAX_GAIN_DB:
        raise ModemError(f"no tuner has a gain of {gain_db:g} dB; give one from 0 to 50")


def tuned_hz(center_hz: float, spec: SourceSpec) -> int:
    """What the tuner is set to for a capture around `center_hz`."""
    wanted_hz = center_hz + spec.upconverter_hz
    if not 0 < wanted_hz <= MAX_TUNED_HZ:
        raise ModemError(
            f"an RTL-SDR cannot tune to {wanted_hz / 1e6:g} MHz; "
            f"choose a frequency up to {MAX_TUNED_HZ / 1e6:g} MHz"
        )
    return round(wanted_hz)


def unpack(data: bytes) -> Baseband:
    return to_float(data, "u1").view(np.complex64)


class LossMeter:
    """Counts the samples that never came, from how far the stream has fallen behind the clock.

    Neither USB nor rtl_tcp numbers its samples. A delay passes but a loss stays, so the least lag
    in each few seconds is compared with that in the few before.
    """

    def __init__(self, rate_hz: float) -> None:
        self.lost_samples = 0
        self._rate_hz = rate_hz
        self.restart()

    def restart(self) -> None:
        """The stream was stopped on purpose."""
        self._received = 0
        self._least_s = self._before_s = math.inf
        self._ends_s: float | None = None

    def arrived(self, count: int, now_s: float | None) -> None:
        """`now_s` is None if the samples may have lain waiting, so that their age is unknown."""
        self._received += count
        if now_s is None:
            return
        self._least_s = min(self._least_s, now_s - self._received / self._rate_hz)
        if self._ends_s is None:
            self._ends_s = now_s + LOSS_WINDOW_S
        elif now_s >= self._ends_s:
            if (slip_s := self._least_s - self._before_s) > LOSS_LEAST_S:
                self.lost_samples += round(slip_s * self._rate_hz)
            self._before_s, self._least_s, self._ends_s = self._least_s, math.inf, None
