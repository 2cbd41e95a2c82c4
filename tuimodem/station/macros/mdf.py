"""Reads Fldigi's macro files."""

import re
from pathlib import Path

from tuimodem.errors import ModemError
from tuimodem.modes.table import find_mode
from tuimodem.plaintext import one_line
from tuimodem.station.files.text import read_text
from tuimodem.station.macros import tags
from tuimodem.station.macros.book import BANKS, KEYS, MAX_LABEL, Macro, MacroBook

_HEADING = re.compile(r"/\$\s*([0-9]{1,4})\s*(.*)")
_SCRIPT = re.compile(r"<EXEC>.*?(?:</EXEC>|\Z)", re.IGNORECASE | re.DOTALL)
_REMARK = re.compile(r"<(?:COMMENT:|#)[^>]*>", re.IGNORECASE)
_SYMBOL = re.compile(r"@\S*")  # FLTK draws these as arrows and bars


def import_mdf(path: Path, book: MacroBook) -> str:
    """Save the file's macros over ours of the same number, and say how that went."""
    macros, left_out = read_mdf(read_text(path))
    book.save(macros)
    lacking = f", leaving out {' '.join(left_out)}" if left_out else ""
    return one_line(f"imported {len(macros)} macros{lacking}")


def read_mdf(text: str) -> tuple[dict[int, Macro], list[str]]:
    """The macros that hold anything, by number, and the tags that had to be left out of them."""
    if not text.lstrip().lower().startswith("//fldigi macro definition file"):
        raise ModemError("that is not a Fldigi macro file; choose one that ends in .mdf")
    labels: dict[int, str] = {}
    bodies: dict[int, str] = {}
    index = None
    for line in text.split("\n"):
        if heading := _HEADING.match(line.strip()):
            index = int(heading[1])
            labels[index], bodies[index] = " ".join(_SYMBOL.sub("", heading[2]).split()), ""
        elif index is not None and not line.startswith("//"):
            bodies[index] += re.sub(r"\\n(\s+$)?", "\n", line)

    left_out: dict[str, None] = {}
    macros = {
        index: (labels[index][:MAX_LABEL], _known_only(body, left_out))
        for index, body in bodies.items()
        if body.strip() and index < BANKS * KEYS
    }
    return macros, list(left_out)


def _known_only(body: str, left_out: dict[str, None]) -> str:
    def sift(found: re.Match[str]) -> str:
        try:
            tag = tags.read_tag(found)
            if isinstance(tag, tags.Tag) and tag.name == "MODEM":
                find_mode(tag.argument)
        except ModemError:
            left_out[found[0].upper()] = None
            return ""
        return found[0]

    body, scripts = _SCRIPT.subn("", _REMARK.sub("", body))
    if scripts:
        left_out["<EXEC>"] = None
    return tags.TAG.sub(sift, body)
