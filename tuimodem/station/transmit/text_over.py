"""What one keying holds in a keyboard mode: perhaps a carrier, live text, perhaps a Morse ID."""

import time
from collections.abc import Iterator

from tuimodem.errors import ModemError
from tuimodem.modes.auxiliary import CARRIER, CARRIER_STEP_S, ID_MODE
from tuimodem.modes.transmitter import Transmitter, Unit, units, whole_over
from tuimodem.station.board import Board
from tuimodem.station.events import Text
from tuimodem.station.files.config import Config
from tuimodem.station.transmit.outbox import END, Pause
from tuimodem.station.transmit.sender import Channel, Request, Sender


class TextOver:
    def __init__(
        self, board: Board, config: Config, sender: Sender, request: Request, channel: Channel
    ) -> None:
        self._board, self._config, self._sender = board, config, sender
        self._request, self._channel = request, channel
        self._quiet_until = self._typed_at = 0.0
        self._idled_out = False
        self._last_sent = "\n"

    def parts(self, rate_hz: float) -> Iterator[Transmitter]:
        request, mode, freq_hz = self._request, self._channel.mode, self._channel.freq_hz
        if request.text and not mode.framed:  # built first, so that a fault shows before keying
            self._text = Transmitter(mode, rate_hz, self._supply, freq_hz, self._channel.options)
        tone_hz = freq_hz or CARRIER.center_hz
        if request.carrier_s:
            steps = [b""] * round(request.carrier_s / CARRIER_STEP_S)
            yield whole_over(CARRIER, steps, rate_hz, tone_hz)
            request.carrier_s = 0
        if request.text and not mode.framed:
            self._sender.on_air = self._sender.on_air and "sending"
            self._typed_at = time.monotonic()
            yield self._text
            request.cw_id |= self._config["transmit.cw_id"] and mode is not ID_MODE
        if request.cw_id:
            call = self._config["station.call"].partition("-")[0]
            yield whole_over(ID_MODE, units(ID_MODE, f" DE {call}"), rate_hz, tone_hz)

    def _supply(self) -> str | None:
        """Called by the transmitter whenever it is ready for another character."""
        sender, request, now = self._sender, self._request, time.monotonic()
        if now < self._quiet_until:
            return None
        with sender.changed:
            while isinstance(item := sender.outbox.take(), str):
                if self._channel.mode.can_send(item, self._channel.options):
                    self._typed_at = now
                    return item
                self._board.warn(
                    f"{self._channel.mode.label} cannot send {item!r}; it was left out"
                )
                sender.outbox.discard_last()
            if isinstance(item, Pause) and item is not END:
                self._quiet_until = self._typed_at = now + item.seconds
                return None
            closing = item is END or request.finishing
            idle_s = now - self._typed_at
            self._idled_out = not closing and idle_s > self._config["transmit.idle_timeout_s"]
            if closing or self._idled_out:
                request.finishing = self._text.finishing = True
                request.text = False  # from here on, starting again makes a new over
        return None

    def sent(self, unit: Unit) -> None:
        if isinstance(unit, str):
            self._board.post(Text(unit, time.time(), "sent"))
            self._last_sent = unit
            with self._sender.changed:
                self._sender.outbox.landed(1)
                self._sender.announce()

    def conclude(self) -> None:
        if self._last_sent != "\n":
            self._board.post(Text("\n", time.time(), "sent"))
        if self._idled_out:
            seconds = self._config["transmit.idle_timeout_s"]
            raise ModemError(f"nothing was typed for {seconds:g} s (transmit.idle_timeout_s)")
