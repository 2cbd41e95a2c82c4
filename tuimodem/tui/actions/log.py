"""The log's fields, and filling them from the receive pane."""

import re
from functools import partial
from typing import Literal, NamedTuple

from msgspec.structs import replace

from tuimodem.callsigns import find_calls
from tuimodem.errors import ModemError
from tuimodem.station import commands, events
from tuimodem.tui.actions.sending import sends
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.picker import Entry, Picker
from tuimodem.tui.highlight import is_ours
from tuimodem.tui.keymap import Action, Group

RECENT_LINES = 50  # the key picks among the calls in these

_WORD = re.compile(r"\w+(?:[-'/]\w+)*")


class Field(NamedTuple):
    name: Literal["call", "name", "qth", "locator", "rst_sent", "rst_received", "exchange"]
    label: str
    width: int
    elastic: bool = True  # takes its share of spare columns


CALL = Field("call", "Call", 9)
FIELDS = (
    CALL,
    Field("name", "Name", 7),
    Field("qth", "QTH", 7),
    Field("locator", "Loc", 7, elastic=False),
    Field("rst_sent", "Sent", 4, elastic=False),
    Field("rst_received", "Rcvd", 4, elastic=False),
    Field("exchange", "Exch", 4),
)


def set_field(desk: Desk, field: Field, value: str) -> None:
    contact = desk.station[events.Contact]
    desk.send(commands.SetContact(field.name, value), replace(contact, **{field.name: value}))


def pick_call(desk: Desk) -> None:
    """The newest call that is not ours; pressed again, the one before it."""
    scrollback, shown = desk.station.scrollback, desk.reader.visible()
    stop = shown[-1].number + 1 if shown else 0
    lines = [scrollback[n] for n in range(max(stop - RECENT_LINES, scrollback.first), stop)]
    found = [match[0].upper() for line in lines if not line.sent for match in find_calls(line.text)]
    calls = [call for call in dict.fromkeys(reversed(found)) if not is_ours(call, desk.station)]
    if not calls:
        raise ModemError("there is no call sign in the receive pane; type one into the log")
    picked = desk.station[events.Contact].call.upper()
    set_field(desk, CALL, calls[(calls.index(picked) + 1) % len(calls) if picked in calls else 0])


def pick_word(desk: Desk, text: str, index: int) -> None:
    """A call goes straight to the log; for another word, ask which field it is for."""
    for match in find_calls(text):
        if match.start() <= index < match.end():
            set_field(desk, CALL, match[0].upper())
            return
    for word in (m[0] for m in _WORD.finditer(text) if m.start() <= index < m.end()):
        entries = [Entry(f.label, partial(set_field, desk, f, word)) for f in (*FIELDS[1:], CALL)]
        Picker(desk, f'Log "{word}" as', entries).open()


GROUP = Group(
    "Log",
    (
        Action("pick_call", "ctrl+y c", "Pick a call from the receive pane", pick_call),
        Action("log_contact", "ctrl+l", "Log the contact", sends(commands.LogContact())),
        Action(
            "clear_contact", "C", "Clear the log fields", sends(commands.ClearContact()), "guarded"
        ),
    ),
)
