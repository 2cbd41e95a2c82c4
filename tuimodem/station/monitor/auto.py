"""Copies one signal whose mode or frequency was not given, by choosing from the whole band."""

from collections import deque
from dataclasses import replace

from tuimodem.arrays import Audio
from tuimodem.dsp.splicer import Splicer
from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.modes.mode import Mode, Options
from tuimodem.station.monitor.band import PASSBAND_HZ, BandMonitor
from tuimodem.station.monitor.roster import Finding, Track

STEP_S = 0.5  # the choice is reviewed this often, however the audio is cut into blocks
SETTLE_S = 3.0  # after the first signal is named, for a better one to be named too
ENDED_S = 8.0  # a shorter silence is a pause
MOST_KEPT = 2000  # findings of each signal that is not followed, against the time when it is


class AutoListener:
    """Follows the signal nearest `freq_hz`, or else the strongest, until it ends; then the next.

    Only signals in `mode` count, if one is given. Frames of the modes that cannot be tuned are
    always passed on, since nothing else can share the audio with them.
    """

    def __init__(
        self,
        rate_hz: float,
        mode: Mode | None = None,
        freq_hz: float | None = None,
        options: Options | None = None,
        squelch: float = DEFAULT_SQUELCH,
    ) -> None:
        self.choice: Track | None = None
        self._freq_hz = freq_hz
        high_hz = 1.25 * freq_hz if freq_hz and freq_hz > PASSBAND_HZ else None
        modes = None if mode is None else [mode]
        self._monitor = BandMonitor(
            rate_hz, high_hz=high_hz, modes=modes, squelch=squelch, options=options
        )
        self._splicer = Splicer(rate_hz) if mode and mode.continuous else None
        self._step = self._left = round(STEP_S * rate_hz)
        self._kept: dict[int, deque[Finding]] = {}
        self._choose_s: float | None = None

    def feed(self, audio: Audio) -> list[Finding]:
        return self._placed(self._listen(self._splicer.process(audio) if self._splicer else audio))

    def flush(self) -> list[Finding]:
        """The audio has ended: decide whatever is still open."""
        findings = self._listen(self._splicer.flush()) if self._splicer else []
        return self._placed(findings + self._sort(self._monitor.flush()) + self._review(last=True))

    def _placed(self, findings: list[Finding]) -> list[Finding]:
        if not (splicer := self._splicer):
            return findings
        return [replace(f, copy=replace(f.copy, t=splicer.input_s(f.copy.t))) for f in findings]

    def _listen(self, audio: Audio) -> list[Finding]:
        findings = []
        while len(audio):
            piece, audio = audio[: self._left], audio[self._left :]
            findings += self._sort(self._monitor.feed(piece))
            self._left -= len(piece)
            if not self._left:
                self._left = self._step
                findings += self._review(last=False)
        return findings

    def _sort(self, findings: list[Finding]) -> list[Finding]:
        """Pass on those of the chosen signal, and keep the others."""
        passed = []
        for finding in findings:
            if not finding.mode.tunable or (self.choice and finding.signal == self.choice.signal):
                passed.append(finding)
            else:
                self._kept.setdefault(finding.signal, deque(maxlen=MOST_KEPT)).append(finding)
        if passed and not passed[-1].mode.tunable:
            self.choice = self._tracks()[passed[-1].signal]
        return passed

    def _review(self, last: bool) -> list[Finding]:
        tracks, now_s = self._tracks(), self._monitor.now_s
        self._kept = {number: kept for number, kept in self._kept.items() if number in tracks}
        self.choice = current = self.choice and tracks.get(self.choice.signal)
        waiting = [tracks[number] for number in self._kept]
        if current:
            waiting = [track for track in waiting if self._succeeds(track, current, last)]
        if not waiting:
            self._choose_s = None
            return []
        best = min(waiting, key=self._rank)
        self._choose_s = self._choose_s or now_s + SETTLE_S
        if not (last or now_s >= self._choose_s or self._on_frequency(best)):
            return []
        self.choice, self._choose_s = best, None
        return list(self._kept.pop(best.signal))

    def _succeeds(self, track: Track, current: Track, last: bool) -> bool:
        if self._on_frequency(track) != self._on_frequency(current):
            return self._on_frequency(track)
        ended = not current.active if last else self._monitor.now_s - current.alive_s > ENDED_S
        outlasts = track.alive_s > current.alive_s + ENDED_S / 2
        follows = track.started_s > current.alive_s - 1
        return (ended and outlasts) or (last and follows)

    def _rank(self, track: Track) -> float:
        return -track.power if self._freq_hz is None else abs(track.freq_hz - self._freq_hz)

    def _on_frequency(self, track: Track) -> bool:
        return self._freq_hz is not None and self._rank(track) <= track.bandwidth_hz / 2

    def _tracks(self) -> dict[int, Track]:
        return {track.signal: track for track in self._monitor.signals()}
