"""Frequency, mode, options and squelch."""

from functools import partial

from msgspec.structs import replace

from tuimodem.errors import ModemError
from tuimodem.modes.table import AUTO, MODES
from tuimodem.station import commands, events
from tuimodem.tui.actions.sending import sends
from tuimodem.tui.bands import Waveband
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import Field, Form, ask
from tuimodem.tui.dialogs.picker import Entry, Picker
from tuimodem.tui.keymap import Action, Group
from tuimodem.tui.mirror import mode_label
from tuimodem.units import parse_hz

SQUELCH_STEP = 5
BARE_LIMIT = 1800  # a dongle stops below 1800 MHz, and the short waves start above 1800 kHz


def _band(desk: Desk) -> Waveband:
    return desk.rf if desk.focus == "rf_scale" else desk.audio


def step(desk: Desk, direction: int, fine: bool = False) -> None:
    _band(desk).step(direction, fine)


def zoom(desk: Desk, factor: float) -> None:
    _band(desk).zoom_by(factor)


def frequency(desk: Desk) -> None:
    now_hz = round(desk.station[events.Status].freq_hz)
    field = Field("Hz", now_hz, "The centre of the signal in the audio.")
    ask(desk, "Audio frequency", field, lambda text: commands.Tune(parse_hz(text)))


def dial(desk: Desk) -> None:
    now_hz = desk.station[events.Status].dial_hz
    now = "" if now_hz is None else desk.rf.label(now_hz)
    field = Field("dial", now, "For the SDR or the rig, such as 14.070M or 7040k.")
    ask(desk, "Dial frequency", field, lambda text: commands.SetDial(parse_dial_hz(text)))


def parse_dial_hz(text: str) -> float:
    """A bare number means what it would on a radio: 14.070 is in MHz, and 14070 in kHz."""
    number = parse_hz(text)
    if text[-1:].isdigit() and number < 1000 * BARE_LIMIT:
        return round(number * (1e6 if number < BARE_LIMIT else 1e3), 3)
    return number


def mode_entries(desk: Desk) -> list[Entry]:
    modes = [(mode.name, mode.summary) for mode in MODES]
    return [
        Entry(name, partial(desk.send, commands.SetMode(name)), summary)
        for name, summary in (*modes, (AUTO, "Work the mode out from the signal"))
    ]


def mode(desk: Desk) -> None:
    entries, now = mode_entries(desk), desk.station[events.Status].mode
    at = next((n for n, entry in enumerate(entries) if entry.label == now), 0)
    Picker(desk, "Mode", entries, selected=at).open()


def mode_options(desk: Desk) -> None:
    status, present = desk.station[events.Status], desk.station.mode
    if present is None or not present.options:
        raise ModemError(f"{mode_label(status.mode)} has no options")
    fields = {
        option: Field(
            option.name,
            status.options.get(option.name, option.default),
            option.help,
            option.choices,
        )
        for option in present.options
    }

    def apply(form: Form) -> None:
        values = {o.name: o.parse(field.value) for o, field in fields.items() if field.changed}
        for name, value in values.items():
            form.send(commands.SetOption(name, value))

    Form(desk, f"{present.label} options", list(fields.values()), apply).open()


def switch(desk: Desk, name: str) -> None:
    status = desk.station[events.Status]
    if name not in status.options:
        raise ModemError(f"{mode_label(status.mode)} has no {name} option")
    value = not status.options[name]
    assume = replace(status, options=status.options | {name: value})
    desk.send(commands.SetOption(name, value), assume)


def squelch(desk: Desk, direction: int) -> None:
    status = desk.station[events.Status]
    level = min(max(status.squelch + direction * SQUELCH_STEP, 0.0), 100.0)
    desk.send(commands.SetSquelch(level), replace(status, squelch=level))
    desk.tell(f"Squelch {level:g}" if level else "Squelch open")


# The arrows move along the band list, whose frequencies rise downward.
GROUP = Group(
    "Tuning",
    (
        Action("tune_down", "left", "Tune down", partial(step, direction=-1)),
        Action("tune_up", "right", "Tune up", partial(step, direction=1)),
        Action(
            "fine_down", ", shift+left", "Tune down finely", partial(step, direction=-1, fine=True)
        ),
        Action("fine_up", ". shift+right", "Tune up finely", partial(step, direction=1, fine=True)),
        Action("seek_down", "up <", "Seek the next signal below", sends(commands.Seek(-1))),
        Action("seek_up", "down >", "Seek the next signal above", sends(commands.Seek(1))),
        Action("frequency", "f", "Type an audio frequency", frequency),
        Action("dial", "ctrl+d", "Type a dial frequency", dial),
        Action("zoom_in", "+ =", "Zoom the waterfall in", partial(zoom, factor=2)),
        Action("zoom_out", "-", "Zoom the waterfall out", partial(zoom, factor=0.5)),
        Action("mode", "ctrl+o m", "Choose the mode", mode),
        Action("mode_options", "o", "Options of this mode", mode_options),
        Action("afc", "a", "AFC on or off", partial(switch, name="afc")),
        Action("reverse", "r", "Reverse on or off", partial(switch, name="reverse")),
        Action("squelch_down", "[", "Squelch down", partial(squelch, direction=-1)),
        Action("squelch_up", "]", "Squelch up", partial(squelch, direction=1)),
    ),
)
