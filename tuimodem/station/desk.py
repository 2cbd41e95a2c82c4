"""The log fields, and the contact that they become."""

import re
import time
from pathlib import Path

from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode
from tuimodem.plaintext import one_line
from tuimodem.station.board import Board
from tuimodem.station.events import Contact
from tuimodem.station.files.config import Config
from tuimodem.station.files.logbook import Logbook, band_of

MAX_FIELD = 80


class Desk:
    def __init__(self, board: Board, config: Config, path: Path) -> None:
        self._board, self._config, self._logbook = board, config, Logbook(path)
        self._began_utc: float | None = None
        self.serial_sent: int | None = None  # to this station
        board.post(Contact())
        try:
            board.update(Contact, serial=self._logbook.last_serial() + 1)
        except ModemError as error:
            board.warn(str(error))

    def set(self, field: str, value: str) -> None:
        value = one_line(value).strip()
        if len(value) > MAX_FIELD:
            raise ModemError(f"a log field holds at most {MAX_FIELD} characters")
        if field != "call":
            self._board.update(Contact, **{field: value})
            return
        call = value.upper()
        self._began_utc = (self._began_utc or time.time()) if call else None
        self._board.update(Contact, call=call, worked_before=self._logbook.worked_before(call))

    def count(self, step: int) -> None:
        self._board.update(Contact, serial=max(1, self._board[Contact].serial + step))

    def clear(self) -> None:
        self._began_utc = self.serial_sent = None
        self._board.post(Contact(serial=self._board[Contact].serial))

    def check(self) -> None:
        if not self._board[Contact].call:
            raise ModemError("there is no call sign to log; fill in the call field")

    def log(self, mode: Mode, rf_hz: float | None) -> None:
        """The fields are cleared only once the contact is safely on disk."""
        self.check()
        contact, config = self._board[Contact], self._config
        began, ended = time.gmtime(self._began_utc), time.gmtime()
        record = {
            "CALL": contact.call,
            "QSO_DATE": time.strftime("%Y%m%d", began),
            "TIME_ON": time.strftime("%H%M%S", began),
            "QSO_DATE_OFF": time.strftime("%Y%m%d", ended),
            "TIME_OFF": time.strftime("%H%M%S", ended),
            "FREQ": f"{rf_hz / 1e6:.6f}" if rf_hz else "",
            "BAND": band_of(rf_hz or 0),
            "MODE": mode.adif[0],
            "SUBMODE": mode.adif[1],
            "RST_SENT": contact.rst_sent,
            "RST_RCVD": contact.rst_received,
            "NAME": contact.name,
            "QTH": contact.qth,
            "GRIDSQUARE": contact.locator,
            "STX": str(self.serial_sent or ""),
            "SRX_STRING": contact.exchange,
            "STATION_CALLSIGN": re.sub(r"-\d+$", "", config["station.call"]),
            "MY_GRIDSQUARE": config["station.locator"],
        }
        self._logbook.add(record)
        self.clear()
        self._board.notice(
            f"logged {contact.call}" + ("" if rf_hz else ", with no band: set the dial")
        )
