"""The signals that have been read: their identities, their latest text, and who sent it."""

from collections import deque
from dataclasses import dataclass, field

from tuimodem.modes.base import Copy
from tuimodem.modes.mode import Mode, Options
from tuimodem.modes.sighting import Guess
from tuimodem.plaintext import one_line
from tuimodem.station.monitor.follower import Follower
from tuimodem.station.monitor.heard import CallSpotter, HeardList

TEXT_LENGTH = 160
ACTIVE_S = 4.0  # a signal is on the air for this long after its last sign of life
FORGET_S = 600.0  # longer than the other side's over
SAME_PLACE_HZ = 20.0  # or a quarter of the width; two in a contact seldom net closer than this


@dataclass(frozen=True, slots=True)
class Finding:
    signal: int
    mode: Mode
    copy: Copy  # in seconds of the input and hertz of the audio


@dataclass(frozen=True, slots=True)
class Track:
    """One signal as it stands now."""

    signal: int
    mode: Mode
    options: Options  # those that were measured
    freq_hz: float
    bandwidth_hz: float
    snr_db: float
    power: float  # in the input; unlike `snr_db`, it ranks signals where there is no noise
    call: str
    text: str
    active: bool
    started_s: float
    alive_s: float  # its last sign of life


@dataclass(eq=False)
class Signal:
    """A place in the band where one mode is being sent, by one station or by two in turn."""

    number: int
    guess: Guess
    started_s: float
    power: float = 0.0
    follower: Follower | None = None  # None between overs
    locked_s: float = 0.0
    recent: deque[Copy] = field(default_factory=lambda: deque(maxlen=TEXT_LENGTH))
    text: str = ""
    spotter: CallSpotter = field(default_factory=CallSpotter)

    @property
    def freq_hz(self) -> float:
        return self.recent[-1].freq_hz if self.guess.mode.tunable else self.guess.freq_hz

    @property
    def copied_s(self) -> float:
        return self.recent[-1].t

    @property
    def alive_s(self) -> float:
        return max(self.copied_s, self.locked_s)

    def active(self, now_s: float) -> bool:
        return now_s - self.alive_s < ACTIVE_S

    def track(self, now_s: float) -> Track:
        mode, latest = self.guess.mode, list(self.recent)[-8:]
        return Track(
            self.number,
            mode,
            {**self.guess.options, **self.guess.remarks},
            self.freq_hz,
            mode.bandwidth_hz(mode.settle(self.guess.options)),
            sorted(copy.snr_db for copy in latest)[len(latest) // 2],
            self.power,
            self.spotter.call,
            one_line(self.text)[-TEXT_LENGTH:],
            self.active(now_s),
            self.started_s,
            self.alive_s,
        )


class Roster:
    def __init__(self) -> None:
        self.signals: list[Signal] = []
        self.heard = HeardList()
        self._count = 0

    def enter(self, guess: Guess, first: Copy) -> Signal:
        """The signal that was last in this place in this mode, or else a new one."""
        reach_hz = max(SAME_PLACE_HZ, guess.width_hz / 4)
        freq_hz = first.freq_hz if guess.mode.tunable else guess.freq_hz
        known = [s for s in self.signals if s.guess.mode is guess.mode]
        signal = min(known, key=lambda signal: abs(signal.freq_hz - freq_hz), default=None)
        if signal is None or abs(signal.freq_hz - freq_hz) > reach_hz:
            self._count += 1
            signal = Signal(self._count, guess, first.t)
            self.signals.append(signal)
        signal.guess = guess
        return signal

    def record(self, signal: Signal, copies: list[Copy]) -> list[Finding]:
        for copy in copies:
            if signal.recent and (copy.frame is not None or copy.t - signal.alive_s > ACTIVE_S):
                signal.text = signal.text.rstrip() + " "
            signal.text = signal.text[-2 * TEXT_LENGTH :] + copy.text
            signal.recent.append(copy)
            self._report(signal, signal.spotter.read(copy))
        return [Finding(signal.number, signal.guess.mode, copy) for copy in copies]

    def tidy(self, now_s: float) -> None:
        """End the overs of those that have fallen silent, and forget the long gone."""
        for signal in self.signals:
            if not signal.active(now_s):
                self.end_over(signal)
        self.signals = [signal for signal in self.signals if now_s - signal.alive_s < FORGET_S]

    def end_over(self, signal: Signal) -> None:
        self._report(signal, signal.spotter.end_over())

    def _report(self, signal: Signal, call: str) -> None:
        if call:
            self.heard.add(call, signal.guess.mode.name, signal.recent[-1])
