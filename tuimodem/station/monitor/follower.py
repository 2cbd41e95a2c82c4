"""One receiver on one channel of the band, and the weighing of what it copies."""

from tuimodem.dsp.channelizer import Channel, Channelizer
from tuimodem.modes.base import Copy, Readings
from tuimodem.modes.listener import published
from tuimodem.modes.sighting import Guess

SURE = 0.8  # the confidence from which a character counts as evidence
CHEAP_WEIGHT = 0.25  # of a character that noise easily makes, or that only repeats the last
MOST_CHEAP = 0.75  # the share of such characters; English in Morse has 0.4, and key clicks 0.9
DOUBT_WEIGHT = -0.5
FRAME_WEIGHT = 100.0  # a frame has passed its checksum
STRAY_S = 8.0  # a character or two with this much silence after them were noise
STRAY_EVIDENCE = 2.0
MOST_HELD = 2000  # characters: all that the fastest mode sends in the band's history


class Follower:
    """Reads from `start_s`, which may be in the past, and holds the copy until it is taken."""

    def __init__(
        self, band: Channelizer, guess: Guess, squelch: float, start_s: float, since_s: float
    ) -> None:
        """What was sent up to `since_s` has been read already."""
        self.guess = guess
        self.freq_hz = guess.freq_hz  # where the signal was last copied
        self.held: list[Copy] = []
        self.receiver = receiver = guess.mode.receiver(guess.mode.settle(guess.options))
        receiver.squelch = squelch
        width_hz = min(receiver.width_hz, guess.channel_hz)
        skirt_hz = min(receiver.rate_hz - width_hz, width_hz / 3) / 2
        self._channel = Channel(guess.freq_hz, width_hz, skirt_hz, receiver.rate_hz)
        self._band, self._since_s = band, since_s
        self._start_s = self._done_s = max(start_s, band.oldest_s)

    def advance(self) -> None:
        """Catch up with the band."""
        samples = self._band.cut(self._channel, self._done_s, self._band.now_s)
        self._done_s = self._band.now_s
        self._hold(self.receiver.feed(samples))

    def finish(self) -> None:
        self._hold(self.receiver.flush())

    def take(self) -> list[Copy]:
        copies, self.held = self.held, []
        return copies

    def readings(self) -> Readings:
        return self.receiver.readings()

    def matches(self, guess: Guess) -> bool:
        """Would a receiver set up by `guess` do just what this one does?"""
        ours = self.guess
        near = abs(guess.freq_hz - self.freq_hz) < max(8.0, guess.width_hz / 12)
        return near and guess.mode is ours.mode and guess.options == ours.options

    def evidence(self) -> float:
        """About the number of held characters that noise would not have made."""
        printed = [copy.text in self.guess.cheap for copy in self.held if not copy.text.isspace()]
        if len(printed) > 8 and sum(printed) > MOST_CHEAP * len(printed):
            return 0.0
        total, last = 0.0, ""
        for copy in self.held:
            if copy.frame is not None:
                total += FRAME_WEIGHT
            elif copy.text.isspace():
                continue
            elif copy.confidence < SURE:
                total = max(0.0, total + DOUBT_WEIGHT)
            else:
                total += CHEAP_WEIGHT if copy.text in self.guess.cheap + last else 1
            last = copy.text
        return total

    def _hold(self, copies: list[Copy]) -> None:
        for copy in published(copies, self._channel.center_hz, self._start_s):
            if copy.t <= self._since_s:
                continue
            stale = self.held and copy.t - self.held[-1].t > STRAY_S
            if stale and self.evidence() < STRAY_EVIDENCE:
                self.held.clear()
            self.held.append(copy)
            del self.held[:-MOST_HELD]
            self.freq_hz = copy.freq_hz


def merit(copies: list[Copy]) -> float:
    """Ranks rival readings of one signal: a wrong one takes part of the signal for noise."""
    return sum(copy.snr_db + 20 * copy.confidence for copy in copies) / len(copies)
