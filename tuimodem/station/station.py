"""Puts a station together, and runs its threads."""

import contextlib
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from tuimodem.devices.output import Output, open_output
from tuimodem.devices.ptt.spec import NONE
from tuimodem.devices.source import DEMO, SourceSpec
from tuimodem.errors import ModemError
from tuimodem.modes.mode import Options
from tuimodem.station.board import Board
from tuimodem.station.control import Control
from tuimodem.station.demo.band import DemoInput
from tuimodem.station.demo.partner import Partner
from tuimodem.station.desk import Desk
from tuimodem.station.events import Status
from tuimodem.station.files.config import Config
from tuimodem.station.files.textlog import DailyLog
from tuimodem.station.hub import Hub
from tuimodem.station.macros.book import MacroBook
from tuimodem.station.macros.runner import MacroRunner
from tuimodem.station.preferences import Preferences
from tuimodem.station.receive.bandwatch import BandWatch, run_search
from tuimodem.station.receive.capture import Capture
from tuimodem.station.receive.feed import Feed
from tuimodem.station.receive.reception import Reception
from tuimodem.station.receive.tuning import Tuning
from tuimodem.station.rendezvous import claim, claim_ptt
from tuimodem.station.rig import Rig
from tuimodem.station.sources import WIDE_RATE_HZ, input_for, is_card, is_tuner
from tuimodem.station.transcript import Transcript
from tuimodem.station.transmit.keyer import Keyer
from tuimodem.station.transmit.sender import Sender

TICK_S = 0.1
RESTART_S = 30.0
TIDY_LOOPS = 3  # the first loops have sockets and files to close; the others may be compiling
SWITCH_S = 0.001  # how long a busy thread may keep the interpreter from the audio and the keys


@dataclass(frozen=True)
class Plan:
    """What the command line asks of a station, beyond its settings."""

    source: SourceSpec
    freq_hz: float | None = None
    options: Options = field(default_factory=dict)
    strongest: bool = False  # with no frequency, find the strongest signal of the mode
    replay: bool = False
    speed: float = 1.0
    patient: bool = False  # start even though the sound card is missing


class Station:
    """Building one opens its devices, or raises ModemError."""

    def __init__(self, config: Config, plan: Plan) -> None:
        self.stop = threading.Event()
        self.board = Board()
        self._failure = ""
        with contextlib.ExitStack() as self._held:
            self._build(config, plan)
            self._held = self._held.pop_all()

    def _build(self, config: Config, plan: Plan) -> None:
        board, demo = self.board, plan.source.name == DEMO
        real = not (
            demo or plan.replay
        )  # only a real station has a PTT and a sound card to send on
        folder = config.folder / DEMO if demo else config.folder
        board.post(
            Status(plan.source.name, "", {}, 0, 0, config["receive.squelch"], simulated=demo)
        )
        sender = Sender(board, config["transmit.drive_db"])
        self.hub = Hub(board)

        source = input_for(plan.source, config["receive.mode"], WIDE_RATE_HZ)
        if demo:
            source = DemoInput(paced=plan.speed == 1)
        if real:
            self._held.enter_context(claim_ptt(config["ptt.device"]))
        if is_card(plan.source) or is_tuner(plan.source):
            self._held.enter_context(claim(plan.source.name))
        capture = Capture(board, folder / "recordings")
        feed = Feed(board, source, capture, plan.speed)
        feed.muted = lambda: bool(sender.on_air) and not config["packet.full_duplex"]
        try:
            feed.open()
        except ModemError as error:
            if not plan.patient and not is_tuner(plan.source):
                raise
            feed.fail(error)

        tuning = Tuning(board, config, feed)
        tuning.begin(plan.freq_hz, plan.strongest, plan.options)
        rig = Rig(board, config, feed, connected=real)
        desk = Desk(board, config, folder / "logbook.adi")
        self._reception = reception = Reception(board, feed, tuning)
        self._macros = MacroRunner(board, config, sender, tuning, rig, desk)
        book = MacroBook(config.macros_path)
        preferences = Preferences(board, config, book, feed, tuning, rig, plan.replay)
        self.hub.handler = self._control = Control(
            board,
            self.hub,
            self.stop,
            feed,
            capture,
            tuning,
            rig,
            sender,
            desk,
            self._macros,
            preferences,
        )

        def output() -> Output:
            return partner.output() if partner else open_output(config["audio.output"])

        def ptt_setting() -> str:
            return str(config["ptt.device"]) if real else NONE

        partner = Partner(source.band) if isinstance(source, DemoInput) else None
        self._keyer = Keyer(
            board, config, sender, tuning.channel, lambda: reception.busy, output, ptt_setting
        )
        log = DailyLog(folder / "logs", "receive", config["log.keep_days"], board.warn)
        self._loops = (
            self._serve_clients,
            feed.run,
            Transcript(board, log, lambda: config["log.received"], rig.rf_hz).run,
            partial(self._restarting, reception.run),
            partial(self._restarting, BandWatch(board, config, feed, rig.rf_hz).run),
            partial(self._restarting, partial(run_search, board, feed, tuning)),
            rig.run,
            self._report_compiling,
        )

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """It runs until the block is left or `stop` is set. The PTT is released first of all."""
        sys.setswitchinterval(SWITCH_S)
        threads = [
            threading.Thread(target=self._guarded, args=(loop,), daemon=True)
            for loop in self._loops
        ]
        with self._held:
            for thread in (self._keyer, *threads):
                thread.start()
            try:
                yield
            finally:
                self.stop.set()
                self._keyer.close()
                for thread in threads[:TIDY_LOOPS]:
                    thread.join(1.0)
        if self._failure:
            raise ModemError(f"the station failed: {self._failure}")

    def _serve_clients(self, stop: threading.Event) -> None:
        with contextlib.closing(self.hub):
            while not stop.is_set():
                self.hub.poll(TICK_S)
                self._control.tick(self._reception.busy)

    def _guarded(self, loop: Callable[[threading.Event], None]) -> None:
        """A station with a dead thread would only look alive, so it stops."""
        try:
            loop(self.stop)
        except Exception as error:
            traceback.print_exc()
            self._failure = repr(error)
            self.stop.set()

    def _restarting(self, loop: Callable[[threading.Event], None], stop: threading.Event) -> None:
        """Nothing that comes off the air may take the station down."""
        while not stop.is_set():
            try:
                loop(stop)
            except Exception as error:
                traceback.print_exc()
                self.board.warn(f"a receiver failed and will start again: {error!r}")
                stop.wait(RESTART_S)

    def _report_compiling(self, stop: threading.Event) -> None:
        from tuimodem.dsp.jit import on_compiling

        with on_compiling(lambda what: self.board.update(Status, compiling=what)):
            stop.wait()
