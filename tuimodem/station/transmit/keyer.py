"""The thread that turns a `Sender`'s requests into overs."""

import contextlib
import random
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator

from tuimodem.devices.output import Output
from tuimodem.errors import ModemError
from tuimodem.modes.transmitter import Transmitter, Unit, whole_over
from tuimodem.plaintext import one_line
from tuimodem.station.board import Board
from tuimodem.station.events import FrameSent, Text, Transmit
from tuimodem.station.files.config import Config
from tuimodem.station.transmit.airing import Airing, Timing
from tuimodem.station.transmit.outbox import END
from tuimodem.station.transmit.ptt import Ptt
from tuimodem.station.transmit.sender import Channel, Request, Sender
from tuimodem.station.transmit.text_over import TextOver

FRAMES_PER_BURST = 7  # AX.25's window
LONGEST_WAIT_S = 60.0  # for a clear channel

Parts = Callable[[float], Iterator[Transmitter]]  # given the output's sample rate
Frame = tuple[bytes, int | None, str]  # with its token, and the typed line that it carries


class Keyer(threading.Thread):
    def __init__(
        self,
        board: Board,
        config: Config,
        sender: Sender,
        channel: Callable[[], Channel],
        busy: Callable[[], bool],
        open_output: Callable[[], Output],
        ptt_setting: Callable[[], str],
    ) -> None:
        super().__init__(name="keyer", daemon=True)
        self._board, self._config, self._sender = board, config, sender
        self._channel, self._busy = channel, busy
        self._open_output, self._ptt_setting = open_output, ptt_setting
        self._ptt = Ptt(ptt_setting())
        self._closing = False

    def run(self) -> None:
        sender = self._sender
        while True:
            with sender.changed:
                sender.changed.wait_for(lambda: sender.next or sender.frames or self._closing)
                if self._closing:
                    return
                request = sender.current = sender.next or Request(text=False, finishing=True)
                sender.next = None
            try:
                self._serve(request)
            except Exception as error:
                if not isinstance(error, ModemError):
                    traceback.print_exc()
                self._board.notice(f"transmission stopped: {error or repr(error)}", "error")
                sender.abort()
            with sender.changed:
                sender.current = None
                sender.outbox.recall()
                sender.announce()

    def close(self) -> None:
        with self._sender.changed:
            self._closing = True
            self._sender.abort()
        if self.is_alive():
            self.join(1.0)
        self._ptt.close()

    def _serve(self, request: Request) -> None:
        if request.stop.wait(request.delay_s):
            return
        channel = self._channel()
        if request.carrier_s or not channel.mode.framed or (request.cw_id and not request.text):
            over = TextOver(self._board, self._config, self._sender, request, channel)
            self._air(request, over.parts, over.sent)
            over.conclude()
        while channel.mode.framed and (burst := self._next_burst(request, channel)):
            self._send_burst(request, channel, burst)

    def _air(self, request: Request, parts: Parts, sent: Callable[[Unit], None]) -> None:
        """The card is opened and the first part is built before the radio is keyed."""
        config, sender = self._config, self._sender
        sender.check_available()
        if self._ptt.setting != self._ptt_setting():
            self._ptt.close()
            self._ptt = Ptt(self._ptt_setting())
        timing = Timing(config["ptt.lead_s"], config["ptt.tail_s"], config["transmit.timeout_s"])
        with contextlib.closing(self._open_output()) as output:
            rest = parts(output.rate_hz)
            first = next(rest)

            def keyed() -> Iterator[Transmitter]:
                sender.on_air = "tuning" if request.carrier_s else "sending"
                sender.announce()
                yield first
                yield from rest

            def drive_db() -> float:
                return self._board[Transmit].drive_db

            try:
                if not request.stop.is_set():
                    Airing(output, self._ptt, timing, request.stop, drive_db, sent).run(keyed())
            finally:
                sender.on_air = ""
            if output.torn:
                self._board.warn("that over had a gap in its audio; the computer was too busy")

    def _next_burst(self, request: Request, channel: Channel) -> deque[Frame]:
        """Frames and finished lines. An open request waits here, unkeyed, for the next line."""
        sender = self._sender
        burst: deque[Frame] = deque()
        with sender.changed:
            while not request.stop.is_set() and self._channel().mode is channel.mode:
                while sender.frames and len(burst) < FRAMES_PER_BURST:
                    burst.append((*sender.frames.popleft(), ""))
                while request.text and len(burst) < FRAMES_PER_BURST:
                    if (line := sender.outbox.take_line(request.finishing)) is None:
                        break
                    burst.append((self._frame(line.strip("\n"), channel), None, line))
                if burst or request.finishing or not request.text or END in sender.outbox.waiting:
                    break
                sender.announce()
                sender.changed.wait(0.5)
            if not burst:
                request.stop.set()
        return burst

    def _frame(self, line: str, channel: Channel) -> bytes:
        """A monitor line as it stands; any other line as a UI frame from our call."""
        assert channel.mode.frame_from_line
        with contextlib.suppress(ModemError):
            return channel.mode.frame_from_line(line)
        config = self._config
        route = [config["packet.destination"], *config["packet.path"].replace(",", " ").split()]
        return channel.mode.frame_from_line(f"{config['station.call']}>{','.join(route)}:{line}")

    def _send_burst(self, request: Request, channel: Channel, burst: deque[Frame]) -> None:
        frames = [frame for frame, _, _ in burst]

        def parts(rate_hz: float) -> Iterator[Transmitter]:
            now = self._channel()  # KISS may have changed TXDELAY since
            now = now if now.mode is channel.mode else channel
            yield whole_over(now.mode, frames, rate_hz, now.freq_hz, now.options)

        def sent(_: Unit) -> None:
            frame, token, line = burst.popleft()
            shown = channel.mode.line_from_frame(frame) if channel.mode.line_from_frame else line
            self._board.post(Text(one_line(shown), time.time(), "sent", frame=frame))
            if token is not None:
                self._board.post(FrameSent(token))
            with self._sender.changed:
                self._sender.outbox.landed(len(line))
                self._sender.announce()

        if self._wait_for_turn(request.stop):
            self._air(request, parts, sent)

    def _wait_for_turn(self, stop: threading.Event) -> bool:
        """p-persistent carrier sense, as the KISS protocol describes it."""
        config, give_up = self._config, time.monotonic() + LONGEST_WAIT_S
        while not config["packet.full_duplex"]:
            if not self._busy():
                if random.random() < config["packet.persistence"]:
                    break
            elif time.monotonic() > give_up:
                raise ModemError(f"the channel has been busy for {LONGEST_WAIT_S:.0f} s; try again")
            if stop.wait(max(0.01, config["packet.slot_s"])):
                return False
        return True
