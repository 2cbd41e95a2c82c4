"""Finding one's way: palette, help, settings, views and focus."""

import time
from functools import partial

from tuimodem.station import commands, events
from tuimodem.tui.actions import log, macros, radio, tuning
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import Field, Form
from tuimodem.tui.dialogs.help import help_rows
from tuimodem.tui.dialogs.pager import Pager
from tuimodem.tui.dialogs.picker import Entry, Picker
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, paragraph
from tuimodem.tui.keymap import Action, Group
from tuimodem.tui.layout import SCOPES, View, focus_order

_MESSAGE_INKS = {"info": ink.TEXT, "warning": ink.WARNING, "error": ink.ERROR}


def palette(desk: Desk) -> None:
    entries = [
        Entry(action.title, partial(desk.run, action.id), keys=desk.key_label(action.id))
        for group in desk.keys.groups
        if group.needs is None or desk.station.latest(group.needs)
        for action in group.actions
    ]
    more = {"Mode": tuning.mode_entries(desk), "Macro": macros.run_entries(desk)}
    if desk.scene.radio:
        more["Dial"] = radio.usual_entries(desk)
    for kind, others in more.items():
        entries += [entry._replace(label=f"{kind} {entry.label}") for entry in others]
    Picker(desk, "Commands", entries).open()


def show_help(desk: Desk) -> None:
    Pager(desk, "Help", partial(help_rows, desk), 150).open()


def settings(desk: Desk) -> None:
    told = desk.station[events.Settings]
    fields = {}
    for setting in told.settings:
        section, _, name = setting.key.rpartition(".")
        fields[setting.key] = Field(
            name, setting.value, setting.help, setting.choices, setting.suggestions, section
        )

    def save(form: Form) -> None:
        form.send(commands.SaveSettings({key: f.value for key, f in fields.items() if f.changed}))

    if fields:
        Form(desk, f"Settings: {told.path}", list(fields.values()), save).open()


def messages(desk: Desk) -> None:
    def rows(width: int) -> list[Row]:
        return [
            [(" " * 9 if n else time.strftime("%H:%M:%S ", time.gmtime(utc)), ink.QUIET), *row]
            for utc, text, level in reversed(desk.messages)
            for n, row in enumerate(paragraph(text, width - 9, _MESSAGE_INKS[level]))
        ] or [[("None so far.", ink.QUIET)]]

    Pager(desk, "Messages", rows, 100).open()


def back(desk: Desk) -> None:
    """One step toward the plain screen; from there, off the air."""
    home = focus_order(desk.scene)[0]
    desk.fresh_message = None
    if desk.focus != home:
        desk.focus = home
    elif desk.station[events.Transmit].state != "receiving" and not desk.link.watching:
        desk.send(commands.Abort())
    elif desk.view in ("band", "scopes"):
        desk.show("operate")
    else:
        desk.reader.follow()


def move_focus(desk: Desk, direction: int) -> None:
    if desk.focus == "contact" and 0 <= desk.contact_field + direction < len(log.FIELDS):
        desk.contact_field += direction
        return
    order = focus_order(desk.scene)
    desk.focus = order[(order.index(desk.focus) + direction) % len(order)]
    desk.contact_field = 0 if direction > 0 else len(log.FIELDS) - 1


def next_view(desk: Desk) -> None:
    views: list[View] = ["operate", "band", "scopes"]
    if desk.scene.radio:
        views.append("radio")
    desk.show(views[(views.index(desk.view) + 1) % len(views)])


def toggle_view(desk: Desk, view: View) -> None:
    desk.show("operate" if desk.view == view else view)


def next_scope(desk: Desk) -> None:
    desk.scope = (desk.scope + 1) % len(SCOPES)


def await_letter(desk: Desk) -> None:
    desk.leader = True


GROUP = Group(
    "General",
    (
        Action("palette", "ctrl+p", "Command palette", palette),
        Action("help", "ctrl+g ?", "Help", show_help),
        Action("quit", "ctrl+q ctrl+c", "Quit", lambda desk: desk.link.close(), "always"),
        Action("settings", "ctrl+s", "Settings", settings),
        Action("leader", "ctrl+k", "Take the next letter as a command", await_letter),
        Action("back", "escape", "Back to typing; from there, abort", back),
        Action("next_panel", "tab", "Next panel or log field", partial(move_focus, direction=1)),
        Action("previous_panel", "shift+tab", "Previous panel", partial(move_focus, direction=-1)),
        Action("next_view", "ctrl+v v", "Next view", next_view),
        Action("band_view", "b", "Band view, with heard list", partial(toggle_view, view="band")),
        Action("scopes_view", "S", "All scopes, large", partial(toggle_view, view="scopes")),
        Action("next_scope", "s", "Next scope in the shared panel", next_scope),
        Action("messages", "!", "Earlier messages", messages),
    ),
)
