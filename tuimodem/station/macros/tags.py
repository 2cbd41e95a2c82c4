"""Cuts a macro into text and tags, once. What a tag stands for is never looked at again."""

import re
from dataclasses import dataclass

from tuimodem.errors import ModemError, suggestion
from tuimodem.modes.mode import Option

MAX_MACRO = 4000  # characters
VALUES = (
    "MYCALL", "MYNAME", "MYQTH", "MYLOC", "MYRST", "ANTENNA", "CALL", "NAME", "QTH", "LOC", "RST",
    "FREQ", "BAND", "MODE", "INFO1", "INFO2", "ZT", "ZD", "ZDT", "LT", "LD", "LDT", "VER", "CNTR",
)  # fmt: skip
ACTIONS = ("TX", "RX", "TX/RX", "INCR", "DECR", "LOG", "CLRRX", "CLRTX", "CLRQSO", "CWID")
WITH_ARGUMENT = {
    option.name: option
    for option in (
        Option("IDLE", 0.0, "seconds", low=0, high=60),
        Option("WAIT", 0.0, "seconds", low=0, high=600),
        Option("TIMER", 0.0, "seconds", low=1, high=3600),
        Option("TUNE", 0.0, "seconds", low=0.1, high=60),
        Option("GOFREQ", 0.0, "Hz", low=50, high=24000),
        Option("WPM", 0, "words a minute", low=5, high=50),
        Option("MODEM", "", "name"),
        Option("FILE", "", "path"),
    )
}
PROSIGNS = ("<AR>", "<AS>", "<BK>", "<BT>", "<KA>", "<KN>", "<SK>", "<SN>")
TAG = re.compile(r"<([!@]?[A-Za-z][\w/+-]*)(?::([^<>\n]*))?>")


@dataclass(frozen=True)
class Tag:
    name: str
    argument: str = ""

    @property
    def number(self) -> float:
        return float(self.argument)


def parse(text: str) -> list[str | Tag]:
    """Raises ModemError for an unknown tag or a bad argument."""
    if len(text) > MAX_MACRO:
        raise ModemError(f"a macro holds at most {MAX_MACRO} characters; use <FILE:path> for more")
    pieces: list[str | Tag] = []
    position = 0
    for found in TAG.finditer(text):
        pieces += [text[position : found.start()], read_tag(found)]
        position = found.end()
    return [piece for piece in (*pieces, text[position:]) if piece]


def read_tag(found: re.Match[str]) -> str | Tag:
    """A Morse prosign such as <SK> is text."""
    name, argument = found[1].upper(), found[2]
    if name in WITH_ARGUMENT:
        option = WITH_ARGUMENT[name]
        if not argument:
            raise ModemError(f"<{name}> needs a value; write <{name}:{option.help}>")
        return Tag(name, str(option.parse(argument)))
    if name in VALUES or name in ACTIONS:
        if argument is not None:
            raise ModemError(f"<{name}> takes no value; write just that")
        return Tag(name)
    if found[0].upper() in PROSIGNS:
        return found[0].upper()
    known = (tag.lower() for tag in (*VALUES, *ACTIONS, *WITH_ARGUMENT))
    cure = suggestion(name, known)
    raise ModemError(f"unknown macro tag {found[0]}; {cure if '?' in cure else 'take it out'}")
