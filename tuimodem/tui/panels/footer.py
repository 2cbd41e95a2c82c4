"""The bottom rows: the macros of the present bank, and the keys that matter just now."""

from collections.abc import Callable
from functools import partial

from tuimodem.station import events
from tuimodem.tui.actions.macros import BANK_SIZE
from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, width_of
from tuimodem.tui.panels.panel import Hints, Panel

_ALWAYS = (("palette", "commands"), ("help", "help"), ("quit", "quit"))
_REPLAY = (("pause", "pause"), ("skip_back", "back"), ("skip_ahead", "ahead"), ("faster", "faster"))
_AFTER_LEADER = (
    ("mode_options", "options"),
    ("band_view", "band"),
    ("next_scope", "scope"),
    ("zoom_in", "zoom"),
    ("squelch_up", "squelch"),
    ("record", "record"),
    ("save_rewind", "save rewind"),
    ("afc", "AFC"),
    ("reverse", "reverse"),
    ("lock_transmit", "lock TX"),
    ("drive", "drive"),
    ("hex_dump", "hex"),
)


class Footer(Panel):
    PROMPT = (events.Macros,)

    def __init__(self, desk: Desk, name: str, panel_hints: Callable[[], Hints]) -> None:
        super().__init__(desk, name)
        self._panel_hints = panel_hints

    def draw(self, width: int, height: int) -> list[Row]:
        desk = self.desk
        hints = [*(_REPLAY if desk.scene.replay and not desk.typing else ()), *self._panel_hints()]
        if desk.leader:
            start: Row = [(" next key ", ink.YELLOW_BADGE)]
            return [[]] * (height - 1) + [self._hints(start, _AFTER_LEADER, height - 1, width)]
        always = self._hints([], _ALWAYS, -1, width)
        room = width - width_of([span for span in always if span[0].strip(" ")]) - 1
        rows = [self._macros(width)] if height > 1 else []
        if height == 1 and desk.focus == "transmit":
            left = self._macros(room)
        else:
            left = self._hints([], hints, height - 1, room)
        return [*rows, self._hints(left, _ALWAYS, height - 1, width)]

    def _macros(self, width: int) -> Row:
        bank = self.desk.bank
        macros = self.station[events.Macros].macros[bank * BANK_SIZE :][:BANK_SIZE]
        start: Row = [(f" {bank + 1} ", ink.BLUE_BADGE)]
        self.target(0, 0, 3, partial(self.desk.run, "next_bank"))
        hints = [(f"macro_{n}", label) for n, (label, _) in enumerate(macros, 1) if label]
        return self._hints(start, hints, 0, width)

    def _hints(self, start: Row, hints: Hints, y: int, width: int) -> Row:
        """As many as fit after `start`, filled out to `width`."""
        row = list(start)
        for name, word in hints:
            is_action = name.isascii() and name.islower()
            key = self.desk.key_label(name) if is_action else self.desk.terminal.spell(name)
            item = [(f" {key}", ink.BAR_KEY), (f" {word}" + " " * (self.place.width > 99), ink.BAR)]
            if width_of(row + item) > width:
                break
            if key and is_action:
                self.target(width_of(row), y, width_of(item), partial(self.desk.run, name))
            row += item if key else []
        return fit(row, width, (" ", ink.BAR))
