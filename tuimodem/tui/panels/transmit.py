"""The transmit pane: what has left, what waits, and the cursor."""

import math
import time

from msgspec.structs import replace
from textual.events import Key

from tuimodem.errors import ModemError
from tuimodem.plaintext import erase
from tuimodem.station import commands, events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, merged, paragraph, wrap
from tuimodem.tui.editor import last_word_length, typed
from tuimodem.tui.panels.panel import Framed

TYPING_S = 4.0  # for this long after a key the pane shows the cursor, not the place of sending

_CONTROLS = {"enter": "\n", "backspace": "\b"}
_STATES = {
    "waiting": (" waiting ", ink.YELLOW_BADGE),
    "sending": (" ON AIR ", ink.RED_BADGE),
    "finishing": (" ON AIR, then receive ", ink.RED_BADGE),
    "tuning": (" CARRIER ", ink.RED_BADGE),
}


class TransmitPane(Framed):
    PROMPT = (events.Transmit,)
    PACED = (events.Status,)
    HINTS = (
        ("←→", "tune"),
        ("next_view", "view"),
        ("next_bank", "bank"),
        ("edit_macro", "edit macro"),
        ("settings", "settings"),
        ("leader", "more"),
    )

    _typed_at = -math.inf

    def press(self, key: Key) -> bool:
        unsent = self.station[events.Transmit].unsent
        if key.key == "ctrl+w":
            self._type("\b" * last_word_length(unsent.lstrip("\b")))
        elif text := _CONTROLS.get(key.key) or typed(key):
            self._type(text)
        else:
            return False
        return True

    def paste(self, text: str) -> bool:
        if len(self.station[events.Transmit].unsent) + len(text) > events.MAX_TYPED:
            raise ModemError(
                f"at most {events.MAX_TYPED:,} characters can wait to be sent; paste a part of it"
            )
        self._type(text)
        return True

    def click_at(self, x: int, y: int) -> None:
        self.desk.focus = "transmit"

    def draw(self, width: int, height: int) -> list[Row]:
        """Its top edge closes the log's box."""
        _, *rest = super().draw(width, height)
        return [self.edge("├┤", self.heading(), self.remark(), width), *rest]

    def heading(self) -> Row:
        state = _STATES.get(self.station[events.Transmit].state)
        return self.titled("Transmit", *([(" ", ink.TEXT), state] if state else []))

    def remark(self) -> Row:
        transmit = self.station[events.Transmit]
        if not self.station.holds_transmitter:
            return [(f"held by {transmit.holder_name}", ink.WARNING)]
        if transmit.locked_hz is not None:
            return [(f"locked at {transmit.locked_hz:.0f} Hz", ink.WARNING)]
        return [(f"drive {transmit.drive_db:g} dB", ink.QUIET)]

    def caption(self) -> Row:
        if self.desk.link.watching:
            return [("watching only", ink.QUIET)]
        if (mode := self.station.mode) and (unsendable := self._unsendable()):
            return [(f"{mode.label} cannot send {' '.join(sorted(unsendable))}", ink.ERROR)]
        if not self.station.holds_transmitter:
            return self.key_hints(take_transmitter="take over", abort="abort")
        return self.key_hints(transmit="send", receive="receive", abort="abort", next_panel="next")

    def inside(self, width: int, height: int) -> list[Row]:
        transmit = self.station[events.Transmit]
        if transmit.unavailable and not transmit.sent + transmit.unsent:
            return paragraph(transmit.unavailable, width, ink.QUIET)
        unsent = erase(transmit.unsent)  # backspaces that wait to be sent take from `sent`
        text = erase(transmit.sent + transmit.unsent)
        boundary = len(text) - len(unsent)
        cuts = wrap(text, max(width - 2, 1))
        first = max(len(cuts) - height, 0)
        if transmit.state != "receiving" and time.monotonic() - self._typed_at > TYPING_S:
            leaving = sum(start <= boundary for start, _ in cuts) - 1
            first = min(first, max(leaving - (height - 1) // 2, 0))
        unsendable = self._unsendable()

        def cell(index: int) -> tuple[str, ink.Ink]:
            style = ink.UNSENDABLE if text[index] in unsendable else ink.STRONG
            return text[index], ink.SENT if index < boundary else style

        rows = [[(" ", ink.TEXT), *merged(map(cell, range(*c)))] for c in cuts[first:][:height]]
        if self.in_focus and first + height >= len(cuts):
            rows[-1].append(("_", ink.CURSOR))
        return rows

    def _type(self, text: str) -> None:
        transmit = self.station[events.Transmit]
        assume = None
        if self.station.holds_transmitter:
            assume = replace(transmit, unsent=transmit.unsent + text)
        self.desk.send(commands.Type(text), assume)
        self._typed_at = time.monotonic()

    def _unsendable(self) -> set[str]:
        mode, options = self.station.mode, self.station[events.Status].options
        if mode is None:
            return set()
        options = {option.name: option.default for option in mode.options} | options
        waiting = set(erase(self.station[events.Transmit].unsent))
        return {character for character in waiting if not mode.can_send(character, options)}
