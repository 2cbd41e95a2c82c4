"""Running, editing and importing macros."""

from functools import partial
from pathlib import Path

from tuimodem.errors import ModemError
from tuimodem.station import commands, events
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import Field, Form, ask
from tuimodem.tui.dialogs.picker import Entry, Picker
from tuimodem.tui.editor import Editor
from tuimodem.tui.keymap import Action, Group

BANK_SIZE = 12

_TAGS = (
    "<TX> and <RX> start and end the over. <MYCALL> <MYNAME> <MYQTH> <MYLOC> are yours; <CALL> "
    "<NAME> <QTH> <LOC> <RST> come from the log. <CNTR> <INCR> count, <LOG> logs, and <TIMER:s> "
    "repeats until answered. The operating guide has the rest."
)


def run(desk: Desk, index: int) -> None:
    desk.send(commands.RunMacro(index))
    desk.show("operate")  # what goes on the air must be seen


def run_from_bank(desk: Desk, slot: int) -> None:
    run(desk, desk.bank * BANK_SIZE + slot)


def run_entries(desk: Desk) -> list[Entry]:
    return [
        Entry(label, partial(run, desk, index), _place(index))
        for index, (label, text) in enumerate(desk.station[events.Macros].macros)
        if text
    ]


def next_bank(desk: Desk) -> None:
    desk.bank = (desk.bank + 1) % (len(desk.station[events.Macros].macros) // BANK_SIZE)


def choose_to_edit(desk: Desk) -> None:
    entries = [
        Entry(f"{_place(index):11}{label}", partial(edit, desk, index), " ".join(text.split()))
        for index, (label, text) in enumerate(desk.station[events.Macros].macros)
    ]
    Picker(desk, "Edit which macro?", entries, selected=desk.bank * BANK_SIZE).open()


def edit(desk: Desk, index: int) -> None:
    label, text = desk.station[events.Macros].macros[index]
    body, name = Field("text", text, _TAGS), Field("label", label, "As shown beside its key.")
    body.editor = Editor(text, events.MAX_TYPED, multiline=True)

    def save(form: Form) -> None:
        form.send(commands.SaveMacro(index, name.text.strip(), body.text))

    Form(desk, f"Macro: {_place(index)}", [name, body], save).open()


def import_file(desk: Desk) -> None:
    field = Field(
        "file", "~/.fldigi/macros/macros.mdf", "Its macros replace those on the same keys."
    )
    ask(desk, "Import Fldigi macros", field, lambda text: commands.ImportMacros(_absolute(text)))


def _absolute(path: str) -> str:
    """The station may have been started in another folder."""
    try:
        return str(Path(path).expanduser().absolute())
    except (RuntimeError, OSError) as error:
        raise ModemError(f"cannot tell where {path} is; give its full path") from error


def _place(index: int) -> str:
    return f"bank {index // BANK_SIZE + 1} F{index % BANK_SIZE + 1}"


GROUP = Group(
    "Macros",
    (
        Action("next_bank", "ctrl+n", "Next bank of macros", next_bank),
        Action("edit_macro", "ctrl+e", "Edit a macro", choose_to_edit),
        Action("import_macros", "E", "Import macros from a .mdf file", import_file),
        *(
            Action(
                f"macro_{slot + 1}",
                f"f{slot + 1}",
                f"Run macro {slot + 1}",
                partial(run_from_bank, slot=slot),
            )
            for slot in range(BANK_SIZE)
        ),
    ),
)
