"""Decides when the band is worth a ring."""

from tuimodem.station import events


class Alerts:
    def __init__(self) -> None:
        self._standing: set[tuple[int, str]] = set()

    def any_new(self, band: events.Band) -> bool:
        """Has a signal begun to call CQ, or to name us or someone on the watch list?"""
        before = self._standing
        self._standing = {(signal.signal, signal.alert) for signal in band.signals if signal.alert}
        return bool(self._standing - before)
