"""An SDR's receiver."""

from functools import partial

from tuimodem.modes.mode import Option
from tuimodem.station import commands, events
from tuimodem.tui.actions.reading import record
from tuimodem.tui.actions.tuning import parse_dial_hz
from tuimodem.tui.bands import khz
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import Field, Form, ask
from tuimodem.tui.dialogs.picker import Entry, Picker
from tuimodem.tui.frequencies import USUAL, Usual
from tuimodem.tui.keymap import Action, Group
from tuimodem.units import parse_hz

OPEN_SQUELCH_DBFS = -150.0

_GAIN = Option("gain", 0.0, "The tuner's gain in dB, or auto.", low=0, high=60)
_SQUELCH = Option("dBFS", 0.0, "The S-meter reading that lets sound through, or open.", high=0)


def usual_entries(desk: Desk) -> list[Entry]:
    def go(usual: Usual) -> None:
        desk.rf.tune(usual.dial_hz, usual.demod)
        desk.send(commands.SetMode(usual.mode))

    return [
        Entry(usual.name, partial(go, usual), f"{khz(usual.dial_hz):>10} kHz") for usual in USUAL
    ]


def demodulator(desk: Desk) -> None:
    radio = desk.station[events.RadioState]
    entries = [
        Entry(d.upper(), partial(desk.send, commands.SetRadio(demod=d))) for d in radio.demods
    ]
    Picker(desk, "Demodulator", entries, selected=radio.demods.index(radio.demod)).open()


def passband(desk: Desk) -> None:
    low_hz, high_hz = desk.station[events.RadioState].passband_hz
    low = Field("low", low_hz, "The lower edge in the audio, in Hz.")
    high = Field("high", high_hz, "The upper edge in the audio, in Hz.")

    def apply(form: Form) -> None:
        form.send(commands.SetRadio(passband_hz=(parse_hz(low.text), parse_hz(high.text))))

    Form(desk, "Passband", [low, high], apply, 60).open()


def gain(desk: Desk) -> None:
    def command(text: str) -> commands.SetRadio:
        gain_db = -1 if text.lower() == "auto" else _GAIN.parse(text)
        return commands.SetRadio(gain_db=float(gain_db))

    now_db = desk.station[events.RadioState].gain_db
    now = "auto" if now_db is None or now_db < 0 else now_db
    ask(desk, "Gain", Field(_GAIN.name, now, _GAIN.help), command)


def squelch(desk: Desk) -> None:
    def command(text: str) -> commands.SetRadio:
        level = OPEN_SQUELCH_DBFS if text.lower() == "open" else _SQUELCH.parse(text)
        return commands.SetRadio(squelch_dbfs=float(level))

    now_dbfs = desk.station[events.RadioState].squelch_dbfs
    now = "open" if now_dbfs <= OPEN_SQUELCH_DBFS else now_dbfs
    ask(desk, "RF squelch", Field(_SQUELCH.name, now, _SQUELCH.help), command)


def agc(desk: Desk) -> None:
    desk.send(commands.SetRadio(agc=not desk.station[events.RadioState].agc))


def scan(desk: Desk) -> None:
    radio = desk.station[events.RadioState]
    if radio.scanning:
        desk.rf.tune(radio.dial_hz)
        return
    reach_hz, step_hz = 0.4 * radio.rate_hz, desk.rf.step_hz
    low_hz, high_hz = (round((radio.center_hz + s * reach_hz) / step_hz) * step_hz for s in (-1, 1))
    low = Field(
        "from", desk.rf.label(low_hz), "The dial steps up from where it is, and goes round."
    )
    high = Field("to", desk.rf.label(high_hz), "It stops where there is a signal.")
    step = Field("step", step_hz, "In Hz, or such as 12.5k.")

    def start(form: Form) -> None:
        ends_hz = parse_dial_hz(low.text), parse_dial_hz(high.text)
        form.send(commands.Scan(*ends_hz, parse_hz(step.text)))
        desk.last_scan = form

    (desk.last_scan or Form(desk, "Scan", [low, high, step], start, 66)).open()


def usual_frequencies(desk: Desk) -> None:
    Picker(desk, "Usual frequencies", usual_entries(desk)).open()


GROUP = Group(
    "SDR",
    (
        Action(
            "radio_view", "V", "SDR view, with the RF waterfall", lambda desk: desk.show("radio")
        ),
        Action("dial_down", "(", "Step the dial down", lambda desk: desk.rf.step(-1)),
        Action("dial_up", ")", "Step the dial up", lambda desk: desk.rf.step(1)),
        Action("usual_frequencies", "u", "Usual frequencies", usual_frequencies),
        Action("scan", "n", "Scan for activity, or stop", scan),
        Action("demodulator", "D", "Demodulator", demodulator),
        Action("passband", "p", "Passband", passband),
        Action("gain", "G", "Tuner gain", gain),
        Action("agc", "A", "AGC on or off", agc),
        Action("radio_squelch", "Q", "RF squelch", squelch),
        Action("record_iq", "I", "Record I/Q: start or stop", partial(record, iq=True)),
    ),
    needs=events.RadioState,
    excuse="that key needs an SDR; start with `--source rtlsdr` or an I/Q file",
)
