"""Tries each guess with a real receiver, and decides which of them have found a signal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tuimodem.dsp.channelizer import Channelizer
from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.modes.sighting import Guess
from tuimodem.station.monitor.follower import Follower, merit
from tuimodem.station.monitor.ghosts import Voice, is_ghost
from tuimodem.station.monitor.roster import Signal
from tuimodem.station.monitor.scout import Lead

PROOF = 6.0  # the evidence that makes a new signal
TRIAL_S = 10.0  # a trial ends this long after it was last suggested
REFUSED_S = 20.0  # one that read something but was refused is not repeated for this long
LEAD_IN_S = 2.0  # reading starts this long before the signal seemed to
JOIN_S = 0.03  # two receivers time one character at most this far apart
UPSET = 3.0  # the merit by which a rival must beat a signal that is being read


@dataclass(eq=False)
class Trial:
    follower: Follower
    power: float
    suggested_s: float

    def voice(self) -> Voice:
        follower = self.follower
        return Voice(follower.freq_hz, follower.guess.width_hz, self.power, follower.held)


class Trials:
    def __init__(self, band: Channelizer, squelch: float) -> None:
        self.open: list[Trial] = []
        self._refused: list[Trial] = []
        # An open squelch would make a signal of every guess.
        self._band, self._squelch = band, max(squelch, DEFAULT_SQUELCH)

    def suggest(self, lead: Lead, signals: Sequence[Signal]) -> None:
        now_s = self._band.now_s
        for guess in lead.guesses:
            if trial := next((t for t in self.open if t.follower.matches(guess)), None):
                trial.suggested_s = now_s
            elif not any(trial.follower.matches(guess) for trial in self._refused):
                here = [s for s in signals if _overlap(guess, guess.freq_hz, s.guess, s.freq_hz)]
                ended_s = [s.copied_s + JOIN_S for s in here if not s.active(now_s)]
                since_s = max(ended_s, default=0.0)
                start_s = max(lead.start_s, since_s) - LEAD_IN_S
                follower = Follower(self._band, guess, self._squelch, start_s, since_s)
                follower.advance()
                self.open.append(Trial(follower, lead.power, now_s))

    def winners(self, signals: list[Signal], proof: float) -> Iterator[tuple[Trial, list[Signal]]]:
        """Each trial that has proved itself, strongest first, with the signals that it replaces."""
        now_s = self._band.now_s
        for first in sorted(self.open, key=lambda trial: -trial.power):
            if first not in self.open or first.follower.evidence() < proof:
                continue
            rivals = [t for t in self.open if _share_a_place(t.follower, first.follower)]
            best = max(
                (trial for trial in rivals if trial.follower.evidence() >= proof / 3),
                key=lambda trial: merit(trial.follower.held),
            )
            if best.follower.evidence() < proof:
                continue
            self.open = [trial for trial in self.open if trial not in rivals]
            place = best.follower
            ousted = [s for s in signals if s.follower and _share_a_place(s.follower, place)]
            if all(_beats(best, signal) for signal in ousted) and not self._ghost(best, signals):
                yield best, ousted
            else:
                self._refused.append(Trial(place, best.power, now_s))
        self.open = [trial for trial in self.open if now_s - trial.suggested_s < TRIAL_S]
        self._refused = [trial for trial in self._refused if now_s - trial.suggested_s < REFUSED_S]

    def _ghost(self, trial: Trial, signals: Sequence[Signal]) -> bool:
        others = [Voice(s.freq_hz, s.guess.width_hz, s.power, s.recent) for s in signals]
        return is_ghost(self._band, trial.voice(), others + [t.voice() for t in self.open])


def _beats(trial: Trial, signal: Signal) -> bool:
    """Has the trial read better than the signal's own receiver, over the time that both read?"""
    held = trial.follower.held
    theirs = [copy for copy in signal.recent if copy.t > held[0].t - JOIN_S]
    if not theirs or held[-1].t > signal.copied_s + 2.0:
        return True
    return merit(held) > merit(theirs) + UPSET


def _share_a_place(one: Follower, other: Follower) -> bool:
    """Where they were tuned, or where they have found their signals to be."""
    places = (one.guess.freq_hz, other.guess.freq_hz), (one.freq_hz, other.freq_hz)
    return any(_overlap(one.guess, ours, other.guess, theirs) for ours, theirs in places)


def _overlap(one: Guess, one_hz: float, other: Guess, other_hz: float) -> bool:
    return abs(one_hz - other_hz) <= max(one.width_hz, other.width_hz) / 2
