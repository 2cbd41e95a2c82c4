"""What a client may tell the station. A command that fails is answered with a `Notice`."""

from typing import Literal

from msgspec import Struct

Value = bool | int | float | str
# A screen holds the transmitter; a program (KISS, XML-RPC) borrows it while nobody is sending;
# a watcher changes nothing at all.
Role = Literal["screen", "program", "watcher"]


class _Command(Struct, tag=True, frozen=True):
    pass


class Hello(_Command, frozen=True):
    """The first message. The answer is `Welcome` and the whole present state, or `Refused`."""

    version: str
    role: Role
    name: str  # shown to the others, such as "pts/3" or "XML-RPC"


class Sync(_Command, frozen=True):
    """Answered with `Synced`, after every event that earlier commands caused."""

    token: int


class Report(_Command, frozen=True):
    """Warn the operator, for a program whose own clients cannot be told."""

    text: str


class Shutdown(_Command, frozen=True):
    """Stop the station itself."""


# Receiving


class Tune(_Command, frozen=True):
    freq_hz: float
    snap_hz: float = 0.0  # go to the true centre of a signal this near, if there is one


class Seek(_Command, frozen=True):
    """Tune to the next signal above (1) or below (-1)."""

    direction: Literal[-1, 1]


class TuneSignal(_Command, frozen=True):
    """Tune to a line of the band list, in its mode."""

    signal: int


class SetMode(_Command, frozen=True):
    mode: str  # a name in the table, or "auto"


class SetOption(_Command, frozen=True):
    """Change one of the present mode's options."""

    name: str
    value: Value


class SetSquelch(_Command, frozen=True):
    level: float


class SetPlayback(_Command, frozen=True):
    """Steer a recording. None leaves a value as it is."""

    paused: bool | None = None
    position_s: float | None = None
    speed: float | None = None


class SaveRewind(_Command, frozen=True):
    """Write the last five minutes to a file."""


class Record(_Command, frozen=True):
    on: bool
    iq: bool = False  # an SDR's whole capture, as SigMF


class SetDial(_Command, frozen=True):
    """Tune the SDR or the rig, and perhaps choose an SDR's demodulator."""

    dial_hz: float
    demod: str | None = None


class SetRadio(_Command, frozen=True):
    """Adjust an SDR's receiver. None leaves a value as it is."""

    demod: str | None = None
    passband_hz: tuple[float, float] | None = None  # of the audio
    agc: bool | None = None
    squelch_dbfs: float | None = None  # -150 is open
    gain_db: float | None = None  # below zero: the tuner's own AGC


class Scan(_Command, frozen=True):
    """Step an SDR's dial through a range until there is activity. Any `SetDial` stops it."""

    low_hz: float
    high_hz: float
    step_hz: float


# Sending


class TakeTransmitter(_Command, frozen=True):
    """Become the screen that holds the transmitter. Refused while another is sending."""


class Type(_Command, frozen=True):
    """Add to the text to send. "\\b" takes back a character, on the air if it has left."""

    text: str


class ClearTransmit(_Command, frozen=True):
    pass


class StartSending(_Command, frozen=True):
    pass


class FinishSending(_Command, frozen=True):
    """Return to receive once all that is typed has left."""


class Abort(_Command, frozen=True):
    """Stop at once, whoever is sending, and cancel a repeating macro. Unsent text stays."""


class SendCarrier(_Command, frozen=True):
    seconds: float = 10.0


class SendCwId(_Command, frozen=True):
    pass


class LockTransmit(_Command, frozen=True):
    """Keep sending on the present frequency while the receiver moves."""

    locked: bool


class SetDrive(_Command, frozen=True):
    drive_db: float  # -40 to 0, from full scale


class SendFrame(_Command, frozen=True):
    """Queue one frame, without its FCS, for when the channel is clear."""

    frame: bytes
    token: int | None = None  # if given, `FrameSent` tells when it has left


class SetChannelAccess(_Command, frozen=True):
    """The KISS timing parameters. None leaves a value as it is."""

    txdelay_s: float | None = None
    persistence: float | None = None  # 0 to 1
    slot_s: float | None = None
    txtail_s: float | None = None
    full_duplex: bool | None = None


# Macros, the log and the settings


class RunMacro(_Command, frozen=True):
    index: int  # 0 to 47: four banks of twelve


class SaveMacro(_Command, frozen=True):
    index: int
    label: str
    text: str


class ImportMacros(_Command, frozen=True):
    path: str  # a Fldigi .mdf file


class SetContact(_Command, frozen=True):
    field: Literal["call", "name", "qth", "locator", "rst_sent", "rst_received", "exchange"]
    value: str


class ClearContact(_Command, frozen=True):
    pass


class LogContact(_Command, frozen=True):
    pass


class SaveSettings(_Command, frozen=True):
    """Check, apply and save settings, by their `Setting.key`: all of them or none."""

    values: dict[str, Value]


Command = (
    Hello | Sync | Report | Shutdown
    | Tune | Seek | TuneSignal | SetMode | SetOption | SetSquelch | SetPlayback
    | SaveRewind | Record | SetDial | SetRadio | Scan
    | TakeTransmitter | Type | ClearTransmit | StartSending | FinishSending | Abort
    | SendCarrier | SendCwId | LockTransmit | SetDrive | SendFrame | SetChannelAccess
    | RunMacro | SaveMacro | ImportMacros | SetContact | ClearContact | LogContact | SaveSettings
)  # fmt: skip
