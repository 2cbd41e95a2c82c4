"""The base of every widget: it draws rows, and only those that changed are repainted."""

import math
from collections.abc import Callable, Sequence
from typing import ClassVar

from rich.cells import cell_len
from textual.events import Key
from textual.geometry import NULL_REGION, Offset, Region
from textual.strip import Strip
from textual.widget import Widget

from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.press import to_strip
from tuimodem.tui.drawing.rows import Row, Span, fit, key_list, width_of

Hints = Sequence[tuple[str, str]]  # an action, or a key as it is shown; and a word for it


class Clock:
    """Stands among the kinds of event for the passing of time."""


class Panel(Widget):
    # A hidden panel has no size. To change `display` would make Textual repaint all the others.
    DEFAULT_CSS = "Panel { position: absolute; width: 0; height: 0; }"
    ALLOW_SELECT = False

    PROMPT: ClassVar[tuple[type, ...]] = ()  # events that are drawn as they come
    PACED: ClassVar[tuple[type, ...]] = ()  # and those that wait for `period_s`
    HINTS: ClassVar[Hints] = ()  # for the footer

    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__(id=name)
        self.desk = desk
        self.station = desk.station
        self.place = NULL_REGION
        self._rows: list[tuple[Span, ...]] = []
        self._strips: list[Strip] = []
        self._targets: list[tuple[Region, Callable[[], None]]] = []
        self._setting: object = None
        self._stale = False
        self._drawn_at = -math.inf

    @property
    def period_s(self) -> float:
        return 0.0

    @property
    def in_focus(self) -> bool:
        return self.desk.focus == self.id and self.desk.dialog is None

    def setting(self) -> object:
        """In a costly panel, what must be shown as soon as it changes, whatever the pace.

        A panel that has None here is cheap, and is simply redrawn after every action.
        """
        return None

    def draw(self, width: int, height: int) -> list[Row]:
        raise NotImplementedError

    def press(self, key: Key) -> bool:
        """Take a key while in focus. False leaves it to the actions."""
        return False

    def paste(self, text: str) -> bool:
        return False

    def click_at(self, x: int, y: int) -> None:
        for region, react in self._targets:
            if region.contains(x, y):
                react()
                return

    def wheel(self, direction: int) -> None:
        """The mouse wheel has turned down (1) or up (-1)."""

    def target(self, x: int, y: int, width: int, react: Callable[[], None]) -> None:
        """While drawing, make some cells answer a click."""
        self._targets.append((Region(x, y, width, 1), react))

    def move_to(self, place: Region) -> None:
        if place == self.place:
            return
        self.place, self._rows, self._strips = place, [], []
        self.styles.offset = place.offset
        self.styles.width, self.styles.height = place.size
        self.redraw()

    def take_note(self, changed: set[type], now: float) -> None:
        if not self.place:
            return
        self._stale |= not changed.isdisjoint(self.PACED)
        due = self._stale and now - self._drawn_at >= self.period_s
        if due or not changed.isdisjoint(self.PROMPT) or self.setting() != self._setting:
            self._stale, self._drawn_at = False, now
            self.redraw()

    def answer_action(self) -> None:
        if self.place and (self._setting is None or self.setting() != self._setting):
            self.redraw()

    def redraw(self) -> None:
        if not self.place:
            return
        self._setting = self.setting()
        width, height = self.place.size
        self._targets = []
        rows = [tuple(row) for row in (self.draw(width, height) + [[]] * height)[:height]]
        known = dict(zip(self._rows, self._strips, strict=True))  # rows that only move are kept
        strips = [known.get(r) or to_strip(fit(r, width), self.desk.terminal) for r in rows]
        if not self._strips:
            self.refresh()
        elif changes := [
            Region(0, y, width - _same_ending(old, new), 1)
            for y, (old, new) in enumerate(zip(self._strips, strips, strict=True))
            if old is not new
        ]:
            self.refresh(*changes)
        self._rows, self._strips = rows, strips

    def render_lines(self, crop: Region) -> list[Strip]:
        strips = self._strips[crop.y : crop.bottom]
        strips += [Strip.blank(crop.right)] * (crop.height - len(strips))
        return [strip.crop_extend(crop.x, crop.right, None) for strip in strips]


def _same_ending(old: Strip, new: Strip) -> int:
    """How many cells at the right need no repainting. Textual always starts at the left."""
    cells = 0
    for was, now in zip(reversed(old), reversed(new), strict=False):
        if was.style != now.style:
            break
        if was.text != now.text:
            if not was.text.isascii() or not now.text.isascii():
                break
            pairs = zip(was.text[::-1], now.text[::-1], strict=False)
            differing = (n for n, (a, b) in enumerate(pairs) if a != b)
            return cells + next(differing, min(len(was.text), len(now.text)))
        cells += cell_len(now.text)
    return cells


class Framed(Panel):
    """A panel in a box, with words on its top and bottom edges."""

    INSIDE = Offset(1, 1)

    def inside(self, width: int, height: int) -> list[Row]:
        raise NotImplementedError

    def heading(self) -> Row:
        raise NotImplementedError

    def remark(self) -> Row:
        """For the right of the top edge."""
        return []

    def caption(self) -> Row:
        """For the bottom edge."""
        return []

    def key_hints(self, **words: str) -> Row:
        """Each action's key, with a word for it."""
        return key_list({self.desk.key_label(action): word for action, word in words.items()})

    def titled(self, title: str, *more: Span) -> Row:
        return [(title, ink.FOCUS if self.in_focus else ink.TITLE), *more]

    def draw(self, width: int, height: int) -> list[Row]:
        body = self.sides(self.inside(max(width - 2, 1), max(height - 2, 1)), width, height - 2)
        top = self.edge("╭╮", self.heading(), self.remark(), width)
        return [top, *body, self.edge("╰╯", self.caption(), [], width)]

    def sides(self, rows: list[Row], width: int, height: int) -> list[Row]:
        side = ("│", self._edge_ink)
        return [[side, *fit(row, width - 2), side] for row in (rows + [[]] * height)[:height]]

    def edge(self, corners: str, left: Row, right: Row, width: int) -> Row:
        line, space = self._edge_ink, (" ", self._edge_ink)
        left = left and [space, *fit(left, min(width_of(left), width - 5)), space]
        right = right and [space, *right, space]
        if width_of(left) + width_of(right) > width - 3:
            right = []
        rule = "─" * (width - 3 - width_of(left) - width_of(right))
        return [(corners[0] + "─", line), *left, (rule, line), *right, (corners[1], line)]

    def target(self, x: int, y: int, width: int, react: Callable[[], None]) -> None:
        super().target(x + self.INSIDE.x, y + self.INSIDE.y, width, react)

    @property
    def _edge_ink(self) -> ink.Ink:
        return ink.FOCUS if self.in_focus else ink.BORDER
