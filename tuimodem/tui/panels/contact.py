"""The log's fields for the contact in progress."""

from functools import partial

from textual.events import Key

from tuimodem.station import events
from tuimodem.tui.actions.log import FIELDS, Field, set_field
from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, width_of
from tuimodem.tui.editor import Editor
from tuimodem.tui.panels.panel import Framed

MAX_FIELD = 60  # characters
FIRST_ROW = 3  # how many fields stay on it when there are two


class ContactPane(Framed):
    PROMPT = (events.Contact,)
    HINTS = (
        ("next_panel", "next field"),
        ("Enter", "done"),
        ("clear_contact", "clear"),
    )

    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__(desk, name)
        self._editors = [Editor(limit=MAX_FIELD) for _ in FIELDS]

    def press(self, key: Key) -> bool:
        if key.key == "enter":
            self.desk.focus = "transmit"
            return True
        editor = self._editor(self.desk.contact_field)
        if taken := editor.press(key):
            self._store(editor)
        return taken

    def paste(self, text: str) -> bool:
        editor = self._editor(self.desk.contact_field)
        editor.insert(text.strip())
        self._store(editor)
        return True

    def heading(self) -> Row:
        worked = self.station[events.Contact].worked_before
        return self.titled("Log", *[(f" worked before: {worked}", ink.WARNING)] * bool(worked))

    def remark(self) -> Row:
        serial = self.station[events.Contact].serial
        return [*self.key_hints(log_contact="log"), (f"  no. {serial:03d}", ink.QUIET)]

    def draw(self, width: int, height: int) -> list[Row]:
        """The box is open below, where the transmit pane joins it."""
        return super().draw(width, height + 1)[:-1]

    def inside(self, width: int, height: int) -> list[Row]:
        parts = [FIELDS] if height == 1 else [FIELDS[:FIRST_ROW], FIELDS[FIRST_ROW:]]
        return [self._row(fields, y, width - 1) for y, fields in enumerate(parts)]

    def _row(self, fields: tuple[Field, ...], y: int, width: int) -> Row:
        spare = width - sum(len(field.label) + 2 + field.width for field in fields)
        elastic = sum(field.elastic for field in fields)
        row: Row = []
        for field in fields:
            index = FIELDS.index(field)
            size = max(field.width + field.elastic * (spare // elastic), 2)
            self.target(width_of(row), y, len(field.label) + 2 + size, partial(self._enter, index))
            row.append((f" {field.label} ", ink.QUIET))
            editor = self._editor(index)
            if self.in_focus and index == self.desk.contact_field:
                row += editor.row(size)
            else:
                row += fit([(editor.text, ink.FIELD)], size, (" ", ink.FIELD))
        return row

    def _enter(self, index: int) -> None:
        self.desk.focus, self.desk.contact_field = "contact", index

    def _editor(self, index: int) -> Editor:
        """The station may trim a value or change its case; that must not undo a typed space."""
        editor, value = (
            self._editors[index],
            getattr(self.station[events.Contact], FIELDS[index].name),
        )
        if editor.text.strip().upper() != value.strip().upper():
            editor.set(value)
        elif len(editor.text) == len(value):
            editor.text = value
        return editor

    def _store(self, editor: Editor) -> None:
        field = FIELDS[self.desk.contact_field]
        if editor.text != getattr(self.station[events.Contact], field.name):
            set_field(self.desk, field, editor.text)
