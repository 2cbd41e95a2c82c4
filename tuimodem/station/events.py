"""What the station tells its clients. All text in them has been through `plaintext.plain`."""

from typing import Literal

from msgspec import Struct

from tuimodem.station.commands import Value

WATERFALL_DB_PER_STEP = 0.5
MAX_TYPED = 20_000  # characters waiting to be sent


class _Event(Struct, tag=True, frozen=True):
    pass


class Welcome(_Event, frozen=True):
    """Followed by the present state, the text and waterfall so far, and `Synced(0)`."""

    client: int


class Refused(_Event, frozen=True):
    reason: str


class Synced(_Event, frozen=True):
    token: int


class Notice(_Event, frozen=True):
    text: str
    level: Literal["info", "warning", "error"] = "info"


class Status(_Event, frozen=True):
    """How the receiver is set. Sent whenever it changes."""

    source: str
    mode: str  # a name in the table
    options: dict[str, Value]
    freq_hz: float
    bandwidth_hz: float
    squelch: float
    auto: bool = False  # the station chooses the mode
    call: str = ""
    simulated: bool = False  # the band is the demo's
    dial_hz: float | None = None
    sideband: str = ""  # "USB", "LSB", "FM" and so on
    compiling: str = ""  # the family that is being compiled or loaded
    fault: str = ""  # why there is no input; the station keeps trying
    recording: bool = False
    lost_samples: int = 0


class Playback(_Event, frozen=True):
    """Only when the source is a recording."""

    position_s: float
    duration_s: float | None
    speed: float
    paused: bool
    ended: bool


class WaterfallRow(_Event, frozen=True):
    """Ten a second. Each byte is one bin's height over the noise floor, from `low_hz` upward."""

    levels: bytes
    low_hz: float  # the centre of the first bin
    bin_hz: float
    rf: bool = False  # an SDR's whole capture, in RF frequency; otherwise the audio


class Scopes(_Event, frozen=True):
    """Five a second: `modes.base.Readings` and the input. Points are signed bytes; 100 is 1."""

    freq_hz: float
    snr_db: float | None
    quality: float
    locked: bool
    details: dict[str, float]
    vector: bytes  # x, y, x, y, ...
    eye: list[bytes]
    sync: bytes
    trace: bytes
    input: bytes  # the latest audio, scaled to its own peak
    level_dbfs: float  # that peak
    clipping: bool


class Text(_Event, frozen=True):
    """A piece of the receive pane. "\\b" erases; a packet is one whole line without its "\\n"."""

    text: str
    utc: float  # seconds since 1970
    # rewound: sent before we tuned to it. sent: our own, as it leaves. divider: a line that
    # names the new mode and frequency.
    kind: Literal["received", "rewound", "sent", "divider"] = "received"
    confidence: float = 1.0
    frame: bytes | None = None
    repaired: bool = False
    note: str = ""


class ClearText(_Event, frozen=True):
    """A macro asked for the receive pane to be cleared."""


class Signal(Struct, frozen=True):
    signal: int
    freq_hz: float
    bandwidth_hz: float
    mode: str
    options: dict[str, Value]  # those that were measured, such as baud, shift and reverse
    snr_db: float
    call: str
    text: str  # the last 160 characters, on one line
    active: bool  # on the air now
    alert: Literal["", "cq", "me", "watch"] = ""  # what its latest text holds


class Heard(Struct, frozen=True):
    call: str
    mode: str
    freq_hz: float
    rf_hz: float | None
    utc: float
    snr_db: float
    count: int


class Band(_Event, frozen=True):
    """Up to twice a second. Signals are in order of frequency; the newest heard comes first."""

    signals: list[Signal]
    heard: list[Heard]


class RadioState(_Event, frozen=True):
    """Only when the source is I/Q."""

    center_hz: float
    rate_hz: float
    dial_hz: float
    demod: str
    passband_hz: tuple[float, float]
    agc: bool
    squelch_dbfs: float
    signal_dbfs: float  # the S-meter
    gain_db: float | None
    stereo: bool
    scanning: bool
    edges_hz: tuple[float, float]  # of the channel, from the dial
    demods: list[str]  # those that can be chosen


class Transmit(_Event, frozen=True):
    """The transmitter and its pane. Sent whenever either changes."""

    # waiting: for a clear channel, or for a macro to repeat. finishing: will return to receive.
    state: Literal["receiving", "waiting", "sending", "finishing", "tuning"] = "receiving"
    sent: str = ""  # the end of what has really left
    unsent: str = ""
    holder: int | None = None  # a `Welcome.client`
    holder_name: str = ""
    locked_hz: float | None = None
    drive_db: float = -6.0
    unavailable: str = ""  # why nothing can be sent, such as a missing call sign


class FrameSent(_Event, frozen=True):
    token: int


class Macros(_Event, frozen=True):
    macros: list[tuple[str, str]]  # 48 of label and text


class Contact(_Event, frozen=True):
    """The log fields."""

    call: str = ""
    name: str = ""
    qth: str = ""
    locator: str = ""
    rst_sent: str = ""
    rst_received: str = ""
    exchange: str = ""
    serial: int = 1
    worked_before: str = ""  # such as "2 times, last 2026-03-01 20m PSK31"


class Setting(Struct, frozen=True):
    key: str  # "section.name", as in the file
    value: Value
    help: str
    choices: list[Value]  # if any, the only values allowed
    suggestions: list[str]  # such as the sound cards found


class Settings(_Event, frozen=True):
    settings: list[Setting]
    path: str
    first_start: bool  # a real station with neither a file nor a call sign


Event = (
    Welcome | Refused | Synced | Notice | Status | Playback | WaterfallRow | Scopes | Text
    | ClearText | Band | RadioState | Transmit | FrameSent | Macros | Contact | Settings
)  # fmt: skip
