"""Fields to fill in: the settings, a mode's options, a macro, or one short answer."""

from collections.abc import Callable, Sequence

from textual.events import Key

from tuimodem.errors import ModemError
from tuimodem.station.commands import Command, Value
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.dialog import Dialog, scrolled
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, paragraph
from tuimodem.tui.editor import Editor

TEXT_ROWS = 8  # of a field that takes several lines


def spelt(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


class Field:
    """A value is typed, unless it has `choices`; `suggestions` can be stepped through as well."""

    def __init__(
        self,
        label: str,
        value: Value,
        help: str = "",
        choices: Sequence[Value] = (),
        suggestions: Sequence[str] = (),
        section: str = "",
    ) -> None:
        self.label, self.help, self.section = label, help, section
        self.editor = Editor(spelt(value))
        self._choices = (False, True) if isinstance(value, bool) else choices
        self.offers = [*map(spelt, self._choices), *suggestions]
        self._before = self.editor.text

    @property
    def text(self) -> str:
        return self.editor.text

    @property
    def value(self) -> Value:
        return next((choice for choice in self._choices if spelt(choice) == self.text), self.text)

    @property
    def changed(self) -> bool:
        return self.text != self._before

    def press(self, key: Key) -> bool:
        editor = self.editor
        if self._choices and key.key in ("left", "right", "space"):
            self._step(-1 if key.key == "left" else 1)
        elif self._choices:
            return key.is_printable and self._step(1, key.character or "")
        elif self.offers and key.key == "right" and editor.cursor == len(editor.text):
            self._step(1)
        else:
            return editor.press(key)
        return True

    def paste(self, text: str) -> None:
        if not self._choices:
            self.editor.insert(text)

    def rows(self, width: int, active: bool) -> list[Row]:
        if self.editor.multiline:
            return self.editor.rows(width, TEXT_ROWS, active)
        if not active:
            return [[(self.text, ink.WARNING if self.changed else ink.STRONG)]]
        if self._choices:
            return [[(f"◀ {self.text} ▶", ink.SELECTED)]]
        return [self.editor.row(width)]

    def _step(self, direction: int, initial: str = "") -> bool:
        offers = [offer for offer in self.offers if offer.startswith(initial.lower())]
        if offers:
            at = offers.index(self.text) + direction if self.text in offers else 0
            self.editor.set(offers[at % len(offers)])
        return bool(offers)


class Form(Dialog):
    def __init__(
        self,
        desk: Desk,
        title: str,
        fields: Sequence[Field],
        submit: Callable[["Form"], None],
        width: int = 72,
    ) -> None:
        """`submit` may raise ModemError, which keeps the form open."""
        super().__init__(desk, title, width)
        self.fields, self._submit = fields, submit
        self._at = self._first = 0
        self._owners: list[int | None] = []  # the field on each row shown
        self._error = ""
        self.move(0)

    def send(self, command: Command) -> None:
        """If the station objects, the form comes back as it was filled in."""
        self.desk.send(command, refused=self._reopen)

    def height(self, width: int) -> int:
        return len(self._body(width)) + 1 + self._foot_rows(width)

    def hints(self) -> dict[str, str]:
        field = self.fields[self._at]
        hints = {"↑↓": "field"} if len(self.fields) > 1 else {}
        if field.offers:
            hints["→"] = "next choice"
        return hints | {"^S" if field.editor.multiline else "Enter": "apply", "Esc": "cancel"}

    def draw(self, width: int, height: int) -> list[Row]:
        body, foot_rows = self._body(width), self._foot_rows(width)
        self._page = max(height - 1 - foot_rows, 1)
        own = [n for n, (owner, _) in enumerate(body) if owner == self._at]
        self._first = scrolled(self._first, own[-1], self._page)
        self._first = scrolled(self._first, max(own[0] - (self._page > 1), 0), self._page)
        shown = body[self._first :][: self._page]
        self._owners = [owner for owner, _ in shown]
        more = "↓ more" if self._first + self._page < len(body) else ""
        rule = fit([(more and f"{more} ", ink.QUIET)], width, ("─", ink.FAINT))
        return [*(row for _, row in shown), rule, *self._foot(self.fields[self._at], width)]

    def take(self, key: Key) -> bool:
        if key.key != "ctrl+s" and self.fields[self._at].press(key):
            self._error = ""
        elif key.key in ("enter", "ctrl+s"):
            self.close()
            try:
                self._submit(self)
            except ModemError as error:
                self._reopen(str(error))
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        self.fields[self._at].paste(text)

    def move(self, rows: int) -> None:
        self._at = min(max(self._at + rows, 0), len(self.fields) - 1)
        editor = self.fields[self._at].editor
        editor.cursor, editor.selected = len(editor.text), not editor.multiline

    def click(self, row: int) -> None:
        if 0 <= row < len(self._owners) and (owner := self._owners[row]) is not None:
            if owner == self._at:
                self.fields[owner].press(Key("right", None))
            else:
                self.move(owner - self._at)

    def _reopen(self, error: str) -> None:
        if self.desk.dialog is None:
            self._error, self.desk.fresh_message = error, None
            self.open()

    def _body(self, width: int) -> list[tuple[int | None, Row]]:
        label_width = max(len(field.label) for field in self.fields) + 2
        body: list[tuple[int | None, Row]] = []
        section = ""
        for index, field in enumerate(self.fields):
            if field.section != section:
                section = field.section
                body.append((None, [(section, ink.TITLE)]))
            active = index == self._at
            indent = "  " * bool(section)
            for n, row in enumerate(field.rows(width - label_width - len(indent), active)):
                label = f"{indent}{'' if n else field.label:{label_width}}"
                body.append((index, [(label, ink.FOCUS if active else ink.QUIET), *row]))
        return body

    def _foot(self, field: Field, width: int) -> list[Row]:
        if self._error:
            return paragraph(self._error, width, ink.ERROR)
        offers = paragraph(", ".join(field.offers), width, ink.QUIET)[:2]
        return paragraph(field.help, width) + offers

    def _foot_rows(self, width: int) -> int:
        """The same for every field, so that the box does not jump."""
        return max(len(self._foot(field, width)) for field in self.fields)


def ask(desk: Desk, title: str, field: Field, command: Callable[[str], Command]) -> None:
    """Ask one question, and send the command that its answer makes."""
    Form(desk, title, [field], lambda form: form.send(command(field.text.strip())), 60).open()
