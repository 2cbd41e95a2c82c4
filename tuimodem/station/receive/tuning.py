"""What the main receiver should be tuned to. It changes at once; the receiver follows."""

import contextlib
import math
from dataclasses import dataclass, field

from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode, Options, Value
from tuimodem.modes.table import AUTO, MODES, find_mode
from tuimodem.station.board import Board
from tuimodem.station.events import Band, Signal, Status, Transmit
from tuimodem.station.files.config import Config
from tuimodem.station.receive.feed import Feed
from tuimodem.station.sources import is_tuner
from tuimodem.station.transmit.sender import Channel

DRIFT_STEP = 0.4  # of the mode's width: little enough that the pane takes it for the same signal


@dataclass(frozen=True)
class Target:
    mode: Mode
    freq_hz: float
    options: Options  # those that the receiver reads


@dataclass(frozen=True, eq=False)
class Search:
    """The station is to choose the signal itself. None leaves that much open."""

    mode: Mode | None
    freq_hz: float | None
    options: Options = field(default_factory=dict)


class Tuning:
    def __init__(self, board: Board, config: Config, feed: Feed) -> None:
        self._board, self._config, self._feed = board, config, feed
        self._mode = MODES[0]
        self._wanted_hz: float = config["receive.freq_hz"]  # kept through a mode that has its own
        self._measured: Options = {}  # what the band monitor found out about this signal
        self.target = Target(self._mode, self._wanted_hz, {})
        self.search: Search | None = None
        self._heard: tuple[Target, float] | None = None  # where AFC last found the signal

    def begin(self, freq_hz: float | None, strongest: bool, options: Options) -> None:
        """Start in the configured mode. Raises ModemError if the command line does not fit."""
        name = self._config["receive.mode"]
        mode = None if name == AUTO else find_mode(name)
        if mode:
            self._config.override({f"modes.{mode.name}.{k}": v for k, v in options.items()})
        self._move(mode or self._mode, freq_hz, {})
        if not mode or (strongest and freq_hz is None and mode.tunable):
            self._look(Search(mode, freq_hz, self._config.options(mode) if mode else options))

    def channel(self) -> Channel:
        """Where to send: on the signal last heard, unless the frequency is locked."""
        with self._board.lock:
            target, heard = self.target, self._heard
            freq_hz = heard[1] if heard and heard[0] == target else target.freq_hz
            if target.mode.tunable:
                freq_hz = self._board[Transmit].locked_hz or freq_hz
            return Channel(target.mode, self._board[Status].options, freq_hz)

    def set_mode(self, name: str) -> None:
        if name.strip().lower() == AUTO:
            self._look(Search(None, self._wanted_hz))
            return
        mode = find_mode(name)
        self._move(mode, None, {})
        self._look(None)
        self._feed.ask(lambda: self._feed.suit(mode))

    def set_option(self, name: str, value: Value) -> None:
        value = self._mode.settle({name: value})[name]
        self._move(self._mode, None, {**self._measured, name: value})
        self._config.override({f"modes.{self._mode.name}.{name}": value})

    def refresh(self) -> None:
        """The saved options have changed."""
        self._move(self._mode, None, {})

    def tune(self, freq_hz: float, snap_hz: float = 0.0) -> None:
        if not self._mode.tunable and not self._is_auto:
            raise ModemError(f"{self._mode.label} has fixed tones; change mode to tune")
        near = [found for found in self._signals() if abs(found[0] - freq_hz) <= snap_hz]
        freq_hz, signal = min(near, key=lambda f: abs(f[0] - freq_hz), default=(freq_hz, None))
        self._go(freq_hz, signal if self._is_auto else None)

    def seek(self, direction: int) -> None:
        here_hz, clear_hz = self.channel().freq_hz, self._board[Status].bandwidth_hz / 2
        if self._board[Transmit].locked_hz or not self._mode.tunable:
            here_hz, clear_hz = self._wanted_hz, min(clear_hz, 100)
        ahead = [found for found in self._signals() if (found[0] - here_hz) * direction > clear_hz]
        if not ahead:
            raise ModemError(f"no signal {'above' if direction > 0 else 'below'} this one")
        self._go(*min(ahead, key=lambda found: abs(found[0] - here_hz)))

    def tune_signal(self, number: int) -> None:
        for signal in self._board[Band].signals:
            if signal.signal == number:
                self._go(signal.freq_hz, signal)
                return
        raise ModemError("that signal has gone from the band")

    def found(self, search: Search, mode: Mode, freq_hz: float, options: Options) -> None:
        """The search has chosen a signal."""
        with self._board.lock:
            if search is self.search:
                self._move(mode, freq_hz, options)
                source = self._feed.input.source
                if search.mode and source and source.live:
                    self._look(None)  # a live station stays where it is, ready to answer

    def follow(self, target: Target, heard_hz: float) -> None:
        """AFC has the signal here. Move after one that drifts, before it leaves the receiver."""
        with self._board.lock:
            if target != self.target:
                return
            self._heard = target, heard_hz
            step_hz = DRIFT_STEP * self._board[Status].bandwidth_hz
            if abs(off_hz := heard_hz - target.freq_hz) > step_hz:
                with contextlib.suppress(ModemError):  # at the edge of the audio
                    freq_hz = round(target.freq_hz + math.copysign(step_hz, off_hz), 0)
                    self._move(self._mode, freq_hz, self._measured)

    def settle(self) -> None:
        """Stay on this signal, in this mode."""
        self._look(None)

    @property
    def _is_auto(self) -> bool:
        return bool(self.search and not self.search.mode)

    def _signals(self) -> list[tuple[float, Signal | None]]:
        """Those that the band monitor has named, and whatever else shows on the waterfall."""
        named = self._board[Band].signals
        seen = self._feed.spectrum.centers_hz(min(self._board[Status].bandwidth_hz, 600))
        others = [f for f in seen if all(abs(f - s.freq_hz) > s.bandwidth_hz for s in named)]
        return [*((s.freq_hz, s) for s in named), *((freq_hz, None) for freq_hz in others)]

    def _go(self, freq_hz: float, signal: Signal | None) -> None:
        with self._board.lock:
            if signal:
                self._move(find_mode(signal.mode), freq_hz, signal.options)
            else:
                self._move(self._mode, freq_hz, self._measured)
            self._look(Search(None, freq_hz) if self._is_auto else None)

    def _look(self, search: Search | None) -> None:
        with self._board.lock:
            self.search = search
            self._board.update(Status, auto=self._is_auto)

    def _move(self, mode: Mode, freq_hz: float | None, measured: Options) -> None:
        """With no `freq_hz`, stay as near to the present frequency as the mode's width allows."""
        with self._board.lock:
            options = mode.settle({**self._config.options(mode), **measured})
            width_hz, rate_hz = mode.bandwidth_hz(options), self._feed.tape.rate_hz
            if self._feed.input.radio or is_tuner(self._feed.input.spec):
                rate_hz = max(rate_hz, mode.audio_rate_hz)  # it will be reopened to suit
            if freq_hz is None:
                freq_hz = min(max(self._wanted_hz, width_hz / 2), (rate_hz - width_hz) / 2)
            placed_hz = mode.place(freq_hz, options, rate_hz)
            if mode.tunable:
                self._wanted_hz = placed_hz
            self._mode, self._measured = mode, measured
            read = {o.name: options[o.name] for o in mode.options if not o.sending}
            self.target = Target(mode, placed_hz, read)
            self._board.update(
                Status, mode=mode.name, options=options, freq_hz=placed_hz, bandwidth_hz=width_hz
            )
