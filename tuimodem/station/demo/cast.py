"""Who is on the simulated band. No call sign here is issued to an amateur."""

from dataclasses import dataclass, field

from tuimodem.dsp.channel import GOOD, MODERATE, STEADY, Path
from tuimodem.modes.mode import Options

DIAL_HZ = 14_070_000.0
START_MODE, START_HZ = "bpsk31", 1000.0


@dataclass(frozen=True)
class Part:
    """Overs that are sent in turn on one frequency, for ever."""

    mode: str
    freq_hz: float
    snr_db: float
    path: Path
    first_s: float  # the wait before the first over
    gap_s: float
    overs: tuple[str, ...]
    options: Options = field(default_factory=dict)


CAST = (
    Part(START_MODE, START_HZ, 4, STEADY, 0.2, 3, (
        "Welcome to tuimodem. This band is simulated, but the receivers are the real ones. "
        "Pick a line in the Band pane to tune to it, or press F1 to call CQ, and someone will "
        "answer. de AB1XZW AB1XZW k\n",
        "AB1XZW de KC5XJV KC5XJV good evening! Name is Robin, running 15 watts to a wire loop. "
        "The computer is in the garage and I am in the kitchen, on ssh. AB1XZW de KC5XJV kn\n",
        "KC5XJV de AB1XZW fine copy Robin. It is -4 °C here and snowing. 73 de AB1XZW sk\n",
    )),
    Part("cw", 560, 2, GOOD, 0.5, 4, (
        "CQ CQ CQ DE KF4XRB KF4XRB K",
        "KF4XRB DE WA7XMD WA7XMD GE UR RST 579 579 OP SAM HW? K",
        "WA7XMD DE KF4XRB R TNX SAM RIG 5W ANT DIPOLE 73 <SK>",
    ), {"wpm": 22}),
    Part("bpsk31", 780, -4, GOOD, 3, 6, (
        "CQ CQ de KG6XLP KG6XLP running 2 watts from a hilltop, pse k\n",
        "QRZ? de KG6XLP KG6XLP the battery is good for one more hour k\n",
    )),
    Part("qpsk31", 1230, 1, MODERATE, 1.5, 5, (
        "WB2XTN de KE8XCF this is QPSK31, whose code rides out the fading. WB2XTN de KE8XCF k\n",
        "KE8XCF de WB2XTN solid copy. Grüße und 73! KE8XCF de WB2XTN k\n",
    )),
    Part("bpsk63", 1480, 7, Path(drift_hz_per_min=0.05), 6, 8, (
        "CQ DX CQ DX de KJ3XWH KJ3XWH KJ3XWH pse k\n",
        "NZ9XAK de KJ3XWH 599 599 in FN20. Thanks for the call, 73 de KJ3XWH sk\n",
    )),
    Part("rtty", 1900, 8, GOOD, 1, 4, (
        "\nRYRY CQ TEST KB0XGS KB0XGS CQ\n",
        "\nKB0XGS DE AC4XEP AC4XEP\n",
        "\nAC4XEP 599 017 017 DE KB0XGS\n",
        "\nTU 599 042 042 AC4XEP\n",
    )),
    Part("cw", 2250, -2, STEADY, 8, 9, ("VVV DE KI7XBN KI7XBN BEACON CN87",), {"wpm": 15}),
    Part("packet300", 2650, 12, STEADY, 4, 9, (
        "KM4XPK-7>APRS,WIDE1-1:!3518.20N/08232.10W>On the road\n",
        "KN6XDG>APRS::KM4XPK-7 :See you at the field day{1\n",
    )),
)  # fmt: skip
