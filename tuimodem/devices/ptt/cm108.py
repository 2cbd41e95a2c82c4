"""PTT on a GPIO pin of a C-Media CM108 or CM119 sound chip, through Linux's hidraw."""

import os
from pathlib import Path

from tuimodem.errors import ModemError

DEFAULT_GPIO = 3
_VENDORS = ("00000D8C:", "00001209:00007388")  # C-Media; the AIOC, which imitates it
_PERMISSION_CURE = (
    "install configs/99-tuimodem-cm108.rules in /etc/udev/rules.d and plug it in again"
)


def cm108_devices() -> list[str]:
    events = Path("/sys/class/hidraw").glob("*/device/uevent")
    return sorted(
        f"/dev/{event.parts[-3]}"
        for event in events
        if any(vendor in event.read_text(errors="replace") for vendor in _VENDORS)
    )


class Cm108:
    """`setting` is `[PATH][,gpio=N]`. With no path, the only such chip that is plugged in."""

    keyed_when_closed = False

    def __init__(self, setting: str) -> None:
        self._path, _, pin = setting.partition(",")
        pin = pin.strip().lower().removeprefix("gpio=") or str(DEFAULT_GPIO)
        if pin not in list("12345678"):
            raise ModemError(f"a CM108 has no pin {pin!r}; write cm108:PATH,gpio=3")
        self._mask = 1 << (int(pin) - 1)

    def _device(self) -> str:
        found = [self._path] if self._path else cm108_devices()
        if len(found) != 1:
            raise ModemError(f"found {len(found)} CM108 chips; plug one in, or write cm108:PATH")
        if not Path(found[0]).exists():
            raise ModemError(f"there is no CM108 at {found[0]}; `tuimodem devices` lists them")
        if not os.access(found[0], os.W_OK):
            raise ModemError(f"no permission for {found[0]}; {_PERMISSION_CURE}")
        return found[0]

    def set(self, keyed: bool) -> None:
        device = self._device()
        try:
            with Path(device).open("ab", buffering=0) as chip:
                chip.write(bytes([0, 0, self._mask * keyed, self._mask, 0]))
        except OSError as error:
            raise ModemError(f"cannot set PTT on {device}: {error.strerror}") from error

    def check(self) -> str:
        return f"{self._device()} is there and may be written"

    def close(self) -> None:
        pass
