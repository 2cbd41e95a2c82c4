"""The receive pane, and keeping what was heard."""

from functools import partial

from tuimodem.station import commands, events
from tuimodem.tui.actions.sending import sends
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.search import Search
from tuimodem.tui.keymap import Action, Group


def page(desk: Desk, direction: int) -> None:
    desk.reader.scroll(direction * max(desk.reader.height - 1, 1))


def search(desk: Desk) -> None:
    if desk.view == "band":
        desk.show("operate")
    Search(desk).open()


def hex_dump(desk: Desk) -> None:
    desk.reader.show_hex = not desk.reader.show_hex
    desk.tell(f"Packets are shown {'with' if desk.reader.show_hex else 'without'} a hex dump")


def clear(desk: Desk) -> None:
    desk.station.scrollback.clear()
    desk.reader.follow()


def record(desk: Desk, iq: bool = False) -> None:
    desk.send(commands.Record(not desk.station[events.Status].recording, iq))


GROUP = Group(
    "Receive",
    (
        Action("page_up", "pageup", "Scroll back", partial(page, direction=-1)),
        Action("page_down", "pagedown", "Scroll forward", partial(page, direction=1)),
        Action("oldest", "home", "Go to the oldest text", lambda desk: desk.reader.to_start()),
        Action("follow", "end", "Follow the newest text", lambda desk: desk.reader.follow()),
        Action("search", "ctrl+f /", "Search received text", search),
        Action("hex_dump", "x", "Hex dump of packets on or off", hex_dump),
        Action("clear_receive", "X", "Clear the receive pane", clear, "guarded"),
        Action(
            "save_rewind", "w", "Save the rewind buffer to a file", sends(commands.SaveRewind())
        ),
        Action("record", "R", "Record audio: start or stop", record),
    ),
)
