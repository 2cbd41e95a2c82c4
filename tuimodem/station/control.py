"""Carries out clients' commands, and decides who may use the transmitter."""

import threading
from dataclasses import dataclass

from tuimodem.errors import ModemError
from tuimodem.modes.mode import Option
from tuimodem.plaintext import one_line
from tuimodem.station import commands as c
from tuimodem.station.board import Board
from tuimodem.station.desk import Desk
from tuimodem.station.events import Notice, Status, Transmit
from tuimodem.station.files.settings import SETTINGS
from tuimodem.station.hub import Hub, Peer
from tuimodem.station.macros.runner import MacroRunner
from tuimodem.station.preferences import Preferences
from tuimodem.station.receive.capture import Capture
from tuimodem.station.receive.feed import Feed
from tuimodem.station.receive.tuning import Tuning
from tuimodem.station.rig import Rig
from tuimodem.station.transmit.sender import Request, Sender

_NEED_THE_TRANSMITTER = (
    c.Type, c.ClearTransmit, c.StartSending, c.FinishSending, c.SendCarrier, c.SendCwId,
    c.LockTransmit, c.SetDrive, c.RunMacro,
)  # fmt: skip
_CARRIER = Option("the carrier's length in seconds", 10.0, "", low=0.1, high=60)


@dataclass
class Control:
    """Runs in the hub's thread, so nothing here may wait for a device."""

    board: Board
    hub: Hub
    stop: threading.Event
    feed: Feed
    capture: Capture
    tuning: Tuning
    rig: Rig
    sender: Sender
    desk: Desk
    macros: MacroRunner
    preferences: Preferences

    def joined(self, peer: Peer) -> None:
        if peer.role == "screen" and self.board[Transmit].holder is None:
            self._hand_to(peer)

    def left(self, peer: Peer) -> None:
        self.macros.cancel(peer.id)
        if peer.id in self.sender.owners:
            self.sender.abort()
            self.board.warn(f"the over was ended, because {peer.name} went away")
        if self.board[Transmit].holder == peer.id:
            self._hand_to(next(iter(self.hub.screens), None))
        if peer.vital:
            self.stop.set()

    def tick(self, busy: bool) -> None:
        try:
            self.macros.tick(busy)
        except ModemError as error:
            self.board.notice(str(error), "error")
        self.preferences.publish()

    def obey(self, peer: Peer, command: c.Command) -> None:
        try:
            if peer.role == "watcher":
                raise ModemError("this screen only watches; attach without --watch to take part")
            if isinstance(command, _NEED_THE_TRANSMITTER):
                self._check_right(peer)
            self._receive(command)
            self._transmit(peer, command)
            self._keep(command)
            self.preferences.publish()
        except ModemError as error:
            self.hub.tell(peer, Notice(one_line(str(error)), "error"))

    def _hand_to(self, peer: Peer | None) -> None:
        self.sender.announce(holder=peer and peer.id, holder_name=peer.name if peer else "")

    def _check_free(self, peer: Peer) -> None:
        for other in self.hub.peers:
            if other is not peer and other.id in self.sender.owners:
                raise ModemError(f"{other.name} is sending; wait, or abort the over")

    def _check_right(self, peer: Peer) -> None:
        state = self.board[Transmit]
        if peer.role == "program":
            self._check_free(peer)
        elif state.holder != peer.id:
            raise ModemError(f"{state.holder_name} holds the transmitter; take it over first")

    def _receive(self, command: c.Command) -> None:
        tuning, feed = self.tuning, self.feed
        match command:
            case c.Tune(freq_hz, snap_hz):
                tuning.tune(freq_hz, snap_hz)
            case c.Seek(direction):
                tuning.seek(direction)
            case c.TuneSignal(signal):
                tuning.tune_signal(signal)
            case c.SetMode(mode):
                tuning.set_mode(mode)
            case c.SetOption(name, value):
                tuning.set_option(name, value)
            case c.SetSquelch(level):
                self.board.update(Status, squelch=SETTINGS["receive.squelch"].parse(level))
            case c.SetPlayback() as playback:
                feed.ask(lambda: feed.steer(playback))
            case c.SaveRewind():
                feed.ask(lambda: self.capture.save(feed.tape))
            case c.Record(on, iq):
                feed.ask(lambda: feed.record(on, iq))
            case c.SetDial():
                self.rig.set_dial(command)
            case c.SetRadio() | c.Scan() as adjustment:
                feed.ask(lambda: feed.adjust(adjustment))

    def _transmit(self, peer: Peer, command: c.Command) -> None:
        sender = self.sender
        match command:
            case c.TakeTransmitter() if peer.role == "screen":
                self._check_free(peer)
                self.macros.cancel()
                self._hand_to(peer)
            case c.Type(text):
                self.macros.cancel()
                sender.type(text, self.tuning.channel())
            case c.ClearTransmit():
                sender.clear()
            case c.StartSending():
                self._start(Request(peer.id))
            case c.FinishSending():
                self.macros.cancel()
                sender.finish()
            case c.Abort():
                sender.abort()
            case c.SendCarrier(seconds):
                self._start(Request(peer.id, carrier_s=float(_CARRIER.parse(seconds)), text=False))
            case c.SendCwId():
                self._start(Request(peer.id, text=False, cw_id=True))
            case c.LockTransmit(locked):
                sender.announce(locked_hz=self.tuning.channel().freq_hz if locked else None)
            case c.SetDrive(drive_db):
                sender.announce(drive_db=SETTINGS["transmit.drive_db"].parse(drive_db))
            case c.SendFrame(frame, token):
                sender.send_frame(frame, token, self.tuning.channel())
            case c.SetChannelAccess():
                self._set_access(command)
            case c.RunMacro(index):
                if not 0 <= index < len(self.preferences.book.macros):
                    raise ModemError(f"there is no macro {index}")
                self.macros.run(self.preferences.book.macros[index][1], peer.id)

    def _start(self, request: Request) -> None:
        self.macros.cancel()
        self.sender.start(request)
        self.tuning.settle()

    def _set_access(self, access: c.SetChannelAccess) -> None:
        self.preferences.adjust(
            {
                "packet.persistence": access.persistence,
                "packet.slot_s": access.slot_s,
                "packet.full_duplex": access.full_duplex,
            }
        )
        for name, seconds in (("txdelay_ms", access.txdelay_s), ("txtail_ms", access.txtail_s)):
            if seconds is not None:
                self.tuning.set_option(name, round(seconds * 1000, 0))

    def _keep(self, command: c.Command) -> None:
        match command:
            case c.SaveMacro(index, label, text):
                self.preferences.save_macros({index: (label, text)})
            case c.ImportMacros(path):
                self.preferences.import_macros(path)
            case c.SetContact(field, value):
                self.desk.set(field, value)
            case c.ClearContact():
                self.desk.clear()
            case c.LogContact():
                self.macros.log()
            case c.SaveSettings(values):
                self.preferences.save(values)
            case c.Report(text):
                self.board.warn(text)
            case c.Shutdown():
                self.stop.set()
