"""Settings and macros as clients see them, and what must happen when they are saved."""

import contextlib
from collections.abc import Mapping
from pathlib import Path

from tuimodem.devices import portaudio
from tuimodem.devices.output import NULL
from tuimodem.devices.ptt.cm108 import cm108_devices
from tuimodem.devices.ptt.serial_lines import serial_ports
from tuimodem.devices.ptt.spec import NONE
from tuimodem.errors import ModemError
from tuimodem.station.board import Board
from tuimodem.station.events import Macros, Setting, Settings, Status, Transmit
from tuimodem.station.files.config import Config
from tuimodem.station.files.settings import MODE_SETTINGS, SETTINGS
from tuimodem.station.macros.book import Macro, MacroBook
from tuimodem.station.macros.mdf import import_mdf
from tuimodem.station.receive.feed import Feed
from tuimodem.station.receive.tuning import Tuning
from tuimodem.station.rig import Rig
from tuimodem.station.sources import CARD_PREFIX, is_card

DEMO_CALL = "N0CALL"
NO_CALL = "nothing is sent without a call sign; set station.call in the settings, or give --call"
_AT_NEXT_START = ("receive.source", "sdr.", "log.folder", "log.keep_days")


class Preferences:
    def __init__(
        self,
        board: Board,
        config: Config,
        book: MacroBook,
        feed: Feed,
        tuning: Tuning,
        rig: Rig,
        replay: bool,
    ) -> None:
        self._board, self._config, self.book, self._replay = board, config, book, replay
        self._feed, self._tuning, self._rig = feed, tuning, rig
        self._real = not replay and not board[Status].simulated
        self._suggestions = _devices() if self._real else {}
        self._shown: object = None
        self.publish()
        board.post(Macros(list(book.macros)))

    def publish(self) -> None:
        """Tell the clients, if anything has changed. Only the present mode's options are listed."""
        config, status = self._config, self._board[Status]
        if self._shown == (shown := (status.mode, status.options, config.changes)):
            return
        self._shown = shown
        if status.simulated and not config["station.call"]:
            config.override({"station.call": DEMO_CALL})
        call = config["station.call"]
        unavailable = "a replay does not transmit" if self._replay else "" if call else NO_CALL
        self._board.update(Status, call=call)
        self._board.update(Transmit, unavailable=unavailable)
        of_mode = {k: o for k, o in MODE_SETTINGS.items() if k.startswith(f"modes.{status.mode}.")}
        settings = [
            Setting(key, config[key], o.help, list(o.choices), self._suggestions.get(key, []))
            for key, o in (SETTINGS | of_mode).items()
        ]
        first_start = self._real and not config.exists and not call
        self._board.post(Settings(settings, str(config.path), first_start))

    def save(self, values: Mapping[str, object]) -> None:
        config, feed = self._config, self._feed
        before = {key: config[key] for key in SETTINGS | MODE_SETTINGS}
        config.save(values)
        changed = {key for key, value in before.items() if config[key] != value}
        later = sorted(key for key in changed if key.startswith(_AT_NEXT_START))
        note = f"; {', '.join(later)} will apply at the next start" if later else ""
        self._board.notice(f"saved {config.path}{note}")
        if changed & {"audio.input", "audio.channel"} and is_card(feed.input.spec):
            name, channel = CARD_PREFIX + config["audio.input"], config["audio.channel"]
            feed.ask(lambda: feed.switch(name, channel))
        if changed & {"station.dial_hz", "station.sideband", "ptt.device", "ptt.rig"}:
            self._rig.refresh()
        if "receive.squelch" in changed:
            self._board.update(Status, squelch=config["receive.squelch"])
        if "transmit.drive_db" in changed:
            self._board.update(Transmit, drive_db=config["transmit.drive_db"])
        if changed & MODE_SETTINGS.keys():
            self._tuning.refresh()

    def adjust(self, values: Mapping[str, object]) -> None:
        """Change settings until the station stops. None leaves one as it is."""
        self._config.override(values)

    def save_macros(self, changed: Mapping[int, Macro]) -> None:
        self.book.save(changed)
        self._board.post(Macros(list(self.book.macros)))

    def import_macros(self, path: str) -> None:
        self._board.notice(import_mdf(Path(path.strip(" \"'")).expanduser(), self.book))
        self._board.post(Macros(list(self.book.macros)))


def _devices() -> dict[str, list[str]]:
    """What the settings screen offers. Nothing is opened, so nothing can be keyed."""
    cards: list[portaudio.Card] = []
    with contextlib.suppress(ModemError):
        cards = portaudio.cards()
    return {
        "audio.input": [card.lasting_name for card in cards if card.inputs],
        "audio.output": [*(card.lasting_name for card in cards if card.outputs), NULL],
        "ptt.device": [
            NONE,
            *(f"serial:{port},{line}" for port in serial_ports() for line in ("rts", "aioc")),
            *(f"cm108:{path}" for path in cm108_devices()),
            "rigctld://127.0.0.1:4532",
        ],
    }
