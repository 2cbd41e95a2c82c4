"""The logbook: an ADIF 3 file that other programs may share."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from tuimodem import __version__
from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line
from tuimodem.station.files.text import encoding_of, read_bytes, replace_file

FORMAT_VERSION = 1
MAX_LOGBOOK_BYTES = 256 * 1024 * 1024
_TAG = re.compile(r"<\s*(\w+)\s*(?::\s*([0-9]{1,9})\s*(?::\w*)?)?>")
_NEXT_TAG = re.compile(rf"\s*{_TAG.pattern}")
_BANDS_MHZ = {
    "2190m": (0.1357, 0.1378), "630m": (0.472, 0.479), "160m": (1.8, 2.0), "80m": (3.5, 4.0),
    "60m": (5.06, 5.45), "40m": (7.0, 7.3), "30m": (10.1, 10.15), "20m": (14.0, 14.35),
    "17m": (18.068, 18.168), "15m": (21.0, 21.45), "12m": (24.89, 24.99), "10m": (28.0, 29.7),
    "6m": (50, 54), "4m": (70, 71), "2m": (144, 148), "1.25m": (222, 225), "70cm": (420, 450),
    "33cm": (902, 928), "23cm": (1240, 1300), "13cm": (2300, 2450), "3cm": (10000, 10500),
}  # fmt: skip


def band_of(rf_hz: float) -> str:
    return next((n for n, (low, high) in _BANDS_MHZ.items() if low <= rf_hz / 1e6 <= high), "")


def records(text: str) -> Iterator[dict[str, str]]:
    """Each record's fields. Lengths may count characters or UTF-8 bytes; programs differ."""
    fields: dict[str, str] = {}
    position = 0
    while tag := _TAG.search(text, position):
        name, position = tag[1].upper(), tag.end()
        if tag[2]:
            size = int(tag[2])
            value = text[position : position + size]
            if "<" in value and not _NEXT_TAG.match(text, position + size):  # bytes were meant
                value = value.encode(errors="replace")[:size].decode(errors="ignore")
            fields[name] = value.strip()
            position += len(value)
        elif name in ("EOR", "EOH"):
            if name == "EOR":
                yield fields
            fields = {}


def _fields(fields: Mapping[str, str]) -> str:
    return "".join(f"<{name}:{len(value)}>{value} " for name, value in fields.items() if value)


class Logbook:
    """Notices when another program has changed the file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._stamp: tuple[int, int] | None = None
        self._worked: dict[str, list[str]] = {}  # when and how, by call sign
        self._serial = 0

    def _refresh(self) -> None:
        try:
            found = self.path.stat()
        except OSError:
            return
        if self._stamp == (stamp := (found.st_mtime_ns, found.st_size)):
            return
        self._stamp, self._worked, self._serial = stamp, {}, 0
        data = read_bytes(self.path, MAX_LOGBOOK_BYTES)
        for record in records(data.decode(encoding_of(data), errors="replace")):
            self._index(record)

    def _index(self, record: Mapping[str, str]) -> None:
        date = re.sub(r"^(\d{4})(\d\d)", r"\1-\2-", record.get("QSO_DATE", ""))
        mode = record.get("SUBMODE") or record.get("MODE", "")
        words = date, record.get("BAND", "").lower(), mode.upper()
        summary = one_line(" ".join(word[:12] for word in words if word))
        self._worked.setdefault(record.get("CALL", "").upper(), []).append(summary)
        if re.fullmatch(r"[0-9]{1,6}", serial := record.get("STX", "")):
            self._serial = int(serial)

    def worked_before(self, call: str) -> str:
        self._refresh()
        if not call or not (worked := self._worked.get(call.upper())):
            return ""
        return f"{'once' if len(worked) == 1 else f'{len(worked)} times'}, last {max(worked)}"

    def last_serial(self) -> int:
        self._refresh()
        return self._serial

    def add(self, record: Mapping[str, str]) -> None:
        """Every byte that was there stays, and a crash leaves the old file or the new."""
        self._refresh()
        old = (
            read_bytes(self.path, MAX_LOGBOOK_BYTES) if self._stamp and self.path.exists() else b""
        )
        encoding = encoding_of(old)
        text = old.decode(encoding, errors="replace").lstrip("\ufeff").rstrip("\x1a \t\r\n")
        if text and not re.search(r"<eo[hr]>[^<]*\Z|<app_lotw_eof>\Z", text[-2000:], re.IGNORECASE):
            raise ModemError(
                f"{self.path} does not end as an ADIF file does; mend it or move it away"
            )
        lead = "" if not text or old.endswith("\n".encode(encoding)) else "\n"
        if not text:
            header = {"ADIF_VER": "3.1.4", "PROGRAMID": "tuimodem", "PROGRAMVERSION": __version__}
            lead = f"tuimodem logbook, format {FORMAT_VERSION}\n{_fields(header)}<EOH>\n"
        new = f"{lead}{_fields(record)}<EOR>\n".encode(encoding, errors="replace")
        replace_file(self.path, old + new)
        found = self.path.stat()
        self._stamp = found.st_mtime_ns, found.st_size
        self._index(record)
