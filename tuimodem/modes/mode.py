"""A mode as data: the row from which the command line, the palette and the settings are built."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tuimodem.errors import ModemError, suggestion
from tuimodem.modes.base import Modulator, Receiver

Value = bool | int | float | str
Options = Mapping[str, Any]

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Option:
    """One setting. Its type is that of its default."""

    name: str
    default: Value
    help: str
    choices: tuple[Value, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    sending: bool = False  # only the modulator reads it, so a change needs no new receiver

    def parse(self, given: object) -> Value:
        """The value meant by `given`, which may be text as a person types it."""
        text = str(given).strip()
        if isinstance(self.default, bool):
            if text.lower() not in _TRUTH:
                raise ModemError(f"{self.name} must be true or false, not {text!r}")
            return _TRUTH[text.lower()]
        value: Value
        if isinstance(self.default, str):
            value = text.lower() if self.choices else text
        else:
            value = self._number(text)
        if self.choices and value not in self.choices:
            known = ", ".join(f"{c:g}" if isinstance(c, float) else str(c) for c in self.choices)
            raise ModemError(f"{self.name} must be one of {known}, not {text!r}")
        return value

    def _number(self, text: str) -> float:
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ModemError(f"{self.name} must be a number, not {text!r}")
        if not self.low <= number <= self.high:
            raise ModemError(f"{self.name} must be from {self.low:g} to {self.high:g}, not {text}")
        if isinstance(self.default, float):
            return number
        if not number.is_integer():
            raise ModemError(f"{self.name} must be a whole number, not {text}")
        return int(number)


@dataclass(frozen=True)
class Mode:
    """One row of the table. Its functions import their heavy modules only when called."""

    name: str  # as typed: "bpsk31"
    label: str  # as shown, and as Fldigi spells it where it has the mode: "BPSK31"
    family: str  # the folder's name; modes of one family share compiled kernels
    summary: str
    options: tuple[Option, ...]
    bandwidth_hz: Callable[[Options], float]  # what the signal occupies
    receiver: Callable[[Options], Receiver]
    modulator: Callable[[Options, float], Modulator] | None  # given the audio rate
    can_send: Callable[[str, Options], bool] = lambda character, options: False
    adif: tuple[str, str] = ("", "")  # MODE and SUBMODE
    aliases: tuple[str, ...] = ()
    center_hz: float = 1500.0  # where it is sent when no frequency is given
    tunable: bool = True  # False: always at `center_hz`
    blanked: bool = True  # impulses are taken out first; wrong where symbols are as short as they
    continuous: bool = False  # never silent within an over, so short silences are spliced out
    framed: bool = False  # the unit is a frame, not a character
    audio_rate_hz: int = 8000  # the lowest usual sample rate that carries it well
    demod: str = "usb"  # how a radio usually carries it
    # For a framed mode: the frame that a monitor line stands for. Raises ModemError.
    frame_from_line: Callable[[str], bytes] | None = None
    line_from_frame: Callable[[bytes], str] | None = None

    def settle(self, given: Options | None = None) -> dict[str, Value]:
        """Every option's value: the checked one from `given`, or else the default."""
        known = {option.name: option for option in self.options}
        values = {name: option.default for name, option in known.items()}
        for name, value in (given or {}).items():
            if name not in known:
                cure = suggestion(name, known) if known else "it has none"
                raise ModemError(f"{self.name} has no option {name!r}; {cure}")
            values[name] = known[name].parse(value)
        return values

    def pick(self, given: Options) -> dict[str, Value]:
        """The checked values of those options in `given` that this mode has."""
        return {o.name: o.parse(given[o.name]) for o in self.options if o.name in given}

    def place(self, freq_hz: float | None, options: Options, rate_hz: float) -> float:
        """The audio centre to use, after checking that the signal fits there."""
        half_hz = self.bandwidth_hz(options) / 2
        if freq_hz is None or not self.tunable:
            freq_hz = self.center_hz
        if self.tunable and not half_hz <= freq_hz <= rate_hz / 2 - half_hz:
            raise ModemError(
                f"{self.name} does not fit at {freq_hz:g} Hz in {rate_hz:g} Hz audio; "
                f"give an audio frequency from {half_hz:.0f} to {rate_hz / 2 - half_hz:.0f} Hz"
            )
        if freq_hz + half_hz > rate_hz / 2:
            raise ModemError(
                f"{rate_hz:g} Hz audio is too narrow for {self.name}; "
                f"use a sample rate of {self.audio_rate_hz} Hz"
            )
        return freq_hz
