"""The transmitter."""

from collections.abc import Callable

from tuimodem.modes.mode import Option
from tuimodem.station import commands, events
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import Field, ask
from tuimodem.tui.keymap import Action, Group

_DRIVE = Option("drive", -6.0, "In dB from full scale. Keep the ALC at rest.", low=-40, high=0)
_CARRIER = Option("seconds", 10.0, "This keys the radio and sends a tone.", low=0.1, high=60)


def sends(command: commands.Command) -> Callable[[Desk], None]:
    return lambda desk: desk.send(command)


def transmit(desk: Desk) -> None:
    desk.send(commands.StartSending())
    desk.show("operate")  # what is typed next must be seen, and must not be taken for commands


def lock(desk: Desk) -> None:
    desk.send(commands.LockTransmit(desk.station[events.Transmit].locked_hz is None))


def drive(desk: Desk) -> None:
    field = Field(_DRIVE.name, desk.station[events.Transmit].drive_db, _DRIVE.help)
    ask(desk, "Drive level", field, lambda text: commands.SetDrive(float(_DRIVE.parse(text))))


def carrier(desk: Desk) -> None:
    field = Field(_CARRIER.name, _CARRIER.default, _CARRIER.help)
    ask(desk, "Tune carrier", field, lambda text: commands.SendCarrier(float(_CARRIER.parse(text))))


GROUP = Group(
    "Transmit",
    (
        Action("transmit", "ctrl+t", "Transmit", transmit),
        Action(
            "receive",
            "ctrl+r",
            "Receive once all is sent",
            sends(commands.FinishSending()),
            "always",
        ),
        Action("abort", "ctrl+x", "Abort sending at once", sends(commands.Abort()), "always"),
        Action(
            "clear_transmit", "ctrl+u", "Clear the transmit pane", sends(commands.ClearTransmit())
        ),
        Action("lock_transmit", "L", "Lock the transmit frequency", lock),
        Action("drive", "d", "Drive level", drive),
        Action("carrier", "t", "Tune carrier", carrier, "guarded"),
        Action("cw_id", "i", "Send a CW ID", sends(commands.SendCwId()), "guarded"),
        Action(
            "take_transmitter", "T", "Take over the transmitter", sends(commands.TakeTransmitter())
        ),
    ),
)
