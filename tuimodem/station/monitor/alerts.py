"""What in a signal's text deserves the operator's attention. Loads no numpy."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Literal

from tuimodem.callsigns import find_calls

Alert = Literal["", "cq", "me", "watch"]

_WORD = re.compile(r"[\w/]+")
_CQ = re.compile(r"(?:CQ)+(?:DX|DE)?|QRZ")  # hand-sent Morse often runs them together


def alert(text: str, own_call: str, watch_list: Iterable[str]) -> Alert:
    """The most urgent thing in `text`: our own call, then a watched one, then a CQ.

    A watch entry is a call sign or any other word; `*` and `?` are wildcards, as in "KC5*".
    """
    words = _words(text)
    own = [match["home"] for match in find_calls(own_call)] or [own_call]
    if own[0].upper() in words:
        return "me"
    if any(fnmatchcase(word, entry.strip().upper()) for entry in watch_list for word in words):
        return "watch"
    return "cq" if any(_CQ.fullmatch(word) for word in words) else ""


def _words(text: str) -> set[str]:
    """A portable call counts both whole and by its parts."""
    whole = _WORD.findall(text.upper())
    return {*whole, *(part for word in whole for part in word.split("/") if part)}
