"""Every setting, as data. The file's comments and the settings screen are made from this."""

from dataclasses import dataclass

from tuimodem.callsigns import is_call
from tuimodem.devices.ptt.spec import NONE, parse_ptt
from tuimodem.errors import ModemError
from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.modes.mode import Option, Value
from tuimodem.modes.table import AUTO, MODES, find_mode
from tuimodem.units import parse_hz


@dataclass(frozen=True)
class Frequency(Option):
    def parse(self, given: object) -> Value:
        return super().parse(parse_hz(given) if isinstance(given, str) else given)


@dataclass(frozen=True)
class Call(Option):
    def parse(self, given: object) -> Value:
        call = str(given).strip().upper()
        home, _, ssid = call.partition("-")
        if call and not (is_call(home) and ssid in ("", *map(str, range(16)))):
            raise ModemError(f"{given!r} is not a call sign; write it like KD9XQT or KD9XQT-7")
        return call


@dataclass(frozen=True)
class ModeName(Option):
    def parse(self, given: object) -> Value:
        return AUTO if str(given).strip().lower() == AUTO else find_mode(str(given)).name


@dataclass(frozen=True)
class Ptt(Option):
    def parse(self, given: object) -> Value:
        return str(given).strip() if parse_ptt(str(given)) else NONE


SECTIONS: dict[str, tuple[Option, ...]] = {
    "station": (
        Call("call", "", "Your call sign. Nothing is sent without one"),
        Option("name", "", "Your name, for <MYNAME>"),
        Option("qth", "", "Where you are, for <MYQTH>"),
        Option("locator", "", "Your Maidenhead locator, for <MYLOC>"),
        Option("antenna", "", "Your antenna, for <ANTENNA>"),
        Frequency("dial_hz", 0.0, "The dial, where no rig tells it; 0 is unknown", low=0),
        Option("sideband", "usb", "The sideband, where no rig tells it", ("usb", "lsb", "fm")),
    ),
    "audio": (
        Option("input", "default", "The sound card that hears the radio: its name, or part of it"),
        Option("output", "default", "The sound card that feeds the radio, or null"),
        Option("channel", "auto", "Which side of stereo to hear", ("auto", "left", "right", "mix")),
    ),
    "receive": (
        Option("source", "", "A SOURCE to use instead of the sound card, such as rtlsdr"),
        ModeName("mode", "bpsk31", "The mode to start in", (*(m.name for m in MODES), AUTO)),
        Frequency("freq_hz", 1500.0, "The audio frequency to start on", low=50, high=24000),
        Option("squelch", float(DEFAULT_SQUELCH), "From 0 (open) to 100", low=0, high=100),
        Option("watch", "", "Call signs or words to point out in the band list, between spaces"),
    ),
    "transmit": (
        Option("drive_db", -6.0, "The audio level, from full scale", low=-40, high=0),
        Option("timeout_s", 600.0, "The longest over", low=1, high=3600),
        Option("idle_timeout_s", 60.0, "The longest idling with nothing typed", low=1, high=600),
        Option("cw_id", False, "End every over with the call sign in Morse"),
    ),
    "ptt": (
        Ptt("device", NONE, "none, serial:PORT[,rts|dtr|aioc], rigctld://HOST:PORT or cm108"),
        Option("lead_s", 0.1, "From keying to the first sample", low=0, high=2),
        Option("tail_s", 0.05, "From the last sample to release", low=0, high=2),
        Option("rig", "", "rigctld://HOST:PORT, for the dial, when PTT is keyed another way"),
    ),
    "packet": (
        Option("destination", "CQ", "Where typed lines are addressed"),
        Option("path", "", "Digipeaters, such as WIDE1-1,WIDE2-1"),
        Option("persistence", 0.25, "The chance of taking a clear slot", low=0.003, high=1),
        Option("slot_s", 0.1, "The wait between tries", low=0, high=2.55),
        Option("full_duplex", False, "Send without waiting for a clear channel"),
    ),
    "sdr": (
        Frequency("dial_hz", 0.0, "Where a dongle starts, if --dial is not given", low=0),
        Option("gain_db", -1.0, "The tuner's gain; below 0, its own AGC", low=-1, high=60),
        Option("ppm", 0, "The crystal's error", low=-1000, high=1000),
        Option("direct_sampling", "off", "For HF on older dongles", ("off", "i", "q")),
        Option("bias_tee", False, "Put power on the antenna socket"),
        Frequency("upconverter_hz", 0.0, "What an up-converter adds, such as 125M"),
    ),
    "log": (
        Option("folder", "", "For the logbook, logs and recordings; empty is the usual place"),
        Option("received", True, "Write what is received to a file a day"),
        Option("keep_days", 0, "Delete older daily files; 0 keeps all", low=0, high=36500),
    ),
    "screen": (Option("bell", False, "Ring for a CQ, your call or the watch list"),),
}  # fmt: skip

SETTINGS = {f"{name}.{option.name}": option for name, part in SECTIONS.items() for option in part}
MODE_SETTINGS = {f"modes.{m.name}.{option.name}": option for m in MODES for option in m.options}
