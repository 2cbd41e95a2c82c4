"""Reads every signal in a band: channelizer, scout, trials, and a receiver for each that passes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tuimodem.arrays import Audio
from tuimodem.dsp.channelizer import Channelizer
from tuimodem.errors import ModemError
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy
from tuimodem.modes.listener import Listener
from tuimodem.modes.mode import Mode, Options
from tuimodem.modes.sighting import Guess
from tuimodem.modes.table import MODES
from tuimodem.station.monitor.follower import CHEAP_WEIGHT, STRAY_EVIDENCE
from tuimodem.station.monitor.heard import Heard
from tuimodem.station.monitor.roster import ACTIVE_S, Finding, Roster, Track
from tuimodem.station.monitor.scout import Claim, Lead, Scout
from tuimodem.station.monitor.trials import JOIN_S, PROOF, Trials

PASSBAND_HZ = 4000.0  # no transceiver's audio reaches higher
MARGIN_HZ = 600.0  # kept on either side, for signals at the edges
HISTORY_S = 40.0  # a signal that is named within this time loses none of its text
READ_HOPS = 2  # receivers are fed four times a second
SURVEY_HOPS = 8  # and the band is surveyed once
WAIT_S = 20.0  # a receiver stays this long after the last character, for the answer
FRAME_WAIT_S = 90.0  # frames are further apart, and a faint one is too short to be seen
IDLE_S = 30.0  # how long a receiver's lock alone keeps a signal on the air


class BandMonitor:
    """Finds, names and reads every signal from `low_hz` to `high_hz` in real audio.

    It is pure, like a receiver: any way of cutting the audio into blocks gives the same findings.
    `modes` narrows the search, and `options` override what is measured wherever a mode has them.
    """

    def __init__(
        self,
        rate_hz: float,
        low_hz: float = 100.0,
        high_hz: float | None = None,
        *,
        modes: Sequence[Mode] | None = None,
        squelch: float = DEFAULT_SQUELCH,
        options: Options | None = None,
    ) -> None:
        modes = MODES if modes is None else modes
        high_hz = min(PASSBAND_HZ if high_hz is None else high_hz, rate_hz / 2)
        if not 0 <= low_hz < high_hz:
            raise ModemError(
                f"there is no band from {low_hz:g} to {high_hz:g} Hz in {rate_hz:g} Hz audio; "
                "give a wider span or a higher sample rate"
            )
        self._squelch = squelch
        self._named = len(modes) == 1  # the user has said what to expect, so less proof will do
        self._band = Channelizer(rate_hz, low_hz - MARGIN_HZ, high_hz + MARGIN_HZ, HISTORY_S)
        self._scout = Scout(self._band, low_hz, high_hz, modes, options or {})
        self._trials = Trials(self._band, squelch)
        self._roster = Roster()
        # Modes that fill an FM receiver's audio need no finding.
        self._fixed = [
            Listener(mode, rate_hz, None, mode.pick(options or {}), squelch)
            for mode in modes
            if not mode.tunable
            and (self._named or (high_hz <= PASSBAND_HZ and _audible(mode, rate_hz)))
        ]
        self._waiting: Audio = np.zeros(0, np.float32)
        self._hops = 0

    @property
    def now_s(self) -> float:
        """How far the input has been read."""
        return self._band.now_s

    def feed(self, audio: Audio) -> list[Finding]:
        waiting = np.concatenate((self._waiting, audio), dtype=np.float32)
        hop, findings = self._band.hop, []
        whole = len(waiting) - len(waiting) % hop
        for start in range(0, whole, hop):
            findings += self._step(waiting[start : start + hop])
        self._waiting = waiting[whole:].copy()
        return findings

    def flush(self) -> list[Finding]:
        """The audio has ended: decide whatever is still open."""
        findings = self.feed(np.zeros(3 * self._band.hop - len(self._waiting), np.float32))
        for listener in self._fixed:
            findings += self._frames(listener, listener.flush())
        findings += self._read()
        self._survey(last=True)
        followers = [signal.follower for signal in self._roster.signals if signal.follower]
        for follower in followers + [trial.follower for trial in self._trials.open]:
            follower.finish()
        findings += self._release() + self._promote(PROOF / 2)
        if self._named and not self._roster.signals:  # better one character than none at all
            findings += self._promote(CHEAP_WEIGHT)
        for signal in self._roster.signals:
            self._roster.end_over(signal)
        return findings

    def signals(self) -> list[Track]:
        """In order of frequency."""
        tracks = (signal.track(self.now_s) for signal in self._roster.signals)
        return sorted(tracks, key=lambda track: track.freq_hz)

    def heard(self) -> list[Heard]:
        return self._roster.heard.newest_first()

    def _step(self, audio: Audio) -> list[Finding]:
        findings = []
        for listener in self._fixed:
            findings += self._frames(listener, listener.feed(audio))
        self._band.push(audio)
        self._hops += 1
        if self._hops % READ_HOPS == 0:
            findings += self._read()
        if self._hops % SURVEY_HOPS == 0:
            self._check_on_signals()
            self._survey()
            findings += self._promote(PROOF / 2 if self._named else PROOF)
        return findings

    def _frames(self, listener: Listener, copies: list[Copy]) -> list[Finding]:
        if not copies:
            return []
        mode = listener.mode
        guess = Guess(mode, listener.freq_hz, mode.bandwidth_hz(listener.options))
        return self._roster.record(self._roster.enter(guess, copies[0]), copies)

    def _read(self) -> list[Finding]:
        for trial in self._trials.open:
            trial.follower.advance()
        for signal in self._roster.signals:
            if signal.follower:
                signal.follower.advance()
        return self._release()

    def _release(self) -> list[Finding]:
        """After a silence, text is held back until there is more of it than noise would make."""
        findings = []
        for signal in self._roster.signals:
            if (follower := signal.follower) and follower.held:
                flowing = follower.held[0].t - signal.alive_s < ACTIVE_S
                if flowing or follower.evidence() >= STRAY_EVIDENCE:
                    findings += self._roster.record(signal, follower.take())
        return findings

    def _check_on_signals(self) -> None:
        for signal in self._roster.signals:
            if not (follower := signal.follower):
                continue
            quiet_s = self.now_s - signal.copied_s
            if quiet_s > 1 and signal.active(self.now_s) and quiet_s < IDLE_S:
                signal.locked_s = self.now_s if follower.readings().locked else signal.locked_s
            if self.now_s - signal.alive_s > (FRAME_WAIT_S if signal.guess.mode.framed else WAIT_S):
                signal.follower = None
        self._roster.tidy(self.now_s)

    def _survey(self, last: bool = False) -> None:
        signals = self._roster.signals
        claims = [
            Claim(s.freq_hz, s.guess.width_hz, s.copied_s, self.now_s - s.copied_s < ACTIVE_S)
            for s in signals
        ]
        for lead in self._scout.survey(claims, last):
            self._trials.suggest(replace(lead, guesses=self._news(lead)), signals)

    def _news(self, lead: Lead) -> list[Guess]:
        """The guesses that no receiver is following yet; none if one of them is being read."""
        guesses = list(lead.guesses)
        for signal in self._roster.signals:
            if signal.follower and (guess := next(filter(signal.follower.matches, guesses), None)):
                signal.guess = replace(signal.guess, remarks=guess.remarks)
                if self.now_s - signal.copied_s < ACTIVE_S:
                    signal.power = lead.power
                    return []
                guesses.remove(guess)
        return guesses

    def _promote(self, proof: float) -> list[Finding]:
        findings = []
        for trial, ousted in self._trials.winners(self._roster.signals, proof):
            follower = trial.follower
            read_s = max((signal.copied_s + JOIN_S for signal in ousted), default=0.0)
            if not (copies := [copy for copy in follower.take() if copy.t > read_s]):
                continue
            for signal in ousted:
                signal.follower = None
            signal = self._roster.enter(follower.guess, copies[0])
            signal.follower, signal.power = follower, trial.power
            follower.receiver.squelch = self._squelch
            findings += self._roster.record(signal, copies)
        return findings


def _audible(mode: Mode, rate_hz: float) -> bool:
    """Can this audio carry the mode, and will its frames vouch for themselves?"""
    top_hz = mode.center_hz + mode.bandwidth_hz(mode.settle()) / 2
    return mode.framed and top_hz <= rate_hz / 2
