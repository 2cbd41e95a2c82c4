"""Reads text files however they were saved, and replaces files without ever tearing one."""

import codecs
import contextlib
import os
import re
import shutil
import tempfile
import unicodedata
from pathlib import Path

from tuimodem.errors import ModemError

MAX_TEXT_BYTES = 1024 * 1024
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]  # UTF-16 without a mark: Latin letters have every other byte zero
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes) -> str:
    """The text, with plain newlines, composed accents and no byte-order or end-of-file mark."""
    encoding = encoding_of(data)
    if encoding == "cp1252":  # or UTF-8 into which some of that was pasted
        text = data.decode("utf-8", errors="surrogateescape")
        if b"\0" not in data and re.search("[\udc80-\udcff]{4}", text):
            raise ModemError("the text is in a code page other than CP1252; save it as UTF-8")
        text = re.sub("[\udc80-\udcff]", _as_cp1252, text)
    else:
        text = data.decode(encoding, errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _as_cp1252(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    try:
        if path.exists() and not path.is_file():  # a device or a pipe could hold us for ever
            raise ModemError(f"{path} is not a file; name one")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise ModemError(f"cannot read {path}: {cause}; check the name") from error
    if len(data) > limit:
        raise ModemError(f"{path} is over the limit of {limit // 1024} KiB; is it the right file?")
    return data


def read_text(path: Path) -> str:
    data = read_bytes(path)
    try:
        return decode(data)
    except ModemError as error:
        raise ModemError(f"{path}: {error}") from error


def replace_file(path: Path, data: bytes) -> None:
    """After a crash or a full disk, `path` holds either all of `data` or what it held before."""
    path = path.resolve()  # write through a link, not over it
    draft = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(prefix=f".{path.name}.", dir=path.parent)
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        if path.exists():
            shutil.copymode(path, draft)
        Path(draft).replace(path)
    except OSError as error:
        if draft:
            Path(draft).unlink(missing_ok=True)
        raise ModemError(f"cannot save {path}: {error.strerror}; it is unchanged") from error
    with contextlib.suppress(OSError):  # not every system can sync a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
