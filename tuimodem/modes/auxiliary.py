"""What is sent besides text: a plain carrier for tuning up, and the Morse identification."""

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.errors import ModemError
from tuimodem.modes.base import Receiver
from tuimodem.modes.mode import Mode, Options
from tuimodem.modes.table import find_mode

ID_MODE = find_mode("cw")
CARRIER_STEP_S = 0.05  # the length of each unit, and of the rise and the fall


class _Modulator:
    def __init__(self, options: Options, rate_hz: float) -> None:
        angles = np.linspace(0, np.pi / 2, round(CARRIER_STEP_S * rate_hz))
        self._rise = (np.sin(angles) ** 2).astype(np.complex64)

    def opening(self) -> Baseband:
        return self._rise

    def send(self, unit: str | bytes) -> Baseband:
        return self.idle()

    def idle(self) -> Baseband:
        return np.ones_like(self._rise)

    def closing(self) -> Baseband:
        return self._rise[::-1]


def _no_receiver(options: Options) -> Receiver:
    raise ModemError("a carrier holds no text; choose a mode")


# Shaped like a mode, so that it is sent like one, but not in the table.
CARRIER = Mode("carrier", "TUNE", "", "A plain carrier", (), lambda _: 0, _no_receiver, _Modulator)
