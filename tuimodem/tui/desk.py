"""What the panels, dialogs and actions share."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

from tuimodem.errors import ModemError
from tuimodem.station import events
from tuimodem.station.commands import Command
from tuimodem.tui.bands import AudioBand, RadioBand
from tuimodem.tui.keymap import Keymap
from tuimodem.tui.layout import Scene, View, focus_order
from tuimodem.tui.link import Link
from tuimodem.tui.mirror import Mirror
from tuimodem.tui.reader import Reader
from tuimodem.tui.terminal import Terminal

if TYPE_CHECKING:
    from tuimodem.tui.dialogs.dialog import Dialog

KEPT_MESSAGES = 200


class Message(NamedTuple):
    utc: float
    text: str
    level: Literal["info", "warning", "error"]


class Desk:
    """The station as we know it, the line to it, and how this one screen is set."""

    def __init__(self, link: Link, terminal: Terminal, keys: Keymap) -> None:
        self.link = link
        self.terminal = terminal
        self.keys = keys
        self.station = Mirror()
        self.reader = Reader(self.station.scrollback)
        self.audio = AudioBand(self)
        self.rf = RadioBand(self)
        self.messages: deque[Message] = deque(maxlen=KEPT_MESSAGES)
        self.fresh_message: Message | None = None
        self.dialog: Dialog | None = None
        self.view: View = "operate"
        self.leader = False  # the leader key has been pressed, and the next key is an action's
        self.bank = 0
        self.scope = 0  # which one the shared panel shows
        self.contact_field = 0
        self.last_scan: Dialog | None = None  # offered again, to go on to the next signal
        self._focus = ""

    @property
    def scene(self) -> Scene:
        replay = self.station.latest(events.Playback) is not None
        return Scene(
            self.view,
            replay=replay,
            radio=self.station.latest(events.RadioState) is not None,
            sending=not (replay and self.station[events.Transmit].unavailable),
            watching=self.link.watching,
        )

    @property
    def focus(self) -> str:
        """The panel that gets the keys: the chosen one while it is on show, else the view's own."""
        order = focus_order(self.scene)
        return self._focus if self._focus in order else order[0]

    @focus.setter
    def focus(self, panel: str) -> None:
        self._focus = panel

    @property
    def typing(self) -> bool:
        return self.focus in ("transmit", "contact") and not self.leader

    def show(self, view: View) -> None:
        self.view, self.focus = view, ""

    def key_label(self, action: str) -> str:
        """The key that runs an action from where the focus is now."""
        return self.terminal.spell(next(iter(self.keys.labels(action, self.typing)), ""))

    def tell(self, text: str, level: Literal["info", "warning", "error"] = "info") -> None:
        self.fresh_message = Message(time.time(), text, level)
        self.messages.append(self.fresh_message)

    def send(
        self,
        command: Command,
        assume: events.Event | None = None,
        refused: Callable[[str], None] | None = None,
    ) -> None:
        """`assume` is shown until the station has answered; `refused` hears its objection."""
        if self.link.watching:
            raise ModemError("this screen only watches; attach without --watch to take part")

        def answered(objection: str) -> None:
            if assume:
                self.station.settle(assume)
            if objection and refused:
                refused(objection)

        if assume:
            self.station.assume(assume)
        self.link.send(command, answered)

    def run(self, action_id: str) -> None:
        action = self.keys[action_id]
        group = next(group for group in self.keys.groups if action in group.actions)
        if group.needs and self.station.latest(group.needs) is None:
            raise ModemError(group.excuse)
        action.run(self)
